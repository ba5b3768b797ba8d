using System.CommandLine;
using Epi.Model;
using Epi.Reports;
using Epi.Solvers;

namespace Epi.Cli;

internal sealed class SimulateCommand : ModelCommand
{
    private readonly Argument<string> model = ModelArgument();
    private readonly Option<int?> paths = Flags.Count("--paths", "The number of paths. [default: 1000]"),
        threads = Flags.Threads();
    private readonly Option<double?> until = Flags.Real("--until", "T", "The end time. [default: 100]");
    private readonly Option<double?> dt = Flags.Real(
        "--dt",
        "STEP",
        "The longest step. [default: one whose error in the means is 0.2% or less]"
    );
    private readonly Option<double?> every = Flags.Real("--every", "T", "The time between outputs. [default: a hundredth of the run]");
    private readonly Option<ulong?> seed = Flags.Seed();
    private readonly Option<Scheme?> scheme = Flags.Scheme();
    private readonly Option<bool> totals = new("--totals")
    {
        Description = "Show the total of each indexed state, such as S for S_1 and S_2, in place of its members.",
    };
    private readonly Option<string> trace = Flags.File("--trace", "FILE.csv", "Write the first path, with its regime and ln(infected).");
    private readonly Option<string> outcomes = Flags.File("--outcomes", "FILE.csv", "Write a row for each path, with its outcomes.");
    private readonly Option<string> shard = Flags.Shard("paths");

    private readonly SimulationOutput output;

    public SimulateCommand(Terminal terminal)
        : base("simulate", "Run many paths and summarise them.", terminal)
    {
        Add(model);
        foreach (var option in new Option[] { paths, until, dt, every, seed, threads, scheme, totals })
            Add(option);
        output = new(this);
        Add(trace);
        Add(outcomes);
        Add(shard);
    }

    protected override int Run(ParseResult arguments)
    {
        var name = arguments.GetRequiredValue(model);
        var epidemic = Load(name, arguments);
        var defaults = epidemic.Options;
        var options = new SimulationOptions
        {
            Paths = arguments.GetValue(paths) ?? defaults.Paths,
            Until = arguments.GetValue(until) ?? defaults.Until,
            Dt = arguments.GetValue(dt) ?? defaults.Dt,
            Every = arguments.GetValue(every) ?? defaults.Every,
            Seed = arguments.GetValue(seed) ?? defaults.Seed,
            Threads = arguments.GetValue(threads) ?? defaults.Threads,
            Scheme = arguments.GetValue(scheme) ?? defaults.Scheme,
            Totals = arguments.GetValue(totals),
        };
        if (arguments.GetValue(shard) is { } share)
        {
            if (
                arguments.GetValue(output.Out) is not ({ } file and not OutputSet.Piped)
                || output.Plot.Path(arguments) is not null
                || arguments.GetValue(trace) is not null
                || arguments.GetValue(outcomes) is not null
            )
                throw new EpiException(
                    Codes.Setting,
                    "--shard needs --out FILE, and writes nothing else",
                    "`epi merge` writes the CSV and the plot"
                );
            var place = ShardJob.Share(share, Terminal.Variable);
            var job = new ShardJob(Terminal, [name], file, place);
            var planned = new Run(epidemic, options, Terminal.Cancellation);
            job.Run(planned.Fingerprint, epidemic.Model.Title, options.Seed, arguments.GetValue(output.AsJson), () =>
            {
                var done = Terminal.WithProgress("Simulating", progress =>
                    planned.Share(place.Index, place.Count, progress, Terminal.Cancellation)
                );
                done.Header.StepError.Value(Terminal.Cancellation);
                return done.Save;
            });
            return Tool.Done;
        }

        var outputs = new OutputSet(
            Terminal,
            [name],
            arguments.GetValue(output.Out),
            output.Plot.Path(arguments),
            arguments.GetValue(trace),
            arguments.GetValue(outcomes)
        );
        using var rows = arguments.GetValue(outcomes) is null ? null : Spool(epidemic);
        var run = new Run(epidemic, options, Terminal.Cancellation)
        {
            OnOutcomes = rows is null ? null : (path, values) => rows.Write(Csv.OfOutcomes(path, values)),
        };
        var simulation = Terminal.WithProgress("Simulating", progress => run.Share(0, 1, progress, Terminal.Cancellation).Result);
        rows?.Flush();
        rows?.BaseStream.Position = 0;
        output.Present(
            Terminal,
            arguments,
            outputs,
            simulation,
            epidemic,
            OutputSet.Text(arguments.GetValue(trace), () => Csv.Of(epidemic.Path(simulation.Options, 0, Terminal.Cancellation))),
            (arguments.GetValue(outcomes), stream => rows!.BaseStream.CopyTo(stream))
        );
        return Tool.Done;
    }

    /// <summary>The rows wait in a temporary file, so that memory does not grow with the paths and an interrupt leaves nothing behind.</summary>
    private static StreamWriter Spool(Epidemic epidemic)
    {
        if (epidemic.Model.Outcomes.Count == 0)
            throw new EpiException(
                Codes.Setting,
                "--outcomes needs a model that has some",
                "add a line such as: outcome peak = highest(I)"
            );
        const int Buffer = 1 << 16;
        var rows = new StreamWriter(File.Create(Path.GetTempFileName(), Buffer, FileOptions.DeleteOnClose));
        rows.Write(Csv.OfOutcomes(epidemic.Model.Outcomes));
        return rows;
    }
}
