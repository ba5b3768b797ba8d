using System.CommandLine;
using Epi.Reports;

namespace Epi.Cli;

internal sealed class EndemicCommand : AnalysisCommand
{
    private readonly Argument<string> model = ModelArgument();
    private readonly Option<string> plot = Flags.File("--plot", "FILE.svg", "Draw each state's density over the histogram of a long run.");

    public EndemicCommand(Terminal terminal)
        : base(
            "endemic",
            "Show the long run: the equilibria and their stability, each state's stationary law, and the normal approximation.",
            terminal
        )
    {
        Add(model);
        Add(plot);
    }

    protected override int Run(ParseResult arguments)
    {
        var source = arguments.GetRequiredValue(model);
        var epidemic = Load(source, arguments);
        var outputs = new OutputSet(Terminal, [source], arguments.GetValue(plot));
        var endemic = epidemic.Endemic(Analysis(arguments), Terminal.Cancellation);
        outputs.Write((arguments.GetValue(plot), () => Figure.Of(endemic).ToSvg()));
        if (arguments.GetValue(AsJson))
            Terminal.Output.Write(Json.Of(endemic));
        else
            Terminal.Print(endemic);
        return Tool.Done;
    }
}
