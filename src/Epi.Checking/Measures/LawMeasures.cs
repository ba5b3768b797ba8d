using Epi.Model;
using Epi.Solvers;
using Epi.Theory;
using MathNet.Numerics;

namespace Epi;

/// <summary>Measures stationary laws by the Kolmogorov–Smirnov distance.</summary>
internal static class LawMeasures
{
    /// <summary>The step's share of a distance between laws.</summary>
    private const double StepError = 0.01;

    public static Evidence OneLaw(Experiment experiment, Conclusion.OneLaw law)
    {
        var trial = new Trial(experiment.LongRun().Trial.Until, 2, 512) { Stream = 5 };
        var (own, other) = (
            experiment.Run(trial, path => path),
            experiment.Run(trial with { Start = law.OtherStart, Stream = 6 }, path => path)
        );
        double Apart(Func<PathRecord, double> value)
        {
            double[] sorted = [.. other.Select(value).Order()];
            return Distance(own.Select(value), x => (double)sorted.Count(y => y <= x) / sorted.Length);
        }

        var infected = Infection.Declared(experiment.Model);
        var distance = Enumerable
            .Range(0, experiment.Dynamics.States)
            .Except(infected)
            .Select(state => Apart(path => path.States[state][2]))
            .Append(Apart(path => path.LogInfected[2]))
            .Max();
        var evidence = Measured(
            "the largest distance between the laws reached from two starts",
            distance,
            Radius(trial.Paths / 2, experiment.Dynamics.States),
            trial
        );

        // Laws that still differ may only be slow to meet, unless the gap between them has stopped closing.
        double Gap(int output) => Math.Abs(own.Average(path => path.LogInfected[output]) - other.Average(path => path.LogInfected[output]));
        var fate = experiment.LongRun().Fate;
        return evidence.Decide(
            refuted: fate == Fate.DiesOut || (fate == Fate.Persists && evidence.Low > 0 && Gap(2) > 0.9 * Gap(1)),
            supported: fate == Fate.Persists && evidence.Low <= 0
        );
    }

    public static Evidence InverseGamma(Experiment experiment, Conclusion.InverseGamma law)
    {
        var until = Numbers.Round(20 / law.Rate, 2);
        if (until > experiment.TimeOf(experiment.Budget / 16))
            return Evidence.None($"{law.State} settles too slowly to be simulated to its stationary law");
        var (trial, state) = (new Trial(until, 1, 4096) { Stream = 7 }, experiment.IndexOf(law.State));
        var distance = Distance(experiment.Run(trial, path => path.States[state][^1]), x =>
            SpecialFunctions.GammaUpperRegularized(law.Shape, law.Scale / x)
        );
        var evidence = Measured(
            $"the distance between the law of {law.State} and the inverse-gamma",
            distance,
            Radius(trial.Paths, 1) + StepError,
            trial
        );
        return evidence.Decide(refuted: evidence.Low > 0, supported: evidence.Low <= 0);
    }

    /// <summary>The Dvoretzky–Kiefer–Wolfowitz bound, exceeded by chance in any of the comparisons less than once in 10⁴.</summary>
    private static double Radius(int samples, int comparisons) => Math.Sqrt(Math.Log(2e4 * comparisons) / (2 * samples));

    private static double Distance(IEnumerable<double> sample, Func<double, double> distribution)
    {
        double[] sorted = [.. sample.Order()];
        return sorted
            .Index()
            .GroupBy(entry => entry.Item)
            .Max(tied => Math.Abs(distribution(tied.Key) - (tied.Last().Index + 1.0) / sorted.Length));
    }

    private static Evidence Measured(string what, double distance, double radius, Trial trial) =>
        new(
            Outcome.Inconclusive,
            distance,
            distance - radius,
            distance + radius,
            $"{what} is {Numbers.Digits(distance, 2)}, where chance allows {Numbers.Digits(radius, 2)} ({trial})"
        );
}
