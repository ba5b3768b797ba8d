namespace Epi.Tests.Examples;

/// <summary>Models on which the easy route is wrong, against exponents worked out by hand.</summary>
public class Premises
{
    private const string One = "|I(0) = 0.01|infected = I",
        Two = "|S(0) = 0.99" + One;

    private const string Campaign = "dS/dt = -v*S - 0.5*S*I + 0.2*I|dV/dt = v*S|dI/dt = 0.5*S*I - 0.2*I|V(0) = 0" + Two + "|v = ";
    private const string Strains =
        "dS/dt = m - 0.6*c*S*J - 0.4*c*S*I - m*S|dJ/dt = 0.6*c*S*J - (0.2 + m)*J|dI/dt = 0.4*c*S*I - (0.2 + m)*I" + Two;

    public static TheoryData<string, double> Known =>
        new()
        {
            // A resident strain leaves S = (0.2 + m)/0.6, however small its start and deep its troughs.
            { Strains + "|m = 0.00004|c = 1|J(0) = 0.001", -0.20004 / 3 },
            { Strains + "|m = 0.02|c = 1|J(0) = 1e-80", -0.22 / 3 },
            { Strains + "|m = 0.02|c = 1|J(0) = 0", 0.18 },
            { Strains + "|m = 0.02|c = 1 + 0.2*cos(2*pi*t/365)|J(0) = 0.001", -0.22 / 3 },
            // A campaign that has passed leaves exp(−∫v) of a closed population.
            { Campaign + "0.1*(t > 100)*(t < 110)", 0.5 / Math.E - 0.2 },
            { Campaign + "5*exp(-((t - 3000)/0.1)^2)", 0.5 * Math.Exp(-0.5 * Math.Sqrt(Math.PI)) - 0.2 },
            { Campaign + "2/(1 + t)^2", 0.5 * Math.Exp(-2) - 0.2 },
            // The start picks the side of an Allee threshold.
            { "dS/dt = S*(S - 0.3)*(1 - S) - S*I|dI/dt = S*I - 0.8*I|S(0) = 0.2" + One, -0.8 },
            { "dS/dt = S*(S - 0.3)*(1 - S) - S*I|dI/dt = S*I - 0.8*I|S(0) = 0.4" + One, 0.2 },
            // Hosts that grow for ever, and the proportions that they tend to.
            { "dS/dt = 1 - S*I/(1 + S)|dI/dt = S*I/(1 + S) - 0.2*I" + Two, 0.8 },
            { "dS/dt = 0.1*V - 0.2*S - S*I/N|dV/dt = 0.3*S|dI/dt = S*I/N - 0.2*I|N = S + V + I|V(0) = 0" + Two, 0.05 },
            // What a reservoir holds is nobody, and a start in a formula keeps its value.
            {
                "dS/dt = 0.2*I - 0.1*S*W|dI/dt = 0.1*S*W - 0.2*I|dW/dt = 0.95*I - 0.5*W|S(0) = 1|I(0) = 0|W(0) = 0.1|infected = I, W",
                Math.Sqrt(0.1175) - 0.35
            },
            { "dS/dt = 0.2*I - 0.5*S*I/N|dI/dt = 0.5*S*I/N - 0.2*I|N = S(0) + I(0)|S(0) = 600|I(0) = 400|infected = I", 0.3 },
            // S = 1 + 0.4(0.5 cos t + sin t)/1.25, so the mean of (1 + 0.5 sin t)S − 1 is 0.08.
            { "dS/dt = 0.5 + 0.4*cos(t) - b*S*I - 0.5*S|dI/dt = b*S*I - I|b = 1 + 0.5*sin(t)" + Two, 0.08 },
            // With logistic hosts the mean of d ln S is 0, so S has the mean of their growth rate. In the second they die out.
            { "dS/dt = S*(0.6*sin(t)^2 - S) - S*I|dI/dt = S*I - 0.2*I" + Two, 0.1 },
            { "dS/dt = S*(0.6*cos(t)^2 - 0.4 - S) - S*I|dI/dt = S*I - 0.2*I" + Two, -0.2 },
            // A season so sharp that its mean, I₀(200) exp(−200), takes halved steps.
            { "dI/dt = 10*exp(200*(cos(t - 1) - 1))*I*(1 - I) - 0.2*I" + One, 0.0822715994911192 },
            { "dI/dt = 0.5*I*(1 - I) - 0.2*I - 0.3*max(I - 0.1, 0)" + One, 0.3 },
            // An affine drift has its rest point as its mean, between any bounds.
            { "db = (0.4 - b) dt + 0.8*sqrt((b - 0.1)*(0.9 - b)) dB|environment = b|b(0) = 0.5|dI/dt = b*I*(1 - I) - 0.2*I" + One, 0.2 },
            { "db = (0.4 - b) dt + 0.5*sqrt(b - 0.1) dB|environment = b|b(0) = 0.5|dI/dt = b*I*(1 - I) - 0.2*I" + One, 0.2 },
            { "db = (0.4 - b) dt + 0.5*sqrt(0.7 - b) dB|environment = b|b(0) = 0.5|dI/dt = b*I*(1 - I) - 0.2*I" + One, 0.2 },
            // The mean of S grows, but almost every path of it dies out.
            { "dS = (0.1*S - S*I) dt + S dB|dI/dt = S*I - 0.2*I" + Two, -0.2 },
            // E ln(1 + u) − E u is 2 ln 2 − 3/2 in the first regime, and 3/2 ln 3 − 2 in the second.
            {
                "dI = -I dt + u*I dJ|J = compensated_poisson([1, 4])|u = uniform(0, [1, 2])|generator = [[-1, 1], [2, -2]]" + One,
                -1 + 2.0 / 3 * (2 * Math.Log(2) - 1.5) + 4.0 / 3 * (1.5 * Math.Log(3) - 2)
            },
        };

    [Theory]
    [MemberData(nameof(Known))]
    public void The_exponent_is_exact_and_the_second_route_agrees(string text, double exponent)
    {
        var found = Typed(text).Threshold();
        Assert.InRange(found.Error, 0, 1e-6);
        Assert.Equal(exponent, found.Exponent, found.Error);
        Assert.Equal(exponent, found.CheckedBy.Exponent, found.CheckedBy.Error);
        Assert.InRange(found.CheckedBy.Error, 0, 0.05);
        Assert.Equal(exponent > 0 ? Verdict.Persistent : Verdict.Extinct, found.Verdict);
    }

    [Fact]
    public void A_state_that_relaxes_in_three_regimes_is_integrated()
    {
        // The last two regimes are alike, so S is Beta(1, 1) from 1 to 2, and the mean of √S is (2/3)(2^1.5 − 1).
        const string Chain = "|A = [1, 2, 2]|generator = [[-1, 0.5, 0.5], [1, -2, 1], [1, 1, -2]]";
        var found = Typed("dS/dt = A - S - S*I|dI/dt = sqrt(S)*I - I" + Chain + Two).Threshold();
        Assert.Equal(ThresholdMethod.Quadrature, found.Method);
        Assert.Equal(2.0 / 3 * (Math.Pow(2, 1.5) - 1) - 1, found.Exponent, found.Error);
    }

    [Theory]
    [InlineData("dI/dt = (2 + sin(t))*I*(1 - I) - I" + One, "over a late period")]
    [InlineData("dI/dt = (2 + exp(-t))*I*(1 - I) - I" + One, "as t → ∞")]
    [InlineData("dS/dt = 0.1*S - S*I/(1 + S)|dI/dt = S*I/(1 + S) - 0.2*I" + Two, "in the proportions")]
    public void The_formula_says_where_it_is_taken(string text, string where) => Assert.Contains(where, Typed(text).Threshold().Formula);

    [Fact]
    public void Steep_noise_has_the_mean_of_its_density_and_not_of_its_moment_equation() =>
        Assert.Equal(0.865685287 - 0.9, Typed("dS = (1 - S - S*I) dt + 0.8*S^2 dB|dI/dt = S*I - 0.9*I" + Two).Threshold().Exponent, 1e-6);

    [Theory]
    [InlineData("0.15 + 0.5*exp(-t/3000)", 0.15)]
    [InlineData("0.5 - 0.45*(t > 1e9)", 0.05)]
    [InlineData("0.5 - 0.4/(1 + exp(-(t - 1e5)/10))", 0.1)]
    [InlineData("0.4*exp(t/50)/(7 + exp(t/50))", 0.4)]
    [InlineData("0.15 + 1/sqrt(1 + t)", 0.15)]
    [InlineData("0.15 + 1/ln(2 + t)", 0.15)]
    [InlineData("0.5*t/(t + 1e6)", 0.5)]
    [InlineData("min(0.5, t/1e4)", 0.5)]
    [InlineData("max(0.1, 0.5 - t/1e4)", 0.1)]
    [InlineData("0.7*(1 - exp(-t/100))", 0.7)]
    [InlineData("0.3 + t^3*exp(-t^2)", 0.3)]
    [InlineData("0.3 + 0.1*sin(t)*exp(-t/1000)", 0.3)]
    [InlineData("0.3 + 0.1*sin(t + 1/(1 + t))^2", 0.35)]
    [InlineData("0.3 + 0.1*sin(1/(1 + t)) + 0.1*cos(exp(-t))", 0.4)]
    [InlineData("0.3 + 2^(-t) + ln(1 + t)/(1 + t)", 0.3)]
    [InlineData("0.3*exp(1/(1 + t))*(exp(-t) > 0)", 0.3)]
    [InlineData("0.3 + ln(2 + exp(t))/(10 + 10*t)", 0.4)]
    public void A_rate_in_time_counts_by_its_limit_or_its_period(string rate, double late)
    {
        var found = Typed($"dI/dt = b*I*(1 - I) - 0.2*I|b = {rate}" + One).Threshold();
        Assert.InRange(found.Error, 0, 1e-8);
        Assert.Equal(late - 0.2, found.Exponent, found.Error);
        Assert.Equal(late / 0.2, found.R0, 1e-7);
        Assert.Equal(late > 0.2 ? Verdict.Persistent : Verdict.Extinct, found.Verdict);
    }

    [Theory]
    [InlineData("dI/dt = 0.001*t*I*(1 - I) - 0.2*I" + One, "neither a limit nor a period")]
    [InlineData("dI/dt = sin(ln(1 + t))*I" + One, "neither a limit nor a period")]
    [InlineData("dI/dt = 0.5*I*(1 - I) - 0.01*(I > 0)" + One, "not differentiable")]
    [InlineData("dS/dt = 0.01*S - S*I|dI/dt = S*I - 0.2*I" + Two, "S grows without bound")]
    [InlineData(Campaign + "[0.1, 0.3]*(t < 10)|generator = [[-1, 1], [1, -1]]", "could not be followed")]
    public void Where_a_premise_fails_for_every_route_there_is_no_exponent(string text, string why)
    {
        var found = Typed(text).Threshold();
        Assert.Equal((double.NaN, Verdict.Undecided, null, null), (found.Exponent, found.Verdict, found.CheckedBy, found.Formula));
        Assert.Contains(why, found.Note);
    }

    [Theory]
    [InlineData("dS/dt = 0.1*R - S*I|dI/dt = S*I - 0.2000001*I|dR/dt = 0.2*I - 0.1*R|R(0) = 0", false)]
    [InlineData("dS/dt = 0.199*I - S*I|dI/dt = S*I - 0.2*I|dR/dt = 0.001*I|R(0) = 0", false)]
    [InlineData("dS/dt = 0.02*S - S*I/(S + I)|dI/dt = S*I/(S + I) - 0.3*I", false)]
    [InlineData("dS/dt = S*(S - 0.3)*(1 - S) - S*I|dI/dt = S*I - 0.2*I", false)]
    [InlineData("dS/dt = 0.05*S*(1 - S - I) - S*I/(S + I)|dI/dt = S*I/(S + I) - 0.3*I", false)]
    [InlineData("dS/dt = 0.2*I - 0.01*S - S*I/(S + I)|dI/dt = S*I/(S + I) - 0.21*I", false)]
    [InlineData("dS/dt = 0.02*(t < 500) - S*I/(S + I) + 0.2*I|dI/dt = S*I/(S + I) - 0.21*I", false)]
    [InlineData("dS = (0.1*S*(1 - S) - S*I/(S + I) + 0.25*I) dt + 0.6*S dB|dI = (S*I/(S + I) - 0.25*I) dt + 0.6*I dB", false)]
    [InlineData("dS = (0.1*S*(1 - S) - S*I/(S + I) + 0.25*I) dt + 0.1*S dB|dI = (S*I/(S + I) - 0.25*I) dt + 0.1*I dB", true)]
    [InlineData("dS/dt = 0.02*N - S*I/N - 0.02*S|dI/dt = S*I/N - 0.22*I|dR/dt = 0.2*I - 0.02*R|N = S + I + R|R(0) = 0", true)]
    [InlineData("dS/dt = 0.05*S*(1 - S) - S*I|dI/dt = S*I - 0.3*I", true)]
    [InlineData("dS/dt = 0.05*S - S*I/(S + I) + 0.29*I|dI/dt = S*I/(S + I) - 0.3*I", true)]
    public void Persistence_needs_a_population_that_lasts(string equations, bool lasts)
    {
        var found = Typed(equations + Two).Threshold();
        Assert.True(found.Exponent > 0.5);
        Assert.Equal(lasts ? Verdict.Persistent : Verdict.Undecided, found.Verdict);
    }
}
