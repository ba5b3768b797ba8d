using Epi.Model;
using Epi.Solvers;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Inference;

/// <summary>
/// What every fit begins with: a look over the priors, rough climbs from the best places, and then the choice of the step and of the
/// number of particles at the highest peak.
/// </summary>
/// <param name="Problem">The problem at that step.</param>
/// <param name="Peaks">Where each climb ended, the highest first.</param>
/// <param name="Particles">So many give the log likelihood a variance of about 1 there.</param>
/// <param name="Work">That of one run of the filter with them.</param>
/// <param name="Remarks">What the reader must know.</param>
internal sealed record Survey(Problem Problem, ImmutableArray<Peak> Peaks, int Particles, double Work, ImmutableArray<Remark> Remarks)
{
    /// <summary>Epi chooses no more particles than this for one run of the filter.</summary>
    public const int MostParticles = 16_384;

    private const int Climbs = 6,
        LooksForEachUnknown = 40,
        MostLooks = 400;

    /// <summary>The particles of a look and of a rough climb. Both grow by the factor while nothing reaches the end of the data.</summary>
    private const int LookParticles = 128,
        ClimbParticles = 512,
        Growth = 5,
        Attempts = 3;

    /// <summary>A look goes no further out in a coordinate, where a vague prior would leave a search on a plateau.</summary>
    private const double FarthestLook = 10;

    private const int Repeats = 16;

    /// <summary>The step is judged only where the log likelihood is within this of the peak.</summary>
    private const double Plausible = 6;

    /// <exception cref="EpiException">No values were found at which the data are possible.</exception>
    public static Survey Of(Problem problem, FitOptions options, bool hasPrior, Crew crew, Chance chance)
    {
        var peaks = Explore(problem, options.Particles, hasPrior, crew, chance.For(0));
        var top = peaks[0].Point;
        var particles = options.Particles ?? crew.One(filter => ParticlesFor(problem, filter, top, Kernel.Lanes, chance.For(1)));
        var rounds = 0;
        Averaged Run(Candidate candidate)
        {
            var round = chance.For(2).For(rounds++);
            var (repeats, each) = problem.IsRandom ? (Repeats, Math.Max(particles, ClimbParticles)) : (1, 1);
            return new(crew.Each(repeats, (k, filter) => filter.Run(candidate, problem.Data, each, round.For(k))));
        }

        var flanks = problem.HasStep ? crew.One(filter => Flanks(new(problem, particles, hasPrior), filter, top, chance.For(3))) : [];
        var (dt, plain, change) = Steps.Choose(problem, [top, .. flanks], Run, isGiven: options.Dt is not null);
        var refined = dt == problem.Dt ? problem : problem.WithStep(dt);

        // With its unknowns as states, the model is solved by other sub-steps. It is held against the model as it was typed.
        var lifted = refined.Lifted is null ? plain : Run(refined.At(top));
        if (!Agree(lifted, plain, problem.IsRandom ? 0 : change))
            return Of(problem.Unlifted(), options, hasPrior, crew, chance);
        var work = plain.Runs.Average(run => run.Work) * (problem.IsRandom ? (double)particles / Math.Max(particles, ClimbParticles) : 1);
        return new(
            refined,
            peaks,
            particles,
            work,
            [.. Steps.Remarks(dt, change), .. Remark.OnLost(plain.Runs.Average(run => run.Lost)), .. Remark.OnData(problem)]
        );
    }

    /// <summary>
    /// Whole blocks of particles that give the log likelihood a variance of about 1, at which particle MCMC does best for its cost. The
    /// variance falls as one over their number, but only once it is small, so it is measured again after each rise.
    /// </summary>
    public static int ParticlesFor(Problem problem, ParticleFilter filter, Vector<double> point, int particles, Chance chance)
    {
        const double Sought = 1,
            Enough = 1.3,
            MostRise = 4;
        while (
            problem.IsRandom
            && particles < MostParticles
            && problem.Repeat(filter, point, particles, 2 * Repeats, chance).Variance is > Enough and var variance
        )
        {
            var blocks = Math.Ceiling(particles * Math.Min(MostRise, variance / Sought) / Kernel.Lanes);
            particles = (int)Math.Min(MostParticles, blocks * Kernel.Lanes);
        }

        return problem.IsRandom ? particles : 1;
    }

    /// <summary>Points about one deviation from the peak, in each of the first few coordinates, at which the data are possible.</summary>
    private static List<Vector<double>> Flanks(Climber climber, ParticleFilter filter, Vector<double> top, Chance chance)
    {
        const int MostCoordinates = 4;
        var widths = climber.Widths(filter, top, chance);
        var flanks =
            from unknown in Enumerable.Range(0, Math.Min(MostCoordinates, top.Count))
            from side in (int[])[-1, 1]
            select top.MapIndexed((k, at) => k == unknown ? at + side * widths[k] : at);
        var lowest = climber.Measure(filter, top, Repeats, chance).Height - Plausible;
        return [.. flanks.Where(flank => climber.Measure(filter, flank, repeats: 2, chance).Height > lowest)];
    }

    /// <summary>The first places, and then each time the one that is furthest from all that are taken, so that other peaks get their turn.</summary>
    public static List<Vector<double>> Apart(List<Vector<double>> places, int kept)
    {
        var starts = places[..Math.Min(places.Count, kept)];
        while (starts.Count < Math.Min(Climbs, places.Count))
            starts.Add(places.MaxBy(place => starts.Min(start => (start - place).L2Norm()))!);
        return starts;
    }

    private static bool Agree(Averaged one, Averaged other, double stepChange)
    {
        const double Slack = 0.02,
            Errors = 5;
        var allowed = Slack + Errors * (stepChange + double.Hypot(one.Error, other.Error));
        return one.Failure is null == other.Failure is null && !(Math.Abs(one.LogLikelihood - other.LogLikelihood) > allowed);
    }

    private static ImmutableArray<Peak> Explore(Problem problem, int? particles, bool hasPrior, Crew crew, Chance chance)
    {
        var own = problem.Given.Map(given => double.IsNaN(given) ? 0 : Math.Clamp(given, -FarthestLook, FarthestLook));
        Vector<double> Place(int look, Chance drawn) =>
            look == 0 ? own
            : look % 3 == 0 ? own + drawn.Normals(own.Count)
            : own.MapIndexed((k, _) => Math.Clamp(problem.Priors[k].Draw(drawn), -FarthestLook, FarthestLook));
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
                return found;
            if (attempt == Attempts - 1)
                throw new EpiException(
                    Codes.NoFit,
                    $"no values were found at which the model gives the data. {ranked[0].Found.Failure?.In(problem.Data)}",
                    "check the priors and the starts; a law with more spread, such as negbin, forgives more"
                );
        }
    }
}
