using FsCheck;
using FsCheck.Fluent;
using Xunit.Abstractions;

namespace Epi.Tests.Properties;

/// <summary>How often the error of a Monte Carlo exponent covers the exact value.</summary>
public class StatedErrorHolds(ITestOutputHelper output)
{
    private const int Runs = 100;

    /// <summary>
    /// The share x of the latent among the infected obeys an equation of its own, so the exponent is also a mean under one state's
    /// stationary density, which theory integrates exactly.
    /// </summary>
    [Fact]
    public void Under_slow_and_fast_switching() =>
        Covers(
            from rates in Cases.Between(0.1, 2).ArrayOf(4)
            from speed in Cases.Between(1e-3, 3)
            from skew in Cases.Between(0.1, 10)
            where rates[0] != rates[1]
            let values = Invariant($"b = [{rates[0]}, {rates[1]}]\nk = {rates[2]}\ng = {rates[3]}\n")
                + Invariant($"generator = [[-{speed}, {speed}], [{speed * skew}, -{speed * skew}]]\nI(0) = 1\n")
            let exact = Exact(
                values + "dx/dt = (b - (b - g)*x)*(1 - x) - k*x\ndI/dt = (b - g)*(1 - x)*I\nx(0) = 0.5\nenvironment = x\ninfected = I"
            )
            where exact is not null
            select (values + "dE/dt = b*I - k*E\ndI/dt = k*E - g*I\nE(0) = 0\ninfected = E, I", exact.Value)
        );

    /// <summary>An independent log-OU rate and noisy susceptibles: the exponent is E β × E S less the loss.</summary>
    [Fact]
    public void Under_white_noise() =>
        Covers(
            from reversion in Cases.Between(0.1, 2)
            from spread in Cases.Between(0.1, 0.7)
            from death in Cases.Between(0.1, 1)
            from noise in Cases.Between(0.05, 0.6)
            select (
                Invariant(
                    $"dS = ({death}*(1 - S) - exp(x)*S*I) dt + {noise * Math.Sqrt(death)}*S dB1\ndI = (exp(x)*S*I - I) dt + {noise}*I dB2\n"
                )
                    + Invariant(
                        $"dx = -{reversion}*x dt + {spread * Math.Sqrt(2 * reversion)} dB3\nenvironment = x\nx(0) = 0\nS(0) = 1\nI(0) = 0.1\ninfected = I"
                    ),
                Math.Exp(spread * spread / 2) - 1 - noise * noise / 2
            )
        );

    private static InvasionAnalysis Analyse(string text) => new(Dynamics.Of(Epidemic.Parse(text).Bound));

    private static double? Exact(string text) => (Analyse(text).Exponent as Exponent.Known)?.Value;

    private void Covers(Gen<(string Text, double Exponent)> models)
    {
        var misses = new List<bool>();
        Search.ForAll(Runs, models.ToArbitrary(), model =>
        {
            var options = Search.Options with { Seed = Search.Options.Seed + (ulong)misses.Count, Precision = 1e-2 };
            var found = (Exponent.Known)Thresholds.ExponentOf(Analyse(model.Text), options, default);
            Assert.Equal(ThresholdMethod.MonteCarlo, found.Method);
            Assert.InRange(found.Error, 0, 0.05);
            misses.Add(Math.Abs(found.Value - model.Exponent) > found.Error);
        });
        output.WriteLine($"The stated error missed the exact exponent in {misses.Count(miss => miss)} of {misses.Count} runs.");
        Assert.InRange(misses.Count(miss => miss), 0, misses.Count / 100);
    }
}
