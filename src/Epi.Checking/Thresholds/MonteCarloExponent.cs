using Epi.Model;
using Epi.Solvers;
using Epi.Theory;

namespace Epi;

/// <summary>
/// The exponent as the growth rate of the linearised system. A second run, with twice the step and half the length,
/// shows the bias of both; the difference between the two is added to the three standard errors.
/// </summary>
internal static class MonteCarloExponent
{
    public static Exponent Of(Dynamics linear, AnalysisOptions options, CancellationToken cancellation)
    {
        var (scales, precision) = (TimeScales.Of(linear), options.Precision ?? 1e-3);
        var (target, budget) = (precision * scales.Typical, 6e8 * Math.Clamp(Math.Pow(1e-3 / precision, 2), 0.02, 1e4));
        var (dt, eventRate) = (0.1 / scales.Fastest, new EventTable(linear.Model).MeanRate);
        double CostOf(double time) => time * (1 / dt + 4 * eventRate);
        var settling = Math.Max(100 / scales.Typical, 20 * Math.Max(1 / scales.Slowest, linear.Model.Chain.MixingTime()));
        var horizon = 4 * scales.InPeriods(Math.Min(settling / 2, budget / 512 / CostOf(4)));
        for (var round = 0; ; round++, dt /= 2, horizon *= 2)
        {
            var (fine, coarse) = (Sample(dt, horizon, 2 * round), Sample(2 * dt, horizon / 2, 2 * round + 1));
            if (fine.Count == 0 || coarse.Count == 0)
                return new Exponent.Undefined("The disease-free process does not stay finite in simulation, so no exponent was found.");
            var (noise, bias) = (3 * fine.StandardError, Math.Abs(fine.Mean - coarse.Mean));
            var isBiased = bias > Math.Max(target / 2, 3 * double.Hypot(fine.StandardError, coarse.StandardError));
            if (!isBiased || round == 5 || 4 * 128 * CostOf(horizon) > budget)
                return new Exponent.Known(fine.Mean, noise + bias + 1e-6 * scales.Typical, ThresholdMethod.MonteCarlo);
        }

        // Paths come in pairs with opposite noise, which cancels most of it. A pilot tells how many are needed.
        // Any path that fails spoils the sample, since leaving it out would bias the mean.
        Moments Sample(double step, double until, int stream)
        {
            var simulator = new Simulator(linear, Scheme.Positive, step);
            var plan = new RunPlan(
                RunPlan.Grid(until, linear.IsRandom ? until : until / (2 * Math.Clamp(Math.Floor(until / step / 32), 4, 2048))),
                linear.IsRandom ? 128 : 4,
                RandomStreams.Branch(options.Seed, stream)
            )
            {
                Threads = options.Threads,
                TinyOutbreak = true,
                StationaryRegime = true,
                Antithetic = true,
                Cancellation = cancellation,
            };
            List<double> Pairs(RunPlan run) =>
                [
                    .. simulator
                        .Measure(run, path => linear.IsRandom ? path.Slope : Tapered(path.LogInfected, until))
                        .Chunk(2)
                        .Select(pair => pair.Average()),
                ];
            var slopes = Pairs(plan);
            var more =
                2 * ((long)Math.Min(Math.Pow(7 * Moments.Of(slopes).Deviation / target, 2), budget / 2 / CostOf(until)) - slopes.Count);
            if (more > 0)
                slopes.AddRange(Pairs(plan with { FirstPath = plan.Paths, Paths = more }));
            return slopes.TrueForAll(double.IsFinite) ? Moments.Of(slopes) : Moments.Empty;
        }
    }

    /// <summary>
    /// The slope over the second half, with weights that fade at both ends. Without chance to average it out, the phase of a cycle
    /// at the ends would count.
    /// </summary>
    private static double Tapered(double[] logs, double until)
    {
        var half = logs.Length / 2;
        return Enumerable.Range(0, half).Sum(k => Math.Pow(Math.Sin(Math.PI * (k + 0.5) / half), 2) * (logs[half + k + 1] - logs[half + k]))
            * 4
            / until;
    }
}
