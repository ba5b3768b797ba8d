using Epi.Model;

namespace Epi.Reports;

/// <summary>The panels that the report's figures are made of.</summary>
internal sealed class PathPanels(ulong seed, CancellationToken cancellation)
{
    public SimulationOptions Options(Epidemic model, double until, int outputs = 500) =>
        new()
        {
            Until = until,
            Every = until / outputs,
            Seed = seed,
            Dt = Math.Min(until / outputs, Numbers.RoundDown(0.05 / TimeScales.Of(model.Dynamics).Fastest)),
        };

    public List<SamplePath> Paths(Epidemic model, double until, int count, int outputs = 500) =>
        new Run(model, Options(model, until, outputs)).Paths(0, count, cancellation);

    public SamplePath Path(Epidemic model, double until) => Paths(model, until, 1)[0];

    public static Panel State(SamplePath path, string state, string? legend = null) =>
        new Panel("time t", Spelling.Greek(state) + "(t)").Line(path.Times, path.States[state], Pen.Main, legend);

    /// <summary>The regime over a first stretch of the path, short enough to show each switch.</summary>
    public static Panel Chain(SamplePath path, double until)
    {
        var switches = path.Switches.TakeWhile(entry => entry.Time < until).ToList();
        var panel = new Panel("time t", "regime").Line(
            switches.SelectMany(entry => new[] { entry.Time, entry.Time }).Skip(1).Append(until),
            switches.SelectMany(entry => new[] { entry.Regime + 1.0, entry.Regime + 1.0 }),
            Pen.Main with
            {
                Width = 1,
            }
        );
        panel.Y.MajorStep = 1;
        panel.Y.MinimumPadding = 0.2;
        panel.Y.MaximumPadding = 0.2;
        return panel;
    }

    /// <summary>ln I along a few paths, with the exact slope and the slope that a theorem claims.</summary>
    public Panel LogInfected(Epidemic model, double until, double exponent, double? claimed)
    {
        var paths = Paths(model, until, 5, 250);
        var panel = new Panel("time t", $"ln({Panel.Label(string.Join(" + ", model.Model.Infected))})");
        foreach (var (k, path) in paths.Index())
            panel.Line(path.Times, path.LogInfected!, Pen.Main with { Width = 0.8 }, k == 0 ? "paths" : null);
        var start = paths[0].LogInfected!.FirstOrDefault(double.IsFinite);
        if (exponent < 0)
            panel.Line([0, until], [start, start + exponent * until], Pen.Exact, $"exact slope {Panel.Tick(Numbers.Round(exponent, 3))}");
        return claimed is { } bound
            ? panel.Line([0, until], [start, start + bound * until], Pen.Second, $"paper's bound {Panel.Tick(Numbers.Round(bound, 3))}")
            : panel;
    }

    /// <summary>The logarithm of the mean of I + R, with the printed and the corrected bound on its rate.</summary>
    public Panel Moment(Epidemic model, double until, double printed, double corrected)
    {
        var run = model.Simulate(Options(model, until, 60) with { Paths = 8192 }, null, cancellation);
        var logs = run.States["I"].Mean.Zip(run.States["R"].Mean, (i, r) => Math.Log(2 * (i + r))).ToList();
        return new Panel("time t", "ln E(1 − S + I + R)")
            .Line(run.Times, logs, Pen.Main with { Width = 2 }, "8192 paths")
            .Line([0, until], [logs[0], logs[0] + printed * until], Pen.Second, "paper's bound")
            .Line([0, until / 4], [logs[0], logs[0] + corrected * until / 4], Pen.Reference, "corrected bound");
    }
}
