using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>Whether a condition holds, and by how much. A NaN margin means that it cannot be told.</summary>
internal readonly record struct Standing(double Margin, bool Holds)
{
    public bool Fails => !Holds && !double.IsNaN(Margin);

    public static Standing operator !(Standing standing) => new(-standing.Margin, standing.Fails);

    /// <summary>The worse of two: a failure before a doubt, and a doubt before a success.</summary>
    public static Standing operator &(Standing left, Standing right) =>
        left.Fails != right.Fails ? (left.Fails ? left : right)
        : left.Holds != right.Holds ? (left.Holds ? right : left)
        : left.Margin <= right.Margin ? left
        : right;

    public static Standing operator |(Standing left, Standing right) => !(!left & !right);
}

/// <summary>Evaluates the formulas of claims, which may use the built-in <c>R0</c> and <c>exponent</c>.</summary>
/// <param name="model">The model.</param>
/// <param name="threshold">Asked only if a formula needs it.</param>
/// <param name="r0">A value for R0 by another convention than the threshold's.</param>
internal sealed class Judge(BoundModel model, Func<Threshold?> threshold, double? r0 = null)
{
    /// <summary>Sides closer than this share are equal.</summary>
    private const double Tolerance = 1e-10;

    private readonly Dictionary<Expr, (BoundModel Low, BoundModel High)> ends = new(ReferenceEqualityComparer.Instance);

    public static Standing At(BoundModel model, Expr condition, int regime, double[] point, double tolerance) =>
        condition switch
        {
            Binary { Op: BinaryOp.And } both => At(model, both.Left, regime, point, tolerance)
                & At(model, both.Right, regime, point, tolerance),
            Binary { Op: BinaryOp.Or } either => At(model, either.Left, regime, point, tolerance)
                | At(model, either.Right, regime, point, tolerance),
            Unary { Op: UnaryOp.Not } negated => !At(model, negated.Operand, regime, point, tolerance),
            Unary { Op: UnaryOp.All or UnaryOp.Any } over => Enumerable
                .Range(0, model.Regimes)
                .Select(each => At(model, over.Operand, each, point, tolerance))
                .Aggregate((x, y) => over.Op == UnaryOp.All ? x & y : x | y),
            _ => Compare(
                ((Binary)condition).Op,
                Hypothesis.Difference(
                    model.Evaluate(((Binary)condition).Left, regime, point),
                    model.Evaluate(((Binary)condition).Right, regime, point),
                    tolerance
                )
            ),
        };

    public bool Uses(Expr formula, string builtIn) => !model.Symbols.IsDefined(builtIn) && model.Symbols.Uses(formula, builtIn);

    /// <summary>The formula's value, and its values at the two ends of the exponent's error.</summary>
    public (PerRegime Value, PerRegime Low, PerRegime High) Value(Expr formula)
    {
        var (low, high) = (Ends(formula).Low.Value(formula), Ends(formula).High.Value(formula));
        return (low.Zip(high, (x, y) => x == y ? x : (x + y) / 2), low, high);
    }

    /// <summary>Whether the formula is 0 in every regime, but for the rounding of its terms or the error of an exact exponent.</summary>
    public bool IsZero(Expr formula)
    {
        var (low, high) = Ends(formula);
        var isExact = low == high || threshold()?.Method != ThresholdMethod.MonteCarlo;
        bool IsZeroIn(int regime) =>
            low.Value(formula)[regime] * high.Value(formula)[regime] <= 0
            || Math.Abs(low.Value(formula)[regime]) < Hypothesis.Rounding * low.Gross(formula, regime, []);
        return isExact && Enumerable.Range(0, model.Regimes).All(IsZeroIn);
    }

    /// <summary>A constant condition. One that differs by regime must hold in all.</summary>
    public Standing Test(Expr condition)
    {
        var (low, high) = Ends(condition);
        Standing In(BoundModel values) =>
            Enumerable.Range(0, model.Regimes).Select(regime => At(values, condition, regime, [], Tolerance)).Aggregate((x, y) => x & y);
        if (low == high)
            return In(low);
        if (condition is Binary { Op: BinaryOp.And } both)
            return Test(both.Left) & Test(both.Right);
        var (below, above) = (In(low), In(high));
        var margin = (below.Margin + above.Margin) / 2;
        var straddles =
            below.Holds != above.Holds
            || (
                condition is Binary { Op: BinaryOp.Equal } equation
                && (low.Value(equation.Left - equation.Right)[0] * high.Value(equation.Left - equation.Right)[0] <= 0)
            );

        // Within the error of an exact method the two sides are equal; within that of Monte Carlo, nobody knows.
        return !straddles ? new(margin, below.Holds)
            : threshold()?.Method != ThresholdMethod.MonteCarlo && condition is Binary { IsComparison: true } comparison
                ? Compare(comparison.Op, 0)
            : new(double.NaN, false);
    }

    /// <summary>Each part of a condition that is joined by "and", with the values compared.</summary>
    public List<Hypothesis> Hypotheses(Expr? condition) =>
        [
            .. (condition?.Operands(BinaryOp.And) ?? []).Select(part =>
            {
                var standing = Test(part);
                var sides = (part is Unary { Op: UnaryOp.All or UnaryOp.Any } over ? over.Operand : part)
                    is Binary { IsComparison: true } comparison
                    ? new[] { comparison.Left, comparison.Right }
                    : [];
                var values = string.Join(
                    ", ",
                    sides
                        .Where(side => side.Names().Any())
                        .Select(side => $"{side} = {Value(side).Value.Map(value => Numbers.Round(value, 6))}")
                );
                return new Hypothesis(values == "" ? $"{part}" : $"{part} ({values})", standing.Margin, standing.Holds);
            }),
        ];

    /// <summary>The model, with the built-in quantities that the formula uses.</summary>
    public BoundModel Supplied(Expr formula) => Ends(formula).Low;

    private static Standing Compare(BinaryOp op, double rightMinusLeft) =>
        op switch
        {
            BinaryOp.Less => new(rightMinusLeft, rightMinusLeft > 0),
            BinaryOp.AtMost => new(rightMinusLeft, rightMinusLeft >= 0),
            BinaryOp.Greater => new(0 - rightMinusLeft, rightMinusLeft < 0),
            BinaryOp.AtLeast => new(0 - rightMinusLeft, rightMinusLeft <= 0),
            _ => new(0 - Math.Abs(rightMinusLeft), rightMinusLeft == 0),
        };

    private (BoundModel Low, BoundModel High) Ends(Expr formula)
    {
        if (ends.TryGetValue(formula, out var known))
            return known;
        var (usesR0, usesExponent) = (Uses(formula, BoundModel.R0), Uses(formula, BoundModel.Exponent));
        BoundModel With(Threshold found, int side) =>
            new(
                model.Model,
                model.Symbols,
                new Dictionary<string, double>
                {
                    [BoundModel.R0] = usesR0 ? r0 ?? found.R0 : double.NaN,
                    [BoundModel.Exponent] = found.Ground == Ground.Contested ? double.NaN : found.Exponent + side * found.Error,
                }
            );
        var found = usesR0 || usesExponent ? threshold() : null;
        var low = found is null ? model : With(found, -1);
        return ends[formula] = (low, found is not null && usesExponent ? With(found, 1) : low);
    }
}
