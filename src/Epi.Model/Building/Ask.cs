using System.Globalization;
using Epi.Model;

namespace Epi.Building;

/// <summary>What claims, outputs and outcomes can ask of a model. docs/claims.md and docs/outbreaks.md give the meanings.</summary>
public static class Ask
{
    /// <summary>The basic reproduction number.</summary>
    public static Expr R0 { get; } = new Name(BoundModel.R0);

    /// <summary>The invasion exponent.</summary>
    public static Expr Exponent { get; } = new Name(BoundModel.Exponent);

    /// <summary>The process settles to one stationary law, with the disease present.</summary>
    public static Condition Stationary { get; } = new(new Query.Stationary());

    /// <summary>Each of the states dies out; without any, the infected do.</summary>
    public static Condition Extinct(params State[] states) => new(new Query.Fate(false, [.. states.Select(state => state.Name)]));

    /// <summary>Each of the states persists; without any, the infected do.</summary>
    public static Condition Persistent(params State[] states) => new(new Query.Fate(true, [.. states.Select(state => state.Name)]));

    /// <summary>It holds at all times on every path.</summary>
    public static Condition Always(Condition condition) => new(new Query.Always(condition.Indicator));

    /// <summary>The process keeps returning to where it holds.</summary>
    public static Condition Recurrent(Condition region) => new(new Query.Recurrent(region.Indicator));

    /// <summary>The endemic or the disease-free equilibrium is locally stable.</summary>
    public static Condition Stable(bool endemic, Stability sense = Stability.WithoutNoise) => new(new Query.Stable(endemic, sense));

    /// <summary>The stationary law of the formula is the given one.</summary>
    public static Condition HasLaw(Expr x, Law law) => new(new Query.HasLaw(x, law.As<NamedLaw>("a stationary state"), law.Arguments));

    /// <summary>The value rounds, or is cut, to the digits that a paper prints, such as <c>"1.660"</c>.</summary>
    public static Condition Printed(Expr x, string digits) =>
        double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? new(new Query.Printed(x, digits.Trim()))
            : throw new EpiException(Codes.BadValue, $"{digits} is not a number");

    /// <summary>The mean over a long time.</summary>
    public static Expr Mean(Expr x) => new Query.Statistic(Measure.Mean, [x]);

    /// <summary>The variance over a long time.</summary>
    public static Expr Variance(Expr x) => new Query.Statistic(Measure.Var, [x]);

    /// <summary>The limit along almost every path.</summary>
    public static Expr Limit(Expr x) => new Query.Statistic(Measure.Limit, [x]);

    /// <summary>The upper limit along almost every path.</summary>
    public static Expr Limsup(Expr x) => new Query.Statistic(Measure.Limsup, [x]);

    /// <summary>The lower limit along almost every path.</summary>
    public static Expr Liminf(Expr x) => new Query.Statistic(Measure.Liminf, [x]);

    /// <summary>limsup ln(x)/t.</summary>
    public static Expr Rate(Expr x) => new Query.Statistic(Measure.Rate, [x]);

    /// <summary>The value at the stable endemic equilibrium without noise.</summary>
    public static Expr AtEndemic(Expr x) => new Query.Statistic(Measure.Endemic, [x]);

    /// <summary>The mean over the marks of a jump, or over paths.</summary>
    public static Expr Expected(Expr x) => new Query.Statistic(Measure.Expected, [x]);

    /// <summary>The covariance over a long time.</summary>
    public static Expr Covariance(Expr x, Expr y) => new Query.Statistic(Measure.Cov, [x, y]);

    /// <summary>limsup ln E[xᵖ]/t.</summary>
    public static Expr MomentRate(Expr x, Expr power) => new Query.Statistic(Measure.MomentRate, [x, power]);

    /// <summary>The share of the paths that meet a condition.</summary>
    public static Expr Probability(Condition condition) => new Query.Statistic(Measure.Probability, [condition.Indicator]);

    /// <summary>The highest value on a path.</summary>
    public static Expr Highest(Expr x) => new Query.OfPath(PathMeasure.Highest, [x]);

    /// <summary>The lowest value on a path.</summary>
    public static Expr Lowest(Expr x) => new Query.OfPath(PathMeasure.Lowest, [x]);

    /// <summary>When a path has its highest value.</summary>
    public static Expr TimeOfHighest(Expr x) => new Query.OfPath(PathMeasure.TimeOfHighest, [x]);

    /// <summary>The value at the end of a path.</summary>
    public static Expr Final(Expr x) => new Query.OfPath(PathMeasure.Final, [x]);

    /// <summary>The integral along a path.</summary>
    public static Expr Integral(Expr x) => new Query.OfPath(PathMeasure.Integral, [x]);

    /// <summary>The rise since the last output time or row of data.</summary>
    public static Expr Change(Expr x) => new Query.OfPath(PathMeasure.Change, [x]);

    /// <summary>The first time at which a path meets a condition.</summary>
    public static Expr First(Condition condition) => new Query.OfPath(PathMeasure.First, [condition.Indicator]);

    /// <summary>A path's value at a time.</summary>
    public static Expr ValueAt(Expr time, Expr x) => new Query.OfPath(PathMeasure.ValueAt, [time, x]);
}
