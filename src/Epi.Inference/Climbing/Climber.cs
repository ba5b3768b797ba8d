using MathNet.Numerics.LinearAlgebra;

namespace Epi.Inference;

/// <summary>A point that a search has reached.</summary>
/// <param name="Point">Its coordinates.</param>
/// <param name="Height">The log likelihood there, with the log prior if the search counts it.</param>
/// <param name="Error">The standard error of that.</param>
internal sealed record Peak(Vector<double> Point, double Height, double Error);

/// <summary>Climbs the likelihood, or the posterior: by iterated filtering where chance is and each particle can have its own values, else by a simplex.</summary>
/// <param name="Problem">What to climb.</param>
/// <param name="Particles">Those of one run of the filter.</param>
/// <param name="HasPrior">Whether the prior counts. If not, it only bounds the search.</param>
internal sealed record Climber(Problem Problem, int Particles, bool HasPrior)
{
    /// <summary>The runs of the filter that measure a peak after a rough climb, and after a fine one.</summary>
    private const int RoughRepeats = 6,
        FineRepeats = 40;

    /// <param name="filter">The thread's.</param>
    /// <param name="start">Where to begin.</param>
    /// <param name="held">A coordinate that stays as it is, if any.</param>
    /// <param name="isFine">Whether the start is near the peak, and the peak is wanted closely.</param>
    /// <param name="chance">Its random numbers.</param>
    public Peak Climb(ParticleFilter filter, Vector<double> start, int? held, bool isFine, Chance chance)
    {
        var free = Enumerable.Range(0, start.Count).Where(k => k != held).ToList();

        // The same random numbers at every point make the surface as smooth as they can.
        var key = chance.Key();
        var reached =
            free.Count == 0 ? start
            : Problem is { IsRandom: true, Lifted: not null } ? new IteratedFiltering(this, free, chance).Climb(filter, start, isFine)
            : Simplex.Climb(point => Measure(filter, point, repeats: 1, new(key)).Height, start, free, isFine, Problem.IsRandom);
        return Measure(filter, reached, isFine ? FineRepeats : RoughRepeats, chance);
    }

    public static Vector<double> Moved(Vector<double> point, int unknown, double move) =>
        point.MapIndexed((k, at) => k == unknown ? at + move : at);

    public Peak Measure(ParticleFilter filter, Vector<double> point, Chance chance) => Measure(filter, point, FineRepeats, chance);

    public Peak Measure(ParticleFilter filter, Vector<double> point, int repeats, Chance chance)
    {
        var found = Problem.Repeat(filter, point, Particles, repeats, chance);
        return new(point, found.LogLikelihood + (HasPrior ? Problem.LogPrior(point) : 0), double.IsFinite(found.Error) ? found.Error : 1);
    }

    /// <summary>For each coordinate, the deviation of a normal law that falls as the posterior does over a distance at which that shows.</summary>
    public Vector<double> Widths(ParticleFilter filter, Vector<double> peak, Chance chance)
    {
        const double Widest = 1.5,
            ClearFall = 2,
            Shrink = 2.5;
        const int MostTries = 16,
            Repeats = 3;
        var top = Measure(filter, peak, Repeats, chance).Height;
        double Width(int unknown)
        {
            double FallAt(double move) => top - Measure(filter, Moved(peak, unknown, move), Repeats, chance).Height;
            var distance = 2 * Widest;
            for (var tries = 0; tries < MostTries && Math.Min(FallAt(distance), FallAt(-distance)) > ClearFall * Shrink; tries++)
                distance /= Shrink;
            return distance / Math.Sqrt(2 * ClearFall);
        }

        return peak.MapIndexed((unknown, _) => Width(unknown));
    }
}
