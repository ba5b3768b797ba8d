using System.CommandLine;
using Epi.Reports;

namespace Epi.Cli;

internal sealed class ExplainCommand : AnalysisCommand
{
    private readonly Argument<string> model = ModelArgument();

    public ExplainCommand(Terminal terminal)
        : base("explain", "Show how a model was read: values, transitions, the disease-free state, and what was inferred.", terminal) =>
        Add(model);

    protected override int Run(ParseResult arguments)
    {
        var explanation = Load(arguments.GetRequiredValue(model), arguments).Explain(Analysis(arguments), Terminal.Cancellation);
        if (arguments.GetValue(AsJson))
            Terminal.PrintJson(JsonShapes.Of(explanation));
        else
            Terminal.Print(explanation.ToString());
        return Tool.Done;
    }
}
