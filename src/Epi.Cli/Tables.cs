using Epi.Model;
using Epi.Reports;

namespace Epi.Cli;

/// <summary>Results as tables for people. Cells are plain text, never markup.</summary>
internal static class Tables
{
    private const int RowsShown = 11;

    public static void Print(this Terminal terminal, Simulation simulation)
    {
        var options = simulation.Options;
        var order = double.IsNaN(simulation.StrongOrder) ? "" : $" (strong order {Numbers.Short(simulation.StrongOrder)})";
        if (simulation.Header.Title != "")
            terminal.Print(simulation.Header.Title);
        terminal.Print(
            $"{simulation.Paths} paths to t = {Numbers.Short(options.Until)}, dt = {Numbers.Short(options.Dt!.Value)}, {Words.Of(options.Scheme)} scheme{order}, seed {options.Seed}"
        );
        var end = new TextTable("At the end", "mean", "sd", "min", "5%", "median", "95%", "max", "time mean, 2nd half");
        foreach (var (name, state) in simulation.States.Concat(simulation.Outputs))
            end.Add([
                name,
                .. new[] { state.Mean, state.StandardDeviation, state.Min, state.Q05, state.Median, state.Q95, state.Max }.Select(values =>
                    Cell(values[^1])
                ),
                simulation.Outputs.ContainsKey(name) ? "" : state.TimeMean.ToString(),
            ]);
        terminal.Print(end);
        if (simulation.States.Count <= 8)
        {
            var means = new TextTable(["t", .. simulation.States.Keys.Select(name => "mean " + name)]);
            foreach (var k in Spread(simulation.Times.Count, RowsShown))
                means.Add([Numbers.Short(simulation.Times[k]), .. simulation.States.Values.Select(state => Cell(state.Mean[k]))]);
            terminal.Print(means);
        }

        var outcomes = new TextTable("Outcome", "mean", "sd", "5%", "median", "95%", "reached");
        foreach (var (name, outcome) in simulation.Outcomes)
            outcomes.Add([
                name,
                outcome.ToString(),
                .. new[]
                {
                    outcome.StandardDeviation,
                    outcome.Quantile(0.05),
                    outcome.Quantile(0.5),
                    outcome.Quantile(0.95),
                    outcome.Reached,
                }.Select(Known),
            ]);
        terminal.Print(outcomes);
        if (simulation.Exponent is { Mean: not double.NaN } exponent)
            terminal.Print($"Slope of ln(infected) over the second half: {exponent}");
        if (double.IsFinite(simulation.StepError))
            terminal.Print(
                $"Error that the step causes in the means: about {Numbers.Short(Numbers.Round(100 * simulation.StepError, 1))}%"
            );
        terminal.Print($"Paths that left the region: {simulation.LeftDomain}");
    }

    public static void Print(this Terminal terminal, Endemic endemic)
    {
        const int MostColumns = 8;
        if (endemic.Title != "")
            terminal.Print(endemic.Title);
        var equilibria = new TextTable("Equilibrium without noise", "", "At", "Eigenvalues");
        foreach (var point in endemic.Equilibria)
        {
            equilibria.Add(
                point.IsEndemic ? "endemic" : "disease-free",
                point.IsStable is { } isStable ? (isStable ? "stable" : "unstable") : "neutral",
                Wording.Values(point.State),
                Words.Eigenvalues(point.Eigenvalues)
            );
        }

        terminal.Print(equilibria);
        var laws = new TextTable("Stationary law", "mean", "sd", "5%", "median", "95%", "error", "method");
        foreach (var (name, law) in endemic.Stationary)
        {
            var method = law.Method == law.MeanMethod ? Words.Of(law.Method) : $"{Words.Of(law.Method)}; mean {Words.Of(law.MeanMethod)}";
            var numbers = new[] { law.Mean, law.StandardDeviation, law.Q05, law.Median, law.Q95 }.Select(Known);
            var hasAny = !double.IsNaN(law.Error);
            laws.Add([name, .. numbers, hasAny ? Numbers.Digits(law.Error, 1) : "", hasAny ? method : ""]);
        }

        terminal.Print(laws);
        if (endemic.LinearCovariance.Count is > 0 and <= MostColumns)
        {
            var covariance = new TextTable(["Covariance of the normal approximation", .. endemic.LinearCovariance.Keys]);
            foreach (var (name, row) in endemic.LinearCovariance)
                covariance.Add([name, .. row.Values.Select(Known)]);
            terminal.Print(covariance);
        }
        else if (endemic.LinearCovariance.Count > 0)
        {
            terminal.Print("--json gives the covariance of the normal approximation.");
        }

        foreach (var note in endemic.Notes)
            terminal.Print(note);
    }

    public static void Print(this Terminal terminal, Sweep sweep)
    {
        var table = new TextTable([.. sweep.Axes.Select(axis => axis.Name), "exponent", "verdict", "remark"]) { Keys = sweep.Axes.Count };
        var shown = Spread(sweep.Rows.Count, 41).Select(k => sweep.Rows[k]).ToList();
        foreach (var row in shown)
        {
            var remark = row.Fault ?? string.Join("; ", sweep.Misleading(row).Select(label => label + " misleads"));
            table.Add([.. row.Values.Append(row.Exponent).Select(value => Numbers.Short(value)), Words.Of(row.Verdict), remark]);
        }

        terminal.Print(table);
        terminal.Print(
            string.Join(", ", sweep.Rows.CountBy(row => row.Verdict).Select(count => $"{count.Value} {Words.Of(count.Key)}"))
                + (
                    shown.Count < sweep.Rows.Count
                        ? $"; {shown.Count} of {sweep.Rows.Count} points are shown, and --out or --json gives all."
                        : "."
                )
        );
    }

    private static IEnumerable<int> Spread(int count, int most) =>
        count <= most ? Enumerable.Range(0, count) : Enumerable.Range(0, most).Select(k => (int)((long)k * (count - 1) / (most - 1)));

    private static string Known(double value) => double.IsNaN(value) ? "" : Cell(value);

    private static string Cell(double value) => Numbers.Digits(value, 4);
}
