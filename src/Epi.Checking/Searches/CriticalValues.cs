using Epi.Model;

namespace Epi;

/// <summary>Where the exponent changes sign as one parameter moves.</summary>
public sealed class CriticalValues
{
    internal CriticalValues(string name, double from, double to, IEnumerable<Crossing> crossings, string note)
    {
        Name = name;
        From = from;
        To = to;
        Crossings = [.. crossings];
        Note = note;
    }

    /// <summary>The parameter.</summary>
    public string Name { get; }

    /// <summary>The lower end of the search.</summary>
    public double From { get; }

    /// <summary>The upper end of the search.</summary>
    public double To { get; }

    /// <summary>The crossings that a scan found, in increasing order. Two that lie very close together can be missed.</summary>
    public IReadOnlyList<Crossing> Crossings { get; }

    /// <summary>The critical value if there is exactly one; else null.</summary>
    public double? Value => Crossings is [var only] ? only.Value : null;

    /// <summary>The answer in words, also where there is no crossing or more than one.</summary>
    public string Note { get; }

    /// <summary>The <see cref="Note"/>.</summary>
    public override string ToString() => Note;
}

/// <summary>A value at which the exponent is 0.</summary>
public sealed record Crossing
{
    internal Crossing(double value, double error, Verdict above)
    {
        Value = value;
        Error = error;
        Above = above;
    }

    /// <summary>The value.</summary>
    public double Value { get; }

    /// <summary>The sign is known to differ between Value − Error and Value + Error.</summary>
    public double Error { get; }

    /// <summary>What holds just above it.</summary>
    public Verdict Above { get; }

    /// <summary>The value, its error, and what holds above it.</summary>
    public override string ToString() => $"{Numbers.Short(Value)} ± {Numbers.Digits(Error, 1)}, {Above} above";
}
