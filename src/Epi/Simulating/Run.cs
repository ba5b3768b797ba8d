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
    private const int PathRevision = 1;

    private const int MostSwitchesShown = 100_000;

    private readonly Epidemic epidemic;
    private readonly Lazy<Simulator> simulator;

    public Run(Epidemic epidemic, SimulationOptions options)
    {
        AnalysisOptions.RequireAtLeastOne(options.Paths, "paths");
        AnalysisOptions.RequireAtLeastOne(options.Threads, "threads");
        RunPlan.RequirePositive(options.Until, "until");
        var dt = options.Dt ?? Numbers.RoundDown(Math.Min(0.02 / TimeScales.Of(epidemic.Dynamics).Fastest, options.Until / 1000));
        RunPlan.RequirePositive(dt, "dt");
        var every = options.Every ?? Numbers.Round(Math.Max(1, Math.Round(options.Until / 100 / dt)) * dt, 15);
        Limits.Require(options.Until / dt, Limits.StepsPerPath, "steps in one path (until/dt)");
        RunPlan.RequirePositive(every, "every");
        Limits.Require(
            Math.Ceiling(options.Until / every + 1) * epidemic.Dynamics.States,
            Limits.OutputCells,
            "output values (states × until/every)",
            "choose a longer time between outputs"
        );
        (this.epidemic, Options) = (epidemic, options with { Dt = dt, Every = every });
        simulator = new(() => new(epidemic.Dynamics, options.Scheme, dt));
    }

    public SimulationOptions Options { get; }

    /// <summary>Everything that decides the paths: the equations and values, and the options but for the threads.</summary>
    public string Fingerprint
    {
        get
        {
            var model = ModelWriter.Write(epidemic.Model with { Title = "", Claims = [], Ranges = [] });
            var text = Invariant(
                $"{PathRevision}\n{model}\n{Options.Paths} {Options.Until:R} {Options.Dt:R} {Options.Every:R} {Options.Seed} {Options.Scheme}"
            );
            return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
        }
    }

    private RunPlan Plan =>
        new(RunPlan.Grid(Options.Until, Options.Every!.Value), Options.Paths, Options.Seed) { Threads = Options.Threads };

    public Shard Share(int index, int count, IProgress<double>? progress, CancellationToken cancellation)
    {
        if (index < 0 || index >= count)
            throw new EpiException(Codes.Setting, $"shard {index}/{count}: the index runs from 0 to one less than the number of shards");
        cancellation.ThrowIfCancellationRequested();
        var (first, end) = Shard.PathsOf(index, count, Options.Paths);
        var plan = Plan with { FirstPath = first, Paths = end - first, Progress = progress, Cancellation = cancellation };
        var (order, reason) = NoiseStructure.StrongOrder(epidemic.Dynamics, Options.Scheme);
        var header = new RunHeader(
            epidemic.Model.Title,
            [.. epidemic.Model.States],
            [.. epidemic.Model.Infected],
            Options,
            plan.Times,
            order,
            reason
        );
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
                        new SamplePath(epidemic.Model, plan.Times, record, () =>
                            epidemic.Bound.Regimes == 1
                                ? [(0, 0)]
                                : simulator.Value.Switches(plan with { Cancellation = default }, first + i, MostSwitchesShown)
                        )
                ),
        ];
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
    string? OrderNote
);
