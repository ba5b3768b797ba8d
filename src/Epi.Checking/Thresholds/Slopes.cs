using Epi.Solvers;

namespace Epi;

/// <summary>
/// A path's slope of ln(infected) over the second quarter of a run and over its second half, and what its regimes foretold of each.
/// The guides have mean 0.
/// </summary>
internal readonly record struct PathSlope(double Early, double Late, double EarlyGuide, double LateGuide)
{
    public double Whole => (Early + 2 * Late) / 3;

    public double WholeGuide => (EarlyGuide + 2 * LateGuide) / 3;

    public static PathSlope Mean(PathSlope[] paths) =>
        new(
            paths.Average(path => path.Early),
            paths.Average(path => path.Late),
            paths.Average(path => path.EarlyGuide),
            paths.Average(path => path.LateGuide)
        );
}

/// <summary>Independent slopes from one run, with the guide as a control variate.</summary>
/// <param name="Sample">The slopes; one alone where nothing is random.</param>
/// <param name="Horizon">The length of the run.</param>
/// <param name="Unsampled">What regimes that the run hardly met could add to the mean.</param>
internal sealed record Slopes(ImmutableArray<PathSlope> Sample, double Horizon, double Unsampled)
{
    /// <summary>A spread below this share of the mean is none.</summary>
    private const double Rounding = 1e-9;

    /// <summary>A bias that fades as 1/√t is under this many times the difference between the early and the late slope.</summary>
    public const double BiasPerDrift = 3;

    /// <summary>The regression coefficient of the slope on the guide.</summary>
    private readonly double weight = Regress(Sample);

    public Moments Rate => Moments.Of(Sample.Select(path => path.Whole - weight * path.WholeGuide));

    /// <summary>The early slope less the late one. Its mean is 0 once the start is forgotten.</summary>
    public Moments Drift => Moments.Of(Sample.Select(path => path.Early - path.Late - weight * (path.EarlyGuide - path.LateGuide)));

    /// <summary>A bound on the bias from the start, as far as the drift shows it.</summary>
    public double StartBias => BiasPerDrift * Math.Abs(Drift.Mean);

    /// <summary>The standard error; 0 where nothing is random.</summary>
    public static double Spread(Moments sample) => sample.Count < 2 ? 0 : sample.StandardError;

    private static double Regress(ImmutableArray<PathSlope> sample)
    {
        var guides = Moments.Of(sample.Select(path => path.WholeGuide));
        var mean = sample.Average(path => path.Whole);

        // Where every path stayed in one regime there is nothing to regress on, and the guide is taken at its word.
        var hasSpread = guides.Deviation > Rounding * Math.Abs(guides.Mean);
        return hasSpread ? sample.Sum(path => (path.WholeGuide - guides.Mean) * (path.Whole - mean)) / guides.Squares : 1;
    }
}
