using System.Security.Cryptography;
using System.Text;
using Epi.Language;
using Epi.Model;
using Epi.Solvers;

namespace Epi;

/// <summary>A model with checked options, their defaults filled in.</summary>
internal sealed class Run
{
    /// <summary>Raise this when a seed comes to give other paths, so that shards from before and after are not mixed.</summary>
    public const int PathRevision = 3;

    private const int MostSwitchesShown = 100_000;

    private readonly Epidemic epidemic;
    private readonly Lazy<Simulator> simulator;
    private readonly StepError? chosenBy;
    private readonly Observer observer;
    private readonly ImmutableArray<Shown> shown;

    public Run(Epidemic epidemic, SimulationOptions options, CancellationToken cancellation = default)
    {
        AnalysisOptions.RequireAtLeastOne(options.Paths, "paths");
        AnalysisOptions.RequireAtLeastOne(options.Threads, "threads");
        RunPlan.RequirePositive(options.Until, "until");
        var dynamics = epidemic.Dynamics;
        if (
            !options.Scheme.CountsIndividuals()
            && FailureCause.ZeroDivisor(dynamics, new(dynamics.Model.Start, epidemic.Model.StartRegime)) is { } divisor
        )
            throw new EpiException(
                Codes.BadValue,
                $"a rate divides by {divisor}, which is 0 at the start, so it has no value (0/0)",
                "give that group a positive start, or add a small number to the divisor"
            );
        this.epidemic = epidemic;
        shown = Shown.Of(epidemic.Model, options.Totals);
        observer = Observer.Of(epidemic.Bound);

        // Where the step is of no account, one for each default output will do.
        const int DefaultOutputs = 100;
        var asked = options.Dt;
        if (options.Scheme.IsExactOn(dynamics, observer.Probe))
            (asked, chosenBy) = (asked ?? Numbers.Round(options.Until / DefaultOutputs, 15), new(0, 0));
        if (asked is not { } dt)
            (dt, chosenBy) = StepError.DefaultStep(dynamics, options.Scheme, options.Until, step =>
                PlanOf(Filled(options, step)) with
                {
                    Cancellation = cancellation,
                }
            );
        dt = Simulator.LongestStep(dynamics, dt);
        Options = Filled(options, dt);
        simulator = new(() => new(dynamics, options.Scheme, dt, probe: observer.Probe));
    }

    public SimulationOptions Options { get; }

    /// <summary>Given each path's number and outcomes, in order.</summary>
    public Action<long, double[]>? OnOutcomes { get; init; }

    /// <summary>Everything that decides the paths: the equations and values, and the options but for the threads.</summary>
    public string Fingerprint
    {
        get
        {
            var model = ModelWriter.Write(
                epidemic.Model with
                {
                    Title = "",
                    Claims = [],
                    Ranges = [],
                    Observations = [],
                    Unknowns = [],
                    Run = new(),
                }
            );
            var text = Invariant(
                $"{PathRevision}\n{model}\n{Options.Paths} {Options.Until:R} {Options.Dt:R} {Options.Every:R} {Options.Seed} {Options.Scheme}{(Options.Totals ? " totals" : "")}"
            );
            return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
        }
    }

    private RunPlan Plan =>
        PlanOf(Options) with
        {
            Observer = observer,
            OnOutcomes = OnOutcomes,
            Series = [.. shown.Select(each => each.States)],
        };

    public Shard Share(int index, int count, IProgress<double>? progress, CancellationToken cancellation)
    {
        Shard.RequirePlace(index, count);
        cancellation.ThrowIfCancellationRequested();
        var (first, end) = Shard.PathsOf(index, count, Options.Paths);
        var plan = Plan with { FirstPath = first, Paths = end - first, Progress = progress, Cancellation = cancellation };
        var (order, reason) = NoiseStructure.StrongOrder(epidemic.Dynamics, Options.Scheme);
        var header = new RunHeader(
            epidemic.Model.Title,
            [.. shown.Select(each => each.Name)],
            [.. Infection.Declared(epidemic.Bound).Select(state => shown.First(each => each.States.Contains(state)).Name).Distinct()],
            Options,
            plan.Times,
            order,
            reason,
            new(token =>
                (
                    chosenBy ?? StepError.Of(epidemic.Dynamics, Options.Scheme, Options.Dt!.Value, Plan with { Cancellation = token })
                ).Estimate
            )
        )
        {
            Outputs = [.. epidemic.Model.Outputs],
            Outcomes = [.. epidemic.Model.Outcomes],
        };
        return new(index, count, () => Fingerprint, header, simulator.Value.Summarise(plan));
    }

    public List<SamplePath> Paths(int first, int count, CancellationToken cancellation)
    {
        AnalysisOptions.RequireAtLeastOne(first + 1L, "the path's index + 1");
        var plan = Plan with { FirstPath = first, Paths = count, Cancellation = cancellation };
        return
        [
            .. simulator
                .Value.Measure(plan, record => record)
                .Select(
                    (record, i) =>
                        new SamplePath(epidemic.Model, shown, plan.Times, record, () =>
                            epidemic.Bound.Regimes == 1
                                ? [(0, 0)]
                                : simulator.Value.Switches(plan with { Cancellation = default }, first + i, MostSwitchesShown)
                        )
                ),
        ];
    }

    private static RunPlan PlanOf(SimulationOptions options) =>
        new(RunPlan.Grid(options.Until, options.Every!.Value), options.Paths, options.Seed) { Threads = options.Threads };

    /// <summary>The options with the given step, and with the time between outputs that goes with it.</summary>
    private SimulationOptions Filled(SimulationOptions options, double dt)
    {
        RunPlan.RequirePositive(dt, "dt");
        Limits.Require(options.Until / dt, Limits.StepsPerPath, "steps in one path (until/dt)");
        var every = options.Every ?? Numbers.Round(Math.Max(1, Math.Round(options.Until / 100 / dt)) * dt, 15);
        RunPlan.RequirePositive(every, "every");
        Limits.Require(
            Math.Ceiling(options.Until / every + 1) * (epidemic.Dynamics.States + epidemic.Model.Outputs.Count),
            Limits.OutputCells,
            "output values (states × until/every)",
            "choose a longer time between outputs"
        );
        return options with { Dt = dt, Every = every };
    }
}

/// <summary>All that is needed, beside the summary, to present a run without its model.</summary>
internal sealed record RunHeader(
    string Title,
    ImmutableArray<string> States,
    ImmutableArray<string> Infected,
    SimulationOptions Options,
    ImmutableArray<double> Times,
    double StrongOrder,
    string? OrderNote,
    Deferred StepError
)
{
    public ImmutableArray<string> Outputs { get; init; } = [];

    public ImmutableArray<string> Outcomes { get; init; } = [];

    public Summary NewSummary() => new(States.Length + Outputs.Length, Times.Length, Outcomes.Length);
}

/// <summary>A number that takes a run of its own, and is worked out when it is first asked for.</summary>
internal sealed class Deferred(Func<CancellationToken, double> work)
{
    private object? known;

    public double Value(CancellationToken cancellation = default) => (double)(known ??= work(cancellation));
}
