using Epi.Inference;
using Epi.Model;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Epi;

/// <summary>What a fitted model gives at each row of the data and of the forecast, along paths that are drawn in the light of all the data.</summary>
public sealed class Prediction
{
    internal Prediction(FitContext context, IReadOnlyList<Predicted> parts)
    {
        var data = context.Data.Extended(context.Forecast);
        Times = data.Times;
        PredictiveBand Band(int column) =>
            new(data.Values[column], [.. Times.Select((_, row) => parts.SelectMany(part => part.Samples[column][row]).Order().ToArray())]);
        Observed = new OrderedDictionary<string, PredictiveBand>(
            context.Columns.Select((name, column) => KeyValuePair.Create(name, Band(column)))
        );
        var regimes = parts is [{ Regimes.Length: > 1 } first, ..] ? first.Regimes.Length : 0;
        double Share(int regime, int row) => parts.Select(part => part.Regimes[regime][row]).Where(double.IsFinite).Mean();
        Regimes = [.. Enumerable.Range(0, regimes).Select(regime => Times.Select((_, row) => Share(regime, row)).ToArray())];
    }

    /// <summary>Those of the data, and then of the forecast.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>By column, the data and where new data would fall.</summary>
    public IReadOnlyDictionary<string, PredictiveBand> Observed { get; }

    /// <summary>By regime, counted from 0, its probability at each time; empty for a model that never switches.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Regimes { get; }

    /// <summary>A warning for each column that lies outside its band more often than chance explains.</summary>
    internal IEnumerable<Remark> Misfits()
    {
        const double Outside = 0.1,
            Unlikely = 1e-3;
        foreach (var (name, band) in Observed)
        {
            var given = band.Data.Count(double.IsFinite);
            var missed = band.Data.Where((value, row) => value < band.Q05[row] || value > band.Q95[row]).Count();
            if (missed > 0 && 1 - Binomial.CDF(Outside, given, missed - 1) < Unlikely)
                yield return Remark.Warning(
                    Invariant(
                        $"{missed} of {given} values of {name} lie outside the 5% to 95% band. The model does not describe them, so the intervals are too narrow. Try a law with more spread, such as negbin."
                    )
                );
        }
    }

    /// <summary>Each column's band at the last time.</summary>
    public override string ToString() =>
        string.Join('\n', Observed.Select(each => $"{each.Key} at t = {Numbers.Short(Times[^1])}: {each.Value}"));
}

/// <summary>One observed column over time. A quantile is NaN where no path was drawn.</summary>
public sealed class PredictiveBand
{
    internal PredictiveBand(double[] data, double[][] sorted)
    {
        double[] Level(double level) => Array.ConvertAll(sorted, sample => SortedArrayStatistics.Quantile(sample, level));
        Data = data;
        Q05 = Level(0.05);
        Median = Level(0.5);
        Q95 = Level(0.95);
    }

    /// <summary>What was observed; NaN where nothing was.</summary>
    public IReadOnlyList<double> Data { get; }

    /// <summary>The 5% quantile of a new observation.</summary>
    public IReadOnlyList<double> Q05 { get; }

    /// <summary>Its median.</summary>
    public IReadOnlyList<double> Median { get; }

    /// <summary>Its 95% quantile.</summary>
    public IReadOnlyList<double> Q95 { get; }

    /// <summary>The band at the last time.</summary>
    public override string ToString() =>
        $"median {Numbers.Digits(Median[^1], 4)}, 5% to 95% from {Numbers.Digits(Q05[^1], 4)} to {Numbers.Digits(Q95[^1], 4)}";
}
