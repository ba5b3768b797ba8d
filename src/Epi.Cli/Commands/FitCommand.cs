using System.CommandLine;
using Epi.Model;

namespace Epi.Cli;

internal sealed class FitCommand : DataCommand
{
    private readonly Option<bool> maximum = new("--maximum")
    {
        Description = "Find the maximum of the likelihood, with profile intervals, in place of the posterior.",
    };
    private readonly Option<int?> chains = Flags.Count("--chains", "The number of chains. [default: 4]");
    private readonly Option<int?> draws = Flags.Count("--draws", "The draws that each chain keeps. [default: 1000 to 5000, by their cost]");
    private readonly Option<double?> forecast = Flags.Real(
        "--forecast",
        "T",
        "Carry the predictive band on for so long after the last row."
    );
    private readonly Option<string> csv = Flags.File("--out", "FILE.csv", "Write the draws, also after an interrupt.");
    private readonly Option<string> shard = Flags.Shard("chains");
    private readonly FigureFile plot;
    private readonly FitOutput output;

    public FitCommand(Terminal terminal)
        : base(
            "fit",
            "Fit the model's estimate lines to data, and say how likely the disease is to persist.",
            "Those of each run of the filter. [default: by the variance of the log likelihood]",
            terminal
        )
    {
        foreach (var option in new Option[] { maximum, chains, draws, forecast, csv, shard })
            Add(option);
        plot = new(this, "Draw the data over the predictive band, the hidden regimes, and the posteriors or profiles.");
        output = new(this, AsJson, csv, plot);
    }

    protected override int Run(ParseResult arguments)
    {
        var (model, data, shared) = Load(arguments);
        var options = shared with
        {
            Chains = arguments.GetValue(chains) ?? shared.Chains,
            Draws = arguments.GetValue(draws),
            Forecast = arguments.GetValue(forecast) ?? 0,
        };
        if (arguments.GetValue(maximum))
        {
            if (new Option[] { chains, draws, csv, shard }.FirstOrDefault(option => arguments.GetResult(option) is not null) is { } idle)
                throw new EpiException(Codes.Setting, $"--maximum makes no draws, so it takes no {idle.Name}");
            var checkedFiles = output.Check(Terminal, Inputs(arguments), arguments);
            output.Present(
                Terminal,
                arguments,
                checkedFiles,
                Terminal.WithLongProgress("Climbing", progress => model.FitMaximum(data, options, progress, Terminal.Cancellation))
            );
            return Tool.Done;
        }

        var fitting = new Fitting(model, data, options, Terminal.Cancellation);
        if (arguments.GetValue(shard) is { } share)
            return RunShard(arguments, ShardJob.Share(share, Terminal.Variable), fitting, model.Model.Title, options.Seed);
        var outputs = output.Check(Terminal, Inputs(arguments), arguments);
        var posterior = FitShard.Merge([Sample(fitting, (0, 1))]);
        output.Present(Terminal, arguments, outputs, posterior);
        return posterior.IsInterrupted ? Tool.Interrupted : Tool.Done;
    }

    private int RunShard(ParseResult arguments, (int Index, int Count) place, Fitting fitting, string title, ulong seed)
    {
        if (
            arguments.GetValue(csv) is not ({ } file and not OutputSet.Piped)
            || plot.Path(arguments) is not null
            || arguments.GetValue(output.Report) is not null
        )
            throw new EpiException(
                Codes.Setting,
                "--shard needs --out FILE, and writes nothing else",
                "`epi merge` writes the draws, the plot and the report"
            );
        FitShard? done = null;
        new ShardJob(Terminal, Inputs(arguments), file, place).Run(fitting.Fingerprint, title, seed, arguments.GetValue(AsJson), () =>
            (done = Sample(fitting, place)).Save
        );
        if (done is not { IsInterrupted: true })
            return Tool.Done;
        Terminal.Say("Interrupted; the shard has the draws so far. Run again, the job starts afresh.");
        return Tool.Interrupted;
    }

    /// <summary>The chains look for an interrupt at every step, and must be left to hand over their draws.</summary>
    private FitShard Sample(Fitting fitting, (int Index, int Count) place)
    {
        Terminal.Interruption.BeginSaving();
        return Terminal.WithLongProgress("Sampling", progress => fitting.Share(place.Index, place.Count, progress));
    }
}
