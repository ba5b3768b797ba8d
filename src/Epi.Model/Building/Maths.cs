using Epi.Model;

namespace Epi.Building;

/// <summary>Functions for formulas, beside the powers and logarithms of <see cref="Expr"/>.</summary>
public static class Maths
{
    /// <summary>The time.</summary>
    public static Expr Time { get; } = new Name("t");

    /// <summary>The square root.</summary>
    public static Expr Sqrt(Expr x) => new Unary(UnaryOp.Sqrt, x);

    /// <summary>The absolute value.</summary>
    public static Expr Abs(Expr x) => new Unary(UnaryOp.Abs, x);

    /// <summary>The sine.</summary>
    public static Expr Sin(Expr x) => new Unary(UnaryOp.Sin, x);

    /// <summary>The cosine.</summary>
    public static Expr Cos(Expr x) => new Unary(UnaryOp.Cos, x);

    /// <summary>The inverse tangent.</summary>
    public static Expr Atan(Expr x) => new Unary(UnaryOp.Atan, x);

    /// <summary>The hyperbolic tangent.</summary>
    public static Expr Tanh(Expr x) => new Unary(UnaryOp.Tanh, x);

    /// <summary>The whole number at or below.</summary>
    public static Expr Floor(Expr x) => new Unary(UnaryOp.Floor, x);

    /// <summary>The smaller.</summary>
    public static Expr Min(Expr x, Expr y) => new Binary(BinaryOp.Min, x, y);

    /// <summary>The larger.</summary>
    public static Expr Max(Expr x, Expr y) => new Binary(BinaryOp.Max, x, y);

    /// <summary>The remainder, with the sign of the divisor.</summary>
    public static Expr Mod(Expr x, Expr y) => new Binary(BinaryOp.Mod, x, y);

    /// <summary>The mean over the regimes, weighted by their stationary law.</summary>
    public static Expr Average(Expr x) => new Unary(UnaryOp.Avg, x);

    /// <summary>The least over the regimes.</summary>
    public static Expr Least(Expr x) => new Unary(UnaryOp.Least, x);

    /// <summary>The greatest over the regimes.</summary>
    public static Expr Greatest(Expr x) => new Unary(UnaryOp.Greatest, x);

    /// <summary>Whether it holds in every regime.</summary>
    public static Condition InAllRegimes(Condition condition) => new(new Unary(UnaryOp.All, condition.Indicator));

    /// <summary>One formula for each regime.</summary>
    public static Expr ByRegime(IEnumerable<Expr> values) => new RegimeList([.. values]);

    /// <summary>The sum of any number of terms.</summary>
    public static Expr Sum<T>(IEnumerable<T> terms)
        where T : Expr => InHalves([.. terms]);

    /// <summary>A rate that jumps to each value at its time.</summary>
    public static Expr Steps(IEnumerable<double> times, IEnumerable<double> values) => Scheduled(isLinear: false, times, values);

    /// <summary>A rate that runs straight from each point to the next.</summary>
    public static Expr Lines(IEnumerable<double> times, IEnumerable<double> values) => Scheduled(isLinear: true, times, values);

    /// <summary>A balanced tree stays within the limit on depth.</summary>
    private static Expr InHalves(ReadOnlySpan<Expr> terms) =>
        terms switch
        {
            [] => 0,
            [var only] => only,
            _ => InHalves(terms[..((terms.Length + 1) / 2)]) + InHalves(terms[((terms.Length + 1) / 2)..]),
        };

    private static Schedule Scheduled(bool isLinear, IEnumerable<double> times, IEnumerable<double> values) =>
        new Schedule(isLinear, [.. times.Select(Expr (time) => time)], [.. values.Select(Expr (value) => value)], Time)
            is { Times.Count: > 0 } schedule
        && schedule.Times.Count == schedule.Values.Count
            ? schedule
            : throw new EpiException(Codes.BadValue, "a schedule needs one value for each time, and at least one");
}
