namespace Epi.Tests.Examples;

public class SecondRoutes
{
    /// <summary>Each carrier spreads in proportion to the smaller of the two, so there is no linear form and the derivatives mislead.</summary>
    private const string Contested = "dE/dt = b*min(E, I) - E|dI/dt = b*min(E, I) - I|b = 1.5|E(0) = 1|I(0) = 1|infected = E, I";

    [Theory]
    [InlineData("dI/dt = 2*I*(1 - I) - I", 1)]
    [InlineData("dI = (2*I*(1 - I) - I) dt + I*(1 - I) dB", 0.5)]
    [InlineData("dI/dt = b*I*(1 - I) - I|b = [1, 2]|generator = [[-0.001, 0.001], [0.001, -0.001]]", 0.5)]
    [InlineData("dI/dt = b*I*(1 - I) - I|b = 2 + 3*(t < 1e6)", 1)]
    [InlineData("dS/dt = 4e-5*(1 - S) - 2*S*I|dI/dt = 2*S*I - I|S(0) = 0.3", 1)]
    public void It_bears_out_the_exponent_and_objects_to_one_that_is_5_percent_off(string text, double exponent)
    {
        var analysis = new InvasionAnalysis(Dynamics.Of(Typed(text + "|I(0) = 0.1|infected = I").Bound));
        CrossCheck Check(double value) => new SecondRoute(analysis, analysis.Process, new(), default).Check(Exponent.Known.Exact(value, 1));
        Assert.True(Check(exponent) is { Agrees: true, Error: < 0.02 });
        Assert.False(Check(1.05 * exponent).Agrees);
    }

    [Fact]
    public void Disagreement_is_undecided_with_both_numbers()
    {
        var model = Typed(Contested + "|claim extinct|claim exponent < 0");
        var found = model.Threshold();
        Assert.Equal((Verdict.Undecided, -1, false), (found.Verdict, found.Exponent, found.CheckedBy.Agrees));
        Assert.Equal(0.5, found.CheckedBy.Exponent, found.CheckedBy.Error);
        Assert.Matches(@"is -1, but .* gives 0\.(49|5)", found.Note);
        Assert.All(model.Validate().Findings, finding => Assert.Equal(Status.Inconclusive, finding.Status));
    }

    [Fact]
    public void A_sweep_whose_sample_is_contested_checks_every_point() =>
        Assert.All(Typed(Contested).Sweep([new("b", 1.5, 3, 4)]).Rows, row =>
            Assert.True(row.Verdict == Verdict.Undecided && row.Fault.Contains("disagree"))
        );
}
