using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Epi.Tests.Examples;

/// <summary>
/// The normals are read as the increments of Brownian motions, through the ordinary ensemble. Tolerances are five standard errors.
/// </summary>
public class Normals
{
    private const int Paths = 4096,
        Steps = 2048;

    /// <summary>By path, then by motion, then by step.</summary>
    private static readonly Lazy<List<double[][]>> Draws = new(() => Increments(1));

    [Fact]
    public void They_have_the_normal_law_far_into_the_tails()
    {
        double[] edges = [double.NegativeInfinity, .. Enumerable.Range(-45, 91).Select(k => k / 10.0), double.PositiveInfinity];
        var counts = new long[edges.Length - 1];
        foreach (var z in Draws.Value.SelectMany(path => path.SelectMany(motion => motion)))
            counts[(int)Math.Clamp(Math.Floor(10 * z) + 46, 0, counts.Length - 1)]++;
        var expected = counts
            .Select(
                (_, k) => 2.0 * Paths * Steps * (Normal.CDF(0, 1, Math.Min(9, edges[k + 1])) - Normal.CDF(0, 1, Math.Max(-9, edges[k])))
            )
            .ToList();
        Assert.All(counts.Zip(expected), bin => Assert.Equal(bin.Second, bin.First, 5 * Math.Sqrt(bin.Second)));
        Assert.InRange(
            ChiSquared.CDF(counts.Length - 1, counts.Zip(expected, (seen, due) => Math.Pow(seen - due, 2) / due).Sum()),
            1e-5,
            1 - 1e-5
        );
    }

    [Fact]
    public void Paths_motions_steps_and_seeds_are_independent()
    {
        var (draws, other) = (Draws.Value[..512], Increments(2, 512));
        double[] All(Func<int, IEnumerable<double>> of) => [.. Enumerable.Range(0, 440).SelectMany(of)];
        var first = All(path => draws[path][0].SkipLast(1));
        double[][] partners =
        [
            All(path => draws[path + 1][0].SkipLast(1)),
            All(path => draws[path + 8][0].SkipLast(1)),
            All(path => draws[path + 64][0].SkipLast(1)),
            All(path => draws[path][1].SkipLast(1)),
            All(path => draws[path][0].Skip(1)),
            All(path => other[path][0].SkipLast(1)),
        ];
        foreach (var partner in partners)
        {
            Assert.Equal(0, Correlation.Pearson(first, partner), 5 / Math.Sqrt(first.Length));
            Assert.Equal(0, Correlation.Pearson(first.Select(z => z * z), partner.Select(z => z * z)), 5 / Math.Sqrt(first.Length));
        }
    }

    [Fact]
    public void The_two_normals_of_a_pair_are_independent()
    {
        // With Y = ∫ X dB over two Euler steps, Y = Z₁Z₂, whose law has mean 0, variance 1 and fourth moment 9.
        var model = Typed("dX = dB|dY = X dB|environment = X, Y|X(0) = 0|Y(0) = 0");
        var products = new Simulator(model.Dynamics, Scheme.Euler, 1).Measure(new([0, 2, 4], 400_000, 1), path => path.States[1][1]);
        Assert.Equal(0, products.Average(), 5 / Math.Sqrt(products.Count));
        Assert.Equal(1, products.Average(y => y * y), 5 * Math.Sqrt(8.0 / products.Count));
        Assert.Equal(9, products.Average(y => y * y * y * y), 5 * Math.Sqrt(105.0 * 105 / products.Count));
    }

    private static List<double[][]> Increments(ulong seed, int paths = Paths) =>
        new Simulator(Typed("dX = dB1|dY = dB2|environment = X, Y|X(0) = 0|Y(0) = 0").Dynamics, Scheme.Euler, 1).Measure(
            new(RunPlan.Grid(Steps, 1), paths, seed),
            path => Array.ConvertAll(path.States, sums => sums.Skip(1).Zip(sums, (after, before) => after - before).ToArray())
        );
}
