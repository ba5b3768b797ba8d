using System.Xml.Linq;
using OxyPlot;

namespace Epi.Reports;

/// <summary>A figure laid out on a page of its own: the title, the panels in rows, and the caption.</summary>
internal sealed class FigurePage
{
    private const int Margin = 12,
        TitleSize = 15,
        CaptionSize = 12,
        Leading = 5;

    /// <summary>A letter is taken to be so wide, as a share of its size.</summary>
    private const double LetterWidth = 0.6;

    private static readonly XNamespace Namespace = "http://www.w3.org/2000/svg";

    private readonly string title;
    private readonly List<(Panel Panel, int Left, int Top)> panels;
    private readonly List<(string Text, int Baseline, int Size)> lines = [];

    public FigurePage(Figure figure)
    {
        title = figure.Title;
        var count = figure.Panels.Length;
        var columns = count is 1 or 2 or 4 ? Math.Min(2, count) : 3;
        var (width, height) = figure.Panels[0].Size;
        Width = columns * width;
        Append(figure.Title, TitleSize);
        panels = [.. figure.Panels.Select((panel, k) => (panel, k % columns * width, Height + k / columns * height))];
        Height += (count + columns - 1) / columns * height;
        Append(figure.Caption, CaptionSize);
    }

    public int Width { get; }

    public int Height { get; private set; }

    public XElement Svg() =>
        new(
            Namespace + "svg",
            new XAttribute("width", Width),
            new XAttribute("height", Height),
            new XAttribute("viewBox", $"0 0 {Width} {Height}"),
            new XAttribute("role", "img"),
            new XElement(Namespace + "title", title),
            new XElement(
                Namespace + "rect",
                new XAttribute("width", "100%"),
                new XAttribute("height", "100%"),
                new XAttribute("fill", "white")
            ),
            panels.Select(
                (each, k) =>
                    new XElement(
                        Namespace + "g",
                        new XAttribute("transform", $"translate({each.Left} {each.Top})"),
                        each.Panel.Render($"p{k}-")
                    )
            ),
            lines.Select(line => new XElement(
                Namespace + "text",
                new XAttribute("x", Margin),
                new XAttribute("y", line.Baseline),
                new XAttribute("font-size", line.Size),
                new XAttribute("font-weight", line.Size == TitleSize ? "bold" : "normal"),
                new XAttribute("font-family", Panel.Faces),
                line.Text
            ))
        );

    public void Draw(IRenderContext context, string face)
    {
        foreach (var (panel, left, top) in panels)
            panel.Draw(context, left, top, face);
        foreach (var (text, baseline, size) in lines)
            context.DrawText(
                new(Margin, baseline - size),
                text,
                OxyColors.Black,
                face,
                size,
                size == TitleSize ? FontWeights.Bold : FontWeights.Normal
            );
    }

    /// <summary>Adds a paragraph below what is there.</summary>
    private void Append(string text, int size)
    {
        var letters = (Width - 2 * Margin) / (size * LetterWidth);
        var wrapped = new List<string>();
        foreach (var word in text.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (wrapped is [.., var last] && last.Length + word.Length < letters)
                wrapped[^1] = $"{last} {word}";
            else
                wrapped.Add(word);
        }

        foreach (var line in wrapped)
        {
            Height += size + Leading;
            lines.Add((line, Height, size));
        }

        Height += wrapped.Count > 0 ? Margin : 0;
    }
}
