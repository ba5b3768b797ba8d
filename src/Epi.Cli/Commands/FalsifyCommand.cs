using System.CommandLine;
using Epi.Reports;

namespace Epi.Cli;

internal sealed class FalsifyCommand : AnalysisCommand
{
    private readonly Argument<string> model = ModelArgument();
    private readonly Option<int?> tries = Flags.Count(
        "--tries",
        "The most settings to try for each claim; one that needs a simulation counts as 40. [default: 4000]"
    );
    private readonly Option<bool> strict = Flags.Strict();

    public FalsifyCommand(Terminal terminal)
        : base("falsify", "Search the model's ranges for a counterexample to each claim.", terminal)
    {
        Add(model);
        Add(tries);
        Add(strict);
    }

    protected override int Run(ParseResult arguments)
    {
        var epidemic = Load(arguments.GetRequiredValue(model), arguments);
        var result = Terminal.WithProgress("Searching", progress =>
            epidemic.Falsify(arguments.GetValue(tries) ?? 4000, Analysis(arguments), progress, Terminal.Cancellation)
        );
        if (arguments.GetValue(AsJson))
        {
            Terminal.PrintJson(JsonShapes.Of([result]));
        }
        else
        {
            Terminal.Print(result);
            foreach (var finding in result.Findings.Where(finding => finding.Counterexample is { Count: > 0 }))
                Terminal.PrintWhole($"Counterexample to {finding.Label}:\n  {Words.Settings(finding)}");
        }

        return ExitCode(result.Findings, arguments.GetValue(strict));
    }
}
