using Epi.Model;
using Epi.Solvers;
using Epi.Theory;

namespace Epi;

/// <summary>Measures whether a condition holds at all times: at every step, in a run that outlasts the slowest time scale.</summary>
internal sealed class RegionMeasure
{
    /// <summary>The same for a breach of which nothing is left.</summary>
    private const double PassingBreach = 1e-3;

    /// <summary>What the step alone can explain, as a share of the size.</summary>
    private const double SlightBreach = 1e-4;

    private const int Outputs = 64;

    /// <summary>The steps of the first run, and of the longest with and without chance, as multiples of the experiment's budget.</summary>
    private const double FirstShare = 1.0 / 16,
        RandomShare = 3,
        CalmShare = 10;

    /// <summary>A margin has stopped shrinking if the second half of the run takes less than this share off it.</summary>
    private const double Steady = 1e-4;

    /// <summary>A path has come to the boundary when this share of the start's margin, or of its size, is left.</summary>
    private const double Touching = 1e-6;

    /// <summary>A step eight times shorter shrinks a breach by at least this factor, if it is the step's doing.</summary>
    private const double Shrinks = 2.5;

    /// <summary>A breach by this share of the start's size is not the doing of so short a step, however large the first one was.</summary>
    private const double Gross = 0.1;

    private readonly Experiment experiment;
    private readonly Expr condition;
    private readonly Func<Dynamics, Probe> probe;
    private readonly Standing start;

    private RegionMeasure(Experiment experiment, Expr condition)
    {
        this.experiment = experiment;
        this.condition = condition;
        probe = dynamics => new MarginProbe(dynamics, condition).Probe;
        start = AtStart(experiment.Model, condition);
    }

    private double Size => experiment.Model.Start.Sum(Math.Abs);

    public static Standing AtStart(BoundModel model, Expr condition) =>
        At(model, condition, model.Model.StartRegime, model.Point(model.Start));

    /// <summary>How the condition stands at a point. A strict inequality fails there only if its sides are the same number.</summary>
    public static Standing At(BoundModel model, Expr condition, int regime, double[] point) =>
        Standing.At(model, condition, regime, point, MarginProbe.Tolerance) | Standing.At(model, condition, regime, point, 0);

    /// <summary>Whether one run of the experiment's budget shows a breach that is not the step's doing.</summary>
    public static bool IsBroken(Experiment experiment, Expr condition)
    {
        var measure = new RegionMeasure(experiment, condition);
        var run = measure.Try(experiment.TimeOf(experiment.Budget), refinement: 1, Kernel.Lanes);
        return run.Worst.Margin < 0 && measure.Confirm(run).Outcome == Outcome.Refuted;
    }

    /// <param name="experiment">The simulations.</param>
    /// <param name="condition">The condition.</param>
    /// <param name="isBrief">Whether the first short run will do, since it only checks what is known.</param>
    public static Evidence Always(Experiment experiment, Expr condition, bool isBrief = false) =>
        new RegionMeasure(experiment, condition).Measure(isBrief);

    private Evidence Measure(bool isBrief)
    {
        if (!start.Holds)
            return AtOnce();
        var wanted = Numbers.RoundDown(2 * experiment.SettlingTime);
        var longest = experiment.TimeOf(experiment.Budget * (experiment.IsRandom ? RandomShare : CalmShare));

        // Most breaches come early, and a short run finds them cheaply.
        for (
            var until = Math.Min(wanted, experiment.TimeOf(experiment.Budget * FirstShare));
            ;
            until = Math.Min(Math.Max(4 * until, wanted), longest)
        )
        {
            var run = Try(until, refinement: 1);
            var evidence = run.Worst.Margin < 0 ? Confirm(run) : Unbroken(run);
            var hasOutlasted = experiment.IsSettled(run.Trial) && run.IsSteady;
            if (evidence.Outcome != Outcome.Supported || hasOutlasted || isBrief)
                return evidence;
            if (until >= longest)
                return evidence.Doubted("but the model is too slow for that run to show where it ends");
        }
    }

    private Evidence AtOnce()
    {
        var state = Describe([.. experiment.Model.Start]);
        var paths = experiment.IsRandom ? Kernel.Lanes : 1;
        var amount = start.Margin < 0 ? $" by {Numbers.Digits(-start.Margin, 4)}" : "";
        return start.Fails
            ? Evidence.OfShare("", paths, paths, "").Decide(refuted: true, supported: false) with
            {
                Text = $"it is broken{amount} already at the start, where {state}",
            }
            : Evidence.None($"the condition has no value at t = 0, where {state}");
    }

    private Evidence Unbroken(Run run)
    {
        if (run.Doubt is { } doubt)
            return run.Evidence.Doubted(doubt);

        // A population that only tends to 0 underflows, which is no breach of a strict inequality. One that can be emptied may really be 0.
        var dynamics = experiment.Dynamics;
        var isStrict = condition.Nodes().Any(node => node is Binary { Op: BinaryOp.Less or BinaryOp.Greater } or Unary { Op: UnaryOp.Not });
        var symbols = experiment.Model.Symbols;
        var used = symbols.Dependencies([condition]);
        var named = dynamics.Moving.Where(state => state > dynamics.States || used.Contains(symbols.Variables[state]));
        return isStrict && run.Worst.Margin <= Touching * start.Margin && named.Any(dynamics.CanEmpty)
            ? run.Evidence.Doubted("but paths come to its boundary, which these equations can reach in finite time")
            : run.Evidence.Decide(refuted: false, supported: true);
    }

    /// <summary>The scheme keeps only some regions exactly, so a breach counts only once a step eight times shorter fails to shrink it.</summary>
    private Evidence Confirm(Run run)
    {
        if (run.Doubt is { } doubt)
            return run.Evidence.Doubted(doubt);
        var last = run.Worst.Margin;
        for (var refinement = 8; refinement <= 64 && last < 0; refinement *= 8)
        {
            // Without chance the breach comes again at the same time; with it, the run stays as long as can be afforded.
            var affordable = experiment.IsRandom ? experiment.TimeOf(experiment.Budget) / refinement : 0;
            var finer = Try(Math.Min(run.Trial.Until, Math.Max(1.25 * run.Worst.Time + experiment.Dt, affordable)), refinement);
            if (finer.Doubt is null && finer.Worst.Margin < Math.Max(last / Shrinks, -Gross * Size))
                return finer.Evidence.Decide(refuted: true, supported: false);
            last = finer.Worst.Margin;
        }

        // A large breach that just did not recur may have been a rare event, not the step's doing.
        var left = Math.Max(0, -last);
        var isStepError = left > 0 ? left < SlightBreach * Size : -run.Worst.Margin < PassingBreach * Size;
        var remark = $"; shorter steps leave {Numbers.Digits(left, 2)} of that{(isStepError ? ", so it is the step's error" : "")}";
        return (run.Evidence with { Text = run.Evidence.Text + remark }).Decide(refuted: false, supported: isStepError);
    }

    private Run Try(double until, int refinement)
    {
        var isLong = until * refinement > experiment.TimeOf(experiment.Budget / 2);
        return Try(
            until,
            refinement,
            paths: !experiment.IsRandom ? 1
                : isLong ? Kernel.Lanes / 4
                : Kernel.Lanes
        );
    }

    private Run Try(double until, int refinement, int paths)
    {
        var trial = new Trial(until, Outputs, paths) { Refinement = refinement, Probe = probe };
        var records = experiment.Run(trial, path => path);
        var breaches = records.ConvertAll(path => MarginProbe.Read(path.Probed![^1]));
        var broken = breaches.Count(breach => breach.Margin < 0);
        var worst = breaches.Where(breach => broken == 0 || breach.Margin < 0).MinBy(breach => breach.Margin)!;
        var evidence = Evidence.OfShare("it is broken", broken, paths, $"seen at every step up to t = {Numbers.Digits(until, 4)}");
        if (broken > 0)
            evidence = evidence with
            {
                Text =
                    $"{evidence.Text}, by {Numbers.Digits(-worst.Margin, 4)} at t = {Numbers.Digits(worst.Time, 4)}, where {Describe(worst.State)}",
            };

        // With chance the least margin always creeps down, so only the time scales can say when to stop.
        var isSteady = experiment.IsRandom || worst.Margin <= Touching * Size || !IsShrinking(records[0]);
        var doubt =
            broken > 0
                ? Doubt(records[breaches.IndexOf(worst)], worst, trial)
                : records.Zip(breaches, (path, own) => Doubt(path, own, trial)).FirstOrDefault(why => why is not null);
        return new(trial, worst, evidence, isSteady, doubt);
    }

    /// <summary>Whether the least margin still falls by much, or by however little at a pace that does not slacken.</summary>
    private bool IsShrinking(PathRecord path)
    {
        const double Slackens = 0.9;
        double After(int quarters) => MarginProbe.Read(path.Probed![quarters * Outputs / 4]).Margin;
        double[] falls = [After(1) - After(2), After(2) - After(3), After(3) - After(4)];
        var keepsPace = falls.Min() > MarginProbe.Tolerance * Size && falls[2] > Slackens * falls.Max();
        return keepsPace || falls[1] + falls[2] > Steady * After(4);
    }

    /// <summary>Why what the path shows is not to be trusted; null if it is.</summary>
    private string? Doubt(PathRecord path, Breach breach, Trial trial)
    {
        if (Underflow.Lost(experiment.Dynamics, path, trial.Until) is var (state, output) && !BrokeBefore(path, output))
            return $"but {Underflow.Words(state)}";
        return breach.Margin < 0 ? null
            : !path.IsFinite ? "but paths turned NaN or infinite"
            : double.IsNaN(breach.Margin) ? "but at times the condition has no value"
            : breach.BlindFrom < experiment.SettlingTime
                ? $"but from t = {Numbers.Digits(breach.BlindFrom, 4)} both sides are too small to compare"
            : null;
    }

    private static bool BrokeBefore(PathRecord path, int output) => MarginProbe.Read(path.Probed![output]).Margin < 0;

    private string Describe(double[] state) =>
        string.Join(", ", experiment.Model.Model.States.Zip(state, (name, value) => $"{name} = {Numbers.Digits(value, 4)}"));

    private sealed record Run(Trial Trial, Breach Worst, Evidence Evidence, bool IsSteady, string? Doubt);
}
