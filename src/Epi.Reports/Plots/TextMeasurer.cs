using OxyPlot;

namespace Epi.Reports;

/// <summary>
/// Widths of text in a sans-serif face, on the generous side. The library's own measure knows no Greek, and clips legends.
/// </summary>
internal sealed class TextMeasurer() : PdfRenderContext(1, 1, OxyColors.White)
{
    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        new(
            fontSize
                * (text ?? "").Sum(c =>
                    "^{}".Contains(c) ? 0
                    : " .,:;'()[]iIjlft".Contains(c) ? 0.32
                    : c is >= '\u2E80' or 'm' or 'w' or 'M' or 'W' ? 1
                    : char.IsUpper(c) ? 0.74
                    : 0.59
                ),
            1.15 * fontSize
        );
}
