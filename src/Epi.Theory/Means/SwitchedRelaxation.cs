using Epi.Model;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Theory;

/// <summary>
/// Means under the stationary law of dS = (Aᵢ − μᵢS) dt, for any number of regimes. The function is expanded in Chebyshev
/// polynomials over the range of S; their means follow from a three-term recurrence, so the density, which can be singular, is
/// never needed.
/// </summary>
internal static class SwitchedRelaxation
{
    /// <summary>What rounding may add over a long series, as a share of its size.</summary>
    private const double LeastError = 1e-10;

    /// <summary>The series ends where its tail is this share of its size.</summary>
    private const double Converged = 1e-9;

    public static Exponent.Known Mean(MarkovChain chain, PerRegime inflow, PerRegime loss, Func<int, double, double> value)
    {
        var levels = inflow.Zip(loss, (a, mu) => a / mu);
        var middle = (levels.Greatest + levels.Least) / 2;
        var radius = (levels.Greatest - levels.Least) / 2;
        using var moments = Moments(chain, levels.Map(level => (level - middle) / radius), loss).GetEnumerator();
        var known = new List<Vector<double>>();
        for (var count = 16; ; count *= 2)
        {
            while (known.Count < count && moments.MoveNext())
                known.Add(moments.Current);
            var cosines = Enumerable.Range(0, 4 * count).Select(k => Math.Cos(Math.PI * k / (2 * count))).ToArray();
            var sum = 0.0;
            var tail = 0.0;
            var size = 0.0;
            for (var regime = 0; regime < chain.Regimes; regime++)
            {
                var samples = Enumerable.Range(0, count).Select(j => value(regime, middle + radius * cosines[2 * j + 1])).ToArray();
                for (var k = 0; k < count; k++)
                {
                    var coefficient = 0.0;
                    for (var j = 0; j < count; j++)
                        coefficient += samples[j] * cosines[k * (2 * j + 1) & (4 * count - 1)] * (k == 0 ? 1 : 2) / count;
                    sum += coefficient * known[k][regime];
                    size += Math.Abs(coefficient) * chain.Stationary[regime];
                    tail += k < count / 2 ? 0 : Math.Abs(coefficient) * chain.Stationary[regime];
                }
            }

            // No Chebyshev polynomial exceeds 1, so the later half of the coefficients bounds what is left out.
            if (!(tail > Converged * size) || count == 2048)
                return new(sum, 2 * tail + LeastError * size, ThresholdMethod.Quadrature);
        }
    }

    /// <summary>E[Tₖ(x); regime] for k = 0, 1, …, where x runs from −1 to 1 and relaxes to each regime's level.</summary>
    private static IEnumerable<Vector<double>> Moments(MarkovChain chain, PerRegime levels, PerRegime loss)
    {
        var transposed = chain.Generator().Transpose();
        var rates = Vector<double>.Build.Dense(chain.Regimes, i => loss[i]);
        var pull = Vector<double>.Build.Dense(chain.Regimes, i => loss[i] * levels[i]);

        // The recurrence runs on the polynomials U of the second kind, since T′ₖ = kUₖ₋₁ and Uₖ = Uₖ₋₂ + 2Tₖ.
        var before = Vector<double>.Build.Dense(chain.Regimes);
        var last = Vector<double>.Build.DenseOfEnumerable(chain.Stationary);
        yield return last;
        for (var k = 1; ; k++)
        {
            var first = (Matrix<double>.Build.DenseOfDiagonalVector(rates) - transposed / k).Solve(
                pull.PointwiseMultiply(last) - rates.PointwiseMultiply(before)
            );
            yield return first;
            (before, last) = (last, before + 2 * first);
        }
    }
}
