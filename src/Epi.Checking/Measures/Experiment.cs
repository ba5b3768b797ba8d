using Epi.Model;
using Epi.Solvers;

namespace Epi;

/// <summary>The simulations of one model from which conclusions are measured. Runs that several conclusions share are made once.</summary>
internal sealed class Experiment
{
    /// <summary>What the step may add to a measured rate, as a share of the typical one.</summary>
    private const double RateShare = 1e-3;

    public const double UsualBudget = 2e6;

    private readonly AnalysisOptions options;
    private readonly CancellationToken cancellation;
    private readonly Exaggeration exaggeration;
    private readonly EventTable events;
    private readonly Dictionary<(Seq<string> Infected, Seq<double> Start, double Dt, Func<Dynamics, Probe>? Probe), Simulator> simulators =
    [];
    private readonly Dictionary<Seq<string>, LongRun> longRuns = [];

    public Experiment(BoundModel model, AnalysisOptions options, CancellationToken cancellation)
        : this(model, Exaggeration.None, options, cancellation) { }

    private Experiment(BoundModel model, Exaggeration exaggeration, AnalysisOptions options, CancellationToken cancellation)
    {
        Model = model;
        this.options = options;
        this.cancellation = cancellation;
        this.exaggeration = exaggeration;
        events = new(model, exaggeration.Pace);
        Dynamics = exaggeration.Of(Dynamics.Closed(model));
        Scales = TimeScales.Of(Dynamics);
        Dt = Numbers.RoundDown(0.1 / Scales.Fastest);
        MixingTime = model.Chain.MixingTime();
    }

    /// <summary>The most steps that one path of a long run may take.</summary>
    public double Budget { get; init; } = UsualBudget;

    public BoundModel Model { get; }

    public Dynamics Dynamics { get; }

    public TimeScales Scales { get; }

    public double Dt { get; }

    public double EventRate => events.MeanRate;

    public double MixingTime { get; }

    /// <summary>Without a third moment, the mean of a hundred paths is far from normal.</summary>
    public string? HeavyTailed => Infection.HeavyTailedDriver(Dynamics, 3);

    public bool IsRandom => Dynamics.IsRandom;

    /// <summary>A time after which the start is forgotten, as far as the model's rates tell.</summary>
    public double SettlingTime =>
        Math.Max(50 / Scales.Typical, 10 * new[] { 1 / Scales.Slowest, MixingTime, Scales.Forcing.Landmarks.LastOrDefault() }.Max());

    /// <summary>
    /// The step's share of the error in a measured rate. At a tenth of the fastest time scale, the splitting's relative error is
    /// below 0.1²/10.
    /// </summary>
    public double RateAllowance => RateShare * Scales.Typical;

    /// <summary>The time that a number of steps and events covers.</summary>
    public double TimeOf(double steps) => steps / (1 / Dt + 3 * EventRate);

    public Experiment With(Exaggeration other, double budget) => new(Model, other, options, cancellation) { Budget = budget };

    public int IndexOf(string state) => Model.Symbols.Variables.IndexOf(state);

    /// <summary>The run that decides the fate of the given states; of the model's infected if none are given.</summary>
    public LongRun LongRun(Seq<string> infected = default)
    {
        var key = OrModelInfected(infected);
        return longRuns.TryGetValue(key, out var known) ? known : longRuns[key] = Epi.LongRun.Of(this, key);
    }

    /// <summary>Runs paths and measures each. Different streams give independent paths.</summary>
    public List<T> Run<T>(Trial trial, Func<PathRecord, T> measure)
    {
        var key = (
            Infected: OrModelInfected(trial.Infected),
            Start: trial.Start.Count > 0 ? trial.Start : [.. Model.Start],
            Dt: Dt / trial.Refinement,
            trial.Probe
        );
        if (!simulators.TryGetValue(key, out var simulator))
        {
            var started = exaggeration.Of(Dynamics.Closed(Model.StartedAt(key.Start, key.Infected.Select(IndexOf))));
            simulators[key] = simulator = new(started, Scheme.Positive, key.Dt, probe: trial.Probe?.Invoke(started), events: events);
        }

        var plan = new RunPlan(
            RunPlan.Grid(trial.Until, trial.Until / trial.Outputs),
            trial.Paths,
            RandomStreams.Branch(options.Seed, trial.Stream)
        )
        {
            Threads = options.Threads,
            Cancellation = cancellation,
            TinyOutbreak = trial.TinyOutbreak,
        };
        return simulator.Measure(plan, measure);
    }

    /// <summary>
    /// A mean slope with its interval. That is unbounded where the run has not forgotten its start, or where standard errors cannot
    /// be trusted.
    /// </summary>
    public Evidence Rate(string what, Moments slopes, Trial trial, string? run = null)
    {
        var doubt =
            HeavyTailed is { } driver ? $"{driver} has too heavy a tail"
            : IsSettled(trial) ? null
            : "the run is too short";
        return doubt is null
            ? Evidence.OfMean(what, slopes, RateAllowance, run ?? trial.ToString())
            : new(
                Outcome.Inconclusive,
                slopes.Mean,
                double.NegativeInfinity,
                double.PositiveInfinity,
                $"{what} is about {Numbers.Digits(slopes.Mean, 2)}, but {doubt} for an interval ({run ?? trial.ToString()})"
            );
    }

    public bool IsSettled(Trial trial) => trial.Until >= 0.999 * SettlingTime;

    private Seq<string> OrModelInfected(Seq<string> states) => states.Count > 0 ? states : Model.Model.Infected;
}

/// <summary>One run of an experiment.</summary>
internal sealed record Trial(double Until, int Outputs, int Paths = 128)
{
    /// <summary>The states whose total is followed in logarithms, if not the model's infected.</summary>
    public Seq<string> Infected { get; init; }

    /// <summary>The start, if not the model's own.</summary>
    public Seq<double> Start { get; init; }

    public int Stream { get; init; }

    /// <summary>By how much the experiment's step is divided.</summary>
    public int Refinement { get; init; } = 1;

    public bool TinyOutbreak { get; init; }

    /// <summary>Makes what is followed at every step, if anything is.</summary>
    public Func<Dynamics, Probe>? Probe { get; init; }

    public double TimeAt(int output) => Until * output / Outputs;

    public override string ToString() => $"{Paths} paths to t = {Numbers.Digits(Numbers.Round(Until, 3), 9)}";
}
