using Epi.Model;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Inference;

/// <summary>Chooses a step by what it does to the likelihood.</summary>
internal static class Steps
{
    /// <summary>Halving the step may change a log likelihood by this: without chance, alone and in a fit; and with it.</summary>
    private const double Exact = 1e-4,
        ExactInFit = 1e-2,
        Noisy = 0.03;

    /// <summary>A change counts from so many standard errors on.</summary>
    private const double Significant = 3;

    /// <summary>No step is made so short that a path has more: without chance, and with it.</summary>
    private const double MostExactSteps = 1e6,
        MostNoisySteps = 2e4;

    /// <summary>A step that was given is reported as too coarse from this change on.</summary>
    private const double Tolerable = 0.1;

    /// <summary>Halves the step until that changes nothing that counts. Gives the last step, its result at the first point, and the last change.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="points">Where to look; null for the model's own values. A step that moves a peak changes its flanks far more than its top.</param>
    /// <param name="run">Runs the filter's repeats.</param>
    /// <param name="isGiven">Whether the user chose the step. It then stays, and its change is only measured.</param>
    public static (double Dt, Averaged Result, double Change) Choose(
        Problem problem,
        List<Vector<double>?> points,
        Func<Candidate, Averaged> run,
        bool isGiven
    )
    {
        if (!problem.HasStep)
            return (problem.Dt, run(problem.Plain(points[0], problem.Dt)), 0);
        var dt = isGiven ? problem.Dt : Math.Min(problem.Dt, problem.NaturalStep(Dynamics.Closed(problem.Bound(points[0]))));
        var shortest = problem.Data.Times[^1] / (problem.IsRandom ? MostNoisySteps : MostExactSteps);
        var harmless =
            problem.IsRandom ? Noisy
            : points[0] is null ? Exact
            : ExactInFit;
        List<Averaged> At(double step) => points.ConvertAll(point => run(problem.Plain(point, step)));
        var results = At(dt);
        while (true)
        {
            var finer = At(dt / 2);
            var change = results.Zip(finer, Change).Max();
            if (isGiven || change <= harmless)
                return (dt, results[0], change);
            dt /= 2;
            results = finer;
            if (dt < 2 * shortest)
                return (dt, results[0], change);
        }
    }

    /// <summary>0 where chance could have made it.</summary>
    private static double Change(Averaged coarse, Averaged fine)
    {
        var gap = Math.Abs(fine.LogLikelihood - coarse.LogLikelihood);
        var chance = double.Hypot(coarse.Error, fine.Error);
        return gap > (chance == 0 ? 0 : Noisy + Significant * chance) ? gap : 0;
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
