using Epi.Model;
using Epi.Solvers;
using Epi.Theory;

namespace Epi;

/// <summary>Measures the stability of the disease-free state, in probability and in moments.</summary>
internal static class StabilityMeasures
{
    public static Evidence StaysSmall(Experiment experiment, Conclusion.StaysSmall small)
    {
        const double Edge = 1e-3;
        var trial = new Trial(experiment.LongRun(small.States).Trial.Until, 1024, 256)
        {
            Infected = small.States,
            Start = small.NearStart,
            Stream = 1,
        };
        var escapes = experiment.Run(trial, path => !(path.LogInfected.Max() < Math.Log(Edge))).Count(escaped => escaped);
        var start = small.States.Sum(state => small.NearStart[experiment.IndexOf(state)]);
        var share = Evidence.OfShare(
            $"from {Numbers.Short(start)}, {string.Join(" + ", small.States)} passed {Numbers.Short(Edge)}",
            escapes,
            trial.Paths,
            $"to t = {Numbers.Digits(trial.Until, 4)}"
        );

        // Near the threshold even a stable state is often left, so escapes refute only where the disease then stays.
        return share.Decide(
            refuted: share.Low > 0.5 && experiment.LongRun(small.States).Fate == Fate.Persists,
            supported: share.High < 0.1
        );
    }

    /// <summary>
    /// A moment is carried by ever rarer paths, so it is measured only up to the time at which enough paths still share it.
    /// The rate is taken over the last two thirds of that time.
    /// </summary>
    public static Evidence MomentRate(Experiment experiment, Conclusion.MomentRateAtMost moment)
    {
        const int EnoughPaths = 40;
        var until = Math.Min(
            Math.Max(8 * experiment.MixingTime, 20 / experiment.Scales.Typical),
            experiment.TimeOf(experiment.Budget / 100)
        );
        var trial = new Trial(Numbers.Round(until, 2), 48, 4096) { Infected = moment.States, Stream = 2 };
        var logs = experiment.Run(trial, path => path.LogInfected);
        (double LogMean, double[] Weights) At(int output)
        {
            var top = logs.Max(path => path[output]);
            var terms = logs.Select(path => Math.Exp(moment.Power * (path[output] - top))).ToArray();
            var mean = terms.Average();
            return (moment.Power * top + Math.Log(mean), Array.ConvertAll(terms, term => term / mean));
        }

        var last =
            3
            * Enumerable
                .Range(1, trial.Outputs / 3)
                .TakeWhile(k => trial.Paths / At(3 * k).Weights.Average(weight => weight * weight) >= EnoughPaths)
                .LastOrDefault();
        if (last == 0)
            return Evidence.None($"too few of {trial} carry the moment");
        var (start, early, late) = (At(0), At(last / 3), At(last));
        var span = trial.TimeAt(last) - trial.TimeAt(last / 3);
        var spread = Moments.Of(late.Weights.Zip(early.Weights, (x, y) => (x - y) / span));
        var rate = Evidence.OfMean(
            "the moment's rate",
            spread with
            {
                Mean = (late.LogMean - early.LogMean) / span,
            },
            moment.Power * experiment.RateAllowance,
            $"{trial.Paths} paths, from t = {Numbers.Digits(trial.TimeAt(last / 3), 3)} to {Numbers.Digits(trial.TimeAt(last), 3)}"
        );

        // Before the chain has mixed, the first regime's own rate shows, and that says nothing of the limit.
        var hasMixed = trial.TimeAt(last) >= 4 * experiment.MixingTime;
        return rate.Decide(
            refuted: hasMixed && rate.Low > moment.Bound && late.LogMean - start.LogMean > moment.Bound * trial.TimeAt(last) + 3,
            supported: hasMixed && rate.High <= moment.Bound
        );
    }
}
