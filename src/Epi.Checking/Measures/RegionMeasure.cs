using Epi.Model;
using Epi.Solvers;
using Epi.Theory;

namespace Epi;

/// <summary>Measures whether a condition holds at all times.</summary>
internal static class RegionMeasure
{
    /// <summary>The relative error that rounding can build up along a path.</summary>
    private const double Tolerance = 1e-9;

    /// <summary>How the condition stands at the start.</summary>
    public static Standing AtStart(BoundModel model, Expr condition) =>
        Lenient(Judge.At(model, condition, model.Model.StartRegime, model.Point(model.Start), Tolerance));

    /// <summary>
    /// The scheme keeps only some regions exactly, so a breach counts only once a step eight times shorter fails to shrink it.
    /// </summary>
    public static Evidence Always(Experiment experiment, Conclusion.Always always)
    {
        var trial = new Trial(
            Math.Min(Numbers.RoundDown(2 * experiment.SettlingTime), experiment.TimeOf(experiment.Budget / 16)),
            1000,
            experiment.IsRandom ? 64 : 1
        );
        var (worst, evidence) = Try(experiment, always, trial);
        if (!worst.Standing.Fails || worst.Time == 0)
            return evidence.Decide(refuted: worst.Standing.Fails, supported: worst.Standing.Holds);
        var last = worst;
        for (var refinement = 8; refinement <= 64 && last.Standing.Fails; refinement *= 8)
        {
            var (finer, again) = Try(experiment, always, trial with { Refinement = refinement });
            if (finer.Standing.Fails && finer.Standing.Margin < last.Standing.Margin / 2.5)
                return again.Decide(refuted: true, supported: false);
            last = finer;
        }

        // A large breach that just did not recur may have been a rare event, not the step's doing.
        var (left, size) = (Math.Max(0, -last.Standing.Margin), experiment.Model.Start.Sum(Math.Abs));
        var isStepError = left > 0 ? left < 1e-4 * size : -worst.Standing.Margin < 1e-3 * size;
        return (
            evidence with
            {
                Text =
                    $"{evidence.Text}; shorter steps leave {Numbers.Digits(left, 2)} of that{(isStepError ? ", so it is the step's error" : "")}",
            }
        ).Decide(refuted: false, supported: isStepError);
    }

    /// <summary>A population that tends to 0 underflows, so touching the boundary is no breach of a strict inequality.</summary>
    private static Standing Lenient(Standing standing) => standing with { Holds = standing.Margin >= 0 };

    private static (Breach Worst, Evidence Evidence) Try(Experiment experiment, Conclusion.Always always, Trial trial)
    {
        var model = experiment.Model;
        var breaches = experiment.Run(trial, path => Worst(model, always, trial, path));
        var worst = breaches.Aggregate((x, y) => (x.Standing & y.Standing).Equals(x.Standing) ? x : y);
        var share = Evidence.OfShare(
            "it is broken",
            breaches.Count(breach => breach.Standing.Fails),
            trial.Paths,
            $"seen at {trial.Outputs} times up to t = {Numbers.Digits(trial.Until, 4)}"
        );
        var state = string.Join(", ", model.Model.States.Zip(worst.State, (name, value) => $"{name} = {Numbers.Digits(value, 4)}"));
        return (
            worst,
            worst.Standing.Holds ? share
            : !worst.Standing.Fails ? Evidence.None($"the condition has no value at t = {Numbers.Digits(worst.Time, 4)}, where {state}")
            : share with
            {
                Text =
                    $"{share.Text}, by {Numbers.Digits(-worst.Standing.Margin, 4)} {(worst.Time == 0 ? "already at the start" : $"at t = {Numbers.Digits(worst.Time, 4)}")}, where {state}",
            }
        );
    }

    private static Breach Worst(BoundModel model, Conclusion.Always always, Trial trial, PathRecord path)
    {
        var (point, worst) = (model.Point(model.Start), new Breach(new(double.PositiveInfinity, true), 0, []));
        for (var k = 0; k <= trial.Outputs && (k != 1 || !worst.Standing.Fails); k++)
        {
            for (var state = 0; state < path.States.Length; state++)
                point[state] = path.States[state][k];
            point[model.Symbols.Time] = trial.TimeAt(k);
            var standing = Lenient(Judge.At(model, always.Condition, path.Regimes[k], point, Tolerance));
            if (always.StaysPositive && path.LeftRegion)
                standing &= new Standing(point.Take(path.States.Length).Min() is < 0 and var lowest ? lowest : double.NaN, false);
            if (
                !(worst.Standing & standing).Equals(worst.Standing)
                && !(double.IsNaN(standing.Margin) && double.IsNaN(worst.Standing.Margin))
            )
                worst = new(standing, trial.TimeAt(k), point[..path.States.Length]);
        }

        return worst;
    }

    private sealed record Breach(Standing Standing, double Time, double[] State);
}
