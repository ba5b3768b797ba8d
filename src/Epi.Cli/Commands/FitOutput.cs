using System.CommandLine;
using Epi.Inference;
using Epi.Model;
using Epi.Reports;

namespace Epi.Cli;

/// <summary>The options and the output that <c>fit</c> and <c>merge</c> share.</summary>
internal sealed class FitOutput
{
    private readonly Option<bool> asJson;
    private readonly Option<string> draws;
    private readonly FigureFile plot;

    public FitOutput(Command command, Option<bool> asJson, Option<string> draws, FigureFile plot)
    {
        this.asJson = asJson;
        this.draws = draws;
        this.plot = plot;
        command.Add(Report);
    }

    public Option<string> Report { get; } = Flags.Report("Write a self-contained page on the fit.");

    public static void Say(Terminal terminal, IEnumerable<Remark> remarks) =>
        terminal.Remarks(remarks.Select(remark => (remark.IsWarning ? Codes.DoubtfulFit : null, remark.Text)));

    public OutputSet Check(Terminal terminal, IEnumerable<string> inputs, ParseResult arguments) =>
        new(terminal, inputs, arguments.GetValue(draws), plot.Path(arguments), arguments.GetValue(Report));

    /// <summary>The draws are dear, so they are written first, and whatever interrupt has come.</summary>
    public void Present(Terminal terminal, ParseResult arguments, OutputSet outputs, Posterior posterior)
    {
        terminal.Interruption.BeginSaving();
        outputs.Write(CancellationToken.None, OutputSet.Lines(arguments.GetValue(draws), () => Csv.LinesOf(posterior)));
        outputs.Write(
            CancellationToken.None,
            plot.Of(arguments, () => Figure.Of(posterior)),
            OutputSet.Text(arguments.GetValue(Report), () => Reports.Report.OfFit(posterior, Tool.CommandLine(arguments)))
        );
        Print(terminal, arguments, FitText.Of(posterior), JsonShapes.Of(posterior));
    }

    public void Present(Terminal terminal, ParseResult arguments, OutputSet outputs, MaximumFit fit)
    {
        outputs.Write(
            plot.Of(arguments, () => Figure.Of(fit)),
            OutputSet.Text(arguments.GetValue(Report), () => Reports.Report.OfMaximum(fit, Tool.CommandLine(arguments)))
        );
        Print(terminal, arguments, FitText.Of(fit), JsonShapes.Of(fit));
    }

    private void Print(Terminal terminal, ParseResult arguments, FitText text, object shape)
    {
        if (arguments.GetValue(asJson))
        {
            terminal.PrintJson(shape);
        }
        else
        {
            var table = new TextTable(text.Headings);
            text.Rows.ForEach(table.Add);
            terminal.Print($"{text.Context.Title}\n{text.Method}".TrimStart());
            terminal.Print(table);
            Array.ForEach(text.Conclusions, terminal.Print);
        }

        Say(terminal, text.Remarks);
    }
}
