using Epi.Inference;
using Epi.Model;

namespace Epi.Reports;

/// <summary>The figure of a fit: the data over the predictive band, the hidden regimes, and each unknown.</summary>
internal static class FitPlot
{
    private const int MostShown = 12;

    /// <summary>The share of the draws that a histogram leaves out at either end, so that a long tail does not squeeze the bulk.</summary>
    private const double Tail = 0.002;

    public static Figure Draw(Posterior posterior)
    {
        var marginals = posterior.Parameters.Take(MostShown).ToList();
        var thresholds = posterior
            .Marginals.Skip(posterior.Parameters.Count)
            .Select(each => Density(each.Name, each.Law, each.Law == posterior.R0 ? 1 : 0));
        var caption =
            $"Then the posteriors, and the {posterior.Chains.Length} chains after their warm-up. {posterior.Verdict}"
            + (posterior.HasConverged ? "" : " The chains have not converged.");
        return Of(
            posterior.Context,
            posterior.Prediction,
            caption,
            [
                .. marginals.Select(each => Density(each.Key, each.Value, null)),
                .. thresholds,
                .. marginals.Select(each => Trace(each.Key, each.Value)),
            ]
        );
    }

    public static Figure Draw(MaximumFit fit) =>
        Of(
            fit.Context,
            fit.Prediction,
            "All is at the best values. Then each profile, with the level of its 95% interval.",
            [.. fit.Intervals.Take(MostShown).Select(each => ProfileOf(each.Key, each.Value, fit.LogLikelihood))]
        );

    private static Figure Of(FitContext context, Prediction prediction, string caption, Panel[] unknowns)
    {
        var bands = prediction.Observed.Take(MostShown).Select(each => Band(each.Key, each.Value, prediction.Times, context));
        var lead = context.IsRandom
            ? "The band is that of new observations along paths that are drawn in the light of all the data."
            : "The band is that of new observations.";
        var cut = Math.Max(context.Names.Length, context.Columns.Length) > MostShown ? $" The first {MostShown} are shown." : "";
        Panel[] regimes = prediction.Regimes.Count == 0 ? [] : [Regimes(prediction, context)];
        return new(context.Title == "" ? "The fit" : context.Title, $"{lead} {caption}{cut}", [.. bands, .. regimes, .. unknowns]);
    }

    private static Panel Band(string column, PredictiveBand band, IReadOnlyList<double> times, FitContext context) =>
        OverTime(Panel.Label(column), times, context)
            .Band(times, band.Q05, band.Q95, "5% to 95%")
            .Line(times, band.Median, Pen.Main, "median")
            .Dots(times, band.Data, "data");

    private static Panel Regimes(Prediction prediction, FitContext context)
    {
        var panel = OverTime("probability of the regime", prediction.Times, context);
        panel.Y.Minimum = 0;
        panel.Y.Maximum = 1;
        foreach (var (regime, shares) in prediction.Regimes.Take(Pen.MostNumbered).Index())
            panel.Line(prediction.Times, shares, Pen.Numbered(regime) with { Width = 1.8 }, Invariant($"regime {regime + 1}"));
        return panel;
    }

    private static Panel OverTime(string name, IReadOnlyList<double> times, FitContext context)
    {
        const double Margin = 0.02;
        var panel = new Panel("time t", name);
        panel.X.MinimumPadding = panel.X.MaximumPadding = Margin;
        return context.Forecast > 0 ? panel.Shade(context.Data.Times[^1], times[^1], "forecast") : panel;
    }

    /// <summary>With a line at the threshold, if the draws lie on both sides of one.</summary>
    private static Panel Density(string name, Marginal law, double? threshold)
    {
        var sorted = law.Draws.SelectMany(chain => chain).Where(double.IsFinite).Order().DefaultIfEmpty().ToList();
        var left = (int)(Tail * sorted.Count);
        var panel = new Panel(Panel.Label(name), "density").Histogram(sorted[left..^left], "posterior");
        return threshold > sorted[left] && threshold < sorted[^(left + 1)]
            ? panel.Upright(threshold.Value, Pen.Second, "threshold")
            : panel;
    }

    private static Panel Trace(string name, Marginal law)
    {
        var panel = new Panel("draw", Panel.Label(name));
        foreach (var (number, chain) in law.Draws.Take(Pen.MostNumbered).Index())
        {
            var stride = chain.Count / Panel.MostPoints + 1;
            var shown = chain.Index().Where(draw => draw.Index % stride == 0).ToList();
            var pen = Pen.Numbered(number) with { Width = 0.6, Dashes = null };
            panel.Line(shown.Select(draw => draw.Index + 1.0), shown.Select(draw => draw.Item), pen, Invariant($"chain {number + 1}"));
        }

        return panel;
    }

    /// <summary>The root of the fall from the top runs straight between two points, as it does on a parabola.</summary>
    private static IEnumerable<(double Value, double Height)> Arc(
        (double Value, double Height) from,
        (double Value, double Height) to,
        double top
    )
    {
        const int Pieces = 12;
        return Enumerable
            .Range(0, Pieces + 1)
            .Select(k => (double)k / Pieces)
            .Select(share =>
                (
                    double.Lerp(from.Value, to.Value, share),
                    top - Math.Pow(double.Lerp(Math.Sqrt(top - from.Height), Math.Sqrt(top - to.Height), share), 2)
                )
            );
    }

    private static Panel ProfileOf(string name, ProfileInterval interval, double top)
    {
        const double Depth = 6,
            Headroom = 0.5;
        var near = interval.Points.Where(point => point.LogLikelihood > top - Depth).ToList();
        var values = near.ConvertAll(point => point.Value);
        var heights = near.ConvertAll(point => point.LogLikelihood);
        var panel = new Panel(Panel.Label(name), "profile log likelihood");
        var curve = near.Zip(near.Skip(1), (from, to) => Arc(from, to, heights.Max())).SelectMany(arc => arc).ToList();
        var level = top - Profile.Critical * Profile.Critical / 2;
        panel.X.MinimumPadding = panel.X.MaximumPadding = 0.03;
        panel.Y.Maximum = heights.Max() + Headroom;
        panel.Y.Minimum = Math.Min(heights.Min(), level) - Headroom;
        return panel
            .Line(curve.Select(point => point.Value), curve.Select(point => point.Height), Pen.Main)
            .Dots(values, heights, "profile")
            .Level(
                values[0],
                values[^1],
                level,
                Pen.Second,
                $"95%: {Numbers.Digits(interval.Low, 3)} to {Numbers.Digits(interval.High, 3)}"
            );
    }
}
