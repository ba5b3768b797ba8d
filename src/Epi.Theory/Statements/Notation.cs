using Epi.Model;

namespace Epi.Theory;

/// <summary>A hypothesis in a paper's words, and the condition that says it in a file.</summary>
/// <param name="Text">The words. Without any it only guards the claim, and holds on the model that it was made for.</param>
/// <param name="Condition">The condition; null for one on the form of the incidence, which no change of values is taken to alter.</param>
internal sealed record Premise(string? Text, Expr? Condition)
{
    /// <summary>How one without a condition stands.</summary>
    public Hypothesis? Checked { get; private init; }

    public static implicit operator Premise(Hypothesis hypothesis) => new(hypothesis.Text, null) { Checked = hypothesis };
}

/// <summary>A family's model with its paper's names added, in which the paper's statements are written and evaluated.</summary>
internal sealed class Notation
{
    private readonly Judge judge;

    /// <param name="model">The family's model.</param>
    /// <param name="definitions">The paper's names.</param>
    /// <param name="known">The paper's own value for the exponent, or for a query that its hypotheses use.</param>
    public Notation(EpidemicModel model, Seq<Definition> definitions, Func<Expr, double>? known = null)
    {
        Definitions = definitions;
        var bound = new BoundModel(model with { Definitions = [.. model.Definitions, .. definitions] });
        judge = new(bound, (question, _, asking) =>
            question is Query.Statistic { Measure: Measure.TopEigenvalue, Arguments: [var rates] }
                ? Bracket.Exact(bound.Chain.TopEigenvalue(asking.Value(rates)))
                : Bracket.Exact(known?.Invoke(question) ?? double.NaN)
        );
    }

    public Seq<Definition> Definitions { get; }

    /// <summary>The value of a formula that is the same in every regime.</summary>
    public double this[Expr formula] => judge.Value(formula)[0];

    public PerRegime ByRegime(Expr formula) => judge.Value(formula);

    public string Short(Expr formula) => Numbers.Short(this[formula]);

    public Hypothesis Check(Premise premise)
    {
        if (premise.Checked is { } known)
            return known;
        var standing = judge.Test(premise.Condition!);
        return new(premise.Text!, standing.Margin, standing.Holds);
    }

    public Hypothesis[] Check(params IEnumerable<Premise> premises) =>
        [.. premises.Where(premise => premise.Text is not null).Select(Check)];

    public Statement State(string label, string text, Premise[] premises, Expr conclusion, string? objection = null)
    {
        var conditions = premises.Select(premise => premise.Condition).OfType<Expr>().SelectMany(each => each.Operands(BinaryOp.And));
        var claim = new Claim(label, Formula.And([.. conditions.Distinct()]), conclusion);
        return new(claim, text, Check(premises), () => InNumbers(conclusion)) { Objection = objection };
    }

    private Expr InNumbers(Expr formula)
    {
        var symbols = judge.Model.Symbols;
        var isOfProcess = symbols.Dependencies([formula]).Any(name => symbols.IsVariable(name, out _));
        return isOfProcess || formula.IsPredicate() ? formula.MapChildren(InNumbers) : Expr.Of(judge.Value(formula));
    }
}
