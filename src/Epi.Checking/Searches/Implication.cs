using Epi.Model;

namespace Epi;

/// <summary>The verdict that a claim implies, and the conditions under which it does.</summary>
internal sealed record Implication(string Label, Verdict Concludes, Seq<Expr> Conditions)
{
    /// <summary>Null unless the claim says that, where some condition holds, the infected die out or persist.</summary>
    public static Implication? Of(Claim claim, EpidemicModel model)
    {
        bool CoversAll(IEnumerable<string> states) => !model.Infected.Except(states).Any();
        static IEnumerable<string> Summed(Expr total) => total.Operands(BinaryOp.Add).Select(part => part.ToString());
        (Verdict Concludes, Expr? Needs)? Implied(Expr part) =>
            part switch
            {
                Query.Stationary => (Verdict.Persistent, null),
                Query.Fate { Persists: true } fate when fate.States.Count == 0 || fate.States.Intersect(model.Infected).Any() => (
                    Verdict.Persistent,
                    null
                ),
                Query.Fate { Persists: false } fate when fate.States.Count == 0 || CoversAll(fate.States) => (Verdict.Extinct, null),
                Binary { Op: BinaryOp.AtMost or BinaryOp.Less, Left: Query.Statistic { Measure: Measure.Rate } rate } bound
                    when CoversAll(Summed(rate.Arguments[0])) => (Verdict.Extinct, new Binary(BinaryOp.Less, bound.Right, 0)),
                Binary { Op: BinaryOp.AtLeast or BinaryOp.Greater, Left: Query.Statistic { Measure: Measure.Mean } mean } bound
                    when !Summed(mean.Arguments[0]).Except(model.Infected).Any() => (
                    Verdict.Persistent,
                    new Binary(BinaryOp.Greater, bound.Right, 0)
                ),
                _ => null,
            };
        var implied = claim
            .Conclusion.Operands(BinaryOp.And)
            .Select(Implied)
            .OfType<(Verdict Concludes, Expr? Needs)>()
            .OrderBy(each => each.Needs is not null)
            .ToList();
        if (implied is not [var (concludes, needs), ..] || (claim.Condition is null && needs?.Names().Any() != true))
            return null;
        return new(
            claim.Label,
            concludes,
            [.. new[] { claim.Condition, needs }.OfType<Expr>().SelectMany(each => each.Operands(BinaryOp.And))]
        );
    }

    /// <summary>Positive where the conditions hold, and 0 on their boundary. An equality that holds is no boundary.</summary>
    public double Margin(Theory.Judge judge)
    {
        var standings = Conditions.Select(judge.Test).ToList();
        var open = standings.FindAll(standing => standing is not { Holds: true, Margin: 0 });
        return (open.Count == 0 ? standings : open).Aggregate((x, y) => x & y).Margin;
    }
}
