using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>
/// Checks an exponent against a short simulation of the full model with the infection held rare. That uses no derivative, no moment
/// equation and no density, and where it can afford to, it finds the disease-free process for itself, from the model's start.
/// </summary>
internal sealed class SecondRoute(
    InvasionAnalysis analysis,
    DiseaseFreeProcess process,
    AnalysisOptions options,
    CancellationToken cancellation
)
{
    /// <summary>The step, as a share of the fastest time scale, and its error, as a share of the typical rate.</summary>
    private const double Step = 0.1,
        StepAllowance = 2e-3;

    /// <summary>With noise the error is of first order, so the step is shorter, and the allowance larger, by this factor.</summary>
    private const double NoiseMargin = 2;

    /// <summary>
    /// The second run's step is shorter by this factor. What it leaves of the step's error is then at most twice the change that it
    /// makes, down to the order 0.3 that a root near 0 can have.
    /// </summary>
    private const double Refinement = 4,
        ErrorPerChange = 2;

    /// <summary>The steps of each path in the first run, with and without chance.</summary>
    private const double RandomSteps = 1e5,
        CalmSteps = 1e6;

    /// <summary>How many times more work the second run may take, which is made only if the first disagrees.</summary>
    private const double Insistence = 16;

    private const int Paths = 64;

    /// <summary>The streams of its runs. Those of a Monte Carlo exponent come before.</summary>
    private const int FirstStream = 100;

    /// <summary>The size of each carrier at the start, and by what share a start at the rest point is moved off it.</summary>
    private const double Trace = 1e-50,
        Nudge = 1e-4;

    private readonly BoundModel model = analysis.Full.Model;

    /// <summary>Null if the simulation does not stay finite.</summary>
    public CrossCheck? Check(Exponent.Known found)
    {
        var (outbreak, settling) = Choose();
        var first = Attempt(found, outbreak, settling, earlier: null);
        return first is { Agrees: true } ? first : Attempt(found, outbreak, settling, first?.Exponent ?? double.NaN) ?? first;
    }

    /// <summary>The first run; or, given what that found, the longer and finer second one.</summary>
    private CrossCheck? Attempt(Exponent.Known found, RareOutbreak outbreak, double settling, double? earlier)
    {
        var isSecond = earlier is not null;
        var margin = outbreak.HasNoise ? NoiseMargin : 1;
        var dt = Step / outbreak.Scales.Fastest / margin / (isSecond ? Refinement : 1);
        var steps = StepsFor(outbreak) * (isSecond ? Insistence : 1);

        // With chance, every further step narrows the error.
        var wanted = outbreak.IsRandom ? double.PositiveInfinity : settling * (isSecond ? 4 : 1);
        var horizon = outbreak.Horizon(wanted, dt, steps);
        if (outbreak.Run(outbreak.Compile(dt), horizon, Paths, FirstStream + (isSecond ? 1 : 0)) is not { } run)
            return null;
        var rate = run.Rate;

        // Two brief runs from like starts would agree on the same wrong slope.
        if (found.Method == ThresholdMethod.MonteCarlo && outbreak.IsBrief(run))
            return new(rate.Mean, double.PositiveInfinity, agrees: true);
        var change = outbreak.HasNoise && earlier is { } coarser && double.IsFinite(coarser) ? Math.Abs(rate.Mean - coarser) : 0;
        var allowance = margin * StepAllowance * Math.Max(outbreak.Scales.Typical, Math.Abs(rate.Mean)) + ErrorPerChange * change;
        var error = Evidence.Sigmas * Slopes.Spread(rate) + run.StartBias + run.Unsampled + allowance;
        var agrees = Math.Abs(rate.Mean - found.Value) <= error + found.Error;

        // A run that has not forgotten its start, or whose mean is ruled by rare bursts, has no error to be held to.
        var isWeak = run.Horizon < 4 * settling || Infection.HeavyTailedDriver(analysis.Full, 3) is not null;
        return agrees || !isWeak ? new(rate.Mean, error, agrees) : new(rate.Mean, double.PositiveInfinity, isSecond);
    }

    private static double StepsFor(RareOutbreak outbreak) => outbreak.IsRandom ? RandomSteps : CalmSteps;

    /// <summary>
    /// The run from the model's start, unless the way from there is too slow to simulate, as it is over lifetimes, or leads through a
    /// trough in which a strain would underflow. Then it starts just off the rest point, and still tests that this attracts.
    /// </summary>
    private (RareOutbreak Outbreak, double Settling) Choose()
    {
        var own = From(process.Origin);
        var whole = Math.Max(own.SettlingTime, process.Rest is Rest.Reached ? process.Rest.Time : 0);
        var isAffordable = own.Cost(4 * whole, Step / own.Scales.Fastest) <= StepsFor(own) && !process.Rest.HadTrough;
        if (isAffordable || process.Rest is not Rest.Reached)
            return (own, whole);
        var rest = process.Cycle?.Start ?? process.Rest.Point;
        double Nudged(int state) =>
            rest[state] == 0 ? Nudge * Nudge * process.Origin[state] : rest[state] * (1 + (state % 2 == 0 ? Nudge : -Nudge));
        var near = From([.. rest.Select((_, state) => Nudged(state))]);

        // Only the carriers, and what chance moves, have anything left to forget.
        var unsettled = process.Linear.Only([.. analysis.Carriers, .. process.Cycle is null ? process.Moving : []]);
        var started = unsettled with { Model = unsettled.Model.StartedAt(rest.Take(model.Symbols.Time), analysis.Carriers) };
        return (near, new RareOutbreak(started, 0, options, cancellation).SettlingTime);
    }

    private RareOutbreak From(double[] point)
    {
        var carriers = analysis.Carriers;
        var start = Enumerable.Range(0, model.Symbols.Time).Select(state => carriers.Contains(state) ? Trace : point[state]);

        // Equations that are not proportional to the carriers on their face cannot be held rare; their linear form stands in.
        var canBeHeld = Infection.IsLinearWhenRare(LateForm.WithLateEvents(analysis.Full), carriers);
        var equations = canBeHeld ? analysis.Full.Only(analysis.Full.Feeding(carriers)) : process.Early;
        var started = Late(equations) with { Model = model.StartedAt(start, carriers) };
        var dynamics = canBeHeld ? Complement.Restore(started) : started;
        return new(dynamics, RareOutbreak.Guide(process.Linear, carriers, process.Rest.Point), options, cancellation);
    }

    /// <summary>The equations with the clock set forward to when the changes that do not recur have passed.</summary>
    private Dynamics Late(Dynamics equations)
    {
        if (!process.HasTransient)
            return LateForm.WithLateEvents(equations);
        if (LateTime() is not { } late)
            return LateForm.OfAny(equations) ?? process.Unreduced;
        var time = model.Symbols.Time;
        Polynomial Shifted(Polynomial part) => part.Substitute(variable => variable == time ? Polynomial.Variable(time) + late : null);
        return LateForm.WithLateEvents(equations).MapFormulas(Shifted);
    }

    /// <summary>Null where the rates come near their late form only after the clock has run out of digits.</summary>
    private double? LateTime()
    {
        const double Near = 1e-6,
            Latest = 1e10;
        var scales = TimeScales.Of(process.Early);
        var pairs = LateForm.WithLateEvents(process.Early).Formulas.Zip(process.Unreduced.Formulas).ToList();
        var point = (double[])process.Rest.Point.Clone();
        bool IsNear(Polynomial early, Polynomial late, int regime, double time)
        {
            point[model.Symbols.Time] = 0;
            var size = Math.Min(early.Size(regime, point), late.IsZero ? double.PositiveInfinity : late.Size(regime, point));
            point[model.Symbols.Time] = time;
            return Math.Abs(early.Evaluate(regime, point) - late.Evaluate(regime, point)) <= Near * size;
        }

        var first = scales.InPeriods(Math.Max(2 * scales.Forcing.Landmarks.LastOrDefault(), 1 / scales.Typical));
        for (var time = first; time * scales.Fastest < Latest; time *= 2)
        {
            if (
                pairs.TrueForAll(pair =>
                    Enumerable.Range(0, model.Regimes).All(regime => IsNear(pair.First, pair.Second, regime, 1.3 * time))
                )
            )
                return 2 * time;
        }

        return null;
    }
}
