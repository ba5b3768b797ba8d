using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Epi.Reports;

/// <summary>The figure of a sweep: a curve for one parameter, a map for two.</summary>
internal static class SweepPlot
{
    private const string Misleads = "a claim misleads";

    public static Figure Draw(Sweep sweep)
    {
        var varying = sweep.Axes.Index().Where(axis => axis.Item.Count > 1).Select(axis => axis.Index).ToList();
        var wrong = sweep.Rows.Count(row => sweep.Misleading(row).Count > 0);
        var caption =
            "The disease persists where the invasion exponent is positive, and small outbreaks die out where it is negative."
            + (
                wrong > 0 ? $" At {wrong} of {sweep.Rows.Count} points a claim's hypotheses hold while the exponent says the opposite." : ""
            );
        return new(sweep.Title, caption, varying.Count == 2 ? Map(sweep) : Curve(sweep, varying.FirstOrDefault()));
    }

    private static Panel Curve(Sweep sweep, int axis)
    {
        var x = sweep.Rows.Select(row => row.Values[axis]).ToList();
        var y = sweep.Rows.Select(row => row.Exponent).ToList();
        var panel = new Panel(Panel.Label(sweep.Axes[axis].Name), "invasion exponent") { Size = (620, 400) };
        if (sweep.Rows.Any(row => row.Method == Theory.ThresholdMethod.MonteCarlo))
            panel.Band(x, sweep.Rows.Select(row => row.Exponent - row.Error), sweep.Rows.Select(row => row.Exponent + row.Error), "error");
        panel.Level(x[0], x[^1], 0, Pen.Exact with { Width = 1 }).Line(x, y, Pen.Main with { Width = 2.2 }, "exponent");
        var heights = y.Where(double.IsFinite).Append(0).ToList();
        foreach (var claim in Bounded(sweep))
        {
            var margins = sweep.Rows.Select(row => Finite(row.ClaimMargins[claim])).ToList();
            foreach (var (count, k) in Enumerable.Range(1, x.Count - 1).Where(k => margins[k] > 0 != margins[k - 1] > 0).Index())
            {
                var at = x[k - 1] + (x[k] - x[k - 1]) * margins[k - 1] / (margins[k - 1] - margins[k]);
                panel.Line([at, at], [heights.Min(), heights.Max()], Pen.Claim(claim), count == 0 ? Legend(sweep, claim) : null);
            }
        }

        return Mark(panel, sweep, sweep.Rows.Where((_, k) => k % (x.Count / 80 + 1) == 0), row => new(row.Values[axis], row.Exponent));
    }

    private static Panel Map(Sweep sweep)
    {
        var (across, up) = (sweep.Axes[0].Values, sweep.Axes[1].Values);
        var (columns, rows) = (Thinned(across, 150), Thinned(up, 150));
        double[,] Grid(Func<SweepRow, double> value)
        {
            var grid = new double[columns.Length, rows.Length];
            for (var i = 0; i < columns.Length; i++)
            {
                for (var j = 0; j < rows.Length; j++)
                    grid[i, j] = value(sweep.Rows[columns[i] * up.Length + rows[j]]);
            }

            return grid;
        }

        var panel = new Panel(Panel.Label(sweep.Axes[0].Name), Panel.Label(sweep.Axes[1].Name)) { Size = (620, 520) };
        panel.X.Minimum = across.Min();
        panel.X.Maximum = across.Max();
        panel.Y.Minimum = up.Min();
        panel.Y.Maximum = up.Max();

        var exponents = sweep.Rows.Select(row => row.Exponent).Where(double.IsFinite).Append(0).ToList();
        var (palette, least, greatest) = SplitAtZero(exponents.Min(), exponents.Max());
        panel.Plot.Axes.Add(
            new LinearColorAxis
            {
                Position = AxisPosition.Right,
                Palette = palette,
                Minimum = least,
                Maximum = greatest,
                Title = "invasion exponent",
                LabelFormatter = Panel.Tick,
                InvalidNumberColor = OxyColors.White,
                MinorTickSize = 0,
                MajorTickSize = 16,
                IntervalLength = 40,
                AxisTitleDistance = 8,
            }
        );
        panel.Plot.Series.Add(
            new HeatMapSeries
            {
                X0 = across.Min(),
                X1 = across.Max(),
                Y0 = up.Min(),
                Y1 = up.Max(),
                Data = Grid(row => double.IsFinite(row.Exponent) ? row.Exponent : double.NaN),
            }
        );
        void ZeroLine(Func<SweepRow, double> value, Pen pen, string legend)
        {
            var segments = new List<(DataPoint From, DataPoint To)>();
            Conrec.Contour(Grid(value), [.. columns.Select(i => across[i])], [.. rows.Select(j => up[j])], [0], (x1, y1, x2, y2, _) =>
                segments.Add((new(x1, y1), new(x2, y2)))
            );
            var line = Joined(segments.FindAll(segment => segment.From.IsDefined() && segment.To.IsDefined()));
            if (line.Count > 0)
                panel.Curve(line, pen, legend);
        }

        ZeroLine(row => double.IsNaN(row.Exponent) ? double.NaN : Finite(row.Exponent), Pen.Exact, "exponent = 0");
        foreach (var claim in Bounded(sweep))
            ZeroLine(row => Finite(row.ClaimMargins[claim]), Pen.Claim(claim), Legend(sweep, claim));
        return Mark(panel, sweep, Thinned(across, 34).SelectMany(i => Thinned(up, 34).Select(j => sweep.Rows[i * up.Length + j])), row =>
            new(row.Values[0], row.Values[1])
        );
    }

    /// <summary>
    /// Blue below 0 and orange above, which colour-blind readers tell apart, and light enough for dark lines. The range is widened to
    /// whole shades, so that none lies across 0.
    /// </summary>
    private static (OxyPalette Palette, double Least, double Greatest) SplitAtZero(double least, double greatest)
    {
        const int Shades = 64;
        var width = greatest > least ? (greatest - least) / Shades : 1;
        var below = (int)Math.Ceiling(-least / width);
        var above = Math.Max(1, (int)Math.Ceiling(greatest / width));
        IEnumerable<OxyColor> Ramp(int count, string pale, string deep) =>
            Enumerable
                .Range(0, count)
                .Select(k => OxyColor.Interpolate(OxyColor.Parse(pale), OxyColor.Parse(deep), (double)k / Math.Max(below, above)));
        return (new(Ramp(below, "#DCEAF5", "#4F8AC4").Reverse().Concat(Ramp(above, "#FDE9CC", "#E8933A"))), -below * width, above * width);
    }

    /// <summary>Segments that share an end, chained so that dashes run along them. An undefined point separates the chains.</summary>
    private static List<DataPoint> Joined(List<(DataPoint From, DataPoint To)> segments)
    {
        static (float, float) Key(DataPoint point) => ((float)point.X, (float)point.Y);
        var touching = segments
            .Index()
            .SelectMany(entry => new[] { (End: Key(entry.Item.From), entry.Index), (End: Key(entry.Item.To), entry.Index) })
            .ToLookup(entry => entry.End, entry => entry.Index);
        var used = new bool[segments.Count];
        var line = new List<DataPoint>();
        foreach (
            var start in segments
                .SelectMany(segment => new[] { segment.From, segment.To })
                .OrderBy(point => touching[Key(point)].Count())
                .Where(point => touching[Key(point)].Any(k => !used[k]))
        )
        {
            line.Add(start);
            while (touching[Key(line[^1])].FirstOrDefault(k => !used[k], -1) is >= 0 and var next)
            {
                used[next] = true;
                line.Add(Key(segments[next].From) == Key(line[^1]) ? segments[next].To : segments[next].From);
            }

            line.Add(DataPoint.Undefined);
        }

        return line;
    }

    private static Panel Mark(Panel panel, Sweep sweep, IEnumerable<SweepRow> rows, Func<SweepRow, DataPoint> place)
    {
        var marks = new LineSeries
        {
            LineStyle = LineStyle.None,
            Color = OxyColors.Transparent,
            MarkerType = MarkerType.Cross,
            MarkerStroke = OxyColor.Parse("#A63D00"),
            MarkerSize = 3,
            MarkerStrokeThickness = 1.1,
            Title = Misleads,
        };
        marks.Points.AddRange(rows.Where(row => sweep.Misleading(row).Count > 0).Select(place));
        if (marks.Points.Count > 0)
            panel.Plot.Series.Add(marks);
        return panel;
    }

    /// <summary>The claims whose hypotheses hold in a part of the sweep only.</summary>
    private static IEnumerable<int> Bounded(Sweep sweep) =>
        Enumerable
            .Range(0, sweep.Claims.Count)
            .Where(claim => sweep.Rows.Select(row => row.ClaimMargins[claim] > 0).Distinct().Count() > 1)
            .Take(6);

    private static string Legend(Sweep sweep, int claim) => $"{Panel.Label(sweep.Claims[claim].Label)} boundary";

    private static double Finite(double margin) => double.IsNaN(margin) ? -1e6 : Math.Clamp(margin, -1e6, 1e6);

    /// <summary>At most so many indices, evenly spread, in the order of increasing value.</summary>
    private static int[] Thinned(double[] values, int most) =>
        [
            .. Enumerable
                .Range(0, Math.Min(most, values.Length))
                .Select(k => (int)((long)k * (values.Length - 1) / (Math.Min(most, values.Length) - 1)))
                .OrderBy(k => values[k]),
        ];
}
