using Epi.Solvers;
using static Epi.Bench.Timing;

namespace Epi.Bench;

/// <summary>How the cost of a path-step changes with the size and the kind of the work.</summary>
internal static class Scaling
{
    public static void Run()
    {
        var (model, small) = (Example("sirs-nonlinear"), Workload with { Paths = 10_000 });
        Row("case (positive scheme unless named)", "ns a path-step");
        Row("10⁴ paths", PerStep(model, small));
        var one = PerStep(model, Workload);
        Row("10⁵ paths", one);
        Row("10⁴ paths to t = 1000", PerStep(model, small with { Until = 1000 }));
        var two = PerStep(model, Workload with { Threads = 2 });
        Row(Invariant($"10⁵ paths, two threads ({one / two:F2} times one)"), two);
        foreach (var name in new[] { "siqr-igbm", "seirs-switching" })
        {
            Row(name, PerStep(Example(name), small));
            Row(name + ", Milstein", PerStep(Example(name), small with { Scheme = Scheme.Milstein }));
        }

        // A single patch is its own neighbour, so its two infections are one flow. From two on, all patches are alike.
        foreach (var groups in new[] { 1, 10, 2, 20 })
            Row(
                $"{3 * groups} compartments, {8 * groups} flows",
                PerStep(Patches(groups), small with { Paths = 10_000 / Math.Max(1, groups / 4) })
            );
        Row("50 regimes", PerStep(Regimes(model, 50), small));
        Row("1.3 switches in each dt", PerStep(model.With("speed", 100), small with { Until = 20 }));
        Row("13 switches in each dt", PerStep(model.With("speed", 1000), small with { Until = 2 }));
        Row("deep extinction, to ln I = −12,000", PerStep(model.Set("sigma=[0.77, 0.75]"), small with { Paths = 64, Until = 50_000 }));
        Row("one path of 10⁷ steps", PerStep(model, small with { Paths = 1, Until = 100_000 }));
        Row("one path of 10⁷ steps, Milstein", PerStep(model, small with { Paths = 1, Until = 100_000, Scheme = Scheme.Milstein }));
    }

    /// <summary>SIRS patches in a ring, each infecting the next, and each with its own noise and rates.</summary>
    private static Epidemic Patches(int count) =>
        Epidemic.Parse(
            string.Join(
                '\n',
                Enumerable
                    .Range(0, count)
                    .Select(k =>
                        Invariant(
                            $"""
                            dS{k} = (0.2 - {0.1 + k / 100.0}*S{k} - b*S{k}*(I{k} + 0.1*I{(k + 1) % count}) + {0.11
                                + k / 100.0}*R{k}) dt - 0.2*S{k}*I{k} dB{k}
                            dI{k} = (b*S{k}*(I{k} + 0.1*I{(k + 1) % count}) - {0.4 + k / 50.0}*I{k}) dt + 0.2*S{k}*I{k} dB{k}
                            dR{k}/dt = {0.13 + k / 100.0}*I{k} - {0.21 + k / 50.0}*R{k}
                            S{k}(0) = 0.6
                            I{k}(0) = 0.3
                            R{k}(0) = 0.2
                            """
                        )
                    )
            ) + "\nb = [0.5, 0.6]\ngenerator = [[-1, 1], [2, -2]]"
        );

    /// <summary>The same model and mean switching rate, with every regime reachable from every other.</summary>
    private static Epidemic Regimes(Epidemic model, int count)
    {
        string List(Func<int, object> item) => $"[{string.Join(", ", Enumerable.Range(0, count).Select(k => Invariant($"{item(k)}")))}]";
        string[] names = ["A", "beta", "alpha", "delta", "sigma"];
        return model.Set([
            $"generator = {List(i => List(j => 4.0 / 3 * (i == j ? -1 : 1.0 / (count - 1))))}",
            .. names.Select(name => $"{name} = {List(k => model.Bound.Constant(name)[0] * (1 + k / 200.0))}"),
        ]);
    }
}
