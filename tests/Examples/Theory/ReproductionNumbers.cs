namespace Epi.Tests.Examples;

/// <summary>Which terms are new infections, against R₀ worked out by hand.</summary>
public class ReproductionNumbers
{
    private const string One = "|I(0) = 0.1|infected = I",
        Two = "|S(0) = 0.9" + One,
        Latent = "|E(0) = 0|I(0) = 0.1|infected = E, I";

    private const string Reservoir =
        "dS/dt = 0.3*I - 0.1*S*I - 0.1*S*W|dI/dt = 0.1*S*I + 0.1*S*W - 0.3*I|dW/dt = 0.2*I - 0.4*W|W(0) = 2" + Two;
    private const string Vector = "dH/dt = 0.4*(1 - H)*V - 0.1*H|dV/dt = 0.2*(1 - V)*H - 0.2*V|infected = H, V|H(0) = 0.01|V(0) = 0";
    private const string Treated =
        "dS/dt = 0.02 - 0.5*S*I - 0.02*S|dE/dt = 0.5*S*I + 0.4*I - 0.12*E|dI/dt = 0.1*E - 1.02*I|S(0) = 1" + Latent;

    [Theory]
    [InlineData("dI/dt = (-g + b*N)*I - b*I^2|N = 100|b = 0.004|g = 0.2" + One, 2)]
    [InlineData("dI/dt = r*I - b*I^2|r = b - g|b = 0.5|g = 0.2" + One, 2.5)]
    [InlineData("dI/dt = 2*I*exp(-I) - I" + One, 2)]
    [InlineData("dI/dt = (b1 - b2)*I*(1 - I) - g*I|b1 = 0.5|b2 = 0.2|g = 0.2" + One, 1.5)]
    [InlineData("dI/dt = (1 - 0.3)*0.5*I*(1 - I) - 0.2*I" + One, 1.75)]
    [InlineData("dI/dt = R*g*I - g*I|R = 0.8|g = 0.2" + One, 0.8)]
    [InlineData("dI/dt = b*I - 0.1*I|b = 0.5 - 0.45*(t > 500)" + One, 0.5)]
    [InlineData("dI/dt = (0.5 - 0.45*(t > 500))*I*(1 - I) - 0.1*I" + One, 0.5)]
    [InlineData("dI/dt = 0.5*I*(1 - I - V) - 0.2*I|dV/dt = 0.1*(1 - I - V) - 0.1*V|V(0) = 0" + One, 1.25)]
    [InlineData("dI/dt = 0.5*I*(1 - I - R) - 0.2*I + 0.1*R|dR/dt = 0.2*I - 0.4*R|R(0) = 0" + One, 0.5 / 0.15)]
    [InlineData("dE/dt = 0.1*I - 0.3*E|dI/dt = 0.3*E - 0.2*I" + Latent, 0.5)]
    [InlineData("dS/dt = -b*S*I + (1 - q)*g*I|dI/dt = b*S*I - (1 - q)*g*I|q = 0.5|b = 0.5|g = 0.2" + Two, 5)]
    [InlineData("dS/dt = m - p*m*I - b*S*I - m*S|dI/dt = b*S*I + p*m*I - (m + g)*I|m = 0.02|p = 0.5|b = 0.5|g = 0.2" + Two, 0.51 / 0.22)]
    [InlineData("dS/dt = 0.1*S - 0.1*S*(S + I) - S*I|dI/dt = S*I - 0.1*I*(S + I) - 0.3*I" + Two, 2.5)]
    [InlineData("dS/dt = 1 - 0.1*S - 0.01*S*V|dI/dt = 0.01*S*V - 0.5*I|dV/dt = 5*I - 3*V - 0.01*S*V|V(0) = 1" + Two, 1 / 3.1)]
    [InlineData("dS/dt = I - S*(1 - exp(-2*I - W))|dI/dt = S*(1 - exp(-2*I - W)) - I|dW/dt = 3*I - 2*W|W(0) = 0" + Two, 3.5)]
    // Density raises deaths in the first two, and lowers births in the third. S is 100, 19 and 80.
    [InlineData(
        "dS/dt = 0.5*S + 0.3*I - (0.1 + 0.004*N)*S - 0.006*S*I|dI/dt = 0.2*I + 0.006*S*I - (0.2 + 0.004*N)*I|N = S + I" + Two,
        0.8 / 0.6
    )]
    [InlineData("dS/dt = 2*S - 0.1*S - 0.1*S*(S + I)|dI/dt = 1.8*I - 0.1*I - 0.1*I*(S + I)" + Two, 0.9)]
    [InlineData("dS/dt = 0.5*S*(1 - N/100) - 0.1*S - 0.01*S*I|dI/dt = 0.3*I*(1 - N/100) + 0.01*S*I - 0.2*I|N = S + I" + Two, 4.3)]
    [InlineData(Reservoir, 0.5)]
    [InlineData(Vector, 2)]
    [InlineData(Treated, 0.05 / (0.12 * 1.02 - 0.04))]
    [InlineData(Treated + "|infection E = 0.5*S*I + 0.4*I", 0.09 / (0.12 * 1.02))]
    [InlineData("dI/dt = 0.3*I - 0.5*I^2|infection I = 0.5*I*(1 - I)" + One, 2.5)]
    [InlineData("S -> E : 0.6*S*I|E -> I : E|I -> S : 0.2*I|S(0) = 0.9" + Latent, 3)]
    [InlineData("dI/dt = b*I*(1 - I) - 0.2*I|b = 0.1 + 0.5*(sin(2*pi*t/365) > 0.81)" + One, 0.99866762)]
    [InlineData("dS/dt = I - b*S*I|dE/dt = b*S*I - E|dI/dt = E - I|b = 1.05*(1 + 0.9*cos(2*pi*t/20))|S(0) = 0.9" + Latent, 0.92219008)]
    public void It_is_that_of_the_next_generation(string text, double r0) => Assert.Equal(r0, Of(text).Value, 1e-7);

    [Theory]
    [InlineData("dI/dt = 0.3*I - 0.5*I^2" + One, double.NaN, "net rate")]
    [InlineData("dI/dt = -0.1*I - 0.5*I^2" + One, double.NaN, "net rate")]
    [InlineData("dS/dt = -S*I|dI/dt = S*I" + Two, double.PositiveInfinity, "never stop")]
    [InlineData("dS/dt = -b*S*I|dE/dt = b*S*I - E|dP/dt = E - P|dI/dt = P - I|b = 0|P(0) = 0|S(0) = 1" + Latent, 0, "no term makes")]
    [InlineData("dS/dt = 1 - S*I^2 - S|dI/dt = S*I^2 - I" + Two, 0, "in proportion")]
    [InlineData("dS/dt = I - S*I|dE/dt = S*I - E|dI/dt = -I|S(0) = 1" + Latent, 0, "never come")]
    [InlineData("dS/dt = S - S*P - S*I|dP/dt = S*P - P|dI/dt = S*I - I|P(0) = 2" + Two, double.NaN, "neither")]
    [InlineData("dS/dt = 1 - S - S*I|dI/dt = S*I + 2*I - I|infection I = S*I" + Two, double.NaN, "even without")]
    [InlineData("dI/dt = -2*I|infection I = -I" + One, double.NaN, "negative")]
    [InlineData("dE/dt = -0.1*I - E|dI/dt = E - I|infection E = -0.1*I" + Latent, double.NaN, "negative")]
    [InlineData("dI/dt = t*I - I" + One, double.NaN, "no R0")]
    [InlineData("dI = (t*I - I) dt + I dB" + One, double.NaN, "neither a limit")]
    public void Where_it_is_none_0_or_infinite_the_note_says_why(string text, double r0, string why)
    {
        Assert.Equal(r0, Of(text).Value);
        Assert.Contains(why, Of(text).Reason);
    }

    [Fact]
    public void A_choice_is_named_with_its_other_value_and_the_line_that_settles_it()
    {
        // With shedding as an infection, K = [[1/3, 1/4], [2/3, 0]].
        Assert.Equal(1.0 / 6 + Math.Sqrt(1.0 / 36 + 1.0 / 6), Assert.Single(Of(Reservoir).Otherwise).Value, 1e-12);
        var note = Typed(Reservoir).Threshold().Note;
        Assert.All(["infected = I, W", "0.607625", "infection I = 0.1*S*I + 0.1*S*W"], part => Assert.Contains(part, note));
        Assert.Empty(Of(Reservoir + "|infection I = 0.1*S*I + 0.1*S*W").Otherwise);
        Assert.Equal(0.09 / (0.12 * 1.02), Assert.Single(Of(Treated).Otherwise).Value, 1e-12);
    }

    [Theory]
    [InlineData(Vector, "R0 = 2.000", Status.Confirmed)]
    [InlineData(Vector, "R0 = 4.000", Status.Confirmed)]
    [InlineData(Vector, "R0 > 3", Status.Confirmed)]
    [InlineData(Vector, "R0 = 3.000", Status.Refuted)]
    [InlineData(Vector, "if R0 < 3 then extinct", Status.Inconclusive)]
    [InlineData(Vector, "if R0 > 1 then extinct", Status.Refuted)]
    [InlineData(Reservoir, "R0 = 0.6076", Status.Confirmed)]
    [InlineData(Reservoir, "R0 = 0.2500", Status.Refuted)]
    [InlineData("dI/dt = 0.3*I - 0.5*I^2" + One, "R0 = 2.5", Status.Inconclusive)]
    public void A_claim_that_is_right_by_another_convention_is_not_refuted(string text, string claim, Status status) =>
        Assert.Equal(status, Typed($"{text}|claim {claim}").Validate().Findings.Single().Status);

    private static Reproduction Of(string text) => NextGeneration.Of(new(Dynamics.Of(Typed(text).Bound)));
}
