using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Epi.Model;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Epi.Reports;

/// <summary>One pair of axes, in the house style.</summary>
internal sealed partial class Panel
{
    public const string Faces = "Helvetica, Arial, sans-serif";

    /// <summary>Lines are thinned to about this many points; each stretch keeps its highest and lowest.</summary>
    public const int MostPoints = 600;

    public Panel(string x, string y)
    {
        Plot = new()
        {
            Culture = CultureInfo.InvariantCulture,
            DefaultFontSize = 13,
            Padding = new(4, 6, 4, 4),
        };
        X = Axis(AxisPosition.Bottom, x, padding: 0, betweenTicks: 62);
        Y = Axis(AxisPosition.Left, y, padding: 0.03, betweenTicks: 36);
        Plot.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.TopLeft,
                LegendOrientation = LegendOrientation.Horizontal,
                LegendFontSize = 12,
                LegendPadding = 0,
                LegendMargin = 4,
                LegendItemSpacing = 18,
                LegendLineSpacing = 3,
                LegendSymbolLength = 24,
            }
        );
    }

    public PlotModel Plot { get; }

    public LinearAxis X { get; }

    public LinearAxis Y { get; }

    public (int Width, int Height) Size { get; init; } = (420, 280);

    /// <summary>A user's text as a label: short, and with nothing that the plotting library would take for a sub- or superscript.</summary>
    public static string Label(string text) =>
        Words
            .Plain(text.Length > 44 ? text[..43] + "…" : text)
            .Replace("_{", "_\u200B{", StringComparison.Ordinal)
            .Replace("^{", "^\u200B{", StringComparison.Ordinal);

    /// <summary>Labels the vertical axis in powers of ten; its data are then their exponents.</summary>
    public Panel InPowersOfTen()
    {
        Y.LabelFormatter = power => $"10^{{{Tick(power)}}}";
        Y.MinimumMajorStep = 1;
        Y.MinimumMinorStep = 1;
        return this;
    }

    public Panel Line(IEnumerable<double> x, IEnumerable<double> y, Pen pen, string? legend = null) => Curve(Thin(x, y), pen, legend);

    public Panel Curve(List<DataPoint> points, Pen pen, string? legend)
    {
        var line = new LineSeries
        {
            ItemsSource = points,
            Color = pen.Colour,
            StrokeThickness = pen.Width,
            Title = legend,
            LineJoin = LineJoin.Round,
            Tag = pen,
        };
        Plot.Series.Add(line);
        return this;
    }

    public Panel Level(double from, double to, double level, Pen pen, string? legend = null) =>
        Line([from, to], [level, level], pen, legend);

    public Panel Dots(IEnumerable<double> x, IEnumerable<double> y, string legend)
    {
        var dots = new ScatterSeries
        {
            MarkerType = MarkerType.Circle,
            MarkerFill = OxyColors.Black,
            Title = legend,
        };
        dots.Points.AddRange(x.Zip(y, (across, up) => new ScatterPoint(across, up)).Where(point => double.IsFinite(point.Y)));
        dots.MarkerSize = dots.Points.Count > MostPoints / 4 ? 1.2 : 2.4;
        Plot.Series.Add(dots);
        return this;
    }

    /// <summary>A line across the whole height.</summary>
    public Panel Upright(double x, Pen pen, string legend)
    {
        Plot.Annotations.Add(
            new LineAnnotation
            {
                Type = LineAnnotationType.Vertical,
                X = x,
                Color = pen.Colour,
                StrokeThickness = pen.Width,
                LineStyle = LineStyle.Solid,
            }
        );
        return Line([], [], pen with { Dashes = null }, legend);
    }

    /// <summary>Shades a span of the horizontal axis.</summary>
    public Panel Shade(double from, double to, string legend)
    {
        var grey = OxyColor.Parse("#ECECEC");
        Plot.Annotations.Add(
            new RectangleAnnotation
            {
                MinimumX = from,
                MaximumX = to,
                Fill = grey,
                Layer = AnnotationLayer.BelowAxes,
            }
        );
        return Line([], [], new(grey, 9), legend);
    }

    public Panel Band(IReadOnlyList<double> x, IEnumerable<double> low, IEnumerable<double> high, string legend)
    {
        var rows = x.Zip(low, high).Where(row => double.IsFinite(row.Second + row.Third)).Chunk(x.Count / MostPoints + 1).ToList();
        var band = new AreaSeries
        {
            Color = OxyColors.Transparent,
            Color2 = OxyColors.Transparent,
            Fill = OxyColor.Parse("#C6E2F5"),
            Title = legend,
        };
        band.Points.AddRange(rows.Select(chunk => new DataPoint(chunk[0].First, chunk.Min(row => row.Second))));
        band.Points2.AddRange(rows.Select(chunk => new DataPoint(chunk[0].First, chunk.Max(row => row.Third))));
        Plot.Series.Add(band);
        return this;
    }

    /// <summary>Shades the time spent outside the first regime, darker for later regimes. Too many switches to see are left out.</summary>
    public Panel Regimes(SamplePath path)
    {
        var switches = path.Switches;
        var last = path.Switches.Max(entry => entry.Regime);
        if (switches.Count > 400)
            return this;
        OxyColor Shade(int regime) =>
            OxyColor.Interpolate(OxyColor.Parse("#E4E4E4"), OxyColor.Parse("#A8A8A8"), (regime - 1.0) / Math.Max(1, last - 1));
        foreach (var (k, (time, regime)) in switches.Index().Where(entry => entry.Item.Regime > 0))
            Plot.Annotations.Add(
                new RectangleAnnotation
                {
                    MinimumX = time,
                    MaximumX = k + 1 < switches.Count ? switches[k + 1].Time : path.Times[^1],
                    Fill = Shade(regime),
                    Layer = AnnotationLayer.BelowAxes,
                }
            );
        foreach (
            var regime in switches
                .Select(entry => entry.Regime)
                .Where(regime => regime > 0 && (last <= 4 || regime == 1 || regime == last))
                .Distinct()
                .Order()
        )
            Line([], [], new(Shade(regime), 9), $"regime {regime + 1}");
        return this;
    }

    public Panel Histogram(IReadOnlyList<double> sample, string legend)
    {
        const int MostBins = 40;
        var low = sample.Min();
        var high = sample.Max();
        var bins = MostBins;

        // Bins that held unequal numbers of whole values would show gaps and spikes that the sample does not have.
        if (sample.All(double.IsInteger))
        {
            var width = Math.Ceiling((high - low + 1) / MostBins);
            bins = (int)Math.Ceiling((high - low + 1) / width);
            (low, high) = (low - 0.5, low - 0.5 + bins * width);
        }

        var bars = new HistogramSeries
        {
            FillColor = OxyColor.Parse("#C6E2F5"),
            StrokeColor = Pen.Main.Colour,
            StrokeThickness = 0.5,
            Title = legend,
        };
        bars.Items.AddRange(
            HistogramHelpers.Collect(
                sample,
                HistogramHelpers.CreateUniformBins(low, high + 1e-9 * (high - low + 1), bins),
                new(BinningOutlierMode.CountOutliers, BinningIntervalType.InclusiveLowerBound, BinningExtremeValueMode.IncludeExtremeValues)
            )
        );
        Plot.Series.Add(bars);
        Y.MinimumPadding = 0;
        return this;
    }

    /// <summary>The panel as an element whose ids start with the prefix, so that several can share a page.</summary>
    public XElement Render(string prefix)
    {
        using var stream = new MemoryStream();
        using var context = new SvgRenderContext(stream, Size.Width, Size.Height, isDocument: false, new TextMeasurer(), OxyColors.White);
        Draw(context, 0, 0, "Helvetica");
        context.Complete();
        context.Flush();
        stream.Position = 0;
        var svg = XElement.Load(stream);
        foreach (var attribute in svg.Descendants().Attributes())
        {
            attribute.Value = attribute.Name.LocalName switch
            {
                "id" => prefix + attribute.Value,
                "clip-path" => attribute.Value.Replace("#", "#" + prefix, StringComparison.Ordinal),
                "font-family" => Faces,
                "points" or "transform" => LongDecimals().Replace(attribute.Value, "$1"),
                _ => attribute.Value,
            };
        }

        svg.SetAttributeValue("viewBox", $"0 0 {Size.Width} {Size.Height}");
        return svg;
    }

    public void Draw(IRenderContext context, double left, double top, string face)
    {
        const double LeastLeft = 64,
            LeastRight = 18,
            Slack = 2;
        IPlotModel model = Plot;
        Plot.DefaultFont = face;

        // The library's SVG takes the lengths of dashes as they are, and its other outputs in widths of the line.
        foreach (var line in Plot.Series.OfType<LineSeries>())
            line.Dashes = (line.Tag as Pen)
                ?.Dashes?.Select(length => context is SvgRenderContext ? length : length / line.StrokeThickness)
                .ToArray();
        model.Update(updateData: true);

        // A first pass finds the margins that the labels need; giving all panels the same least margins lines them up.
        if (double.IsNaN(Plot.PlotMargins.Left))
        {
            model.Render(new TextMeasurer(), new(0, 0, Size.Width, Size.Height));
            var needed = Plot.ActualPlotMargins;
            Plot.PlotMargins = new(
                Math.Max(LeastLeft, needed.Left + Slack),
                double.NaN,
                Math.Max(LeastRight, needed.Right + Slack),
                double.NaN
            );
        }

        model.Render(context, new(left, top, Size.Width, Size.Height));
        if (Plot.GetLastPlotException() is { } fault)
            throw new InvalidOperationException("A figure could not be drawn.", fault);
    }

    public static string Tick(double value) => Numbers.Digits(value, 8).Replace('-', '−');

    [GeneratedRegex(@"(\.\d\d)\d+")]
    private static partial Regex LongDecimals();

    private static List<DataPoint> Thin(IEnumerable<double> x, IEnumerable<double> y)
    {
        var points = x.Zip(y, (across, up) => Math.Abs(up) < 1e150 ? new DataPoint(across, up) : DataPoint.Undefined).ToList();
        return points.Count <= MostPoints
            ? points
            :
            [
                .. points
                    .Chunk(2 * points.Count / MostPoints + 1)
                    .SelectMany(chunk => new[] { chunk.MinBy(point => point.Y), chunk.MaxBy(point => point.Y) }.OrderBy(point => point.X)),
                points[^1],
            ];
    }

    private LinearAxis Axis(AxisPosition position, string title, double padding, double betweenTicks)
    {
        var axis = new LinearAxis
        {
            Position = position,
            Title = title,
            MinimumPadding = padding,
            MaximumPadding = padding,
            IntervalLength = betweenTicks,
            LabelFormatter = Tick,
            MinorTickSize = 0,
            MajorTickSize = 4,
            AxisTitleDistance = 6,
        };
        Plot.Axes.Add(axis);
        return axis;
    }
}
