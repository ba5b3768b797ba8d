using Epi.Model;
using Epi.Solvers;

namespace Epi;

internal enum Fate
{
    Unclear,
    DiesOut,
    Persists,
}

/// <summary>
/// A run from the model's start, made longer until the infection has clearly died out or clearly settled, or the budget is spent.
/// </summary>
internal sealed class LongRun
{
    public const int Outputs = 256;

    /// <summary>The fall in ln(infected) after which an outbreak is small, and the share of the paths that must show it.</summary>
    private const double Fall = 14,
        NearlyAll = 0.9;

    /// <summary>A logarithm of the infected, four times which is near the largest number.</summary>
    private const double Huge = 80;

    private readonly Experiment experiment;
    private readonly string total;
    private readonly Moments slope,
        level;

    private LongRun(Experiment experiment, Trial trial)
    {
        this.experiment = experiment;
        Trial = trial;
        total = string.Join(" + ", trial.Infected);
        Paths = experiment.Run(trial, path => path);
        slope = Moments.Of(Paths.Select(path => path.Slope));
        level = Moments.Of(Paths.Select(path => trial.Infected.Sum(state => path.TimeMeans[experiment.IndexOf(state)])));
        Fault = FindFault();
        Fate = Fault is null && experiment.IsSettled(trial) ? Judge() : Fate.Unclear;
    }

    public Trial Trial { get; }

    public List<PathRecord> Paths { get; }

    public Fate Fate { get; }

    /// <summary>Why the run says nothing, if so.</summary>
    public string? Fault { get; }

    /// <summary>Whether nearly every path ends far below its peak. An unsettled run then still shows that the outbreak has become small.</summary>
    public bool HasFallen =>
        Fault is null && Paths.Count(path => path.LogInfected[^1] < path.LogInfected.Max() - Fall) >= NearlyAll * Paths.Count;

    /// <summary>Whether nearly every path has risen as far over the second half of the run.</summary>
    public bool HasSoared =>
        Fault is null && Paths.Count(path => path.LogInfected[^1] > path.LogInfected[Outputs / 2] + Fall) >= NearlyAll * Paths.Count;

    private int Emptied => Paths.Count(path => double.IsNegativeInfinity(path.LogInfected[^1]));

    private string Run =>
        Trial + (Paths.Count(path => path.LeftRegion) is > 0 and var negative ? $", of which {negative} went negative" : "");

    public static LongRun Of(Experiment experiment, Seq<string> infected)
    {
        var longest = experiment.TimeOf(experiment.Budget);
        for (var until = Math.Min(Numbers.RoundDown(5 * experiment.SettlingTime), longest); ; until = Math.Min(4 * until, longest))
        {
            var run = new LongRun(
                experiment,
                new(4 * experiment.Scales.InPeriods(until / 4), Outputs, experiment.IsRandom ? 128 : 2) { Infected = infected }
            );

            // What grows exponentially would only overflow in a longer run.
            var isGrowing = run.HasSoared && run.Paths.Exists(path => path.LogInfected[^1] > Huge);
            if (run.Fate != Fate.Unclear || run.Fault is not null || isGrowing || until >= longest)
                return run;
        }
    }

    /// <summary>The slope of the logarithm over the second half.</summary>
    public Evidence Slope() =>
        Fault is not null ? Evidence.None(Fault)
        : Emptied > 0 ? Evidence.OfShare($"{total} reached exactly 0", Emptied, Paths.Count, Run)
        : experiment.Rate($"the slope of ln({total})", slope, Trial, Run);

    /// <summary>A bound on what the start still adds to the slope, from how the second quarter's differs.</summary>
    public double SlopeBias =>
        Slopes.BiasPerDrift
        * Math.Abs(Paths.Average(path => (path.LogInfected[Outputs / 2] - path.LogInfected[Outputs / 4]) / (Trial.Until / 4) - path.Slope));

    public Evidence DiesOut() =>
        (Fate == Fate.Persists ? Level() : Slope()).Decide(refuted: Fate == Fate.Persists, supported: Fate == Fate.DiesOut);

    public Evidence Persists() =>
        (Fate == Fate.DiesOut || Emptied > 0 ? Slope() : Level()).Decide(refuted: Fate == Fate.DiesOut, supported: Fate == Fate.Persists);

    private string? FindFault()
    {
        if (Paths.Count(path => !path.IsFinite) is > 0 and var failed)
            return $"{failed} of {Trial} turned NaN or infinite";
        if (Paths.TrueForAll(path => Array.TrueForAll(path.LogInfected, double.IsNegativeInfinity)))
            return "nobody is infected at the start, or later";
        return Underflow.Fault(experiment.Dynamics, Paths, Trial.Until);
    }

    private Evidence Level() => Fault is null ? Evidence.OfMean($"the time mean of {total}", level, 0, Run) : Evidence.None(Fault);

    /// <summary>Compares the second quarter of the run with the last.</summary>
    private Fate Judge()
    {
        // Where the equations cannot empty the infected, a 0 is underflow, and no extinction.
        if (Emptied > 0)
            return Emptied == Paths.Count && Trial.Infected.Select(experiment.IndexOf).Any(experiment.Dynamics.CanEmpty)
                ? Fate.DiesOut
                : Fate.Unclear;

        // The mean logarithm must fall in nearly every path, which a random walk's does not.
        const double ClearDrop = 5;
        var drop = Moments.Of(Paths.Select(path => Quarter(path, 1).Average() - Quarter(path, 3).Average()));
        if (drop.Mean > ClearDrop + 3 * drop.Deviation && experiment.HeavyTailed is null)
            return Fate.DiesOut;
        var hasLevel = level.Mean > 2 * Evidence.Sigmas * level.StandardError;
        return hasLevel && (StandsStill(drop) || (experiment.IsRandom && KeepsReturning())) ? Fate.Persists : Fate.Unclear;
    }

    /// <summary>Whether neither the mean nor the spread of the logarithm moves, in a run that is sharp enough to tell.</summary>
    private bool StandsStill(Moments drop)
    {
        const double Creep = 0.02,
            Sharp = 0.5,
            Widening = 1.3,
            Jitter = 0.1;
        var early = Moments.Of(Paths.Select(path => path.LogInfected[Outputs / 2]));
        var late = Moments.Of(Paths.Select(path => path.LogInfected[^1]));

        // Without chance, a slow and even decline would pass for rest. A path that has arrived moved far more on its way.
        var hasArrived = experiment.IsRandom || Math.Abs(late.Mean - Paths[0].LogInfected[0]) > 10 * Math.Abs(drop.Mean);
        return Math.Abs(drop.Mean) <= Creep + 3 * drop.StandardError
            && drop.StandardError < Sharp
            && late.Deviation <= Jitter + Widening * early.Deviation
            && hasArrived;
    }

    /// <summary>
    /// Whether the share of the time spent near the mean level holds up. Deep troughs blur the mean logarithm, but not this. For a
    /// random walk, which is where the exponent is 0, it falls to 0.65 of itself between the two quarters.
    /// </summary>
    private bool KeepsReturning()
    {
        const double Near = 3,
            HoldsUp = 0.8;
        var floor = Math.Log(level.Mean) - Near;
        double Share(PathRecord path, int quarter) => Quarter(path, quarter).Average(log => log > floor ? 1.0 : 0);
        var surplus = Moments.Of(Paths.Select(path => Share(path, 3) - HoldsUp * Share(path, 1)));
        var fall = Moments.Of(Paths.Select(path => Share(path, 1) - Share(path, 3)));
        return surplus.Mean > 2 * surplus.StandardError && fall.Mean <= 3 * fall.StandardError;
    }

    private static IEnumerable<double> Quarter(PathRecord path, int index) =>
        path.LogInfected.Skip(index * Outputs / 4 + 1).Take(Outputs / 4);
}
