using OxyPlot;

namespace Epi.Reports;

/// <summary>
/// A line's look. The colours stay apart under colour blindness, and lines that share a panel also differ in dash or weight.
/// </summary>
internal sealed record Pen(OxyColor Colour, double Width, double[]? Dashes = null)
{
    public const int MostNumbered = 6;

    public static Pen Main { get; } = new(OxyColor.Parse("#0072B2"), 1.4);

    public static Pen Second { get; } = new(OxyColor.Parse("#D55E00"), 1.8, [8, 5]);

    public static Pen Exact { get; } = new(OxyColors.Black, 1.8);

    private static readonly string[] Hues = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#000000", "#E69F00"];

    public static Pen Reference { get; } = new(OxyColors.Black, 1.8, [2, 3]);

    public static Pen Sample { get; } = new(OxyColor.Parse("#777777"), 0.6);

    /// <summary>For the k-th of up to <see cref="MostNumbered"/> lines of one kind.</summary>
    public static Pen Numbered(int k) => new(OxyColor.Parse(Hues[k]), 1.4, k == 0 ? null : Claim(k - 1).Dashes);

    /// <summary>For the k-th claimed boundary; dark enough to show on a map.</summary>
    public static Pen Claim(int k) =>
        new(
            OxyColor.Parse(k % 2 == 0 ? "#A63D00" : "#7A2A66"),
            2.2,
            (k % 4) switch
            {
                0 => [8, 5],
                1 => [2, 3],
                2 => [10, 3, 2, 3],
                _ => [16, 6],
            }
        );
}
