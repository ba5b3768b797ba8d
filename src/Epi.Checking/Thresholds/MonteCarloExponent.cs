using Epi.Model;
using Epi.Solvers;
using Epi.Theory;

namespace Epi;

/// <summary>
/// The exponent as the growth rate of the linearised system. A pilot settles the step, the length and the number of paths; fresh paths
/// then give the estimate, so that no choice made on a sample biases it.
/// </summary>
internal sealed class MonteCarloExponent
{
    /// <summary>Standard errors in the stated error. Chance exceeds them once in a thousand runs.</summary>
    private const double Sigmas = 3.3;

    private const double DefaultPrecision = 1e-3;

    /// <summary>The path-steps that a run at the default precision may take.</summary>
    private const double DefaultBudget = 6e8;

    /// <summary>The first step, as a share of the fastest time scale.</summary>
    private const double FirstStep = 0.2;

    /// <summary>The shares of the target that chance, and each kind of bias, may take.</summary>
    private const double ChanceShare = 0.6,
        BiasShare = 0.2;

    /// <summary>The error that is stated at least, as a share of the typical rate.</summary>
    private const double LeastError = 1e-6;

    private const int PilotPaths = 128,
        MostRounds = 6;

    private readonly RareOutbreak outbreak;
    private readonly double target;
    private readonly double budget;

    private MonteCarloExponent(Dynamics linear, AnalysisOptions options, CancellationToken cancellation)
    {
        var guide = RareOutbreak.Guide(linear, Infection.Declared(linear.Model), linear.Point(linear.Model.Start));
        outbreak = new(linear, guide, options, cancellation);
        var precision = options.Precision ?? DefaultPrecision;
        target = precision * outbreak.Scales.Typical;
        budget = DefaultBudget * Math.Clamp(Math.Pow(DefaultPrecision / precision, 2), 0.02, 1e4);
    }

    /// <summary>The steps that one path may take: the pilot's three runs of it and the final one share the budget.</summary>
    private double PathBudget => budget / (4 * PilotPaths);

    public static Exponent Of(Exponent.Simulated asked, AnalysisOptions options, CancellationToken cancellation)
    {
        var blocks = asked.Linearised.Select(linear => new MonteCarloExponent(linear, options, cancellation).Estimate()).ToList();
        return blocks.Contains(null)
            ? new Exponent.Undefined(
                "The disease-free process leaves the range of numbers in simulation, as when a population grows without bound or a strain passes through a very deep trough, so no exponent was found."
            )
            : blocks.Append(asked.Others).OfType<Exponent.Known>().Aggregate(Exponent.Known.Larger);
    }

    private Exponent.Known? Estimate()
    {
        var dt = FirstStep / outbreak.Scales.Fastest;
        var horizon = outbreak.Horizon(outbreak.SettlingTime, dt, PathBudget);
        for (var round = 1; ; round++)
        {
            var simulator = outbreak.Compile(dt, Coupling.Whole);
            if (Pilot(simulator, horizon, round) is not var (pilot, gap))
                return null;
            var canDouble = round < MostRounds && outbreak.Cost(2 * pilot.Horizon, dt) <= PathBudget;
            var wasCut = pilot.Horizon < horizon;
            horizon = pilot.Horizon;
            if (canDouble && !wasCut && IsSignificant(pilot.Drift) && pilot.StartBias > BiasShare * target)
                horizon *= 2;
            else if (canDouble && Math.Abs(gap.Mean) + Slopes.Spread(gap) > BiasShare * target)
                dt /= 2;
            else
                return Final(simulator, pilot, gap);
        }
    }

    /// <summary>A short run, and by how much halving its steps lowers each slope, on the same noise.</summary>
    private (Slopes Pilot, Moments Gap)? Pilot(Simulator simulator, double horizon, int stream)
    {
        var whole = outbreak.Run(simulator, horizon, PilotPaths, stream);
        var halved = whole is null
            ? null
            : outbreak.Run(outbreak.Compile(simulator.Dt, Coupling.Halved), whole.Horizon, PilotPaths, stream);
        return whole is null || halved is null ? null : (whole, Moments.Of(whole.Sample.Zip(halved.Sample, (x, y) => x.Whole - y.Whole)));
    }

    private Exponent.Known? Final(Simulator simulator, Slopes pilot, Moments gap)
    {
        var wanted = Math.Pow(Sigmas * pilot.Rate.Deviation / (ChanceShare * target), 2);
        var affordable = budget / 2 / outbreak.Cost(pilot.Horizon, simulator.Dt);
        var pairs = (long)Math.Max(PilotPaths, Math.Min(wanted, affordable));
        if ((outbreak.IsRandom ? outbreak.Run(simulator, pilot.Horizon, 2 * pairs, 0) : pilot) is not { } run)
            return null;

        // The estimate is that of the halved steps. At order 1 or better, what is left of their bias is at most the gap.
        var chance = Sigmas * double.Hypot(Slopes.Spread(run.Rate), Slopes.Spread(gap));
        var mayRemember = run.Horizon < 4 * outbreak.SettlingTime || IsSignificant(run.Drift);
        var bias = Math.Abs(gap.Mean) + (mayRemember ? outbreak.StartBias(run) : 0) + run.Unsampled;
        return new(run.Rate.Mean - gap.Mean, chance + bias + LeastError * outbreak.Scales.Typical, ThresholdMethod.MonteCarlo);
    }

    private static bool IsSignificant(Moments sample) => Math.Abs(sample.Mean) > 2.5 * Slopes.Spread(sample);
}
