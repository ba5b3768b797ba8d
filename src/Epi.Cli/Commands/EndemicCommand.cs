using System.CommandLine;
using Epi.Reports;

namespace Epi.Cli;

internal sealed class EndemicCommand : AnalysisCommand
{
    private readonly Argument<string> model = ModelArgument();
    private readonly FigureFile plot;

    public EndemicCommand(Terminal terminal)
        : base(
            "endemic",
            "Show the long run: the equilibria and their stability, each state's stationary law, and the normal approximation.",
            terminal
        )
    {
        Add(model);
        plot = new(this, "Draw each state's density over the histogram of a long run.");
    }

    protected override int Run(ParseResult arguments)
    {
        var source = arguments.GetRequiredValue(model);
        var epidemic = Load(source, arguments);
        var outputs = new OutputSet(Terminal, [source], plot.Path(arguments));
        var endemic = epidemic.Endemic(Analysis(arguments), Terminal.Cancellation);
        outputs.Write(plot.Of(arguments, () => Figure.Of(endemic)));
        if (arguments.GetValue(AsJson))
            Terminal.PrintJson(JsonShapes.Of(endemic));
        else
            Terminal.Print(endemic);
        return Tool.Done;
    }
}
