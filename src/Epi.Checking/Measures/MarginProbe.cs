using Epi.Model;
using Epi.Solvers;

namespace Epi;

/// <summary>The closest that a path has come to breaking a condition, or the most by which it has; and when and where.</summary>
/// <param name="Margin">Negative for a breach; NaN if the condition has had no value.</param>
/// <param name="Time">When.</param>
/// <param name="State">Where.</param>
/// <param name="BlindFrom">When both sides of a comparison first became too small to tell apart; infinite if never.</param>
internal sealed record Breach(double Margin, double Time, double[] State, double BlindFrom);

/// <summary>Compiles a condition into the step, so that no step of any path goes unseen.</summary>
internal sealed class MarginProbe(Dynamics dynamics, Expr condition)
{
    /// <summary>The relative error that rounding can build up along a path. Sides that are closer than this are equal.</summary>
    public const double Tolerance = 1e-9;

    private readonly BoundModel model = dynamics.Model;

    /// <summary>Its numbers are a flag for a margin without a value, when it went blind, the least margin, its time, and the states then.</summary>
    public Probe Probe => new([0, double.PositiveInfinity, double.PositiveInfinity, 0, .. model.Start], Update);

    public static Breach Read(double[] numbers)
    {
        var isVoid = numbers[0] != 0;
        var blindFrom = numbers[1];
        var margin = numbers[2];
        var time = numbers[3];
        return new(isVoid && margin >= 0 ? double.NaN : margin, time, numbers[4..], blindFrom);
    }

    private IEnumerable<Value> Update(ImmutableArray<Value> old, Look look)
    {
        var tape = look.Elapsed.Tape;
        var comparisons = new List<Sides>();
        var margin = Margin(WithoutAggregates(model.Symbols.Inline(condition)), look, comparisons);

        // Only NaN is neither below 1 nor above −1.
        var isVoid = comparisons.Aggregate(old[0], (flag, sides) =>
            sides.Gap.IfBelow(1, flag, sides.Gap.IfAbove(-1, flag, tape.Constant(1)))
        );
        var time = look.Variables[dynamics.States];
        var blindFrom = comparisons
            .Where(sides => sides.CanBothVanish)
            .Aggregate(old[1], (since, sides) => tape.Write(Op.IfLess, [sides.Size, look.Blur, since.Min(time), since]));
        Value[] now = [margin, time, .. look.Variables.Take(dynamics.States)];
        return [isVoid, blindFrom, .. now.Select((value, k) => tape.Write(Op.IfLess, [margin, old[2], value, old[k + 2]]))];
    }

    private Value Margin(Expr part, Look look, List<Sides> comparisons)
    {
        Value Of(Expr inner) => Margin(inner, look, comparisons);
        switch (part)
        {
            case Binary { Op: BinaryOp.And } both:
                return Of(both.Left).Min(Of(both.Right));
            case Binary { Op: BinaryOp.Or } either:
                return (Of(either.Left) * -1).Min(Of(either.Right) * -1) * -1;
            case Unary { Op: UnaryOp.Not } negated:
                return Of(negated.Operand) * -1;
            case Binary { IsComparison: true } comparison:
                comparisons.Add(Compare(comparison, look));
                var gap = comparisons[^1].Gap;
                return comparison.Op switch
                {
                    BinaryOp.Less or BinaryOp.AtMost => gap,
                    BinaryOp.Equal => gap.Abs() * -1,
                    _ => gap * -1,
                };
            default:
                // Writing the definitions out has decided this part already.
                return look.Elapsed.Tape.Constant(model.Value(part).Map(truth => truth == 0 ? -1 : double.PositiveInfinity));
        }
    }

    private Sides Compare(Binary comparison, Look look)
    {
        var tape = look.Elapsed.Tape;
        var writer = new PolynomialWriter(tape, look.Variables);
        var left = model.Expand(comparison.Left);
        var right = model.Expand(comparison.Right);
        var gap = writer.Write(right) - writer.Write(left);
        var size = left.Terms.Concat(right.Terms).Aggregate(tape.Constant(0), (sum, term) => sum + writer.Write(term).Abs());
        var resolved = tape.Write(Op.IfLess, [gap.Abs(), size * (Tolerance / 2) + look.Blur, tape.Constant(0), gap]);
        return new(
            resolved,
            size,
            CanBothVanish: !model.Symbols.IsConstant(comparison.Left) && !model.Symbols.IsConstant(comparison.Right)
        );
    }

    /// <summary>The formula with each avg, min, max, all and any of the states written out over the regimes.</summary>
    private Expr WithoutAggregates(Expr formula, int? regime = null) =>
        formula switch
        {
            Unary { IsAggregate: true } over when over.Op is UnaryOp.All or UnaryOp.Any || !model.Symbols.IsConstant(over) => WrittenOut(
                over
            ),
            Name or Unary { IsAggregate: true } when regime is { } own && model.Symbols.IsConstant(formula) => model.Value(formula)[own],
            RegimeList list when regime is { } own => WithoutAggregates(list.Items[own], regime),
            Unary { IsAggregate: false } unary => new Unary(unary.Op, WithoutAggregates(unary.Operand, regime)),
            Binary binary => new Binary(binary.Op, WithoutAggregates(binary.Left, regime), WithoutAggregates(binary.Right, regime)),
            _ => formula,
        };

    private Expr WrittenOut(Unary over)
    {
        var each = Enumerable.Range(0, model.Regimes).Select(regime => WithoutAggregates(over.Operand, regime));
        if (over.Op == UnaryOp.Avg)
            return Fold.Sum(each.Select((value, regime) => model.Chain.Stationary[regime] * value));
        var op = over.Op switch
        {
            UnaryOp.Least => BinaryOp.Min,
            UnaryOp.Greatest => BinaryOp.Max,
            UnaryOp.All => BinaryOp.And,
            _ => BinaryOp.Or,
        };
        return each.Aggregate((left, right) => new Binary(op, left, right));
    }

    /// <summary>The two sides of a comparison.</summary>
    /// <param name="Gap">Right less left; 0 where rounding, or a stand-in for a very rare infection, could account for it.</param>
    /// <param name="Size">The sum of the sizes of their terms.</param>
    /// <param name="CanBothVanish">Whether neither is a constant.</param>
    private sealed record Sides(Value Gap, Value Size, bool CanBothVanish);
}
