using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>Decides comparisons of several long-run numbers that hold although none of the numbers is known exactly.</summary>
internal static class Lemmas
{
    /// <summary>Null where none applies.</summary>
    public static Reading? Read(Inquiry inquiry, Binary comparison)
    {
        if (!comparison.IsComparison || comparison.Nodes(insideQueries: false).OfType<Query>().Distinct().Count() < 2)
            return null;
        if (Follower.Shows(inquiry.Dynamics, comparison))
            return Reading.Of(true, Route.Identities, $"{comparison} holds, since the one is a fading average of a multiple of the other.");
        if (Averaged(inquiry.Model, comparison.Right - comparison.Left) is not { } gap)
            return null;
        var mean = inquiry.Read(new Query.Statistic(Measure.Mean, [gap]));
        var standing = Bracket.Compare(comparison.Op, Bracket.Exact(0), mean.Value, Judge.Tolerance);
        return mean.Value.IsSharp
            ? Reading.Of(standing.Holds, mean.Route, Finding.Sentence(Wording.Of($"the time mean of {gap}", mean)))
            : null;
    }

    /// <summary>The formula whose time mean is the given linear combination of means; null if it is no such combination.</summary>
    private static Expr? Averaged(BoundModel model, Expr sum)
    {
        bool IsNumber(Expr part) => model.Symbols.Questions(part).Count == 0 && model.Value(part).IsUniform;
        return sum switch
        {
            Query.Statistic { Measure: Measure.Mean, Arguments: [var x] } when model.Symbols.Questions(x).Count == 0 => x,
            _ when IsNumber(sum) => sum,
            Binary { Op: BinaryOp.Add or BinaryOp.Subtract } both
                when (Averaged(model, both.Left), Averaged(model, both.Right)) is ({ } left, { } right) => new Binary(both.Op, left, right),
            Binary { Op: BinaryOp.Multiply } product when IsNumber(product.Left) && Averaged(model, product.Right) is { } right =>
                product.Left * right,
            Binary { Op: BinaryOp.Multiply or BinaryOp.Divide } scaled
                when IsNumber(scaled.Right) && Averaged(model, scaled.Left) is { } left => new Binary(scaled.Op, left, scaled.Right),
            _ => null,
        };
    }
}
