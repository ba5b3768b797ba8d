using Epi.Model;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Epi.Inference;

/// <summary>The library's Nelder–Mead search. A simplex can collapse early, so it is started afresh until that gains nothing.</summary>
internal static class Simplex
{
    /// <summary>The gain in the log likelihood at which a rough search ends, and a fine one. With chance, neither can go far below 1.</summary>
    private const double Rough = 1e-2,
        Fine = 1e-7,
        Noisy = 0.2;

    private const int StepsForEachUnknown = 150,
        NoisyStepsForEachUnknown = 25,
        MostRestarts = 8;

    /// <summary>The depth of an impossible point. The library takes differences, so it must be finite.</summary>
    private const double Abyss = 1e100;

    public static Vector<double> Climb(Func<Vector<double>, double> height, Vector<double> start, List<int> free, bool isFine, bool isNoisy)
    {
        var best = (Point: start, Height: height(start));
        var tolerance =
            isNoisy ? Noisy
            : isFine ? Fine
            : Rough;
        var steps = free.Count * (isNoisy ? NoisyStepsForEachUnknown : StepsForEachUnknown);
        for (var restart = 0; restart < MostRestarts; restart++)
        {
            var (origin, before) = best;

            // The library's tolerance is relative, so the depth is counted from a level that makes it about 1 at the start.
            var level = double.IsFinite(before) ? before + 1 : 0;
            double Depth(Vector<double> moves)
            {
                var point = origin.Clone();
                foreach (var (move, k) in moves.Zip(free))
                    point[k] = Math.Clamp(origin[k] + move, -Prior.Reach, Prior.Reach);
                var found = height(point);
                if (found > best.Height)
                    best = (point, found);
                return Math.Min(Abyss, level - found);
            }

            // Sides that differ from one start to the next cannot keep straddling the peak at equal heights.
            var side = (isFine ? 0.1 : 0.7) / (restart % 2 == 0 ? 1 : -3);
            try
            {
                NelderMeadSimplex.Minimum(
                    ObjectiveFunction.Value(Depth),
                    Vector<double>.Build.Dense(free.Count),
                    Vector<double>.Build.Dense(free.Count, side),
                    tolerance / 10,
                    steps
                );
            }
            catch (MaximumIterationsException)
            {
                // The best point so far is kept, and the next start goes on from it.
            }

            if (restart > 0 && !(best.Height - before > tolerance))
                break;
        }

        return best.Point;
    }
}
