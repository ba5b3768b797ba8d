using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>The standing of a claim.</summary>
public enum Status
{
    /// <summary>Nothing could be decided.</summary>
    Inconclusive,

    /// <summary>
    /// A number is reproduced, or theory and simulation support a conclusion on this model. That is no proof of a theorem.
    /// </summary>
    Confirmed,

    /// <summary>A number is not reproduced, or a conclusion fails while its hypotheses hold.</summary>
    Refuted,

    /// <summary>A hypothesis fails, so the claim says nothing of this model.</summary>
    Inapplicable,
}

/// <summary>The kind of evidence that a result rests on. Of several, the last named here counts.</summary>
public enum Basis
{
    /// <summary>Arithmetic on the model's values.</summary>
    Formula,

    /// <summary>Exact mathematics on its equations, such as an eigenvalue or an identity. A simulation may have checked it.</summary>
    Theory,

    /// <summary>A numerical integral with a known error.</summary>
    Quadrature,

    /// <summary>Simulation, which supports or refutes but does not prove.</summary>
    Simulation,
}

/// <summary>A long-run number that a claim speaks of.</summary>
public sealed record Measurement
{
    internal Measurement(string name, Reading reading)
    {
        Name = name;
        Reading = reading;
    }

    /// <summary>The number as the claim writes it, such as <c>mean(I)</c>.</summary>
    public string Name { get; }

    /// <summary>False for a limit that does not exist, or an equilibrium that is not there.</summary>
    public bool Exists => !Reading.Value.IsAbsent;

    /// <summary>Its value; NaN where only bounds are known.</summary>
    public double Value => Reading.Value.Value;

    /// <summary>The least that it can be.</summary>
    public double Low => Reading.Value.Low;

    /// <summary>The most.</summary>
    public double High => Reading.Value.High;

    /// <summary>What it rests on.</summary>
    public Basis Basis => Reading.Basis;

    internal Reading Reading { get; }

    /// <summary>The name, the value and its bounds.</summary>
    public override string ToString() =>
        Exists
            ? $"{Name} = {Numbers.Short(Value)}, from {Numbers.Short(Low)} to {Numbers.Short(High)} ({Basis})"
            : $"{Name} does not exist";
}

/// <summary>The result of checking one claim on one model.</summary>
public sealed record Finding
{
    internal Finding(string source, string label, string claim, Status status, string note)
    {
        Source = source;
        Label = label;
        Claim = claim;
        Status = status;
        Note = note;
    }

    /// <summary>The paper's id, or the file.</summary>
    public string Source { get; }

    /// <summary>The claim's label, as the paper names it.</summary>
    public string Label { get; }

    /// <summary>What is claimed.</summary>
    public string Claim { get; }

    /// <summary>The built-in example on which it was checked, if any.</summary>
    public string? Example { get; internal init; }

    /// <summary>Its standing.</summary>
    public Status Status { get; internal init; }

    /// <summary>The paper's number, or the bound that its formula gives.</summary>
    public PerRegime? Printed { get; internal init; }

    /// <summary>Epi's number for the same thing.</summary>
    public PerRegime? Computed { get; internal init; }

    /// <summary>The reason for the status.</summary>
    public string Note { get; internal init; }

    /// <summary>The claim's hypotheses, checked.</summary>
    public IReadOnlyList<Hypothesis> Hypotheses { get; internal init; } = [];

    /// <summary>The kind of evidence that the status rests on.</summary>
    public Basis Basis { get; internal init; }

    /// <summary>Whether the claim holds for no better reason than that the states are bounded, or not negative.</summary>
    public bool IsTrivial { get; internal init; }

    /// <summary>The long-run numbers in its conclusion.</summary>
    public IReadOnlyList<Measurement> Measurements { get; internal init; } = [];

    /// <summary>What simulation showed, if it was run.</summary>
    public Evidence? Evidence { get; internal init; }

    /// <summary>Values, by name, at which the claim fails.</summary>
    public IReadOnlyDictionary<string, PerRegime>? Counterexample { get; internal init; }

    /// <summary>The printed number with the paper's own digits.</summary>
    internal string? PrintedText { get; init; }

    /// <summary>The note without what only repeats the printed and the computed number; null if it has no such part.</summary>
    internal string? Remark { get; init; }

    /// <summary>Whether <see cref="Printed"/> is an upper bound on the rate at which the infected grow.</summary>
    internal bool IsBoundOnRate { get; init; }

    /// <summary>The label, the status, the reason and any counterexample.</summary>
    public override string ToString() =>
        $"{Label}: {Status.ToString().ToLowerInvariant()}. {Note}"
        + (
            Counterexample is { Count: > 0 } values
                ? $" It fails at {string.Join(", ", values.Select(each => $"{each.Key} = {each.Value}"))}."
                : ""
        );

    internal static string Sentence(string text) =>
        text.Length == 0
            ? ""
            : (text is [_, ' ' or >= 'a' and <= 'z', ..] ? char.ToUpperInvariant(text[0]) : text[0])
                + text[1..]
                + (text[^1] == '.' ? "" : ".");

    /// <summary>The finding for a claim whose hypotheses do not all hold; null if they do.</summary>
    internal Finding? Unmet() =>
        Hypotheses.Where(hypothesis => !hypothesis.Holds).ToList() is [_, ..] unmet
            ? this with
            {
                Status = unmet.TrueForAll(hypothesis => double.IsNaN(hypothesis.Margin)) ? Status.Inconclusive : Status.Inapplicable,
                Note = $"Hypothesis {string.Join("; ", unmet)}.",
            }
            : null;

    internal static Status StatusOf(Standing standing) =>
        standing.Holds ? Status.Confirmed
        : standing.Fails ? Status.Refuted
        : Status.Inconclusive;
}
