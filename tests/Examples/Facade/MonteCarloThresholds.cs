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

    [Fact]
    public void Seasonal_births_and_transmission_interfere_as_calculated()
    {
        // S = 1 + 0.4(0.5 cos t + sin t)/1.25, so the mean of (1 + 0.5 sin t)S − 1 is 0.08.
        var threshold = Typed(
                "dS/dt = 0.5 + 0.4*cos(t) - b*S*I - 0.5*S|dI/dt = b*S*I - I|b = 1 + 0.5*sin(t)|S(0) = 1|I(0) = 0.1|infected = I"
            )
            .Threshold();
        Assert.Equal(0.08, threshold.Exponent, threshold.Error);
        Assert.InRange(threshold.Error, 0, 1e-3);
    }

    [Fact]
    public void The_stated_error_covers_the_truth()
    {
        // Independent log-OU β and noisy S: the exponent is E β × E S − 1.
        var model = Typed(
            "dS = (1 - exp(x)*S*I - S) dt + 0.6*S dB1|dI = (exp(x)*S*I - I) dt + 0.5*I dB2|dx = -x dt + 0.8 dB3|environment = x|x(0) = 0|S(0) = 1|I(0) = 0.1|infected = I"
        );
        var runs = Enumerable.Range(0, 30).Select(seed => model.Threshold(new() { Seed = (ulong)seed, Precision = 1e-2 })).ToList();
        Assert.InRange(runs.Count(run => Math.Abs(run.Exponent - (Math.Exp(0.16) - 1.125)) > run.Error), 0, 1);
        Assert.All(runs, run => Assert.InRange(run.Error, 1e-4, 0.02));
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
