using FsCheck.Fluent;
using MathNet.Numerics.Distributions;
using Xunit.Abstractions;

namespace Epi.Tests.Properties;

/// <summary>
/// With the truth drawn from the prior and the data from the truth, a posterior interval covers the truth at exactly its nominal rate.
/// The data come from a simulation of the test's own. EPI_SEARCH makes the run long.
/// </summary>
public class PosteriorsCover(ITestOutputHelper output)
{
    private const int People = 40,
        Rows = 6;

    /// <summary>A count of hits fails if one as far out has less than this chance.</summary>
    private const double Unlikely = 5e-4;

    private static readonly Epidemic Model = Epidemic.Parse(
        $"S -> I : b*S*I/{People}\nI -> S : I\nS(0) = {People - 8}\nI(0) = 8\nb = 1\nrun scheme = exact\nobserve y ~ poisson(0.2 + 0.5*I)\nestimate b ~ gamma(4, 2.5)"
    );

    [Fact]
    public void At_their_nominal_rates()
    {
        var ranks = new List<double>();
        Search.ForAll(40, Gen.Choose(0, int.MaxValue - 1).ToArbitrary(), seed =>
        {
            var random = new Random(seed);
            var truth = Gamma.Sample(random, 4, 2.5);
            var data = Observations.At(Enumerable.Range(1, Rows).Select(row => (double)row)).With("y", Simulated(truth, random));
            var draws = Model
                .Fit(
                    data,
                    new()
                    {
                        Seed = (ulong)seed,
                        Threads = 1,
                        Chains = 1,
                        Draws = 600,
                    }
                )
                .Parameters["b"]
                .Draws[0];
            ranks.Add(draws.Average(draw => draw < truth ? 1 : 0));
        });
        foreach (var (from, to) in new[] { (0.05, 0.95), (0.25, 0.75), (0, 0.5) })
        {
            var hits = ranks.Count(rank => rank >= from && rank < to);
            output.WriteLine($"{from} to {to}: {hits} of {ranks.Count}");
            Assert.InRange(Binomial.CDF(to - from, ranks.Count, hits), Unlikely, 1);
            Assert.InRange(1 - Binomial.CDF(to - from, ranks.Count, hits - 1), Unlikely, 1);
        }
    }

    private static IEnumerable<double> Simulated(double contact, Random random)
    {
        var infected = 8;
        double Birth() => contact * infected * (People - infected) / People;
        double Wait() => infected == 0 ? double.PositiveInfinity : -Math.Log(1 - random.NextDouble()) / (Birth() + infected);
        for (var row = 0; row < Rows; row++)
        {
            for (var time = Wait(); time < 1; time += Wait())
                infected += random.NextDouble() * (Birth() + infected) < Birth() ? 1 : -1;
            yield return Poisson.Sample(random, 0.2 + 0.5 * infected);
        }
    }
}
