using Epi.Model;
using Epi.Solvers;

namespace Epi;

/// <summary>What a reader of a simulation must know. A note with a code is a warning: the numbers may not be the model's.</summary>
internal static class RunNotes
{
    /// <summary>The states' total must have grown by the first factor in the run, and by the second in its second half.</summary>
    private const double Runaway = 1e6,
        StillRising = 100;

    public static IEnumerable<(string? Code, string Text)> Of(Simulation run)
    {
        if (run.LeftDomain > run.Failed)
        {
            var advice =
                run.Options.Scheme == Scheme.Positive
                    ? "The equations themselves allow this."
                    : "The positive scheme avoids this where the equations do.";
            yield return (
                null,
                $"{run.LeftDomain - run.Failed} of {run.Paths} paths went negative. They are kept in the summaries, which therefore do not describe a population. {advice}"
            );
        }

        if (run.Failed > 0)
            yield return (
                Codes.FailedPaths,
                $"{run.Failed} of {run.Paths} paths failed: they turned NaN or infinite. The summaries end at the first failure, since the surviving paths are no fair sample."
            );
        else if (Growing(run) is { } state)
            yield return (
                Codes.Unbounded,
                $"{state} appears to grow without bound: its mean has reached {Numbers.Digits(run.States[state].Mean[^1], 3)}."
            );
        if (run.StepError > StepError.Tolerable)
            yield return (
                Codes.StepError,
                $"The step dt = {Numbers.Short(run.Options.Dt!.Value)} {Harm(run.StepError)}. Choose a shorter one."
            );
        if (run.Emptied > 0)
            yield return (
                null,
                $"In {run.Emptied} of {run.Paths} paths no infection is left at all. They have no slope and are left out of the exponent."
            );
        foreach (var (name, outcome) in run.Outcomes.Where(each => each.Value.Reached < 1))
            yield return (
                null,
                $"{name} has no value on {run.Paths - outcome.Sample.Count} of {run.Paths} paths by t = {Numbers.Short(run.Options.Until)}. Its summary is of the others alone."
            );
        if (run.Options.Scheme == Scheme.Leap && double.IsNaN(run.StepError))
            yield return (
                null,
                "A leap has an error of the order of dt, which chance hid in a short pilot run. The exact scheme has none."
            );
        if (run.Header.OrderNote is { } order)
            yield return (null, order);
        foreach (var failure in run.Failures)
            yield return (null, Describe(failure, run.Header.States));
    }

    private static string Harm(double error) =>
        double.IsFinite(error)
            ? $"causes an error of about {Numbers.Short(Numbers.Round(100 * error, 2))}% in the means"
            : "makes paths fail that a shorter one keeps finite";

    private static string? Growing(Simulation run)
    {
        double Total(Index time) => run.States.Values.Sum(state => Math.Abs(state.Mean[time]));
        var isRunaway = Total(^1) > Runaway * Total(0) && Total(^1) > StillRising * Total((run.Times.Count - 1) / 2) && Total(0) > 0;
        return isRunaway ? run.States.MaxBy(state => Math.Abs(state.Value.Mean[^1])).Key : null;
    }

    private static string Describe(PathFailure failure, ImmutableArray<string> states)
    {
        var values = states.Zip(failure.LastFinite.Values, (name, value) => $"{name} = {Numbers.Short(value)}");
        return $"{failure}; at t = {Numbers.Short(failure.LastFinite.Time)}, {string.Join(", ", values)}.";
    }
}
