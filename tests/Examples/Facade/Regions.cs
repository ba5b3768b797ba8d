using static Epi.Status;

namespace Epi.Tests.Examples;

/// <summary>Claims that something holds at all times.</summary>
public class Regions
{
    private const string Fast = "dS/dt = 0.0125*(1 - S) - 600*S*I|dI/dt = 600*S*I - 52.0125*I|S(0) = 0.999|I(0) = 0.001|infected = I";
    private const string Slow = "dS/dt = 0.0004*(1 - S) - 0.1*S*I|dI/dt = 0.1*S*I - 0.2*I|S(0) = 0.5|I(0) = 0.01|infected = I";
    private const string Regimes = "dX/dt = a - X|a = [1, 3]|X(0) = 2|generator = [[-1, 1], [1, -1]]";

    [Theory]
    [InlineData("uniform(-0.5, 0.3)", false)]
    [InlineData("exponential(9)", false)]
    [InlineData("uniform(-0.5, -0.1)", true)]
    public void A_level_that_a_jump_can_pass_is_no_compartment(string mark, bool isBound)
    {
        var model = Typed($"dI = I*(0.25 - 0.5*I) dt + u*I dJ|J = poisson(0.7)|u = {mark}|I(0) = 0.45|infected = I");
        Assert.Equal(isBound, Dynamics.Closed(model.Bound).Complements.Any());
        Assert.Equal(0, model.Simulate(new() { Paths = 64, Until = 20 }).LeftDomain);
    }

    [Theory]
    // The peak is 1 − (1 + ln R₀)/R₀ = 0.7014, and lasts days in a run of centuries.
    [InlineData(Fast, "I <= 0.69", Refuted)]
    [InlineData(Slow, "S <= 0.999", Refuted)]
    [InlineData(Slow, "S < 1", Confirmed)]
    [InlineData(Slow, "I > 0", Confirmed)]
    [InlineData(Slow, "I <= exp(-0.2*t)", Refuted)]
    // This fails near t = 12,900, where both sides are about exp(−1400).
    [InlineData(Slow, "I <= exp(-0.11*t)", Inconclusive)]
    [InlineData("dI/dt = 0.1*I*(1 - I) - 0.2*I|I(0) = 0.5|infected = I", "I <= 0.5*exp(-0.1*t)", Confirmed)]
    [InlineData("dX/dt = 1e-4*Y|dY/dt = 1 - Y|X(0) = 0|Y(0) = 1", "X <= 1", Refuted)]
    [InlineData("dX/dt = 1e-9*Y|dY/dt = 1 - Y|X(0) = 0|Y(0) = 1", "X <= 1", Inconclusive)]
    [InlineData("dX/dt = 2*(t > 5000) - X|X(0) = 1", "X <= 1", Refuted)]
    [InlineData("dX/dt = -X|X(0) = 0", "X > 0", Refuted)]
    [InlineData("dX/dt = -X|X(0) = 1", "sqrt(X - 0.5) >= 0", Inconclusive)]
    [InlineData("dX/dt = -X|X(0) = 1", "X > 2 or not X > 1", Confirmed)]
    [InlineData("dX/dt = -X|X(0) = 1", "X < 0.3 or X > 0.6", Refuted)]
    [InlineData("dX/dt = -10*(X > 0)|X(0) = 1", "X > 0", Inconclusive)]
    [InlineData("dX/dt = -10*(X > 0)|X(0) = 1", "X >= 0", Confirmed)]
    [InlineData("dX/dt = X^2|X(0) = 1", "X >= 1/(1 + t)", Inconclusive)]
    [InlineData("dI = (I - 2*I^2) dt + 0.5*sqrt(I) dB|I(0) = 0.1|infected = I", "I > 0", Inconclusive)]
    [InlineData("dX = -9*X dt + dJ|J = poisson(0.01)|X(0) = 0", "X < 0.999", Refuted)]
    [InlineData(Regimes, "min(a + 0*X) <= X <= max(a)", Confirmed)]
    [InlineData(Regimes, "any(X <= a) and avg(a*X) <= 6", Confirmed)]
    [InlineData(Regimes, "all(X <= a + 1)", Refuted)]
    [InlineData(Regimes, "avg(a*X) <= 5", Refuted)]
    public void Every_step_counts_until_the_slowest_change_is_over(string text, string condition, Status status) =>
        Assert.Equal(status, Typed($"{text}|claim always {condition}").Validate().Findings.Single().Status);

    [Theory]
    // Feller's condition fails in the first, and holds in the second.
    [InlineData("dX = (0.15 - 0.5*X) dt + 0.8*sqrt(X) dB", "X > 0", false)]
    [InlineData("dX = (0.15 - 0.5*X) dt + 0.2*sqrt(X) dB", "X > 0", true)]
    [InlineData("dX = (0.15 - 0.5*X) dt + 0.2*sqrt(X) dB", "X > 1e-6", false)]
    [InlineData("dX = (0.15 - 0.5*X) dt + 0.8*sqrt(X*(1 - X)) dB", "X < 0.9999", false)]
    [InlineData("dX = (0.15 - 0.5*X) dt + 0.8*sqrt(X*(1 - X)) dB", "0 <= X <= 1", true)]
    [InlineData("dX = (0.3 - X) dt + 0.01 dB|environment = X", "X > 0", false)]
    [InlineData("dX = (0.5*X*(1 - X) - 0.2*X) dt + 0.02*X*(1 - X) dB", "X < 0.9", false)]
    [InlineData("dX = (0.5*X*(1 - X) - 0.2*X) dt + 0.02*X*(1 - X) dB", "0 < X < 1", true)]
    [InlineData("dX/dt = b*(1 - X) - X|b = exp(u)|du = -u dt + 0.1 dB|u(0) = 0|environment = u", "X < 0.9", false)]
    [InlineData("dX/dt = b*(1 - X) - X|b = exp(u)|du = -u dt + 0.1 dB|u(0) = 0|environment = u", "X <= 1", true)]
    [InlineData("dX/dt = a - X|a = [1, 3]|generator = [[-1, 1], [50, -50]]", "X <= 2.5", false)]
    [InlineData("dX/dt = a - X|a = [1, 3]|generator = [[-1, 1], [50, -50]]", "X <= 3", true)]
    [InlineData("dX = -X dt + dJ|J = poisson(0.1)", "X < 6", false)]
    [InlineData("dX = -X dt + 0.5*(1 - X) dJ|J = poisson(0.1)", "X <= 1", true)]
    public void A_breach_that_is_possible_but_rare_is_not_confirmed_away(string text, string condition, bool holds) =>
        Assert.Equal(holds, Confirmed == Typed($"{text}|X(0) = 0.3|claim always {condition}").Validate().Findings.Single().Status);

    [Theory]
    [InlineData("dX = (X*(1 - X) - 0.2*X) dt + 0.05*(1 - X) dB", "X >= 0", Refuted, "noise can take")]
    [InlineData("dX/dt = a - X|a = [1, 3]|generator = [[-1, 1], [50, -50]]", "X <= 2.5", Refuted, "drift can break")]
    [InlineData("dX = -X dt + dJ|J = poisson(0.1)", "X < 6", Refuted, "jumps can break")]
    [InlineData("dX/dt = 1e-9*(1 - X) - Y*X|dY = -Y dt + Y dB|Y(0) = 1", "0 <= X <= 1", Confirmed, "points inwards")]
    public void The_boundary_decides_where_no_path_does(string text, string condition, Status status, string why)
    {
        var finding = Typed($"{text}|X(0) = 0.8|claim always {condition}").Validate().Findings.Single();
        Assert.Equal((status, Basis.Theory), (finding.Status, finding.Basis));
        Assert.Contains(why, finding.Note);
    }

    [Fact]
    public void A_strain_that_underflows_decides_nothing()
    {
        const string Strains =
            "dS/dt = m - 0.6*S*J - 0.4*S*I - m*S|dJ/dt = 0.6*S*J - (0.2 + m)*J|dI/dt = 0.4*S*I - (0.2 + m)*I|m = 0.00001"
            + "|S(0) = 0.999|J(0) = 0.001|I(0) = 0.0001|infected = I|claim always J <= 0.5|claim persistent";
        Assert.All(Typed(Strains).Validate().Findings, finding => Assert.Contains("J fell below the smallest number", finding.Note));
    }
}
