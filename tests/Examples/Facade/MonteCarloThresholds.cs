namespace Epi.Tests.Examples;

public class MonteCarloThresholds
{
    [Fact]
    public void A_switching_SEIRS_has_its_Lyapunov_exponent_and_not_the_averaged_eigenvalue()
    {
        var threshold = Example("seirs-switching").Threshold();
        Assert.Equal((ThresholdMethod.MonteCarlo, Verdict.Persistent), (threshold.Method, threshold.Verdict));
        Assert.InRange(threshold.Error, 1e-5, 1e-3 * 0.5);
        Assert.Equal(0.08697, threshold.Exponent, threshold.Error + 5e-6);
    }

    [Theory]
    [InlineData("dS/dt = S - S*P - 0.3*S*I|dP/dt = S*P - P|dI/dt = 0.3*S*I - 0.2*I|P(0) = 2|S(0) = 1", 0.1)]
    [InlineData("dI/dt = (0.3 + 0.1*sin(t) + 0.1*sin(sqrt(2)*t))*I*(1 - I) - 0.2*I", 0.1)]
    [InlineData(
        "dS/dt = 0.02 - 0.6*S*J - 0.4*S*I - 0.02*S|dJ = (0.6*S*J - 0.22*J) dt + 0.1*J dB|dI/dt = 0.4*S*I - 0.22*I|S(0) = 1|J(0) = 0.01",
        -0.07
    )]
    public void Cycles_and_a_noisy_resident_have_the_means_that_their_logarithms_fix(string text, double exponent)
    {
        var threshold = Typed(text + "|I(0) = 0.1|infected = I").Threshold();
        Assert.Equal(ThresholdMethod.MonteCarlo, threshold.Method);
        Assert.Equal(exponent, threshold.Exponent, threshold.Error);
        Assert.InRange(threshold.Error, 0, 4e-4);
    }

    [Theory]
    [InlineData(0.05, ThresholdMethod.MonteCarlo, 0.060443407)]
    [InlineData(0.5, ThresholdMethod.ClosedForm, 0.5)]
    public void Each_group_of_carriers_takes_its_own_route(double other, ThresholdMethod method, double exponent)
    {
        const string Slow =
            "dE/dt = b*I - 0.5*E|dI/dt = 0.5*E - 0.4*I|b = [1.2, 0.1]|generator = [[-0.05, 0.05], [0.05, -0.05]]|E(0) = 0|I(0) = 1";
        var threshold = Typed(Slow + Invariant($"|dJ/dt = {other}*J|J(0) = 1|infected = E, I, J")).Threshold();
        Assert.Equal(method, threshold.Method);
        Assert.Equal(exponent, threshold.Exponent, threshold.Error);
        Assert.InRange(threshold.Error, 0, 1e-3);
    }

    [Fact]
    public void A_regime_that_the_run_never_meets_is_in_the_error()
    {
        // The first regime has exponent 0. The second, with a millionth of the time, has √1000 − 1.
        var threshold = Typed(
                "dE/dt = b*I - E|dI/dt = E - I|b = [1, 1000]|generator = [[-1e-12, 1e-12], [1e-6, -1e-6]]|E(0) = 0|I(0) = 1|infected = E, I"
            )
            .Threshold(new() { Precision = 1e-2 });
        Assert.Equal(1e-6 * (Math.Sqrt(1000) - 1), threshold.Exponent, threshold.Error);
    }

    [Theory]
    [InlineData(1e3)]
    [InlineData(1e6)]
    [InlineData(1e9)]
    public void Switching_that_leaves_a_run_no_time_to_forget_its_start_is_in_the_error(double speed)
    {
        // So fast a chain gives the top eigenvalue of the averaged matrix, to within 1/speed.
        var threshold = Typed(
                "dE/dt = b*I - 0.2*E|dI/dt = 0.1*E - 0.4*I|b = [0.9, 0.1]|generator = [[-1, 1], [2, -2]]|E(0) = 0|I(0) = 1|infected = E, I"
            )
            .With("speed", speed)
            .Threshold(new() { Precision = 1e-2 });
        Assert.Equal(Math.Sqrt(0.01 + 0.19 / 3) - 0.3, threshold.Exponent, threshold.Error + 1 / speed);
        Assert.NotEqual(Verdict.Persistent, threshold.Verdict);
    }

    [Fact]
    public void A_rate_of_infinite_variance_gets_no_verdict()
    {
        const string Text =
            "dE/dt = b*I - E|dI/dt = E - I|db = 0.2*(9 - b) dt + s*b dB|environment = b|b(0) = 9|E(0) = 1|I(0) = 1|infected = E, I|s = ";
        Assert.Equal(Verdict.Persistent, Typed(Text + "0.6").Threshold(new() { Precision = 0.05 }).Verdict);
        Assert.Equal(Verdict.Undecided, Typed(Text + "0.7").Threshold(new() { Precision = 0.05 }).Verdict);
    }

    [Fact]
    public void Two_safe_regimes_spread_the_disease_only_when_they_alternate_fast_enough()
    {
        var model = Example("safe-regimes");
        Assert.Equal(Math.Sqrt(0.06) - 0.9, model.Set("b=0.02", "c=3").Threshold().Exponent, 1e-12);
        Assert.Equal(Verdict.Extinct, model.With("speed", 0.1).Threshold().Verdict);
        Assert.Equal(1.51 - 0.9, model.With("speed", 300).Threshold().Exponent, 0.01);
    }
}
