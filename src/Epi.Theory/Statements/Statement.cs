using Epi.Model;

namespace Epi.Theory;

/// <summary>A theorem, corollary or proposition, applied to one model: its hypotheses checked and its bounds worked out.</summary>
public sealed class Statement
{
    internal Statement(string label, string text, IEnumerable<Hypothesis> hypotheses, params Conclusion[] conclusions) =>
        (Label, Text, Hypotheses, Conclusions) = (label, text, [.. hypotheses], [.. conclusions]);

    /// <summary>The paper's label, such as "Theorem 3.1(a)". A repaired statement's begins with "Corrected".</summary>
    public string Label { get; }

    /// <summary>The conclusion in words.</summary>
    public string Text { get; }

    /// <summary>The hypotheses, each with its margin.</summary>
    public IReadOnlyList<Hypothesis> Hypotheses { get; }

    /// <summary>Whether all hypotheses hold.</summary>
    public bool Applies => Hypotheses.All(hypothesis => hypothesis.Holds);

    /// <summary>The number in the conclusion, or the first of them, where it has one.</summary>
    public double? Bound =>
        Conclusions
            .Select(conclusion =>
                conclusion switch
                {
                    Conclusion.RateAtMost rate => rate.Bound,
                    Conclusion.MomentRateAtMost rate => rate.Bound,
                    Conclusion.Revisits visit => visit.Level,
                    Conclusion.MeanAtLeast mean => mean.Bound,
                    _ => (double?)null,
                }
            )
            .FirstOrDefault(bound => bound is not null);

    /// <summary>Where exact theory contradicts the conclusion on this model, how; else null.</summary>
    public string? Objection { get; internal init; }

    internal Seq<Conclusion> Conclusions { get; }

    /// <summary>The label and the conclusion.</summary>
    public override string ToString() => $"{Label}: {Text}";
}
