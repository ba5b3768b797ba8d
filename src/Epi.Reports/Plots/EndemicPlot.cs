using Epi.Model;
using MathNet.Numerics.Distributions;

namespace Epi.Reports;

/// <summary>The figure of a model's stationary laws.</summary>
internal static class EndemicPlot
{
    private const int MostStates = 30,
        Points = 200;

    /// <summary>The share of the run that is left out at either end, so that a long tail does not squeeze the bulk.</summary>
    private const double Tail = 0.002;

    public static Figure Draw(Endemic endemic)
    {
        var shown = endemic.Stationary.Take(MostStates).ToList();
        var caption =
            (
                endemic.Run == ""
                    ? "No state keeps moving about a stationary law."
                    : $"The share of the time at each level, over the last three quarters of {endemic.Run}."
            ) + (endemic.Stationary.Count > MostStates ? $" The first {MostStates} states are shown." : "");
        return new(
            endemic.Title == "" ? "Stationary laws" : endemic.Title,
            caption,
            shown.Select(entry => Of(endemic, entry.Key, entry.Value))
        );
    }

    private static Panel Of(Endemic endemic, string name, StationaryLaw law)
    {
        var panel = new Panel(Panel.Label(name), "density");
        panel.Y.Minimum = 0;
        var seen = law.Seen.Sort();
        var (low, high) = seen.IsEmpty ? (0, 0) : (seen[(int)(Tail * seen.Length)], seen[^(1 + (int)(Tail * seen.Length))]);
        if (!(high > low) && law.Density is null)
            return AtRest(panel, law.Mean);
        (low, high) = high > low ? (low, high) : (law.Density!.Quantile(Tail), law.Density.Quantile(1 - Tail));
        (panel.X.Minimum, panel.X.Maximum) = (low, high);
        if (!seen.IsEmpty)
            panel.Histogram([.. seen.Where(value => value >= low && value <= high)], "long run");
        if (law.Density is { } exact)
        {
            double[] places = [.. Enumerable.Range(0, Points + 1).Select(k => low + (high - low) * (k + 0.5) / (Points + 1))];
            panel.Line(places, places.Select(exact.DensityAt), Pen.Exact, "exact");
        }

        if (endemic.LinearCovariance.GetValueOrDefault(name)?[name] is > 0 and var variance)
        {
            double[] places = [.. Enumerable.Range(0, Points + 1).Select(k => low + (high - low) * k / Points)];
            panel.Line(
                places,
                places.Select(x => Normal.PDF(endemic.Centre!.State[name], Math.Sqrt(variance), x)),
                Pen.Second,
                "normal approximation"
            );
        }

        return panel;
    }

    private static Panel AtRest(Panel panel, double value)
    {
        panel.Y.Maximum = 1;
        panel.Y.Title = "share of the time";
        if (!double.IsFinite(value))
            return panel.Line([], [], Pen.Sample, "no law was found");
        var width = value == 0 ? 1 : Math.Abs(value);
        (panel.X.Minimum, panel.X.Maximum) = (value - width / 2, value + width / 2);
        return panel.Line([value, value], [0, 1], Pen.Exact, $"tends to {Numbers.Digits(value, 4)}");
    }
}
