using System.CommandLine;
using Epi.Reports;

namespace Epi.Cli;

internal sealed class SweepCommand : AnalysisCommand
{
    private readonly Argument<string> model = ModelArgument();
    private readonly Option<string> csv = Flags.File("--out", "FILE.csv", "Write every point.");
    private readonly FigureFile plot;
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
        plot = new(this, "Draw a curve or a map, with the zero line and the claimed boundaries.");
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
        var outputs = new OutputSet(Terminal, [arguments.GetRequiredValue(model)], arguments.GetValue(csv), plot.Path(arguments));
        var sweep = Terminal.WithProgress("Sweeping", progress =>
            epidemic.Sweep(axes, Analysis(arguments), progress, Terminal.Cancellation)
        );
        outputs.Write(OutputSet.Text(arguments.GetValue(csv), () => Csv.Of(sweep)), plot.Of(arguments, () => Figure.Of(sweep)));
        if (arguments.GetValue(AsJson))
            Terminal.PrintJson(JsonShapes.Of(sweep));
        else
            Terminal.Print(sweep);
        return Tool.Done;
    }
}
