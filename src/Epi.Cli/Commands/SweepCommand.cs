using System.CommandLine;
using Epi.Reports;

namespace Epi.Cli;

internal sealed class SweepCommand : AnalysisCommand
{
    private readonly Argument<string> model = ModelArgument();
    private readonly Option<string> csv = Flags.File("--out", "FILE.csv", "Write every point."),
        plot = Flags.File("--plot", "FILE.svg", "Draw a curve or a map, with the zero line and the claimed boundaries.");
    private readonly Option<string[]> vary = new("--vary")
    {
        Description = "A parameter, one regime's value (beta[2]), or speed, which multiplies the generator. Once or twice.",
        HelpName = "NAME=FROM:TO:COUNT",
        Required = true,
    };

    public SweepCommand(Terminal terminal)
        : base("sweep", "The threshold over a grid of one or two parameters.", terminal)
    {
        Add(model);
        Add(vary);
        Add(csv);
        Add(plot);
    }

    protected override int Run(ParseResult arguments)
    {
        var epidemic = Load(arguments.GetRequiredValue(model), arguments);
        var axes = Array.ConvertAll(arguments.GetRequiredValue(vary), text =>
            text.Split('=', ':') is [var name, var from, var to, var count]
                ? new SweepAxis(
                    name.Trim(),
                    Flags.Real(from, $"FROM in {text}"),
                    Flags.Real(to, $"TO in {text}"),
                    Flags.Whole(count, $"COUNT in {text}")
                )
                : throw Flags.Bad("--vary", text, "NAME=FROM:TO:COUNT, as in beta=0.1:0.5:41")
        );
        var outputs = new OutputSet(Terminal, [arguments.GetRequiredValue(model)], arguments.GetValue(csv), arguments.GetValue(plot));
        var sweep = Terminal.WithProgress("Sweeping", progress =>
            epidemic.Sweep(axes, Analysis(arguments), progress, Terminal.Cancellation)
        );
        outputs.Write((arguments.GetValue(csv), () => Csv.Of(sweep)), (arguments.GetValue(plot), () => Figure.Of(sweep).ToSvg()));
        if (arguments.GetValue(AsJson))
            Terminal.Output.Write(Json.Of(sweep));
        else
            Terminal.Print(sweep);
        return Tool.Done;
    }
}
