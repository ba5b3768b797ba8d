using Epi.Model;
using Epi.Solvers;

namespace Epi;

/// <summary>Measures the growth rate of a moment of the total of some states.</summary>
internal static class MomentMeasure
{
    /// <summary>
    /// A moment is carried by ever rarer paths, so it is measured only up to the time at which enough paths still share it.
    /// The rate is taken over the last two thirds of that time.
    /// </summary>
    /// <returns>The rate, which is marked as refuted if it plainly exceeds the ceiling.</returns>
    public static Evidence Rate(Experiment experiment, Seq<string> states, double power, double ceiling)
    {
        const int EnoughPaths = 40;
        var until = Math.Min(
            Math.Max(8 * experiment.MixingTime, 20 / experiment.Scales.Typical),
            experiment.TimeOf(experiment.Budget / 100)
        );
        var trial = new Trial(Numbers.Round(until, 2), 48, 4096) { Infected = states, Stream = 2 };
        var logs = experiment.Run(trial, path => path.LogInfected);
        (double LogMean, double[] Weights) At(int output)
        {
            var top = logs.Max(path => path[output]);
            var terms = logs.Select(path => Math.Exp(power * (path[output] - top))).ToArray();
            var mean = terms.Average();
            return (power * top + Math.Log(mean), Array.ConvertAll(terms, term => term / mean));
        }

        var last =
            3
            * Enumerable
                .Range(1, trial.Outputs / 3)
                .TakeWhile(k => trial.Paths / At(3 * k).Weights.Average(weight => weight * weight) >= EnoughPaths)
                .LastOrDefault();
        if (last == 0)
            return Evidence.None($"too few of {trial} carry the moment");
        var start = At(0);
        var early = At(last / 3);
        var late = At(last);
        var span = trial.TimeAt(last) - trial.TimeAt(last / 3);
        var spread = Moments.Of(late.Weights.Zip(early.Weights, (x, y) => (x - y) / span));
        var rate = Evidence.OfMean(
            "the moment's rate",
            spread with
            {
                Mean = (late.LogMean - early.LogMean) / span,
            },
            power * experiment.RateAllowance,
            $"{trial.Paths} paths, from t = {Numbers.Digits(trial.TimeAt(last / 3), 3)} to {Numbers.Digits(trial.TimeAt(last), 3)}"
        );

        // Before the chain has mixed, the first regime's own rate shows, and that says nothing of the limit.
        var hasMixed = trial.TimeAt(last) >= 4 * experiment.MixingTime;
        return rate.Decide(
            refuted: hasMixed && rate.Low > ceiling && late.LogMean - start.LogMean > ceiling * trial.TimeAt(last) + 3,
            supported: false
        );
    }
}
