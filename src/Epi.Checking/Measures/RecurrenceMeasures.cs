using Epi.Model;
using Epi.Solvers;
using Epi.Theory;

namespace Epi;

/// <summary>Measures the levels that a persistent disease keeps crossing, and its returns.</summary>
internal static class RecurrenceMeasures
{
    /// <summary>The splitting's relative error in a level, at a tenth of the fastest time scale.</summary>
    private const double StepError = 1e-2;

    /// <summary>A crossing that a finite run does not see may just be rare. So only a state that has come to rest refutes.</summary>
    public static Evidence Revisits(Experiment experiment, Conclusion.Revisits visit)
    {
        var (run, state, sign) = (experiment.LongRun(), experiment.IndexOf(visit.State), visit.Above ? 1 : -1);
        var tolerance = experiment.IsRandom ? 0 : StepError * visit.Level;
        var crossed = run.Paths.Count(path =>
            path.States[state].Skip(LongRun.Outputs / 2).Any(value => sign * (value - visit.Level) >= -tolerance)
        );
        var share = Evidence.OfShare(
            $"{visit.State} was at or {(visit.Above ? "above" : "below")} {Numbers.Digits(visit.Level, 4)} in the second half",
            crossed,
            run.Paths.Count,
            $"to t = {Numbers.Digits(run.Trial.Until, 4)}"
        );
        var isAtRest = run.Fate == Fate.DiesOut || (run.Fate == Fate.Persists && !experiment.IsRandom);
        return share.Decide(refuted: crossed == 0 && isAtRest, supported: run.Fate != Fate.Unclear && share.Estimate >= 0.9);
    }

    /// <summary>
    /// Compares the follower over the last quarter of a run, seen at every step, with the leader's extremes over the second half.
    /// </summary>
    public static Evidence Follows(Experiment experiment, Conclusion.Follows follows)
    {
        var steps = 4 * (int)Math.Clamp(10 / follows.Rate / experiment.Dt, 64, 2048);
        var trial = new Trial(steps * experiment.Dt, steps, 64) { Stream = 3 };
        var (follower, leader, memory) = (
            experiment.IndexOf(follows.Follower),
            experiment.IndexOf(follows.Leader),
            Math.Exp(-follows.Rate * trial.Until / 4)
        );
        var broken = experiment
            .Run(trial, path =>
            {
                var (led, followed) = (path.States[leader][(steps / 2)..], path.States[follower][(3 * steps / 4)..]);
                var (floor, ceiling) = (
                    follows.Lower * led.Min() * (1 - memory),
                    follows.Upper * led.Max() + path.States[follower][steps / 2] * memory
                );
                return followed.Min() < floor * (1 - StepError) - 1e-30 || followed.Max() > ceiling * (1 + StepError) + 1e-30;
            })
            .Count(breach => breach);
        return Evidence
            .OfShare($"{follows.Follower} left its bounds", broken, trial.Paths, $"to t = {Numbers.Digits(trial.Until, 4)}")
            .Decide(refuted: broken > 0, supported: memory < 0.1);
    }

    public static Evidence Returns(Experiment experiment, Conclusion.Returns returns)
    {
        var (run, states) = (experiment.LongRun(), returns.States.Select(experiment.IndexOf).ToList());
        var trial = new Trial(2 * run.Trial.Until, 2048) { Start = returns.Outside, Stream = 4 };
        var times = experiment.Run(trial, path =>
            Enumerable
                .Range(0, trial.Outputs + 1)
                .Where(k => states.TrueForAll(state => Math.Abs(path.States[state][k] - 0.5) < 0.5 - returns.Edge))
                .Select(trial.TimeAt)
                .FirstOrDefault(double.NaN)
        );
        var returned = times.FindAll(double.IsFinite);
        var goal = $"{string.Join(" and ", returns.States)} inside ({Numbers.Short(returns.Edge)}, {Numbers.Short(1 - returns.Edge)})";
        return returned.Count == trial.Paths
            ? Evidence
                .OfMean($"the mean time to bring {goal}", Moments.Of(returned), trial.TimeAt(1), $"all of {trial}")
                .Decide(refuted: false, supported: true)
            : Evidence
                .OfShare($"{goal} was reached", returned.Count, trial.Paths, $"to t = {Numbers.Digits(trial.Until, 4)}")
                .Decide(refuted: run.Fate == Fate.DiesOut, supported: false);
    }
}
