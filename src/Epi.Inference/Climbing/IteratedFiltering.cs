using Epi.Model;
using Epi.Solvers;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Inference;

/// <summary>
/// Iterated filtering (IF2, Ionides and others 2015). Each particle has values of its own, which take a random walk; the filter selects
/// among them, and the swarm that is left starts the next pass. Here the walk has the swarm's own covariance, times a factor that
/// falls. The swarm then settles to the shape of the likelihood, and no scale need be given.
/// </summary>
internal sealed class IteratedFiltering(Climber climber, List<int> free, Chance chance) : Passenger
{
    private const int RoughPasses = 25,
        FinePasses = 30;

    /// <summary>The walk of one pass, as a multiple of the swarm's spread: at first, and at the end of a rough and of a fine climb.</summary>
    private const double Hot = 1.5,
        Warm = 0.8,
        Cool = 0.35;

    /// <summary>The spread at the start of a rough climb and of a fine one, and the most that it can have.</summary>
    private const double Wide = 0.4,
        Narrow = 0.08,
        Widest = 1.5;

    /// <summary>The share of the old covariance that a pass keeps, so that one unlucky pass does not end the walk.</summary>
    private const double Memory = 0.6;

    /// <summary>The last share of the passes, whose means are averaged.</summary>
    private const double Averaged = 0.4;

    private readonly Problem problem = climber.Problem;
    private readonly Lifted lifted = climber.Problem.Lifted!;
    private readonly double[] normals = new double[free.Count];
    private double[][] swarm = [];

    /// <summary>The Cholesky factor of the walk before the first row. The rows share as much again among them.</summary>
    private double[,] walk = new double[0, 0];

    private double centralPrior;

    public override bool Forgives => true;

    public Vector<double> Climb(ParticleFilter filter, Vector<double> start, bool isFine)
    {
        var passes = isFine ? FinePasses : RoughPasses;
        var spread = Matrix<double>.Build.DenseDiagonal(free.Count, Math.Pow(isFine ? Narrow : Wide, 2));
        var means = new List<Vector<double>> { start };
        swarm = [.. Enumerable.Range(0, climber.Particles).Select(_ => start.ToArray())];
        for (var pass = 0; pass < passes; pass++)
        {
            var factor = Hot * Math.Pow((isFine ? Cool : Warm) / Hot, Math.Min(1, pass / (passes * (1 - Averaged))));
            walk = (spread.Cholesky().Factor * (factor * Math.Sqrt(0.5))).ToArray();
            centralPrior = problem.LogPrior(means[^1]);
            if (problem.Filter(filter, means[^1], swarm.Length, chance, this).Failure is not null || !Select(filter.Weights))
                break;
            var points = Matrix<double>.Build.DenseOfRowArrays(swarm);
            means.Add(points.ColumnSums() / swarm.Length);
            var gaps = Matrix<double>.Build.Dense(swarm.Length, free.Count, (particle, k) => swarm[particle][free[k]] - means[^1][free[k]]);
            spread = Memory * spread + (1 - Memory) * gaps.TransposeThisAndMultiply(gaps) / swarm.Length;

            // Along a direction that the data say nothing of, the spread would grow for ever.
            var shrink = Matrix<double>.Build.DenseOfDiagonalVector(
                spread.Diagonal().Map(variance => Math.Min(1, Widest / Math.Sqrt(variance)))
            );
            spread = shrink * spread * shrink;
        }

        var last = means.TakeLast((int)Math.Ceiling(Averaged * means.Count)).ToList();
        var reached = start.Clone();
        free.ForEach(k => reached[k] = last.Average(mean => mean[k]));
        return reached;
    }

    public override (double[] Start, double Weight) Board(int particle, Candidate candidate)
    {
        const double MostLogWeight = 50;
        Step(swarm[particle], share: 1, movesStarts: true);
        var point = Vector<double>.Build.Dense(swarm[particle]);
        var weight = climber.HasPrior ? Math.Exp(Math.Min(MostLogWeight, problem.LogPrior(point) - centralPrior)) : 1;
        return lifted.At(problem.Values(point)) is { } own ? (own.Start, weight) : (candidate.Start, 0);
    }

    public override void Moving(int row, int firstParticle, PathBlock block)
    {
        var share = 1 / Math.Sqrt(problem.Data.Times.Length);
        for (var lane = 0; lane < block.Count; lane++)
        {
            var point = swarm[firstParticle + lane];
            Step(point, share, movesStarts: false);
            foreach (var k in free)
                block.SetState(lifted.FirstState + k, lane, problem.Priors[k].Value(point[k]));
        }
    }

    public override void Copy(int row, int particle, int source) => swarm[source].CopyTo(swarm[particle], 0);

    /// <summary>A value that has set a start cannot change along the path.</summary>
    private void Step(double[] point, double share, bool movesStarts)
    {
        for (var k = 0; k < free.Count; k++)
        {
            normals[k] = Normal.Sample(chance, 0, share);
            var move = 0.0;
            for (var other = 0; other <= k; other++)
                move += walk[k, other] * normals[other];
            if (movesStarts || !lifted.SetsStart[free[k]])
                point[free[k]] = Math.Clamp(point[free[k]] + move, -Prior.Reach, Prior.Reach);
        }
    }

    /// <summary>Resamples the swarm by the weights that the last rows have left. False if there are none.</summary>
    private bool Select(ReadOnlySpan<double> weights)
    {
        var picks = Resampling.Picks(weights, swarm.Length, chance.NextDouble());
        if (picks.Length > 0)
            swarm = Array.ConvertAll(picks, pick => (double[])swarm[pick].Clone());
        return picks.Length > 0;
    }
}
