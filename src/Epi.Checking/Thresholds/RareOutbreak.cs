using Epi.Model;
using Epi.Solvers;
using Epi.Theory;

namespace Epi;

/// <summary>
/// Simulates a model with its infection held infinitely rare, and measures the growth of ln(infected). The first quarter of a run is
/// left out, so that it forgets its start.
/// </summary>
/// <param name="dynamics">The model, started with a trace of infection in the states that it calls infected.</param>
/// <param name="guide">A guess at the growth rate in each regime. It only cancels the chance in the time spent there.</param>
/// <param name="options">The seed and the threads.</param>
/// <param name="cancellation">Stops the runs.</param>
internal sealed class RareOutbreak(Dynamics dynamics, PerRegime guide, AnalysisOptions options, CancellationToken cancellation)
{
    /// <summary>A regime, or the switches into it, are sampled once they are expected so often.</summary>
    private const double EnoughVisits = 30;

    /// <summary>A switch is taken to change ln(infected) by at most this much, beyond what the guide foresees.</summary>
    private const double SwitchCost = 5;

    private const double FewestTurnovers = 10;

    /// <summary>A population that the infected are divided by must stay between these multiples of its start.</summary>
    private const double Dwindled = 1e-18,
        Swollen = 1e100;

    private readonly double eventRate = new EventTable(dynamics.Model).MeanRate;

    public TimeScales Scales { get; } = TimeScales.Of(dynamics);

    public bool IsRandom => dynamics.IsRandom;

    public bool HasNoise => dynamics.HasNoise;

    /// <summary>A time after which the start is forgotten, as far as the model's rates tell.</summary>
    public double SettlingTime => Math.Max(Math.Max(50 / Scales.Typical, 10 / Scales.Slowest), 4 * dynamics.Model.Chain.MixingTime());

    /// <summary>Whether a run is over before the infected have turned over a few times, as where fast switching uses up its steps.</summary>
    public bool IsBrief(Slopes run) => run.Horizon * Scales.Typical < FewestTurnovers;

    /// <summary>A bound on what the start adds to the slopes. A brief run cannot show its fading, and only the model's rates bound it.</summary>
    public double StartBias(Slopes run) => IsBrief(run) ? 2 * Scales.Fastest : run.StartBias;

    /// <summary>The work of one path, in steps.</summary>
    public double Cost(double time, double dt) => time * (1 / dt + 4 * eventRate);

    /// <summary>A run whose first quarter is the settling time, or as much of that as the steps allow.</summary>
    public double Horizon(double settlingTime, double dt, double steps) =>
        4 * Scales.InPeriods(Math.Min(settlingTime, steps / Cost(4, dt)));

    public Simulator Compile(double dt, Coupling coupling = Coupling.None)
    {
        var centred = guide.Plus(-dynamics.Model.Chain.Average(guide));
        var probe = new Probe([0], (sum, look) => [sum[0] + look.Elapsed * look.Elapsed.Tape.Constant(centred)]);
        return new(
            dynamics,
            Scheme.Positive,
            dt,
            probe: guide.IsUniform || dynamics.Model.HasVaryingChain ? null : probe,
            coupling: coupling
        );
    }

    /// <summary>
    /// Runs paths in pairs with opposite noise, which cancels most of it. Where the uninfected leave the range in which the infection
    /// is rare beside them, the run is made shorter; null if that does not help, or a strain underflows.
    /// </summary>
    public Slopes? Run(Simulator simulator, double horizon, long paths, int stream)
    {
        const int MostCuts = 4;
        for (var cut = 0; cut <= MostCuts && horizon > 0; cut++)
        {
            // Without chance to average it out, the phase of a cycle needs many outputs.
            var outputs = IsRandom ? 16 : 4 * (int)Math.Clamp(horizon / simulator.Dt / 16, 4, 1024);
            var plan = new RunPlan(
                RunPlan.Grid(horizon, horizon / outputs),
                IsRandom ? paths : 1,
                RandomStreams.Branch(options.Seed, stream)
            )
            {
                Threads = options.Threads,
                TinyOutbreak = true,
                StationaryRegime = true,
                Antithetic = true,
                Cancellation = cancellation,
            };
            var divisors = Divisors();
            var measured = simulator.Measure(plan, path =>
                (Sound: SoundOutputs(path, divisors), Lost: Underflow.Lost(dynamics, path, horizon), Slope: Measure(path, horizon))
            );
            if (measured.Exists(path => path.Lost is not null))
                return null;
            var sound = measured.Min(path => path.Sound);
            if (sound > outputs)
                return new(
                    [.. measured.Select(path => path.Slope).Chunk(2).Select(PathSlope.Mean)],
                    horizon,
                    Unsampled(horizon, plan.Paths)
                );
            var shorter = horizon * Math.Max(1, sound - 1) / outputs / 2;
            horizon = 4 * Scales.InPeriods(shorter / 4);
        }

        return null;
    }

    private List<(Atom Atom, double Start)> Divisors()
    {
        var start = dynamics.Point(dynamics.Model.Start);
        var divisors =
            from part in Infection.Declared(dynamics.Model).SelectMany(dynamics.EquationOf)
            from term in part.Terms
            from factor in term.Monomial.Factors
            where factor.Power < 0 && factor.Atom.DependsOn(dynamics.IsPopulation)
            select factor.Atom;
        return [.. divisors.Distinct().Select(atom => (atom, Math.Abs(atom.Evaluate(0, start))))];
    }

    /// <summary>The number of outputs before the path fails, or a divisor leaves its range.</summary>
    private int SoundOutputs(PathRecord path, List<(Atom Atom, double Start)> divisors)
    {
        bool IsSound(int output)
        {
            var point = divisors.Count == 0 ? [] : dynamics.Point([.. path.States.Select(series => series[output])]);
            return double.IsFinite(path.LogInfected[output])
                && divisors.TrueForAll(divisor => Math.Abs(divisor.Atom.Evaluate(0, point)) / divisor.Start is > Dwindled and < Swollen);
        }

        return Enumerable.Range(0, path.LogInfected.Length).TakeWhile(IsSound).Count();
    }

    private PathSlope Measure(PathRecord path, double horizon)
    {
        var quarter = (path.LogInfected.Length - 1) / 4;
        double Rise(int from, int to) =>
            IsRandom ? path.LogInfected[to] - path.LogInfected[from] : Tapered(path.LogInfected.AsSpan(from..(to + 1)));
        double Foreseen(int from, int to) => path.Probed is { } sums ? sums[to][0] - sums[from][0] : 0;
        return new(
            Early: Rise(quarter, 2 * quarter) / (horizon / 4),
            Late: Rise(2 * quarter, 4 * quarter) / (horizon / 2),
            EarlyGuide: Foreseen(quarter, 2 * quarter) / (horizon / 4),
            LateGuide: Foreseen(2 * quarter, 4 * quarter) / (horizon / 2)
        );
    }

    /// <summary>The rise, with weights that fade at both ends, so that the phase of a cycle there does not count.</summary>
    private static double Tapered(ReadOnlySpan<double> logs)
    {
        var sum = 0.0;
        for (var k = 1; k < logs.Length; k++)
            sum += 2 * Math.Pow(Math.Sin(Math.PI * (k - 0.5) / (logs.Length - 1)), 2) * (logs[k] - logs[k - 1]);
        return sum;
    }

    /// <summary>What the regimes that a run hardly meets could add. No standard error shows that.</summary>
    private double Unsampled(double horizon, long paths)
    {
        var chain = dynamics.Model.Chain;
        double Missed(int regime)
        {
            var share = chain.Stationary[regime];
            var entries = share * chain.ExitRate(regime) * horizon * paths;
            return (entries + share * paths < EnoughVisits ? share * Scales.Fastest : 0)
                + (entries < EnoughVisits ? SwitchCost * share * chain.ExitRate(regime) : 0);
        }

        return chain.Regimes == 1 ? 0 : Enumerable.Range(0, chain.Regimes).Sum(Missed);
    }

    /// <summary>The exponent that the given carriers would have if each regime lasted for ever, with the others at their start.</summary>
    public static PerRegime Guide(Dynamics linear, IReadOnlyList<int> carriers, double[] point)
    {
        // Without a fixed law of the regimes the guide has no known mean.
        if (linear.Model.HasVaryingChain)
            return 0;
        linear = linear.Undelayed();
        var rates = RateMatrix.Of(carriers, (row, column) =>
            InvasionAnalysis.Entry(linear.Drift, row, column)
            - (row == column ? 0.5 * Polynomial.Sum(linear.Noise.Select(field => InvasionAnalysis.Entry(field, row, row).Pow(2))) : 0)
        );
        var guide = PerRegime.Of(linear.Model.Regimes, regime => Spectrum.Abscissa(rates.With(rate => rate.Evaluate(regime, point))));
        return guide.All(double.IsFinite) ? guide : 0;
    }
}
