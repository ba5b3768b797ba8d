using Epi.Inference;
using Epi.Model;

namespace Epi;

/// <summary>The likelihood of the data at the model's own values.</summary>
public sealed class Likelihood
{
    /// <summary>The repeats, unless they would be too small or too large.</summary>
    private const int Repeats = 10,
        FewestInOne = 100;

    /// <summary>The particles begin here, and grow by a factor until the error is small or the work is large.</summary>
    private const int FirstParticles = 10_000,
        Growth = 4;

    private const double SoughtError = 0.1,
        MostWork = 5e8;

    /// <summary>A step that was given is held against its half with no more than these.</summary>
    private const int PilotParticles = 2000;

    /// <summary>Where the logarithm of one repeat varies by more, a few repeats do not show how rare the large values are.</summary>
    private const double Reliable = 4;

    private Likelihood(Problem problem, Averaged found, int particles, double dt, double change)
    {
        LogLikelihood = found.LogLikelihood;
        StandardError = found.Failure is null ? found.Error : double.NaN;
        Particles = particles;
        Dt = problem.HasStep ? dt : double.NaN;
        Scheme = problem.Scheme;
        StepError = problem.IsRandom ? double.NaN : change;
        FailedRow = found.Failure is { } failure ? problem.Data.Rows[failure.Row] : null;
        Remark[] verdict =
            found.Failure is not null ? [Remark.Warning(found.Failure.In(problem.Data))]
            : found.Variance > Reliable
                ?
                [
                    Remark.Warning(
                        "The repeats differ so much that the estimate is likely too low, and its error too small. Use more particles, or better values."
                    ),
                ]
            : [];
        Remarks =
        [
            .. verdict,
            .. Remark.OnLost(found.Runs.Average(run => run.Lost)),
            .. Steps.Remarks(dt, change),
            .. Remark.OnData(problem),
        ];
    }

    /// <summary>Its natural logarithm; −∞ if no particle could give some row, which <see cref="Notes"/> then explains.</summary>
    public double LogLikelihood { get; }

    /// <summary>The standard error of that, from independent repeats; 0 for a model without chance.</summary>
    public double StandardError { get; }

    /// <summary>Those of all repeats together; 1 for a model without chance.</summary>
    public int Particles { get; }

    /// <summary>The step that was used; NaN where the scheme takes none.</summary>
    public double Dt { get; }

    /// <summary>The scheme that was used.</summary>
    public Solvers.Scheme Scheme { get; }

    /// <summary>For a model without chance, by how much halving the step changes the log likelihood; else NaN.</summary>
    public double StepError { get; }

    /// <summary>The row of the table that no particle could give; null if there is none.</summary>
    public int? FailedRow { get; }

    /// <summary>What a reader of the number must know, in words; often nothing.</summary>
    public IReadOnlyList<string> Notes => [.. Remarks.Select(remark => remark.Text)];

    internal ImmutableArray<Remark> Remarks { get; }

    internal string Text =>
        FailedRow is { } row ? Invariant($"none: the data are not reached at row {row}") : WithError(LogLikelihood, StandardError);

    /// <summary>The log likelihood with its error, and the notes.</summary>
    public override string ToString() => string.Join('\n', Notes.Prepend($"Log likelihood {Text}"));

    internal static string WithError(double value, double error) =>
        error == 0 ? Invariant($"{value:F4}") : Invariant($"{value:F2} ± {(double.IsFinite(error) ? Numbers.Digits(error, 2) : "?")}");

    internal static Likelihood Of(Problem problem, FitOptions options, Crew crew)
    {
        var chance = new Chance(options.Seed);
        var wanted = problem.IsRandom ? options.Particles ?? FirstParticles : 1;
        var particles = options.Dt is null ? wanted : Math.Min(wanted, PilotParticles);
        var rounds = 0;
        Averaged Run(Candidate candidate)
        {
            var repeats = problem.IsRandom
                ? Math.Max(Math.Clamp(particles / FewestInOne, 2, Repeats), particles / Limits.ParticlesInOneFilter + 1)
                : 1;
            var round = chance.For(rounds++);
            return new(crew.Each(repeats, (k, filter) => filter.Run(candidate, problem.Data, (particles + k) / repeats, round.For(k))));
        }

        var (dt, found, change) = Steps.Choose(problem, [null], Run, isGiven: options.Dt is not null);
        if (particles < wanted)
        {
            particles = wanted;
            found = Run(problem.Plain(null, dt));
        }

        bool IsAffordable() =>
            Growth * found.Runs.Sum(run => run.Work) < MostWork && particles < Repeats * Limits.ParticlesInOneFilter / Growth;
        while (problem.IsRandom && options.Particles is null && !(found.Error <= SoughtError) && IsAffordable())
        {
            particles *= Growth;
            found = Run(problem.Plain(null, dt));
        }

        return new(problem, found, particles, dt, change);
    }
}
