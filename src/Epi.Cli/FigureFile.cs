using System.CommandLine;
using System.Text;
using Epi.Model;
using Epi.Reports;
using OxyPlot.SkiaSharp;
using SkiaSharp;

namespace Epi.Cli;

/// <summary>The options for a command's figure, and its file: PDF or PNG by those endings, else SVG.</summary>
internal sealed class FigureFile
{
    /// <summary>A figure is laid out at 96 units to the inch. A PDF has 72, and a PNG gets three pixels for each.</summary>
    private const float Points = 0.75f,
        Pixels = 3;

    private static readonly string[] Faces = ["Helvetica", "Arial", "Liberation Sans", "DejaVu Sans", "Noto Sans"];

    private readonly Option<string> plot;
    private readonly Option<bool> bare = new("--no-caption") { Description = "Leave the plot's title and caption off." };

    public FigureFile(Command command, string description)
    {
        plot = Flags.File("--plot", "FILE.svg|pdf|png", description);
        command.Add(plot);
        command.Add(bare);
    }

    /// <summary>Whether the name asks for a format that Skia draws.</summary>
    public static bool IsDrawn(string path) => HasEnding(path, ".pdf") || HasEnding(path, ".png");

    /// <exception cref="EpiException">The format needs what this system lacks.</exception>
    public string? Path(ParseResult arguments)
    {
        var path = arguments.GetValue(plot);
        if (path is not null && IsDrawn(path))
            FaceFor("", path);
        return path;
    }

    public (string? Path, Action<Stream> Fill) Of(ParseResult arguments, Func<Figure> draw) =>
        (arguments.GetValue(plot), stream =>
            Write(arguments.GetValue(bare) ? draw().WithoutCaption() : draw(), arguments.GetValue(plot)!, stream)
        );

    private static bool HasEnding(string path, string ending) => path.EndsWith(ending, StringComparison.OrdinalIgnoreCase);

    private static void Write(Figure figure, string path, Stream stream)
    {
        if (!IsDrawn(path))
        {
            stream.Write(Encoding.UTF8.GetBytes(figure.ToSvg()));
            return;
        }

        // Skia writes through callbacks, which no error of a full disk may cross.
        using var bytes = new MemoryStream();
        var page = new FigurePage(figure);
        var face = FaceFor(page.Svg().Value, path);
        if (HasEnding(path, ".pdf"))
        {
            using var document = SKDocument.CreatePdf(bytes);
            Draw(page, document.BeginPage(page.Width * Points, page.Height * Points), Points, face);
        }
        else
        {
            using var bitmap = new SKBitmap((int)(page.Width * Pixels), (int)(page.Height * Pixels));
            using var canvas = new SKCanvas(bitmap);
            Draw(page, canvas, Pixels, face);
            bitmap.Encode(bytes, SKEncodedImageFormat.Png, quality: 100);
        }

        bytes.WriteTo(stream);
    }

    private static void Draw(FigurePage page, SKCanvas canvas, float scale, string face)
    {
        using var context = new SkiaRenderContext
        {
            SkCanvas = canvas,
            RenderTarget = RenderTarget.VectorGraphic,
            UseTextShaping = false,
        };
        canvas.Clear(SKColors.White);
        canvas.Scale(scale);
        page.Draw(context, face);
    }

    /// <summary>The installed face that lacks the fewest of the letters, and of equals a sans-serif one.</summary>
    private static string FaceFor(string text, string path)
    {
        const string Instead = "or write SVG, which needs none";
        static int Missing(string face, string letters)
        {
            using var typeface = SKTypeface.FromFamilyName(face);
            return typeface.GetGlyphs(letters).Count(glyph => glyph == 0);
        }

        try
        {
            var installed = SKFontManager.Default.FontFamilies.Where(face => face != "").Order(StringComparer.Ordinal).ToList();
            var letters = string.Concat(text.EnumerateRunes().Distinct());
            var usual = Faces.Intersect(installed).ToList();
            return usual.Find(face => Missing(face, letters) == 0)
                ?? usual.Union(installed).MinBy(face => Missing(face, letters))
                ?? throw new EpiException(
                    Codes.File,
                    $"cannot write {path}: no font is installed",
                    $"install one, such as Liberation Sans; {Instead}"
                );
        }
        catch (Exception fault) when (fault is TypeInitializationException or DllNotFoundException)
        {
            throw new EpiException(Codes.File, $"cannot write {path}: the Skia library does not load on this system", "write SVG instead");
        }
    }
}
