namespace Epi.Tests.Examples;

public class Chains
{
    [Theory]
    [InlineData(1, 2)]
    [InlineData(1e-4, 1e4)]
    [InlineData(1e8, 1)]
    public void Two_regimes_have_closed_forms(double up, double down)
    {
        var chain = MarkovChain.FromGenerator([-up, up], [down, -down]);
        Assert.Equal(1, chain.Stationary[0] / (down / (up + down)), 1e-15);
        Assert.Equal(1, chain.Stationary[1] / (up / (up + down)), 1e-15);
        Assert.Equal(1, chain.Transition(0.7)[0][1] / (up / (up + down) * (1 - Math.Exp(-0.7 * (up + down)))), 1e-12);
        Assert.Equal(1, (chain.SolvePoisson([5, 2])[0] - chain.SolvePoisson([5, 2])[1]) * (up + down) / 3, 1e-7);
    }

    [Fact]
    public void Equal_stage_rates_give_the_Poisson_law()
    {
        var chain = MarkovChain.FromGenerator([-1, 1, 0], [0, -1, 1], [1e-300, 0, -1e-300]);
        Assert.Equal([Math.Exp(-2), 2 * Math.Exp(-2), 1 - 3 * Math.Exp(-2)], chain.Transition(2)[0], (x, y) => Math.Abs(x - y) < 1e-14);
        Assert.Equal([1, 0, 0], chain.Transition(0)[0]);
    }

    [Theory]
    [InlineData("[[-1, 1, 0], [1, -1, 0]]", "square")]
    [InlineData("[[1, -1], [1, -1]]", "row 1, column 2")]
    [InlineData("[[-1, 1], [2, -3]]", "row 2")]
    [InlineData("[[-1, 1], [0, 0]]", "reducible")]
    [InlineData("[[0.9, 0.1], [0.2, 0.8]]", "transition matrix")]
    public void A_bad_generator_is_refused_with_its_cause(string generator, string cause)
    {
        var fault = Assert.Throws<EpiException>(() => Typed($"dI/dt = -I|I(0) = 1|generator = {generator}")).Diagnostics.Single();
        Assert.Equal((Codes.Generator, 3), (fault.Code, fault.Line));
        Assert.Contains(cause, fault.Message);
    }

    [Fact]
    public void A_family_names_every_bad_value()
    {
        var model = PaperValues.Family<HybridSirs>("sirs-hybrid/7.1") with
        {
            RecoveryRate = -0.4,
            Noise = double.NaN,
            TransmissionRate = [1, 2, 3],
        };
        var faults = Assert.Throws<EpiException>(model.ToModel).Diagnostics;
        Assert.Equal([Codes.RegimeCount, Codes.BadValue, Codes.BadValue], faults.Select(fault => fault.Code));
        Assert.All(faults.Zip(["[1, 2, 3] (TransmissionRate)", "-0.4 (RecoveryRate)", "NaN (Noise)"]), pair =>
            Assert.Contains(pair.Second, pair.First.Message)
        );
    }
}
