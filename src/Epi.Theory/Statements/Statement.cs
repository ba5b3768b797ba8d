using Epi.Model;

namespace Epi.Theory;

/// <summary>A theorem, corollary or proposition, applied to one model: its hypotheses checked and its bounds worked out.</summary>
public sealed class Statement
{
    private readonly Lazy<Expr> conclusion;

    internal Statement(Claim claim, string text, IEnumerable<Hypothesis> hypotheses, Func<Expr> inNumbers)
    {
        Claim = claim;
        Text = text;
        Hypotheses = [.. hypotheses];
        conclusion = new(inNumbers);
    }

    /// <summary>The paper's label, such as "Theorem 3.1(a)". A repaired statement's begins with "Corrected".</summary>
    public string Label => Claim.Label;

    /// <summary>The conclusion in words.</summary>
    public string Text { get; }

    /// <summary>The hypotheses, each with its margin.</summary>
    public IReadOnlyList<Hypothesis> Hypotheses { get; }

    /// <summary>Whether all hypotheses hold.</summary>
    public bool Applies => Hypotheses.All(hypothesis => hypothesis.Holds);

    /// <summary>The number in the conclusion, or the first of them, where it has one.</summary>
    public double? Bound =>
        Conclusion.Operands(BinaryOp.And).First() is Binary { Left: Query.Statistic, Right: Number bound } ? bound.Value : null;

    /// <summary>Where exact theory contradicts the conclusion on this model, how; else null.</summary>
    public string? Objection { get; internal init; }

    /// <summary>The statement as a file would hold it, in the names of the family and of its paper's notation.</summary>
    internal Claim Claim { get; }

    /// <summary>Its conclusion, with this model's numbers in place of those names.</summary>
    internal Expr Conclusion => conclusion.Value;

    /// <summary>The label and the conclusion.</summary>
    public override string ToString() => $"{Label}: {Text}";
}
