using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Epi.Inference;

/// <summary>
/// How well chains have mixed, after Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021). Each chain is split in two, and the draws
/// are replaced by the normal scores of their ranks, so heavy tails and trends both show.
/// </summary>
/// <param name="RHat">The larger of that of the draws and that of their distances from the median.</param>
/// <param name="EffectiveSize">The number of independent draws that would be worth as much.</param>
internal readonly record struct Mixing(double RHat, double EffectiveSize)
{
    private const int FewestDraws = 8;

    /// <summary>NaN where there are too few draws, or all are the same. Chains are cut to the shortest.</summary>
    public static Mixing Of(IReadOnlyList<double[]> chains)
    {
        var length = chains.Select(chain => chain.Length).DefaultIfEmpty().Min();
        if (length < FewestDraws)
            return new(double.NaN, double.NaN);
        var half = length / 2;
        double[] all = [.. chains.SelectMany(chain => chain.TakeLast(2 * half))];
        var median = all.Median();
        var bulk = Scores(all, half);
        var folded = RHatOf(Scores([.. all.Select(draw => Math.Abs(draw - median))], half));
        return all.Min() == all.Max() ? new(double.NaN, double.NaN) : new(double.MaxNumber(RHatOf(bulk), folded), EffectiveSizeOf(bulk));
    }

    /// <summary>Blom's scores, in pieces of a length. Equal draws share their rank.</summary>
    private static double[][] Scores(double[] draws, int length) =>
        [.. draws.Ranks().Select(rank => Normal.InvCDF(0, 1, (rank - 0.375) / (draws.Length + 0.25))).Chunk(length)];

    /// <summary>The mean variance within the chains, and the estimate of the whole variance that adds that between them.</summary>
    private static (double Within, double Whole) Variances(double[][] chains)
    {
        var within = chains.Average(chain => chain.Variance());
        return (within, within * (chains[0].Length - 1) / chains[0].Length + chains.Select(chain => chain.Average()).Variance());
    }

    private static double RHatOf(double[][] chains)
    {
        var (within, whole) = Variances(chains);
        return Math.Sqrt(whole / within);
    }

    /// <summary>The autocorrelations are summed in pairs while those are positive, and made to fall (Geyer's rule).</summary>
    private static double EffectiveSizeOf(double[][] chains)
    {
        var (within, whole) = Variances(chains);
        var length = chains[0].Length;
        var covariances = Array.ConvertAll(chains, chain =>
            chain.PopulationVariance() is > 0 and var variance
                ? Array.ConvertAll(Correlation.Auto(chain), correlation => correlation * variance)
                : new double[length]
        );
        double CorrelationAt(int lag) => lag == 0 ? 1 : 1 - (within - covariances.Average(own => own[lag])) / whole;
        var sum = 0.0;
        var pair = double.PositiveInfinity;
        for (var lag = 0; lag + 1 < length; lag += 2)
        {
            pair = Math.Min(pair, CorrelationAt(lag) + CorrelationAt(lag + 1));
            if (pair <= 0)
                break;
            sum += pair;
        }

        // These chains are never better than independent draws.
        return chains.Length * length / Math.Max(1, 2 * sum - 1);
    }
}
