using Epi.Solvers;
using static Epi.Bench.Timing;

namespace Epi.Bench;

/// <summary>Epi against the same model written by hand in other languages, on one core.</summary>
internal static class Peers
{
    public static void PerStep(Programs programs)
    {
        var python = Environment.GetEnvironmentVariable("PYTHON") ?? "/usr/bin/python3";
        (string, double, double, double) Peer(string name, int paths, string program, string[] before, params string[] after)
        {
            var printed = Programs.Fastest(program, [.. before, paths, Workload.Dt!, Workload.Until, .. after]);
            return (name, Timing.PerStep(printed[0], Workload with { Paths = paths }), printed[1], printed[2]);
        }

        (string, double, double, double) Own(Scheme scheme)
        {
            var options = Workload with { Scheme = scheme, Paths = 200_000 };
            var (seconds, run) = Best(() => Example("sirs-nonlinear").Simulate(options));
            return (
                $"Epi, {scheme}",
                Timing.PerStep(seconds, options),
                run.States["I"].Mean[^1],
                run.States["I"].StandardDeviation[^1] / Math.Sqrt(options.Paths)
            );
        }

        (string Name, double Cost, double Mean, double Error)[] rows =
        [
            Peer("C++", 20_000, $"{programs.Peers}/scalar", [], "persistence"),
            Own(Scheme.Milstein),
            Own(Scheme.Positive),
            Peer("vectorised C", 128_000, $"{programs.Peers}/vector", []),
            Peer("Numba", 10_000, python, ["bench/peers/python.py"], "numba"),
            Peer("NumPy", 8_000, python, ["bench/peers/python.py"], "numpy"),
        ];
        Row("program", "ns a path-step", "times the C++", "mean I(100)", "standard errors from Epi's Milstein");
        foreach (var (name, cost, mean, error) in rows)
        {
            var distance = Math.Abs(mean - rows[1].Mean) / double.Hypot(error, rows[1].Error);
            Row(
                name,
                cost,
                rows[0].Cost / cost,
                Invariant($"{mean:F4} ± {error:F4}"),
                distance < 4 ? distance : throw new InvalidOperationException($"{name} disagrees on the mean")
            );
        }
    }

    /// <summary>
    /// The time to bring the extinction case's exponent within 0.005: half for the bias, and half for two standard errors.
    /// Each program takes the longest step whose measured bias allows that, and as many paths as its spread needs.
    /// </summary>
    public static void ToAccuracy(Programs programs)
    {
        const double Allowed = 0.0025,
            Until = 1000;
        var model = Example("sirs-nonlinear").Set("sigma=[0.77, 0.75]");
        var exact = model.Threshold().Exponent;
        var needs = new[] { Scheme.Milstein, Scheme.Positive }
            .Select(scheme =>
                (
                    from dt in (double[])[1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001]
                    let options = new SimulationOptions
                    {
                        Scheme = scheme,
                        Until = Until,
                        Dt = dt,
                        Paths = 20_000,
                    }
                    let run = model.Simulate(options)
                    where run.LeftDomain == 0 && Math.Abs(run.Exponent!.Mean - exact) <= Allowed
                    select (
                        Options: options with
                        {
                            Threads = 1,
                            Paths = (int)(options.Paths * Math.Pow(2 * run.Exponent!.StandardError / Allowed, 2)),
                        },
                        Bias: run.Exponent!.Mean - exact
                    )
                ).First()
            )
            .ToList();
        var peer = Programs.Fastest($"{programs.Peers}/scalar", needs[0].Options.Paths, needs[0].Options.Dt!, Until, "extinction");
        Row("program", "dt", "bias", "paths", "exponent found", "seconds", "times less than the C++");
        Row("C++", needs[0].Options.Dt!, needs[0].Bias, needs[0].Options.Paths, peer[3], peer[0], 1);
        foreach (var (options, bias) in needs)
        {
            var (seconds, run) = Best(() => model.Simulate(options));
            Row($"Epi, {options.Scheme}", options.Dt!, bias, options.Paths, run.Exponent!.Mean, seconds, peer[0] / seconds);
        }
    }
}
