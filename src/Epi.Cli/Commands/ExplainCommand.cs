using System.CommandLine;
using Epi.Model;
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
        {
            Terminal.Output.Write(Json.Of(explanation));
            return Tool.Done;
        }

        (string Heading, IEnumerable<string> Lines)[] sections =
        [
            ("Values", explanation.Values.Select(entry => $"{entry.Key} = {Words.Short(entry.Value)}")),
            ("Transitions, as stated", explanation.Transitions.Where(each => each.IsStated).Select(each => each.ToString())),
            ("Transitions, inferred", explanation.Transitions.Where(each => !each.IsStated).Select(each => each.ToString())),
            ("Disease-free state (long-run means)", explanation.DiseaseFree.Select(entry => Mean(entry.Key, entry.Value))),
            ("What Epi inferred", explanation.Inferred),
        ];
        var shown = sections.Where(section => section.Lines.Any());
        Terminal.Print(string.Join("\n\n", shown.Select(section => string.Join("\n  ", section.Lines.Prepend(section.Heading)))));
        return Tool.Done;
    }

    private static string Mean(string state, double value) =>
        double.IsNaN(value) ? $"{state} has no mean that Epi can find"
        : double.IsInfinity(value) ? $"{state} grows without bound"
        : $"{state} = {Numbers.Short(value)}";
}
