using Epi.Model;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Inference;

/// <summary>Chooses a step by what it does to the likelihood.</summary>
internal static class Steps
{
    /// <summary>Halving the step may change a log likelihood by this: without chance, alone and in a fit; and with it.</summary>
    private const double Exact = 1e-4,
        ExactInFit = 1e-3,
        Noisy = 0.03;

    /// <summary>A change counts from so many standard errors on.</summary>
    private const double Significant = 3;

    /// <summary>No step is made so short that a path has more: without chance, and with it.</summary>
    private const double MostExactSteps = 1e6,
        MostNoisySteps = 2e4;

    /// <summary>A step that was given is reported as too coarse from this change on.</summary>
    private const double Tolerable = 0.1;

    /// <summary>Halves the step until that changes nothing that counts, and gives the last step with its result and the last change.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="point">The values; null for the model's own.</param>
    /// <param name="run">Runs the filter's repeats.</param>
    /// <param name="isGiven">Whether the user chose the step. It then stays, and its change is only measured.</param>
    /// <param name="isForFit">A fit allows more without chance. With it, a fit can afford to measure a given step.</param>
    public static (double Dt, Averaged Result, double Change) Choose(
        Problem problem,
        Vector<double>? point,
        Func<Candidate, Averaged> run,
        bool isGiven,
        bool isForFit
    )
    {
        var dt =
            isGiven || !problem.HasStep ? problem.Dt : Math.Min(problem.Dt, problem.NaturalStep(Dynamics.Closed(problem.Bound(point))));
        var result = run(problem.Plain(point, dt));
        if (!problem.HasStep || (isGiven && problem.IsRandom && !isForFit))
            return (dt, result, 0);
        var shortest = problem.Data.Times[^1] / (problem.IsRandom ? MostNoisySteps : MostExactSteps);
        while (true)
        {
            var finer = run(problem.Plain(point, dt / 2));
            var change = finer.LogLikelihood == result.LogLikelihood ? 0 : Math.Abs(finer.LogLikelihood - result.LogLikelihood);
            var allowed =
                problem.IsRandom ? Noisy + Significant * double.Hypot(result.Error, finer.Error)
                : isForFit ? ExactInFit
                : Exact;
            var counts = change > allowed;
            if (isGiven || !counts)
                return (dt, result, problem.IsRandom && !counts ? 0 : change);
            dt /= 2;
            result = finer;
            if (dt < 2 * shortest)
                return (dt, result, change);
        }
    }

    public static IEnumerable<Remark> Remarks(double dt, double change) =>
        change > Tolerable
            ?
            [
                Remark.Warning(
                    $"Halving the step dt = {Numbers.Short(dt)} changes the log likelihood by {Numbers.Digits(change, 2)}. The result is then that of the step, not of the model in continuous time. Choose a shorter one."
                ),
            ]
            : [];
}
