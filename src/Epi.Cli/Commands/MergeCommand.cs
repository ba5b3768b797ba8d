using System.CommandLine;
using Epi.Model;

namespace Epi.Cli;

internal sealed class MergeCommand : Command
{
    private readonly Terminal terminal;
    private readonly Argument<string[]> files = ModelCommand.Checked(
        new Argument<string[]>("FILE") { Description = "Every shard of one run or fit, in any order.", Arity = ArgumentArity.OneOrMore }
    );
    private readonly SimulationOutput ofPaths;
    private readonly FitOutput ofChains;

    public MergeCommand(Terminal terminal)
        : base("merge", "Join the shards that `simulate` or `fit` wrote with --shard.")
    {
        this.terminal = terminal;
        ofPaths = new(this);
        ofChains = new(this, ofPaths.AsJson, ofPaths.Out, ofPaths.Plot);
        Add(files);
        SetAction(Run);
    }

    private void Run(ParseResult arguments)
    {
        var names = arguments.GetRequiredValue(files);
        var outputs = ofChains.Check(terminal, names, arguments);
        IEnumerable<T> Loaded<T>(Func<string, T> load) =>
            names.Select(name =>
            {
                terminal.Cancellation.ThrowIfCancellationRequested();
                return load(name);
            });
        if (ShardJob.HoldsChains(names[0]))
            ofChains.Present(terminal, arguments, outputs, FitShard.Merge(Loaded(FitShard.Load)));
        else if (arguments.GetValue(ofChains.Report) is null)
            ofPaths.Present(terminal, arguments, outputs, Shard.Merge(Loaded(Shard.Load)), null);
        else
            throw new EpiException(Codes.Setting, "--report is for the shards of a fit");
    }
}
