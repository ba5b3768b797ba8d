using MathNet.Numerics.Statistics;

namespace Epi.Inference;

/// <summary>Independent runs of the filter together. Their likelihoods are averaged, not their logarithms, so the estimate stays unbiased.</summary>
internal sealed record Averaged(IReadOnlyList<Filtered> Runs)
{
    public double LogLikelihood { get; } = LogOfMean(Runs.Select(run => run.LogLikelihood));

    /// <summary>By the jackknife. It is 0 for the single run of a model without chance, and NaN where all rests on one of several.</summary>
    public double Error
    {
        get
        {
            var without = Runs.Select((_, left) => LogOfMean(Runs.Where((_, k) => k != left).Select(run => run.LogLikelihood)));
            return Runs.Count == 1 ? 0 : Math.Sqrt((Runs.Count - 1) * without.PopulationVariance());
        }
    }

    /// <summary>Of one run's logarithm; infinite if a run has failed.</summary>
    public double Variance =>
        Runs.Any(run => run.Failure is not null) ? double.PositiveInfinity
        : Runs.Count == 1 ? 0
        : Runs.Select(run => run.LogLikelihood).Variance();

    /// <summary>Null unless all runs have failed. It is that of the one which got furthest.</summary>
    public Failure? Failure => Runs.All(run => run.Failure is not null) ? Runs.MaxBy(run => run.Failure!.Row)!.Failure : null;

    private static double LogOfMean(IEnumerable<double> logs) =>
        logs.Max() is var top && double.IsFinite(top) ? top + Math.Log(logs.Average(log => Math.Exp(log - top))) : top;
}
