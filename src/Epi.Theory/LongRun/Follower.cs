using Epi.Model;

namespace Epi.Theory;

/// <summary>
/// Where x′ = a·y − b·x without noise, x is a fading average of (a/b)·y. So limsup x ≤ max(a/b)·limsup y and
/// liminf x ≥ min(a/b)·liminf y, whatever those limits are.
/// </summary>
internal static class Follower
{
    /// <summary>Whether that shows a comparison of the form limsup(x) ≤ c·limsup(y), or liminf(x) ≥ c·liminf(y), to hold.</summary>
    public static bool Shows(Dynamics dynamics, Binary comparison)
    {
        var model = dynamics.Model;
        var (small, large) = comparison.Op == BinaryOp.AtMost ? (comparison.Left, comparison.Right) : (comparison.Right, comparison.Left);
        if (
            comparison.Op is not (BinaryOp.AtMost or BinaryOp.AtLeast)
            || Read(model, small) is not { } below
            || Read(model, large) is not { } above
        )
            return false;
        var (follower, leader) = below.Measure == Measure.Limsup ? (below, above) : (above, below);
        var drift = dynamics.Drift[follower.State];
        var gain = drift.CoefficientOf(Monomial.Of(leader.State));
        var loss = drift.CoefficientOf(Monomial.Of(follower.State)).Times(-1);
        var ratios = gain.Zip(loss, (a, b) => a / b * follower.Factor / leader.Factor);
        return below.Measure == above.Measure
            && drift.Terms.Length == 2
            && gain.Least >= 0
            && loss.Least > 0
            && !gain.IsZero
            && dynamics.EquationOf(follower.State).Skip(1).All(part => part.IsZero)
            && dynamics.IsGuarded(leader.State)
            && dynamics.KeepsSign(leader.State)
            && (below.Measure == Measure.Limsup ? Hypothesis.AtMost("", ratios, 1) : Hypothesis.AtMost("", 1, ratios)).Holds;
    }

    /// <summary>A positive multiple of a state's limsup or liminf.</summary>
    private static Side? Read(BoundModel model, Expr side)
    {
        Side? Scaled(Expr inner, Expr factor) =>
            Read(model, inner) is { } found && model.Value(factor) is { IsUniform: true, Least: > 0 } value
                ? found with
                {
                    Factor = found.Factor * value[0],
                }
                : null;
        return side switch
        {
            Query.Statistic { Measure: Measure.Limsup or Measure.Liminf, Arguments: [Name name] } end
                when model.Symbols.IsVariable(name.Text, out var state) && state < model.Symbols.Time => new(end.Measure, state, 1),
            Binary { Op: BinaryOp.Multiply } product => Scaled(product.Right, product.Left) ?? Scaled(product.Left, product.Right),
            Binary { Op: BinaryOp.Divide } quotient => Scaled(quotient.Left, 1 / quotient.Right),
            _ => null,
        };
    }

    private sealed record Side(Measure Measure, int State, double Factor);
}
