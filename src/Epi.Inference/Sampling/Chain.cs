using Epi.Model;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Inference;

/// <summary>
/// One chain of particle marginal Metropolis–Hastings. The filter's estimate is unbiased and is kept with its point, so the chain has the
/// exact posterior for any number of particles. All tuning ends with the warm-up.
/// </summary>
internal sealed class Chain(Problem problem, ParticleFilter filter, int particles, Chance chance)
{
    /// <summary>The first window of the warm-up, and by what factor each is longer than the last.</summary>
    private const double FirstWindow = 40,
        WindowGrowth = 1.4;

    /// <summary>The share of its steps that the warm-up tries to accept. Noise in the likelihood lowers what can be had.</summary>
    private const double Acceptance = 0.28,
        NoisyAcceptance = 0.18;

    /// <summary>Jumps to a fresh point follow Student's law with these degrees of freedom, whose tails outlast the posterior's.</summary>
    private const double Freedom = 4;

    /// <summary>The share of the proposals that are such jumps. The others are steps, which never get stuck for long.</summary>
    private const double JumpShare = 0.5;

    private Vector<double> point = problem.Given;
    private double logPrior;

    /// <summary>What the warm-up has learnt of the posterior: its mean, and a Cholesky factor of its covariance.</summary>
    private Vector<double> centre = problem.Given;
    private Matrix<double> shape = Matrix<double>.Build.DenseIdentity(problem.Priors.Length);
    private double scale;

    public Vector<double> Point => point;

    public double LogLikelihood { get; private set; }

    public int Particles { get; private set; } = particles;

    /// <summary>The proposals at which a path was past a limit, so that they counted as impossible.</summary>
    public int Abandoned { get; private set; }

    private int Dimension => point.Count;

    /// <summary>The best multiple of the posterior's spread for a step, where that is normal.</summary>
    private double UsualScale => 2.38 / Math.Sqrt(Dimension);

    /// <param name="peak">A point of high posterior density. The chain starts some widths away, so that chains begin apart.</param>
    /// <param name="widths">The posterior's rough width in each coordinate.</param>
    /// <param name="length">The number of steps.</param>
    /// <param name="mayAddParticles">Whether to measure the variance of the log likelihood again, halfway.</param>
    /// <param name="stepped">Called after each step.</param>
    public void WarmUp(Vector<double> peak, Vector<double> widths, int length, bool mayAddParticles, Action stepped)
    {
        const int Starts = 5;
        shape = Matrix<double>.Build.DenseOfDiagonalVector(widths);
        scale = UsualScale;
        LogLikelihood = double.NegativeInfinity;
        for (var tried = 1; tried <= Starts && !double.IsFinite(LogLikelihood); tried++)
            MoveTo(peak + shape * chance.Normals(Dimension) * (2.0 * (Starts - tried) / (Starts - 1)));

        var visited = new List<Vector<double>>();
        for (var window = FirstWindow; visited.Count < length; window *= WindowGrowth)
        {
            var end = visited.Count + 2 * window > length ? length : visited.Count + (int)window;
            var isLate = visited.Count > length / 3;
            for (var steps = 1; visited.Count < end; steps++)
            {
                var (isJump, isAccepted) = Propose(mayJump: isLate);
                if (!isJump)
                    scale *= Math.Exp(
                        ((isAccepted ? 1 : 0) - (problem.IsRandom ? NoisyAcceptance : Acceptance)) / Math.Sqrt(steps + Dimension)
                    );
                visited.Add(point);
                stepped();
            }

            Learn(visited[(visited.Count / 3)..]);
            if (mayAddParticles && !isLate && visited.Count > length / 3)
            {
                Particles = Survey.ParticlesFor(problem, filter, centre, Particles, chance);
                MoveTo(point);
            }
        }

        // A noisy likelihood refuses steps however short they are, so a short scale is not believed.
        scale = Math.Max(scale, UsualScale / 3);
        Abandoned = 0;
    }

    /// <summary>Whether the chain has moved.</summary>
    public bool Step() => Propose(mayJump: true).IsAccepted;

    private void MoveTo(Vector<double> next)
    {
        point = next;
        logPrior = problem.LogPrior(next);
        LogLikelihood = problem.Filter(filter, next, Particles, chance).LogLikelihood;
    }

    private (bool IsJump, bool IsAccepted) Propose(bool mayJump)
    {
        var isJump = mayJump && chance.NextDouble() < JumpShare;
        var move = shape * chance.Normals(Dimension);
        var next = isJump ? centre + move * Math.Sqrt(Freedom / ChiSquared.Sample(chance, Freedom)) : point + move * scale;
        if (next.AbsoluteMaximum() > Prior.Reach)
            return (isJump, false);
        var prior = problem.LogPrior(next);
        var found = problem.Filter(filter, next, Particles, chance);
        Abandoned += found is { Work: 0, Lost: > 0 } ? 1 : 0;
        var logRatio = found.LogLikelihood + prior - LogLikelihood - logPrior + (isJump ? LogJumpDensity(point) - LogJumpDensity(next) : 0);
        if (!(Math.Log(chance.NextDouble()) < logRatio))
            return (isJump, false);
        point = next;
        logPrior = prior;
        LogLikelihood = found.LogLikelihood;
        return (isJump, true);
    }

    private double LogJumpDensity(Vector<double> at)
    {
        var score = shape.Solve(at - centre);
        return -(Freedom + Dimension) / 2 * Math.Log(1 + score * score / Freedom);
    }

    /// <summary>The covariance of the points, drawn towards the old one while they have moved only a few times.</summary>
    private void Learn(List<Vector<double>> points)
    {
        centre = points.Aggregate((sum, each) => sum + each) / points.Count;
        var gaps = Matrix<double>.Build.DenseOfRowVectors(points.Select(each => each - centre));
        var moves = points.Distinct().Count() - 1.0;
        var trust = moves / (moves + Dimension + 2);
        var old = shape.TransposeAndMultiply(shape) * Math.Pow(scale / UsualScale, 2);
        shape = (trust * gaps.TransposeThisAndMultiply(gaps) / points.Count + (1 - trust) * old).Cholesky().Factor;
        scale = UsualScale * Math.Min(1, Math.Sqrt(scale / UsualScale));
    }
}
