using Epi.Model;

namespace Epi.Theory;

/// <summary>
/// Means under the stationary law of one disease-free state that switches without noise, or diffuses alike in all regimes.
/// </summary>
/// <param name="dynamics">The process.</param>
/// <param name="state">The state.</param>
/// <param name="rest">A value for every variable, with the state in the bulk of its law.</param>
/// <param name="rate">The function whose mean is wanted, of the regime and the point. Its size is about 1.</param>
internal sealed class ScalarProcess(Dynamics dynamics, int state, double[] rest, Func<int, double[], double> rate)
{
    private readonly MarkovChain chain = dynamics.Model.Chain;
    private readonly Polynomial drift = dynamics.Drift[state];
    private readonly Polynomial variance = Polynomial.Sum(dynamics.Noise.Select(field => field[state] * field[state]));
    private readonly double bulk = rest[state];
    private readonly double[] point = (double[])rest.Clone();

    /// <summary>Null where neither applies, or the integral cannot be done accurately.</summary>
    public Exponent.Known? Mean() =>
        (variance.IsZero ? Relaxing() : null)
        ?? (
            Shape() is not var (range, local) ? null
            : range.Low == 0 && !variance.IsZero && Absorbs() is { } tiny ? Exponent.Known.Exact(Rate(tiny), 1)
            : Density.Mean(range.Low, range.High, bulk, local)
        );

    /// <summary>The state's law; null where it has no density that can be found.</summary>
    public ScalarLaw? Law() => Shape() is var (range, local) ? Density.Law(range.Low, range.High, bulk, local) : null;

    private (Interval Range, Func<double, Local> Local)? Shape() =>
        variance.IsZero ? TwoRegimes()
        : drift.IsUniform && variance.IsUniform ? Diffusing()
        : null;

    private double At(Func<int, double[], double> formula, int regime, double x)
    {
        point[state] = x;
        return formula(regime, point);
    }

    private Exponent.Known? Relaxing()
    {
        const double Accurate = 1e-7;
        var loss = drift.CoefficientOf(Monomial.Of(state)).Times(-1);
        if (!drift.Terms.All(term => term.Monomial.IsOne || term.Monomial.Equals(Monomial.Of(state))) || !(loss.Least > 0))
            return null;
        var mean = SwitchedRelaxation.Mean(chain, drift.ConstantTerm, loss, (regime, x) => At(rate, regime, x));
        return mean.Error < Accurate ? mean : null;
    }

    /// <summary>The state shuttles between the two regimes' equilibria, with the joint density exp(−∫ q₁/f₁ + q₂/f₂)/|fᵢ|.</summary>
    private (Interval, Func<double, Local>)? TwoRegimes()
    {
        double End(params double[] law) =>
            RestSearch.Find(new(dynamics.Model, [state], dynamics.Drift, law), rest, []) is Rest.Reached end
                ? end.Point[state]
                : double.NaN;
        if (chain.Regimes != 2)
            return null;
        double[] ends = [End(1, 0), End(0, 1)];
        if (!(ends.Min() < bulk && bulk < ends.Max()))
            return null;
        return (new(ends.Min(), ends.Max()), Near);

        Local Near(double x)
        {
            var first = At(drift.Evaluate, 0, x);
            var second = At(drift.Evaluate, 1, x);
            return new(
                -chain.ExitRate(0) / first - chain.ExitRate(1) / second,
                1 / Math.Abs(first) + 1 / Math.Abs(second),
                At(rate, 0, x) / Math.Abs(first) + At(rate, 1, x) / Math.Abs(second)
            );
        }
    }

    /// <summary>The speed density is exp(∫ 2f/g²)/g², between the zeros of the noise.</summary>
    private (Interval, Func<double, Local>)? Diffusing()
    {
        // The state can cross a zero of one noise by another.
        var each = dynamics.Noise.Where(field => !field[state].IsZero).Select(field => Bounds.Of(field[state], state, rest, 1)).ToList();
        var low = each.Min(bounds => bounds.Low);
        var high = each.Max(bounds => bounds.High);
        return low < bulk && bulk < high ? (new(low, high), x => new(Slope(x), 1 / Variance(x), Rate(x) / Variance(x))) : null;
    }

    /// <summary>
    /// A point next to 0, if nothing arrives there and the density cannot be integrated towards it: noise then outweighs growth, and
    /// the state itself dies out. The density goes as xᵃ⁻ᵇ, where a is x times its slope and b is the power in the variance.
    /// </summary>
    private double? Absorbs()
    {
        const double Depth = 1e-60,
            Rounding = 1e-12;
        var tiny = Depth * bulk;
        var power = tiny * Slope(tiny) - Math.Log2(Variance(2 * tiny) / Variance(tiny));
        return At(drift.Evaluate, 0, 0) == 0 && power <= -1 + Rounding ? tiny : null;
    }

    private double Variance(double x) => At(variance.Evaluate, 0, x);

    private double Slope(double x) => 2 * At(drift.Evaluate, 0, x) / Variance(x);

    private double Rate(double x) => chain.Mean(regime => At(rate, regime, x));
}
