namespace Epi.Tests.Examples;

/// <summary>Where steps end, what error they cause, and what a run says when it goes wrong.</summary>
public class Steps
{
    [Theory]
    [InlineData("2*(t > 101.1)*(t < 101.8)", 1.4)]
    [InlineData("10*(abs(t - 500.123) < 0.05)", 1)]
    [InlineData("(t^2 - 600*t + 89999.99 < 0)", 0.2)]
    [InlineData("max(0, 1 - 10*abs(t - 500.123))", 0.1)]
    [InlineData("5*exp(-((t - 300.3)/0.1)^2)", 0.886226925)]
    [InlineData("(cos(2*pi*t/100) > 0.99999)", 1.42352627)]
    public void A_short_pulse_is_met_whatever_the_step(string rate, double integral)
    {
        var model = Typed($"dX/dt = {rate}|X(0) = 0");
        foreach (var dt in new double?[] { null, 7 })
            Assert.Equal(
                integral,
                model
                    .Simulate(
                        new()
                        {
                            Paths = 1,
                            Until = 1000,
                            Dt = dt,
                        }
                    )
                    .States["X"]
                    .Mean[^1],
                1e-4 * integral
            );
    }

    [Fact]
    public void A_step_that_reads_its_rates_at_the_start_is_on_the_new_side_of_a_jump()
    {
        var path = Typed("dX/dt = (t > 30)*(t <= 31)|X(0) = 0").Path(new() { Dt = 10, Scheme = Scheme.Euler });
        Assert.Equal(1, path.States["X"][^1], 1e-9);
    }

    [Theory]
    [InlineData("dX/dt = X*(1 - X^2)|X(0) = 0.01", Scheme.Positive, 0.5)]
    [InlineData("dX/dt = X*(1 - X^2)|X(0) = 0.01", Scheme.Euler, 0.05)]
    [InlineData("dX = 0.17*X dt + 0.1*X dB|X(0) = 0.01", Scheme.Euler, 0.2)]
    public void The_steps_error_is_the_true_one(string text, Scheme scheme, double dt)
    {
        var run = Typed(text)
            .Simulate(
                new()
                {
                    Paths = 1,
                    Until = 10,
                    Dt = dt,
                    Scheme = scheme,
                }
            );

        // Euler's mean of a geometric motion is known, and X² is a logistic curve.
        var truth = text.Contains("dB")
            ? 1 - Math.Pow(1 + 0.17 * dt, 10 / dt) / Math.Exp(1.7)
            : run.Times.Zip(run.States["X"].Mean, (time, x) => Math.Abs(x - 1 / Math.Sqrt(1 + 9999 * Math.Exp(-2 * time)))).Max();
        Assert.InRange(run.StepError / truth, 0.75, 1.25);
        Assert.Equal(run.StepError > 0.01, RunNotes.Of(run).Any(note => note.Code == Codes.StepError));
    }

    [Fact]
    public void The_default_step_shrinks_until_its_error_is_small()
    {
        var run = Typed("dX/dt = X|X(0) = 1")
            .Simulate(
                new()
                {
                    Paths = 1,
                    Until = 10,
                    Scheme = Scheme.Euler,
                }
            );
        Assert.Equal(1, run.States["X"].Mean[^1] / Math.Exp(10), 0.002);
    }

    [Fact]
    public void Chance_is_not_taken_for_the_steps_error() =>
        Assert.InRange(Typed("dX = (0.1 - X) dt + 2*sqrt(X*(1 - X)) dB|X(0) = 0.5").Simulate(new() { Until = 10 }).StepError, 0, 0.005);

    [Theory]
    [InlineData("dX/dt = X^2|X(0) = 1", 100, "X grows without bound")]
    [InlineData("dX/dt = X|X(0) = 1", 100, "X appears to grow without bound")]
    [InlineData("dS/dt = -S*I/(S + I) - S|dI/dt = S*I/(S + I) - 2*I|S(0) = 1|I(0) = 1", 2000, "divides by S + I")]
    [InlineData("dX/dt = -1|dY/dt = sqrt(X)|X(0) = 1|Y(0) = 0", 2, "a root")]
    public void A_run_that_goes_wrong_says_why(string text, double until, string cause) =>
        Assert.Contains(Typed(text).Simulate(new() { Paths = 1, Until = until }).Notes, note => note.Contains(cause));

    [Fact]
    public void A_rate_of_0_over_0_at_the_start_is_refused() =>
        Assert.Contains(
            "divides by S + I",
            Assert.Throws<EpiException>(() => Typed("dS/dt = -S*I/(S + I)|dI/dt = S*I/(S + I)|S(0) = 0|I(0) = 0").Simulate()).Message
        );
}
