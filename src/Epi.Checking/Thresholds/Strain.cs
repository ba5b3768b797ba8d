namespace Epi;

/// <summary>One of several infections in a model, against the others.</summary>
public sealed class Strain
{
    internal Strain(IReadOnlyList<string> states, Threshold threshold)
    {
        States = states;
        Threshold = threshold;
    }

    /// <summary>The states that carry it.</summary>
    public IReadOnlyList<string> States { get; }

    /// <summary>That of a small outbreak of it, where the others have had their way from the model's start.</summary>
    public Threshold Threshold { get; }

    /// <summary>Its states and its threshold.</summary>
    public override string ToString() => $"{string.Join(", ", States)}: {Threshold}";
}
