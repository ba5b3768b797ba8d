using Epi.Model;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Inference;

/// <summary>A look over the priors, and rough climbs from the best places.</summary>
internal static class Exploration
{
    public const int ClimbParticles = 512;

    private const int Climbs = 6,
        LooksForEachUnknown = 40,
        MostLooks = 400;

    /// <summary>The particles of a look. They, and those of a climb, grow by the factor while nothing reaches the end of the data.</summary>
    private const int LookParticles = 128,
        Growth = 5,
        Attempts = 3;

    /// <summary>A look goes no further out in a coordinate, where a vague prior would leave a search on a plateau.</summary>
    private const double FarthestLook = 10;

    /// <summary>Where the climbs ended, the highest first.</summary>
    /// <exception cref="EpiException">No values were found at which the data are possible.</exception>
    public static ImmutableArray<Peak> Peaks(Problem problem, int? particles, bool hasPrior, Crew crew, Chance chance)
    {
        var own = problem.Given.Map(given => double.IsNaN(given) ? 0 : Math.Clamp(given, -FarthestLook, FarthestLook));
        Vector<double> Place(int look, Chance drawn) =>
            look == 0 ? own
            : look % 3 == 0 ? own + drawn.Normals(own.Count)
            : own.MapIndexed((k, _) => Look(problem.Priors[k], drawn));
        for (var attempt = 0; ; attempt++)
        {
            var effort = (int)Math.Pow(Growth, attempt);
            var looks = crew.Each(Math.Min(MostLooks, LooksForEachUnknown * own.Count) * (problem.IsRandom ? 1 : effort), (look, filter) =>
            {
                var drawn = chance.For(2 * attempt).For(look);
                var point = Place(look, drawn);
                return (Point: point, Found: problem.Filter(filter, point, LookParticles * effort, drawn));
            });

            // The model's own values are always a start. Of places that fail, the one that gets furthest is the best.
            var ranked = looks
                .OrderByDescending(look => look.Found.LogLikelihood + (hasPrior ? problem.LogPrior(look.Point) : 0))
                .ThenByDescending(look => (look.Found.Failure?.Row, look.Found.Work > 0))
                .ToList();
            var starts = Apart([.. ranked.Take(looks.Length / 4).Select(look => look.Point).Prepend(own).Distinct()], kept: Climbs / 2);
            var climber = new Climber(problem, particles ?? ClimbParticles * effort, hasPrior);
            var peaks = crew.Each(starts.Count, (k, filter) =>
                climber.Climb(filter, starts[k], held: null, isFine: false, chance.For(2 * attempt + 1).For(k))
            );
            var best = crew.One(filter => climber.Measure(filter, ranked[0].Point, repeats: 4, chance.For(-1 - attempt)));
            ImmutableArray<Peak> found =
            [
                .. peaks.Append(best).Where(peak => double.IsFinite(peak.Height)).OrderByDescending(peak => peak.Height).Take(Climbs),
            ];
            if (!found.IsEmpty)
                return OffPlateau(climber, found, crew, chance.For(2 * Attempts));
            if (attempt == Attempts - 1)
                throw new EpiException(
                    Codes.NoFit,
                    $"no values were found at which the model gives the data. {ranked[0].Found.Failure?.In(problem.Data)}",
                    "check the priors and the starts; a law with more spread, such as negbin, forgives more"
                );
        }
    }

    /// <summary>The first places, and then each time the one that is furthest from all that are taken, so that other peaks get their turn.</summary>
    public static List<Vector<double>> Apart(List<Vector<double>> places, int kept)
    {
        var starts = places[..Math.Min(places.Count, kept)];
        while (starts.Count < Math.Min(Climbs, places.Count))
            starts.Add(places.MaxBy(place => starts.Min(start => (start - place).L2Norm()))!);
        return starts;
    }

    private static double Look(Prior prior, Chance chance) => Math.Clamp(prior.Draw(chance), -FarthestLook, FarthestLook);

    /// <summary>
    /// Where some unknowns have no effect, as the time of a change whose size is 0, a climb stops on a plateau. So those are drawn afresh
    /// with the others kept, and the best such places are climbed from, for as long as that leads higher.
    /// </summary>
    private static ImmutableArray<Peak> OffPlateau(Climber climber, ImmutableArray<Peak> peaks, Crew crew, Chance chance)
    {
        const int Rounds = 3,
            Looks = 100;
        const double Flat = 1;
        for (var round = 0; round < Rounds; round++)
        {
            var top = peaks[0];
            var drawn = chance.For(round);
            var isFlat = crew.Each(top.Point.Count, (unknown, filter) =>
            {
                var bare = climber with { HasPrior = false };
                double At(double move) =>
                    bare.Measure(filter, Climber.Moved(top.Point, unknown, move), repeats: 2, drawn.For(0).For(unknown)).Height;
                return At(0) - Math.Min(At(-1), At(1)) < Flat;
            });
            if (!isFlat.Contains(true))
                break;
            var looks = crew.Each(Looks, (look, filter) =>
            {
                var own = drawn.For(1).For(look);
                var point = top.Point.MapIndexed((k, at) => isFlat[k] ? Look(climber.Problem.Priors[k], own) : at);
                return climber.Measure(filter, point, repeats: 1, own);
            });
            var starts = Apart(
                [.. looks.OrderByDescending(look => look.Height).Take(Looks / 2).Select(look => look.Point)],
                kept: Climbs / 2
            );
            var reached = crew.Each(starts.Count, (k, filter) =>
                climber.Climb(filter, starts[k], held: null, isFine: false, drawn.For(2).For(k))
            );
            if (!(reached.Max(peak => peak.Height) > top.Height + Flat))
                break;
            peaks = [.. peaks.Concat(reached).OrderByDescending(peak => peak.Height).Take(Climbs)];
        }

        return peaks;
    }
}
