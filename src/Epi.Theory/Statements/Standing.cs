using Epi.Model;

namespace Epi.Theory;

/// <summary>
/// Whether a condition holds, and by how much. A NaN margin means that it cannot be told, and an infinite one that it has no size.
/// </summary>
internal readonly record struct Standing(double Margin, bool Holds)
{
    public static Standing Unknown => new(double.NaN, false);

    public bool Fails => !Holds && !double.IsNaN(Margin);

    public static Standing Of(bool holds) => new(holds ? double.PositiveInfinity : double.NegativeInfinity, holds);

    public static Standing operator !(Standing standing) => new(-standing.Margin, standing.Fails);

    /// <summary>The worse of two: a failure before a doubt, and a doubt before a success.</summary>
    public static Standing operator &(Standing left, Standing right) =>
        left.Fails != right.Fails ? (left.Fails ? left : right)
        : left.Holds != right.Holds ? (left.Holds ? right : left)
        : left.Margin <= right.Margin ? left
        : right;

    public static Standing operator |(Standing left, Standing right) => !(!left & !right);

    /// <summary>A comparison, given its right side less its left.</summary>
    public static Standing Of(BinaryOp op, double gap) =>
        op switch
        {
            BinaryOp.Less => new(gap, gap > 0),
            BinaryOp.AtMost => new(gap, gap >= 0),
            BinaryOp.Greater => new(0 - gap, gap < 0),
            BinaryOp.AtLeast => new(0 - gap, gap <= 0),
            _ => new(0 - Math.Abs(gap), gap == 0),
        };

    /// <summary>A condition in one regime, given how each part stands that is no "and", "or", "not", "all" or "any".</summary>
    public static Standing Of(Expr condition, int regime, int regimes, Func<Expr, int, Standing> leaf)
    {
        Standing In(Expr part, int own) => Of(part, own, regimes, leaf);
        return condition switch
        {
            Binary { Op: BinaryOp.And } both => In(both.Left, regime) & In(both.Right, regime),
            Binary { Op: BinaryOp.Or } either => In(either.Left, regime) | In(either.Right, regime),
            Unary { Op: UnaryOp.Not } negated => !In(negated.Operand, regime),
            Unary { Op: UnaryOp.All or UnaryOp.Any } over => Enumerable
                .Range(0, regimes)
                .Select(each => In(over.Operand, each))
                .Aggregate((x, y) => over.Op == UnaryOp.All ? x & y : x | y),
            _ => leaf(condition, regime),
        };
    }

    /// <summary>A condition at a point. Sides that differ by less than the relative tolerance are equal.</summary>
    public static Standing At(BoundModel model, Expr condition, int regime, double[] point, double tolerance) =>
        Of(condition, regime, model.Regimes, (part, own) =>
            part is Binary { IsComparison: true } sides
                ? Of(
                    sides.Op,
                    Hypothesis.Difference(model.Evaluate(sides.Left, own, point), model.Evaluate(sides.Right, own, point), tolerance)
                )
                : Bracket.Exact(model.Evaluate(part, own, point)).Truth
        );
}
