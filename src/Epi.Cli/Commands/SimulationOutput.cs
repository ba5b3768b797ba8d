using System.CommandLine;
using Epi.Reports;

namespace Epi.Cli;

/// <summary>The options and the output that <c>simulate</c> and <c>merge</c> share.</summary>
internal sealed class SimulationOutput
{
    private readonly Option<bool> log = new("--log") { Description = "In the plot, give the infected states a logarithmic axis." };

    public SimulationOutput(Command command)
    {
        command.Add(AsJson);
        command.Add(Out);
        Plot = new(command, "Draw the median, the 5% to 95% band and a few paths of each state.");
        command.Add(log);
    }

    public Option<bool> AsJson { get; } = Flags.Json();

    public Option<string> Out { get; } = Flags.File("--out", "FILE.csv", "Write the summary at every output time.");

    public FigureFile Plot { get; }

    public void Present(
        Terminal terminal,
        ParseResult arguments,
        OutputSet outputs,
        Simulation simulation,
        Epidemic? model,
        params (string? Path, Action<Stream> Fill)[] more
    )
    {
        simulation.Header.StepError.Value(terminal.Cancellation);
        outputs.Write([
            OutputSet.Lines(arguments.GetValue(Out), () => Csv.LinesOf(simulation)),
            Plot.Of(arguments, () => EnsemblePlot.Draw(simulation, model, arguments.GetValue(log), terminal.Cancellation)),
            .. more,
        ]);
        if (arguments.GetValue(AsJson))
            terminal.PrintJson(JsonShapes.Of(simulation));
        else
            terminal.Print(simulation);
        terminal.Remarks(RunNotes.Of(simulation));
    }
}
