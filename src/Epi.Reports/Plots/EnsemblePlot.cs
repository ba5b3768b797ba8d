using Epi.Model;

namespace Epi.Reports;

/// <summary>The figure of an ensemble.</summary>
internal static class EnsemblePlot
{
    private const int MostStates = 30,
        PathsShown = 3;

    /// <summary>With <paramref name="inPowers"/>, the infected states get a logarithmic axis if they stay positive.</summary>
    public static Figure Draw(Simulation simulation, Epidemic? model, bool inPowers, CancellationToken cancellation)
    {
        var options = simulation.Options;
        var times = simulation.Times;
        var infected = simulation.Header.Infected;
        var paths = model is null ? [] : new Run(model, options).Paths(0, (int)Math.Min(PathsShown, simulation.Paths), cancellation);
        var isSingle = simulation.Paths == 1 && paths.Count == 1;
        Panel Paths(Panel panel, Func<SamplePath, IEnumerable<double>> values) =>
            isSingle
                ? panel.Line(times, values(paths[0]), Pen.Main, "path").Regimes(paths[0])
                : paths
                    .Index()
                    .Aggregate(panel, (drawn, path) => drawn.Line(times, values(path.Item), Pen.Sample, path.Index == 0 ? "paths" : null));
        var panels = simulation
            .States.Take(MostStates)
            .Select(entry =>
            {
                var (name, state) = entry;
                var isLogarithmic = inPowers && infected.Contains(name) && state.Min.Min() >= 0 && state.Median.Max() > 0;
                IEnumerable<double> Scaled(IEnumerable<double> values) => isLogarithmic ? values.Select(Math.Log10) : values;
                var panel = isLogarithmic
                    ? new Panel("time t", Panel.Label(name) + "(t), log scale").InPowersOfTen()
                    : new Panel("time t", Panel.Label(name) + "(t)");
                (panel.X.Minimum, panel.X.Maximum) = (0, options.Until);
                return isSingle
                    ? Paths(panel, path => Scaled(path.States[name]))
                    : Paths(panel.Band(times, Scaled(state.Q05), Scaled(state.Q95), "5% to 95%"), path => Scaled(path.States[name]))
                        .Line(times, Scaled(state.Median), Pen.Main with { Width = 2.2 }, "median");
            })
            .ToList();

        panels.AddRange(simulation.Outputs.Take(MostStates).Select(output => OfOutput(output.Key, output.Value, times)));
        panels.AddRange(
            simulation
                .Outcomes.Where(outcome => outcome.Value.Reached > 0)
                .Take(MostStates)
                .Select(outcome => OfOutcome(outcome.Key, outcome.Value))
        );

        // Below the smallest double only the logarithm is left to show.
        if (paths.Exists(path => path.LogInfected?.Any(log => log is < -700 and > double.NegativeInfinity) == true))
            panels.Add(Paths(new("time t", "ln(total infected)"), path => path.LogInfected!));
        var caption =
            $"{simulation.Paths} path{(simulation.Paths == 1 ? "" : "s")}, {Words.Of(options.Scheme)} scheme, dt = {Numbers.Short(options.Dt!.Value)}, seed {options.Seed}."
            + (simulation.LeftDomain > 0 ? $" {simulation.LeftDomain} left the region." : "")
            + (simulation.States.Count > MostStates ? $" The first {MostStates} states are shown." : "")
            + (isSingle && paths[0].Switches.Count > 400 ? " The regimes switch too often to be shaded." : "");
        return new(simulation.Header.Title, caption, panels);
    }

    private static Panel OfOutput(string name, StateSummary output, IReadOnlyList<double> times)
    {
        var panel = new Panel("time t", Panel.Label(name));
        (panel.X.Minimum, panel.X.Maximum) = (0, times[^1]);
        return panel.Band(times, output.Q05, output.Q95, "5% to 95%").Line(times, output.Median, Pen.Main with { Width = 2.2 }, "median");
    }

    private static Panel OfOutcome(string name, OutcomeSummary outcome)
    {
        const int Points = 4000;
        var legend = outcome.Reached < 1 ? $"the {Numbers.Digits(100 * outcome.Reached, 3)}% of paths that have it" : "all paths";
        return new Panel(Panel.Label(name), "density").Histogram(outcome.Spread(Points), legend);
    }
}
