using Epi.Model;
using Epi.Solvers;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Inference;

/// <summary>New data from paths that are drawn in the light of all the old, and the regimes of those paths.</summary>
/// <param name="Samples">By observation, by row of the data and the forecast, and by path.</param>
/// <param name="Regimes">By regime and by row, the probability.</param>
internal sealed record Predicted(double[][][] Samples, double[][] Regimes)
{
    /// <summary>The runs of the filter that a prediction should have. In one run, all paths may share their early ancestors.</summary>
    public const int Runs = 60;

    private const int PathsOfARun = 8;

    /// <summary>A run takes this many times the particles of a chain, and at least so many, unless it would have to remember too much.</summary>
    private const int ParticleFactor = 2,
        FewestParticles = 256;

    private const double MostRemembered = 1e7;

    /// <summary>Makes one run at each of the points. A run that fails adds nothing.</summary>
    public static Predicted Of(
        Problem problem,
        ParticleFilter filter,
        IReadOnlyList<Vector<double>> points,
        int particles,
        double forecast,
        Chance chance
    )
    {
        var data = problem.Data.Extended(forecast);
        var observations = problem.Model.Model.Observations;
        var affordable = (int)Math.Max(Kernel.Lanes, MostRemembered / data.Times.Length / (observations.Count + 1));
        var count = problem.IsRandom ? Math.Min(affordable, Math.Max(FewestParticles, ParticleFactor * particles)) : 1;
        var samples = observations.Select(_ => Array.ConvertAll(data.Times, _ => new List<double>())).ToArray();
        var regimes = Enumerable.Range(0, problem.Model.Regimes).Select(_ => new double[data.Times.Length]).ToArray();
        var binomials = new Binomials(new(null));
        binomials.Streams.Start(0, chance.Key());
        var lineage = new Lineage(data.Times.Length, count, observations.Count);
        var runs = 0;
        foreach (var point in points)
        {
            if (problem.Filter(filter, point, count, chance, lineage, data).Failure is not null)
                continue;
            runs++;
            lineage.AddRegimes(filter.Weights, regimes);
            foreach (
                var (row, particle) in Resampling.Picks(filter.Weights, PathsOfARun, chance.NextDouble()).SelectMany(lineage.Ancestors)
            )
            {
                foreach (var (k, observation) in observations.Index())
                {
                    if (
                        Draw(
                            observation.Kind,
                            lineage.Argument(row, particle, k, 0),
                            lineage.Argument(row, particle, k, 1),
                            chance,
                            binomials
                        )
                            is var drawn
                        && double.IsFinite(drawn)
                    )
                        samples[k][row].Add(drawn);
                }
            }
        }

        return new(
            Array.ConvertAll(samples, rows => Array.ConvertAll(rows, row => row.ToArray())),
            Array.ConvertAll(regimes, shares => Array.ConvertAll(shares, share => share / runs))
        );
    }

    /// <summary>NaN where the law's arguments are out of range, as they may be at a row that has no value.</summary>
    private static double Draw(ObservationLaw law, double first, double second, Chance chance, Binomials binomials)
    {
        if (!double.IsFinite(first + second) || (second < 0 && law != ObservationLaw.Poisson))
            return double.NaN;
        switch (law)
        {
            case ObservationLaw.Poisson:
                return chance.Poisson(first);
            case ObservationLaw.Negbin:
                return second > 0 ? chance.Poisson(first * Gamma.Sample(chance, second, second)) : double.NaN;
            case ObservationLaw.Binomial:
                binomials.Rows[BinomialTapes.Trials, 0] = Math.Floor(Math.Max(0, first) + chance.NextDouble());
                binomials.Rows[BinomialTapes.Chance, 0] = second;
                binomials.Draw(lanes: 1, isHazard: false);
                return binomials.Rows[BinomialTapes.Count, 0];
            default:
                var normal = Normal.Sample(chance, first, second);
                return law == ObservationLaw.Normal ? normal : Math.Exp(normal);
        }
    }
}
