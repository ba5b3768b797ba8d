using System.Diagnostics;
using System.Globalization;
using Epi.Reports;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace Epi.Cli;

/// <summary>The tool's surroundings. Results go to <paramref name="Output"/>; progress and messages to <paramref name="Error"/>.</summary>
internal sealed record Terminal(Func<Stream> Input, StreamWriter Output, StreamWriter Error)
{
    private const int Narrowest = 40,
        Widest = 160,
        Unwatched = 140;

    public bool OutputIsScreen { get; init; }

    public bool ErrorIsScreen { get; init; }

    public Interruption Interruption { get; init; } = new();

    public CancellationToken Cancellation => Interruption.Token;

    public Func<string, string?> Variable { get; init; } = Environment.GetEnvironmentVariable;

    /// <summary>Whether a file goes to the output. What is printed then goes with the messages.</summary>
    public bool OutputIsTaken { get; set; }

    /// <summary>The tables that the command's models have read. They are inputs too.</summary>
    public List<string> TablesRead { get; } = [];

    private StreamWriter Page => OutputIsTaken ? Error : Output;

    private bool PageIsScreen => OutputIsTaken ? ErrorIsScreen : OutputIsScreen;

    /// <summary>Text that is wrapped where someone is reading. In a pipe a line stays one, for the programs that search it.</summary>
    public void Print(string text = "") => PrintWhole(Wrapped(text, PageIsScreen));

    /// <summary>Text that may be copied, such as a model or a command.</summary>
    public void PrintWhole(string text) => Page.Write(Words.Plain(text) + "\n");

    /// <summary>A name, and beside it a text that keeps to its own column.</summary>
    public void Print(string name, int nameWidth, string text, Color? colour = null)
    {
        var lines = Wrapping.Lines(Words.Plain(text), WidthOf(PageIsScreen) - nameWidth ?? int.MaxValue);
        var shown = colour is null ? name : Rendered(new Text(name, new(colour, decoration: Decoration.Bold)));
        Page.Write(shown + new string(' ', nameWidth - name.Length) + string.Join("\n" + new string(' ', nameWidth), lines) + "\n");
    }

    public void Print(TextTable table)
    {
        foreach (var part in table.Within(WidthOf(PageIsScreen) ?? Unwatched))
        {
            var lines = Rendered(part).Split('\n').Select(line => line.TrimEnd()).Where(line => line != "");
            Page.Write(string.Join('\n', lines) + "\n\n");
        }
    }

    public void PrintJson(object shape)
    {
        Output.Flush();
        JsonText.Write(Output.BaseStream, shape);
    }

    /// <summary>A message as it is, so that its excerpt and its pointer stay aligned.</summary>
    public void Say(string message) => Error.Write(Words.Plain(message) + "\n");

    public void Remark(string text) => Say(Wrapped(text, ErrorIsScreen));

    /// <summary>After the result: those with a code as warnings, the others as notes.</summary>
    public void Remarks(IEnumerable<(string? Code, string Text)> remarks)
    {
        Output.Flush();
        foreach (var (code, text) in remarks)
            Remark(code is null ? $"note: {text}" : $"warning {code}: {text}");
    }

    /// <summary>Runs the work, under a progress bar if someone is watching.</summary>
    public T WithProgress<T>(string what, Func<IProgress<double>?, T> work) => ErrorIsScreen ? WithBar(what, work) : work(null);

    /// <summary>The same for work that may take hours, whose log then gets a line now and then.</summary>
    public T WithLongProgress<T>(string what, Func<IProgress<double>?, T> work) =>
        ErrorIsScreen ? WithBar(what, work) : work(new Log(this, what));

    /// <summary>That of the screen, or else the one that COLUMNS asks for; null without either.</summary>
    private int? WidthOf(bool isScreen) =>
        isScreen && Console.WindowWidth >= Narrowest ? Math.Min(Widest, Console.WindowWidth)
        : int.TryParse(Variable("COLUMNS"), CultureInfo.InvariantCulture, out var asked) ? Math.Clamp(asked, Narrowest, Widest)
        : null;

    private string Wrapped(string text, bool isScreen) =>
        WidthOf(isScreen) is { } width ? string.Join('\n', Wrapping.Lines(text, width, indent: 4)) : text;

    private string Rendered(IRenderable content)
    {
        using var text = new StringWriter();
        ConsoleOn(text, PageIsScreen).Write(content);
        return text.ToString();
    }

    private IAnsiConsole ConsoleOn(TextWriter writer, bool isScreen)
    {
        var console = AnsiConsole.Create(
            new()
            {
                Out = new AnsiConsoleOutput(writer),
                Ansi = isScreen && Variable("TERM") != "dumb" ? AnsiSupport.Yes : AnsiSupport.No,
                Interactive = isScreen ? InteractionSupport.Yes : InteractionSupport.No,
                Enrichment = new() { UseDefaultEnrichers = false },
            }
        );
        console.Profile.Width = WidthOf(isScreen) ?? Unwatched;
        console.Profile.Height = 50;
        return console;
    }

    private T WithBar<T>(string what, Func<IProgress<double>?, T> work) =>
        ConsoleOn(Error, isScreen: true)
            .Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .Start(context => work(new Bar(context.AddTask(what, maxValue: 1))));

    private sealed class Log(Terminal terminal, string what) : IProgress<double>
    {
        /// <summary>A line waits for so many seconds and so large a share.</summary>
        private const double Seconds = 10,
            Share = 0.05;

        private readonly Stopwatch sinceLine = Stopwatch.StartNew();
        private double said;

        public void Report(double value)
        {
            lock (sinceLine)
            {
                if (sinceLine.Elapsed.TotalSeconds < Seconds || value < said + Share)
                    return;
                terminal.Say(Invariant($"{what}: {100 * value:F0}%"));
                said = value;
                sinceLine.Restart();
            }
        }
    }

    private sealed class Bar(ProgressTask task) : IProgress<double>
    {
        public void Report(double value) => task.Value = value;
    }
}
