using Epi.Model;

namespace Epi.Theory;

/// <summary>
/// Means under the stationary law of one disease-free state that switches without noise, or diffuses alike in all regimes.
/// </summary>
internal static class ScalarProcess
{
    /// <summary>Null where neither applies, or the integral cannot be done to 1e-6.</summary>
    public static Exponent? Mean(Dynamics dynamics, int state, double[] rest, Func<int, double[], double> rate)
    {
        var (chain, drift, point) = (dynamics.Model.Chain, dynamics.Drift[state], (double[])rest.Clone());
        var variance = Polynomial.Sum(dynamics.Noise.Select(field => field[state] * field[state]));
        double At(Func<int, double[], double> formula, int regime, double x)
        {
            point[state] = x;
            return formula(regime, point);
        }

        return variance.IsZero ? Relaxing() ?? TwoRegimes()
            : drift.IsUniform && variance.IsUniform ? Diffusing()
            : null;

        Exponent? Relaxing() =>
            drift.Terms.All(term => term.Monomial.IsOne || term.Monomial.Equals(Monomial.Of(state)))
            && drift.CoefficientOf(Monomial.Of(state)).Times(-1) is { Least: > 0 } loss
            && SwitchedRelaxation.Mean(chain, drift.ConstantTerm, loss, (regime, x) => At(rate, regime, x)) is { Error: < 1e-7 } mean
                ? mean
                : null;

        // The state shuttles between the two regimes' equilibria, with the joint density exp(−∫ q₁/f₁ + q₂/f₂)/|fᵢ|.
        Exponent? TwoRegimes()
        {
            double[] ends =
                chain.Regimes == 2
                    ?
                    [
                        .. Enumerable
                            .Range(0, 2)
                            .Select(regime => Equilibrium.Reach([state], dynamics.Drift, rest, (_, value) => value(regime))[state])
                            .Order(),
                    ]
                    : [];
            return ends is [> -1e20 and var low, < 1e20 and var high] && low < rest[state] && rest[state] < high
                ? Density.Mean(low, high, rest[state], x =>
                {
                    var (first, second) = (At(drift.Evaluate, 0, x), At(drift.Evaluate, 1, x));
                    return (
                        -chain.ExitRate(0) / first - chain.ExitRate(1) / second,
                        1 / Math.Abs(first) + 1 / Math.Abs(second),
                        At(rate, 0, x) / Math.Abs(first) + At(rate, 1, x) / Math.Abs(second)
                    );
                })
                : null;
        }

        // The speed density is exp(∫ 2f/g²)/g², between the zeros of the noise.
        Exponent? Diffusing()
        {
            var low = rest[state] > 0 && Variance(0) == 0 ? 0 : double.NegativeInfinity;
            var high = dynamics
                .Noise.Select(field => field[state].DividedBy(state))
                .Select(perHead => -perHead.ConstantTerm[0] / perHead.CoefficientOf(Monomial.Of(state))[0])
                .FirstOrDefault(
                    root => root > rest[state] && Math.Abs(Variance(root)) < 1e-12 * Variance(rest[state]),
                    double.PositiveInfinity
                );
            double Variance(double x) => At(variance.Evaluate, 0, x);
            double Slope(double x) => 2 * At(drift.Evaluate, 0, x) / Variance(x);
            double Rate(double x) => chain.Mean(regime => At(rate, regime, x));

            // Noise that outweighs growth near 0 makes the state itself die out.
            var tiny = 1e-60 * rest[state];
            return low == 0 && At(drift.Evaluate, 0, 0) == 0 && tiny * Slope(tiny) + 1 <= Math.Log2(Variance(2 * tiny) / Variance(tiny))
                ? Exponent.Known.Exact(Rate(tiny), Math.Abs(Rate(tiny)))
                : Density.Mean(low, high, rest[state], x => (Slope(x), 1 / Variance(x), Rate(x) / Variance(x)));
        }
    }
}
