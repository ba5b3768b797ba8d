using Epi.Model;

namespace Epi.Solvers;

/// <summary>
/// The error that the step causes in the means, relative to each state's largest mean. Paths are run with each step whole and
/// halved, on the same noise, and Richardson's rule turns the difference into the error of the whole step.
/// </summary>
/// <param name="Estimate">The largest over states and times; NaN where it cannot be had.</param>
/// <param name="Certain">The same, counting only differences that chance cannot explain.</param>
internal readonly record struct StepError(double Estimate, double Certain)
{
    /// <summary>Above this, a run is reported as too coarse.</summary>
    public const double Tolerable = 0.01;

    /// <summary>What a default step aims at.</summary>
    private const double Sought = 0.002;

    /// <summary>A difference counts from so many standard errors on. Hundreds are looked at.</summary>
    private const double Significant = 4;

    /// <summary>The pilot has a seed of its own, so that the default step is the same for every seed and shard.</summary>
    private const ulong Seed = 0x5EED;

    private const int MostTimes = 500;

    /// <summary>While chance hides the difference the pilot grows by this factor, up to so many steps and so many kept values.</summary>
    private const int Growth = 8;

    private const double MostSteps = 3e7,
        MostValues = 4e6;

    /// <summary>
    /// A round step near a fiftieth of the fastest time scale, made shorter while its error is too large and shorter steps help.
    /// </summary>
    public static (double Dt, StepError Error) DefaultStep(Dynamics dynamics, Scheme scheme, double until, Func<double, RunPlan> planWith)
    {
        const double MostCut = 20;
        var shortest = Shortest(dynamics.IsRandom || scheme.CountsIndividuals(), until);
        var dt = NaturalStep(dynamics, until);
        var error = Of(dynamics, scheme, dt, planWith(dt));
        while (error.Certain > Sought && dt > 2 * shortest)
        {
            var cut = Math.Clamp(Math.Pow(error.Certain / Sought, 1.0 / WeakOrder(dynamics, scheme)), 2, MostCut);
            var finer = Numbers.RoundDown(Math.Max(dt / cut, shortest));
            var next = Of(dynamics, scheme, finer, planWith(finer));
            if (!(next.Certain < 0.9 * error.Certain) && double.IsFinite(error.Certain) && error.Certain < Tolerable)
                break;
            dt = finer;
            error = next;
        }

        return (dt, error);
    }

    /// <summary>A round step near a fiftieth of the fastest time scale.</summary>
    public static double NaturalStep(Dynamics dynamics, double until)
    {
        const double Share = 0.02,
            FewestSteps = 1000;
        var scales = TimeScales.Of(dynamics);

        // The rates of a brief pulse need not set the step for all of the run.
        var natural = Math.Max(Share / scales.Fastest, scales.Forcing.Landmarks.IsEmpty ? 0 : 10 * Shortest(dynamics.IsRandom, until));
        return Numbers.RoundDown(Math.Min(natural, until / FewestSteps));
    }

    public static StepError Of(Dynamics dynamics, Scheme scheme, double dt, RunPlan plan)
    {
        var isRandom = dynamics.IsRandom || scheme.CountsIndividuals();

        // Outputs closer than dt shorten the steps. Only so many are kept, so the step itself is shortened instead.
        var stride = (plan.Times.Length + MostTimes - 1) / MostTimes;
        var step = stride > 1 ? Math.Min(dt, plan.Times[1]) : dt;
        var pilot = new RunPlan([.. plan.Times.Where((_, k) => k % stride == 0 || k == plan.Times.Length - 1)], 1, Seed)
        {
            Threads = plan.Threads,
            Cancellation = plan.Cancellation,
        };
        if (scheme == Scheme.Exact || Compile(dynamics, scheme, step) is not var (whole, halved))
            return new(double.NaN, double.NaN);
        List<(PathRecord, PathRecord)> Pairs(RunPlan run) => [.. whole.Measure(run, path => path).Zip(halved.Measure(run, path => path))];
        var richardson = 1 / (1 - Math.Pow(2, -WeakOrder(dynamics, scheme)));
        var steps = plan.Until * (1 / step + whole.Events.MeanRate);
        var affordable = Math.Min(MostSteps / steps, MostValues / pilot.Times.Length / dynamics.States);
        var paths =
            !isRandom ? 1
            : affordable < Kernel.Lanes ? Kernel.Lanes / 4
            : Kernel.Lanes;
        var (error, apparent) = Compare(Pairs(pilot with { Paths = paths }), richardson);

        // Whole individuals share no randomness between two runs, so to see no difference is to know nothing.
        if (scheme.CountsIndividuals())
            return error.Certain > 0 ? error : new(double.NaN, 0);
        while (isRandom && apparent > Math.Max(Sought, error.Certain) && paths * Growth <= affordable)
        {
            paths *= Growth;
            (error, apparent) = Compare(Pairs(pilot with { Paths = paths }), richardson);
        }

        return error;
    }

    private static double Shortest(bool isRandom, double until) => until / (isRandom ? 1e5 : 1e6);

    private static int WeakOrder(Dynamics dynamics, Scheme scheme)
    {
        var hasTestOnState = dynamics
            .Drift.SelectMany(part => part.Atoms())
            .Any(atom => atom.IsDiscontinuous && atom.DependsOn(variable => variable != dynamics.States));
        return scheme == Scheme.Positive && !dynamics.HasNoise && !hasTestOnState && !NoiseStructure.HasJumpsInThePast(dynamics) ? 2 : 1;
    }

    private static (Simulator Whole, Simulator Halved)? Compile(Dynamics dynamics, Scheme scheme, double dt)
    {
        var whole = new Simulator(dynamics, scheme, dt, coupling: Coupling.Whole);
        try
        {
            return (whole, new(dynamics, scheme, dt, coupling: Coupling.Halved));
        }
        catch (EpiException fault) when (fault.Diagnostics[0].Code == Codes.Limit)
        {
            // Two half steps can be past the limit on operations where one step is not.
            return null;
        }
    }

    /// <summary>The error, and what it would appear to be with nothing taken off for chance.</summary>
    private static (StepError Error, double Apparent) Compare(List<(PathRecord Whole, PathRecord Halved)> pairs, double richardson)
    {
        if (pairs.Count(pair => !pair.Whole.IsFinite && pair.Halved.IsFinite) * 10 > pairs.Count)
            return (new(double.PositiveInfinity, double.PositiveInfinity), double.PositiveInfinity);
        var finite = pairs.FindAll(pair => pair.Whole.IsFinite && pair.Halved.IsFinite);
        if (finite.Count == 0)
            return (new(double.NaN, double.NaN), double.NaN);
        var estimate = 0.0;
        var certain = 0.0;
        var apparent = 0.0;
        foreach (var (state, series) in finite[0].Whole.States.Index())
        {
            // The mean of the size, so that a state that swings about 0 has a scale too.
            var times = Enumerable.Range(0, series.Length).ToList();
            var largest = times.Max(time => finite.Average(pair => Math.Abs(pair.Halved.States[state][time])));
            if (largest == 0)
                continue;
            Moments Gap(IEnumerable<int> over) =>
                Moments.Of(
                    finite.Select(pair => over.Average(time => pair.Whole.States[state][time] - pair.Halved.States[state][time]) / largest)
                );

            // Chance averages out over the run, and a lasting error does not.
            var lasting = Gap(times);
            var sure = times
                .Select(time => Gap([time]))
                .Append(lasting)
                .Where(gap => !(Math.Abs(gap.Mean) < Significant * gap.StandardError));
            certain = sure.Select(gap => Math.Abs(gap.Mean)).Append(certain).Max();
            apparent = Math.Max(apparent, Math.Abs(lasting.Mean));
            estimate = Math.Max(estimate, BeyondChance(lasting));
        }

        return (new(richardson * Math.Max(estimate, certain), richardson * certain), richardson * apparent);
    }

    /// <summary>The size of a mean with two standard errors taken off in quadrature, which leaves a clear one almost as it is.</summary>
    private static double BeyondChance(Moments gap) =>
        gap.Count < 2 ? Math.Abs(gap.Mean) : Math.Sqrt(Math.Max(0, gap.Mean * gap.Mean - Math.Pow(2 * gap.StandardError, 2)));
}
