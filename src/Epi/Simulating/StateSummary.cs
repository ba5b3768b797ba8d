using Epi.Model;
using Epi.Solvers;

namespace Epi;

/// <summary>One state over all paths. Each list has a value for each output time; it is NaN once a path has failed.</summary>
public sealed class StateSummary
{
    private readonly QuantileSketch[] sketches;

    /// <param name="summary">The ensemble.</param>
    /// <param name="state">The state.</param>
    /// <param name="ofSurvivors">Whether to go on, after a failure, with the paths that are left.</param>
    internal StateSummary(Summary summary, int state, bool ofSurvivors = false)
    {
        bool Counts(Moments sample) => ofSurvivors || sample.Count == summary.Tally.Paths;
        Moments Whole(Moments sample) => Counts(sample) ? sample : Moments.Empty;
        var cells = Enumerable.Range(0, summary.Times).Select(time => time * summary.States + state).ToArray();
        double[] Each(Func<Moments, double> value) => Array.ConvertAll(cells, cell => value(Whole(summary.Tally.Cells[cell])));
        Mean = Each(sample => sample.Mean);
        StandardDeviation = Each(sample => sample.Deviation);
        Min = Each(sample => sample.Min);
        Max = Each(sample => sample.Max);
        TimeMean = new(Whole(summary.Tally.TimeMeans[state]));
        sketches = Array.ConvertAll(cells, cell => Counts(summary.Tally.Cells[cell]) ? summary.Sketches[cell] : new(1));
        var largestError = 0.0;
        double[] Level(double level) => Array.ConvertAll(sketches, sketch =>
            {
                var (value, error) = sketch.Quantile(level);
                if (Math.Abs(value) >= QuantileSketch.Ordinary)
                    largestError = Math.Max(largestError, error / Math.Abs(value));
                return value;
            });
        Q05 = Level(0.05);
        Median = Level(0.5);
        Q95 = Level(0.95);
        QuantileError = largestError;
    }

    /// <summary>The mean.</summary>
    public IReadOnlyList<double> Mean { get; }

    /// <summary>The sample standard deviation.</summary>
    public IReadOnlyList<double> StandardDeviation { get; }

    /// <summary>The least value.</summary>
    public IReadOnlyList<double> Min { get; }

    /// <summary>The greatest value.</summary>
    public IReadOnlyList<double> Max { get; }

    /// <summary>The 5% quantile.</summary>
    public IReadOnlyList<double> Q05 { get; }

    /// <summary>The median.</summary>
    public IReadOnlyList<double> Median { get; }

    /// <summary>The 95% quantile.</summary>
    public IReadOnlyList<double> Q95 { get; }

    /// <summary>
    /// A bound on the relative difference between those three and the sample's exact quantiles, where they are 1e-9 or more in
    /// size.
    /// </summary>
    public double QuantileError { get; }

    /// <summary>The mean over paths and over the second half of the run.</summary>
    public Estimate TimeMean { get; }

    /// <summary>Any quantile, for a level from 0 to 1.</summary>
    public IReadOnlyList<double> Quantile(double level) => Array.ConvertAll(sketches, sketch => sketch.Quantile(level).Value);

    /// <summary>The mean and the band at the end.</summary>
    public override string ToString() =>
        $"ends with mean {Numbers.Digits(Mean[^1], 4)}, 5% to 95% from {Numbers.Digits(Q05[^1], 4)} to {Numbers.Digits(Q95[^1], 4)}";
}
