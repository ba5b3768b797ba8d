using Epi.Solvers;

namespace Epi;

/// <summary>One outcome, over the paths on which it has a value. All is NaN once a path has failed.</summary>
public sealed class OutcomeSummary
{
    private readonly QuantileSketch sketch;

    internal OutcomeSummary(Summary summary, int outcome)
    {
        var cell = summary.States * summary.Times + outcome;
        var isFair = summary.Tally.Failed == 0;
        Sample = isFair ? summary.Tally.Cells[cell] : Moments.Empty;
        sketch = isFair ? summary.Sketches[cell] : new(1);
        Reached = isFair ? (double)Sample.Count / summary.Tally.Paths : double.NaN;
    }

    /// <summary>The mean; of a condition, its probability.</summary>
    public double Mean => Sample.Mean;

    /// <summary>The standard error of the mean.</summary>
    public double StandardError => Sample.StandardError;

    /// <summary>The sample standard deviation.</summary>
    public double StandardDeviation => Sample.Deviation;

    /// <summary>The share of the paths on which it has a value. A <c>first</c> has none where its condition is never met.</summary>
    public double Reached { get; }

    internal Moments Sample { get; }

    /// <summary>The quantile at a level from 0 to 1, from a histogram.</summary>
    public double Quantile(double level) => sketch.Quantile(level).Value;

    /// <summary>The mean ± its standard error.</summary>
    public override string ToString() => new Estimate(Sample).ToString();

    /// <summary>So many values that are spread as the sample is.</summary>
    internal double[] Spread(int count) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(k => Quantile((k + 0.5) / count))
                .Select(value => sketch.IsWhole ? Math.Round(value) : value),
        ];
}
