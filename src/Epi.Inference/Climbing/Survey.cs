using Epi.Model;
using Epi.Solvers;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Inference;

/// <summary>
/// What every fit begins with: an <see cref="Exploration"/>, and then the choice of the step and of the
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

    private const int Repeats = 16;

    /// <summary>The step is judged only where the log likelihood is within this of the peak.</summary>
    private const double Plausible = 6;

    /// <exception cref="EpiException">No values were found at which the data are possible.</exception>
    public static Survey Of(Problem problem, FitOptions options, bool hasPrior, Crew crew, Chance chance)
    {
        var peaks = Exploration.Peaks(problem, options.Particles, hasPrior, crew, chance.For(0));
        var top = peaks[0].Point;
        var particles = options.Particles ?? crew.One(filter => ParticlesFor(problem, filter, top, Kernel.Lanes, chance.For(1)));
        var measuring = Math.Max(particles, Exploration.ClimbParticles);
        var rounds = 0;
        Averaged Run(Candidate candidate)
        {
            var round = chance.For(2).For(rounds++);
            var (repeats, each) = problem.IsRandom ? (Repeats, measuring) : (1, 1);
            return new(crew.Each(repeats, (k, filter) => filter.Run(candidate, problem.Data, each, round.For(k))));
        }

        var flanks = problem.HasStep ? crew.One(filter => Flanks(new(problem, particles, hasPrior), filter, top, chance.For(3))) : [];
        var (dt, plain, change) = Steps.Choose(problem, [top, .. flanks], Run, isGiven: options.Dt is not null);
        var refined = dt == problem.Dt ? problem : problem.WithStep(dt);

        // With its unknowns as states, the model is solved by other sub-steps. It is held against the model as it was typed.
        var lifted = refined.Lifted is null ? plain : Run(refined.At(top));
        if (!Agree(lifted, plain, problem.IsRandom ? 0 : change))
            return Of(problem.Unlifted(), options, hasPrior, crew, chance);

        // Heights are compared with later ones, so they must be those of the same step.
        var measure = new Climber(refined, measuring, hasPrior);
        if (refined != problem)
            peaks =
            [
                .. crew.Each(peaks.Length, (k, filter) => measure.Measure(filter, peaks[k].Point, Repeats, chance.For(4).For(k)))
                    .OrderByDescending(peak => peak.Height),
            ];
        var work = plain.Runs.Average(run => run.Work) * (problem.IsRandom ? (double)particles / measuring : 1);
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
            select Climber.Moved(top, unknown, side * widths[unknown]);
        var lowest = climber.Measure(filter, top, Repeats, chance).Height - Plausible;
        return [.. flanks.Where(flank => climber.Measure(filter, flank, repeats: 2, chance).Height > lowest)];
    }

    private static bool Agree(Averaged one, Averaged other, double stepChange)
    {
        const double Slack = 0.02,
            Errors = 5;
        var allowed = Slack + Errors * (stepChange + double.Hypot(one.Error, other.Error));
        return one.Failure is null == other.Failure is null && !(Math.Abs(one.LogLikelihood - other.LogLikelihood) > allowed);
    }
}
