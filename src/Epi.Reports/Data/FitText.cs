using Epi.Inference;
using Epi.Model;

namespace Epi.Reports;

/// <summary>A fit in words and rows, alike on the screen and in the report.</summary>
/// <param name="Context">The model and the data.</param>
/// <param name="Method">How it was found.</param>
/// <param name="Headings">Those of its table.</param>
/// <param name="Rows">A row for each number.</param>
/// <param name="Conclusions">Sentences to follow the table.</param>
/// <param name="Remarks">The warnings and the notes.</param>
internal sealed record FitText(
    FitContext Context,
    string Method,
    string[] Headings,
    List<string[]> Rows,
    string[] Conclusions,
    IReadOnlyList<Remark> Remarks
)
{
    public static FitText Of(Posterior posterior)
    {
        var (context, chains) = (posterior.Context, posterior.Chains);
        static string Span(IEnumerable<int> counts) => string.Join(" to ", new[] { counts.Min(), counts.Max() }.Distinct());
        static string Fixed(double value, string format) =>
            double.IsFinite(value) ? value.ToString(format, System.Globalization.CultureInfo.InvariantCulture) : "";
        string[] Row((string Name, Marginal Law) each) =>
            [
                each.Name,
                .. new[] { each.Law.Mean, each.Law.StandardDeviation, each.Law.Q05, each.Law.Median, each.Law.Q95 }.Select(Cell),
                Fixed(each.Law.EffectiveSize, "F0"),
                Fixed(each.Law.RHat, "F3"),
            ];
        var particles = context.IsRandom ? $", {Span(chains.Select(chain => chain.Particles))} particles" : "";
        var method = Invariant(
            $"{chains.Length} chains of {Span(chains.Select(chain => chain.Draws.Length))} draws{particles}, {chains.Average(chain => chain.Accepted) * 100:F0}% accepted"
        );
        string?[] conclusions =
        [
            posterior.HasConverged ? null : "The chains have NOT converged.",
            posterior.Verdict,
            Forecast(context, posterior.Prediction),
        ];
        return new(
            context,
            Described(context, method),
            ["Posterior", "mean", "sd", "5%", "median", "95%", "ESS", "R-hat"],
            [.. posterior.Marginals.Select(Row)],
            [.. conclusions.OfType<string>()],
            posterior.Remarks
        );
    }

    public static FitText Of(MaximumFit fit)
    {
        string[] Row(KeyValuePair<string, double> best)
        {
            var interval = fit.Intervals[best.Key];
            var mark =
                !interval.IsIdentified ? "not identified"
                : interval.IsOnBound ? "on a bound"
                : "";
            return [best.Key, Numbers.Digits(best.Value, 5), Cell(interval.Low), Cell(interval.High), mark];
        }

        string?[] conclusions = [fit.Height, Forecast(fit.Context, fit.Prediction)];
        return new(
            fit.Context,
            Described(fit.Context, "Maximum likelihood, with 95% profile intervals"),
            ["Maximum", "best", "from", "to", ""],
            [.. fit.Best.Select(Row)],
            [.. conclusions.OfType<string>()],
            fit.Context.Remarks
        );
    }

    public static string Stepping(Solvers.Scheme scheme, double dt) =>
        $"{Words.Of(scheme)} scheme{(double.IsNaN(dt) ? "" : $", dt = {Numbers.Short(dt)}")}";

    private static string Cell(double value) => double.IsNaN(value) ? "" : Numbers.Digits(value, 4);

    private static string Described(FitContext context, string method) =>
        Invariant(
            $"{method}. {context.Data.Times.Length} rows of {context.Data.Source}, {Stepping(context.Scheme, context.Dt)}, seed {context.Seed}."
        );

    private static string? Forecast(FitContext context, Prediction prediction) =>
        context.Forecast > 0 && prediction.Observed.Values.All(band => !double.IsNaN(band.Median[^1]))
            ? "Forecast of " + prediction.ToString().Replace("\n", "; ", StringComparison.Ordinal) + "."
            : null;
}
