using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>
/// Evenly spaced values of a parameter, of one regime's value (<c>beta[2]</c>), or of <c>speed</c>, which multiplies the generator.
/// </summary>
/// <param name="Name">What to vary. A parameter takes each value in all regimes.</param>
/// <param name="From">The first value.</param>
/// <param name="To">The last value.</param>
/// <param name="Count">The number of values.</param>
public sealed record SweepAxis(string Name, double From, double To, int Count)
{
    internal double[] Values
    {
        get
        {
            var from = From;
            var to = To;
            var steps = Math.Max(1, Count - 1);
            return [.. Enumerable.Range(0, Count).Select(k => Numbers.Round((from * (steps - k) + to * k) / steps, 15))];
        }
    }
}

/// <summary>The threshold at one point of a sweep.</summary>
public sealed class SweepRow
{
    internal SweepRow(double[] values, Threshold? threshold, double[] claims, string? fault)
    {
        Values = values;
        Exponent = threshold?.Exponent ?? double.NaN;
        Error = threshold?.Error ?? double.NaN;
        Method = threshold?.Method;
        Verdict = threshold?.Verdict ?? Verdict.Undecided;
        ClaimMargins = claims;
        Fault = fault;
    }

    /// <summary>The value on each axis.</summary>
    public IReadOnlyList<double> Values { get; }

    /// <summary>The exponent; NaN where there is none.</summary>
    public double Exponent { get; }

    /// <summary>Its error.</summary>
    public double Error { get; }

    /// <summary>How it was found; null where the values make no valid model.</summary>
    public ThresholdMethod? Method { get; }

    /// <summary>What its sign says.</summary>
    public Verdict Verdict { get; }

    /// <summary>
    /// For each of <see cref="Sweep.Claims"/>, the margin of its hypotheses: positive where they hold, and 0 on the claimed
    /// boundary.
    /// </summary>
    public IReadOnlyList<double> ClaimMargins { get; }

    /// <summary>Why there is no exponent here, or why its sign decides nothing; else null.</summary>
    public string? Fault { get; }

    /// <summary>Whether a claim's hypotheses hold here while the exponent says the opposite of its conclusion.</summary>
    internal bool Contradicts(int claim, Verdict claimed) => ClaimMargins[claim] > 0 && Verdict != Verdict.Undecided && Verdict != claimed;

    /// <summary>The point, its verdict and its exponent.</summary>
    public override string ToString() =>
        $"({string.Join(", ", Values.Select(Numbers.Short))}) {Verdict}: {Fault ?? $"exponent {Numbers.Short(Exponent)}"}";
}

/// <summary>The threshold over a grid.</summary>
public sealed class Sweep
{
    internal Sweep(string title, IReadOnlyList<SweepAxis> axes, IReadOnlyList<(string, Verdict)> claims, IReadOnlyList<SweepRow> rows)
    {
        Title = title;
        Axes = axes;
        Claims = claims;
        Rows = rows;
    }

    /// <summary>The axes.</summary>
    public IReadOnlyList<SweepAxis> Axes { get; }

    /// <summary>The model's claims of the form "if … then extinct" or "persistent", each with what it concludes.</summary>
    public IReadOnlyList<(string Label, Verdict Concludes)> Claims { get; }

    /// <summary>The points; the last axis runs fastest.</summary>
    public IReadOnlyList<SweepRow> Rows { get; }

    internal string Title { get; }

    /// <summary>The labels of the claims whose hypotheses hold at a point where the exponent says the opposite.</summary>
    public IReadOnlyList<string> Misleading(SweepRow row)
    {
        ArgumentNullException.ThrowIfNull(row);
        return [.. Claims.Where((claim, k) => row.Contradicts(k, claim.Concludes)).Select(claim => claim.Label)];
    }

    /// <summary>The axes, and how many points have each verdict.</summary>
    public override string ToString() =>
        $"{string.Join(" × ", Axes.Select(axis => axis.Name))}: "
        + string.Join(", ", Rows.CountBy(row => row.Verdict).Select(count => $"{count.Value} {count.Key}"));
}
