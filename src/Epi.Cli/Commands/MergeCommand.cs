using System.CommandLine;

namespace Epi.Cli;

internal sealed class MergeCommand : Command
{
    public MergeCommand(Terminal terminal)
        : base("merge", "Join the shards that `simulate --shard I/N --out FILE` wrote.")
    {
        var files = ModelCommand.Checked(
            new Argument<string[]>("FILE") { Description = "Every shard of one run, in any order.", Arity = ArgumentArity.OneOrMore }
        );
        var output = new SimulationOutput(this);
        Add(files);
        SetAction(arguments =>
        {
            var outputs = new OutputSet(
                terminal,
                arguments.GetRequiredValue(files),
                arguments.GetValue(output.Out),
                output.Plot.Path(arguments)
            );
            output.Present(
                terminal,
                arguments,
                outputs,
                Shard.Merge(
                    arguments
                        .GetRequiredValue(files)
                        .Select(file =>
                        {
                            terminal.Cancellation.ThrowIfCancellationRequested();
                            return Shard.Load(file);
                        })
                ),
                null
            );
        });
    }
}
