using Epi.Model;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Inference;

/// <summary>One chain after its warm-up. A stored shard holds it as it is.</summary>
/// <param name="Draws">By draw, the value of each unknown.</param>
/// <param name="LogLikelihoods">The filter's estimate at each draw.</param>
/// <param name="Particles">Those of each run of the filter.</param>
/// <param name="Accepted">The share of the proposals that were accepted.</param>
/// <param name="Remarks">What the reader must know.</param>
/// <param name="Predicted">Null if the chain was interrupted.</param>
internal sealed record ChainRun(
    double[][] Draws,
    double[] LogLikelihoods,
    int Particles,
    double Accepted,
    Remark[] Remarks,
    Predicted? Predicted
)
{
    /// <summary>Null where the model has no threshold, or the chain was interrupted.</summary>
    public ThresholdRun? Thresholds { get; init; }
}

/// <summary>The exponent and R₀ at every so many draws of a chain, from the first on.</summary>
internal sealed record ThresholdRun(int Stride, double[] Exponents, double[] Errors, double[] R0s, bool IsContested, bool MayBurnOut);

/// <summary>Plans the chains from a survey, and runs some of them. A chain depends on the seed and its own number alone.</summary>
internal sealed class Sampler
{
    /// <summary>A chain's draws cost about this much work, within the limits on their number.</summary>
    private const double Budget = 4e8,
        FewestDraws = 1000,
        MostDraws = 5000;

    /// <summary>What a run of the filter costs at least, in steps: where the model is compiled anew, and for each step of a lone path.</summary>
    private const double Compiling = 1e5,
        LoneStep = 10;

    /// <summary>Peaks within this of the highest each get chains, so that chains which stay apart show it.</summary>
    private const double Rival = 6;

    /// <summary>The chains stick where the log likelihood varies by more.</summary>
    private const double Sticky = 4;

    private readonly Survey survey;
    private readonly FitOptions options;
    private readonly Crew crew;
    private readonly Chance chance;
    private readonly int draws,
        warmUp;

    public Sampler(Survey survey, FitOptions options, Crew crew, Chance chance)
    {
        this.survey = survey;
        this.options = options;
        this.crew = crew;
        this.chance = chance;
        var problem = survey.Problem;
        var work = survey.Work * (problem.IsRandom ? 1 : LoneStep) + (problem.Lifted is null ? Compiling : 0);
        var usual = (int)(Math.Clamp(Budget / work, FewestDraws, MostDraws) * Math.Max(1, problem.Priors.Length / 3.0));
        draws = options.Draws ?? usual;
        warmUp = Math.Max(usual, draws) / 2;
    }

    /// <summary>An interrupt leaves each chain with the draws that it has.</summary>
    public ChainRun[] Run(int first, int count, IProgress<double>? progress)
    {
        const int Reports = 500;
        var total = (long)count * (warmUp + draws);
        var done = 0L;
        void Stepped()
        {
            crew.Cancellation.ThrowIfCancellationRequested();
            if (Interlocked.Increment(ref done) is var steps && steps % (total / Reports + 1) == 0)
                progress?.Report((double)steps / total);
        }

        return crew.Each(count, (k, filter) => Run(first + k, filter, Stepped));
    }

    private ChainRun Run(int number, ParticleFilter filter, Action stepped)
    {
        var problem = survey.Problem;
        var own = chance.For(number);
        var chain = new Chain(problem, filter, survey.Particles, own);
        var points = new List<Vector<double>>();
        var logs = new List<double>();
        var remarks = new List<Remark>();
        var moves = 0.0;
        Predicted? predicted = null;
        try
        {
            var rivals = Exploration.Apart(
                [.. survey.Peaks.Where(peak => peak.Height > survey.Peaks[0].Height - Rival).Select(peak => peak.Point)],
                kept: 1
            );
            var peak = rivals[number % rivals.Count];
            chain.WarmUp(
                peak,
                new Climber(problem, survey.Particles, HasPrior: true).Widths(filter, peak, own),
                warmUp,
                mayAddParticles: options.Particles is null,
                stepped
            );
            while (points.Count < draws)
            {
                moves += chain.Step() ? 1 : 0;
                points.Add(chain.Point);
                logs.Add(chain.LogLikelihood);
                stepped();
            }

            if (
                problem.Repeat(filter, points.Aggregate((sum, each) => sum + each) / draws, chain.Particles, repeats: 20, own).Variance
                > Sticky
            )
                remarks.Add(
                    new(
                        "The log likelihood is noisy with this many particles, so the chains stick. More particles, or a law with more spread, would help."
                    )
                );
            remarks.AddRange(
                problem.Priors.Select((prior, k) => OnBounds(prior, points.ConvertAll(point => prior.Value(point[k])))).OfType<Remark>()
            );
            var spread = Enumerable.Range(0, Predicted.Runs).Select(k => points[(int)((k + 0.5) * draws / Predicted.Runs)]);
            predicted = Predicted.Of(problem, filter, [.. spread], chain.Particles, options.Forecast, own);
        }
        catch (OperationCanceledException)
        {
            // The draws so far are as good as any.
        }

        if (chain.Abandoned > 0 && points.Count > 0)
            remarks.Add(
                Remark.Warning(
                    $"Values at which a path has over {Numbers.Short(Problem.MostEvents)} transitions between two rows were counted as impossible. The leap scheme has no such limit."
                )
            );
        return new([.. points.Select(problem.Values)], [.. logs], chain.Particles, moves / points.Count, [.. remarks], predicted);
    }

    /// <summary>Says where the draws crowd against an end of a uniform prior. Nothing lies beyond an end at 0.</summary>
    private static Remark? OnBounds(Prior prior, List<double> values)
    {
        const double Rim = 0.05,
            Crowded = 0.3;
        bool IsCrowded(double end) =>
            end != 0
            && values.Count(value => Math.Abs(value - end) < Rim * Math.Min(prior.High - prior.Low, Math.Abs(end)))
                > Crowded * values.Count;
        var crowded = new[] { prior.Low, prior.High }.Where(end => prior.Kind == PriorLaw.Uniform && IsCrowded(end));
        return crowded
            .Select(end =>
                Remark.Warning(
                    $"The draws of {prior.Name} crowd against its bound {Numbers.Short(end)}. Widen the prior if it may lie beyond."
                )
            )
            .FirstOrDefault();
    }
}
