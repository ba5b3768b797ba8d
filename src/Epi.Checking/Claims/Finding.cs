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

/// <summary>The result of checking one claim on one model.</summary>
public sealed record Finding
{
    internal Finding(string source, string label, string claim, Status status, string note) =>
        (Source, Label, Claim, Status, Note) = (source, label, claim, status, note);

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

    /// <summary>What simulation showed, if it was run.</summary>
    public Evidence? Evidence { get; internal init; }

    /// <summary>Values, by name, at which the claim fails.</summary>
    public IReadOnlyDictionary<string, PerRegime>? Counterexample { get; internal init; }

    /// <summary>The printed number with the paper's own digits.</summary>
    internal string? PrintedText { get; init; }

    /// <summary>The label, the status and the reason.</summary>
    public override string ToString() => $"{Label}: {Status.ToString().ToLowerInvariant()}. {Note}";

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

    internal Finding With(Evidence evidence) =>
        this with
        {
            Evidence = evidence,
            Status = evidence.Outcome switch
            {
                Outcome.Supported => Status.Confirmed,
                Outcome.Refuted => Status.Refuted,
                _ => Status.Inconclusive,
            },
            Note = Sentence($"in simulation, {evidence.Text}"),
        };
}
