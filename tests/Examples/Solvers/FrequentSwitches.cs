using Epi.Reports;

namespace Epi.Tests.Examples;

/// <summary>Frequent switches are made in vectors. They have the chain's law, whatever the step and the neighbours.</summary>
public class FrequentSwitches
{
    private const string Three = "[[-30, 30, 0], [10, -60, 50], [80, 40, -120]]";

    [Theory]
    [InlineData("[[-40, 40], [70, -70]]", "[0, 1]")]
    [InlineData(Three, "[0, 1, 0]")]
    [InlineData(Three, "[0, 0, 1]")]
    public void The_time_in_a_regime_has_the_mean_and_variance_of_the_chain(string generator, string counted)
    {
        const int Paths = 20_000;
        const double Until = 5;
        var model = Typed($"dx/dt = c|c = {counted}|x(0) = 0|generator = {generator}");
        Assert.NotNull(new Simulator(model.Dynamics, Scheme.Positive, 0.1).Switches);
        var spent = model
            .Simulate(
                new()
                {
                    Paths = Paths,
                    Until = Until,
                    Dt = 0.1,
                }
            )
            .States["x"];

        // With Φa = ⟨c⟩ − c and ⟨a⟩ = 0, the mean is ⟨c⟩t + a at the start, and the variance is 2⟨ca⟩t up to a constant.
        var (chain, rate) = (model.Bound.Chain, model.Bound.Constant("c"));
        var excess = chain.SolvePoisson(rate);
        var variance = 2 * Until * chain.Average([.. excess.Select((each, k) => each * rate[k])]);
        Assert.Equal(chain.Average(rate) * Until + excess[0], spent.Mean[^1], 4 * Math.Sqrt(variance / Paths));
        Assert.Equal(1, Math.Pow(spent.StandardDeviation[^1], 2) / variance, 4 * Math.Sqrt(2.0 / Paths) + 1 / (30 * Until));
    }

    [Fact]
    public void A_path_has_the_same_switches_alone_and_at_another_step()
    {
        var model = Typed($"dx = c dt + 0.1*x dB|c = [0, 1, 2]|x(0) = 1|generator = {Three}");
        var options = new SimulationOptions
        {
            Until = 2,
            Dt = 0.01,
            Every = 0.5,
        };
        var among = new Run(model, options).Paths(0, 70, default)[13];
        Assert.Equal(Csv.Of(among), Csv.Of(model.Path(options, 13)));
        Assert.InRange(among.Switches.Count, 50, 200);
        Assert.Equal(among.Switches, model.Path(options with { Dt = 0.003, Scheme = Scheme.Euler }, 13).Switches);
    }
}
