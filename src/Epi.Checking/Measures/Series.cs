using Epi.Solvers;
using Epi.Theory;

namespace Epi;

/// <summary>A formula along each path of a <see cref="Sample"/>, over the last three quarters of the run.</summary>
/// <param name="Fine">By path, then by time.</param>
/// <param name="Coarse">The same from the run with longer steps.</param>
/// <param name="Trial">The run.</param>
/// <param name="IsTapered">Whether means take weights that fade at both ends, so that the phase of a cycle there does not count.</param>
/// <param name="Fault">Why the run says nothing, if so.</param>
internal sealed record Series(List<double[]> Fine, List<double[]> Coarse, Trial Trial, bool IsTapered, string? Fault)
{
    /// <summary>A change by this share of the values' size is too small to matter, and a spread below the second is none.</summary>
    private const double Negligible = 1e-3,
        Flat = 1e-7;

    /// <summary>The root mean square.</summary>
    public double Size => Math.Sqrt(Fine.Select(path => path.Average(value => value * value)).DefaultIfEmpty().Average());

    private bool IsRandom => Fine.Count > 1;

    private int Third => Fine[0].Length / 3;

    /// <summary>Whether each path keeps swinging, by as much late as early.</summary>
    public bool Swings
    {
        get
        {
            double Spread(Range part) => Fine.Average(path => Moments.Of(path.AsSpan(part)).Deviation);
            var (early, late) = (Spread(..Third), Spread(^Third..));
            return late > Math.Sqrt(Flat) * Size && late > (IsRandom ? 0.9 : 0.98) * early;
        }
    }

    /// <summary>Whether all paths have come to the same value.</summary>
    public bool IsFlat => Moments.Of(Fine.SelectMany(path => path[^Third..])).Deviation <= Flat * Size;

    public Series Map(Func<double, double> map) =>
        this with
        {
            Fine = Fine.ConvertAll(path => Array.ConvertAll(path, map.Invoke)),
            Coarse = Coarse.ConvertAll(path => Array.ConvertAll(path, map.Invoke)),
        };

    /// <summary>The time mean. Its error is four standard errors, plus the change over the run and the change with the step.</summary>
    public Reading Mean()
    {
        if (Trouble() is { } why)
            return Reading.None(why);
        var mean = Moments.Of(Fine.Select(path => Average(path)));
        var drift = Drift();
        var byStep = Math.Abs(mean.Mean - Coarse.Average(path => Average(path))) * 4 / Trial.Refinement;
        var error = Evidence.Sigmas * Slopes.Spread(mean) + (IsRandom ? 0.5 : 2) * Math.Abs(drift.Mean) + byStep + Flat * Size;
        return Reading.Simulated(Bracket.About(mean.Mean, error), Trial);
    }

    /// <summary>The value with the given share of the time below it.</summary>
    public Bracket Quantile(double level)
    {
        if (Fault is not null)
            return Bracket.Unknown;
        double[] sorted = [.. Fine.SelectMany(path => path).Order()];
        double At(double share) => sorted[(int)Math.Round(Math.Clamp(share, 0, 1) * (sorted.Length - 1))];
        var below = Below(At(level)).Mean().Value;
        var slack = (below.High - below.Low) / 2;
        return below.IsUnknown ? below : new(At(level), new(At(level - slack), At(level + slack)), IsSharp: false);
    }

    /// <summary>1 where the value is at most the level, else 0. Its mean is known however heavy the tails.</summary>
    public Series Below(double level) =>
        Map(value =>
            double.IsNaN(value) ? value
            : value <= level ? 1
            : 0
        );

    /// <summary>Why the values have not come to one law; null if they have.</summary>
    public string? Unsettled() =>
        Fault
        ?? Below(Fine.SelectMany(path => path.Where((_, k) => k % 16 == 0)).Order().ElementAt(Fine.Count * (Fine[0].Length / 32)))
            .Trouble();

    /// <summary>The limsup. With chance a run gives only a level that it reaches; without, it shows the value.</summary>
    public Reading Highest()
    {
        // A step of a tenth of the fastest time scale may overshoot by this share of a swing.
        const double Overshoot = 1e-2;
        if ((IsRandom ? Unsettled() : Trouble()) is { } why)
            return Reading.None(why);
        static double Top(List<double[]> paths, Range part) => paths.Max(path => path[part].Max());
        var top = Top(Fine, Third..);
        var mean = Fine.Average(path => path.Average());
        var byStep = Math.Abs(top - Top(Coarse, Third..));
        if (IsRandom)
            return Reading.Simulated(Bracket.Between(top - byStep - Overshoot * (top - mean), double.PositiveInfinity), Trial);

        // A peak between two outputs is missed by about the fall from the highest to its neighbours, shrunk by the many peaks seen.
        var error = 2 * (byStep + Math.Abs(top - Top(Fine, ..Third))) + Negligible * (top - mean) + Flat * Size;
        return Reading.Simulated(Bracket.About(top, error), Trial);
    }

    /// <summary>The slope of the logarithm of the size.</summary>
    public Reading Rate()
    {
        var logs = Map(value => Math.Log(Math.Abs(value)));
        if ((Fault ?? logs.Invalid()) is { } why)
            return Reading.None(why);
        double Slope(double[] path, int from) =>
            (Average(path.AsSpan((from + 1) * Third, Third)) - Average(path.AsSpan(from * Third, Third))) / (Trial.Until / 4);
        var late = Moments.Of(logs.Fine.Select(path => Slope(path, 1)));
        double Change(List<double[]> paths, int from) => Math.Abs(late.Mean - paths.Average(path => Slope(path, from)));
        var error =
            Evidence.Sigmas * Slopes.Spread(late) + Slopes.BiasPerDrift * Change(logs.Fine, 0) + Change(logs.Coarse, 1) + 1 / Trial.Until;
        return Reading.Simulated(Bracket.About(late.Mean, error), Trial);
    }

    private string? Invalid() =>
        Fine.Concat(Coarse).All(path => Array.TrueForAll(path, double.IsFinite))
            ? null
            : "on some paths it has no value, or leaves the range of numbers";

    private Moments Drift() => Moments.Of(Fine.Select(path => Average(path.AsSpan(..Third)) - Average(path.AsSpan(^Third..))));

    /// <summary>Why a time mean of these values cannot be trusted; null if it can.</summary>
    private string? Trouble()
    {
        // The share of all squared departures that one value may have, and one path.
        const double OneValue = 0.05,
            OnePath = 0.3;
        if ((Fault ?? Invalid()) is { } why)
            return why;
        var drift = Drift();
        if (Math.Abs(drift.Mean) > Evidence.Sigmas * Slopes.Spread(drift) + Negligible * Size)
            return "it is still changing at the end of the run";
        if (!IsRandom || IsFlat)
            return null;

        // Paths that mix differ from one another no more than from their own past.
        var between = Moments.Of(Fine.Select(path => Average(path.AsSpan(^Third..))));
        if (between.Deviation > 1.2 * drift.Deviation + Flat * Size)
            return "paths end in different places, or stay apart for longer than the run";
        var squares = Fine.ConvertAll(path => Array.ConvertAll(path, value => Math.Pow(value - between.Mean, 2)));
        var total = squares.Sum(path => path.Sum());
        return squares.Exists(path => path.Max() > OneValue * total || path.Sum() > OnePath * total)
            ? "a few large values rule its mean"
            : null;
    }

    private double Average(ReadOnlySpan<double> values)
    {
        if (!IsTapered)
            return Moments.Of(values).Mean;
        var sum = 0.0;
        for (var k = 0; k < values.Length; k++)
            sum += 2 * Math.Pow(Math.Sin(Math.PI * (k + 0.5) / values.Length), 2) * values[k];
        return sum / values.Length;
    }
}
