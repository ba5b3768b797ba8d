using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using static Epi.Theory.ThresholdMethod;

namespace Epi.Tests.Examples;

/// <summary>Models from the literature, typed in, against exponents and R₀ worked out by hand.</summary>
public class GeneralThresholds
{
    private const string Start = "|S(0) = 0.6|I(0) = 0.1|infected = I",
        Chain = "|generator = [[-1, 1], [2, -2]]";
    private const string RandomRate = "dS/dt = 1 - b*S*I - S|dI/dt = b*S*I - 0.5*I|environment = x|x(0) = 0.3" + Start;

    public static TheoryData<string, double, double, ThresholdMethod> Known =>
        new()
        {
            // One equation, factored and expanded.
            {
                "dI = I*(0.5*100 - 20 - 25 - 0.5*I) dt + 0.035*I*(100 - I) dB|I(0) = 90|infected = I",
                5 - 3.5 * 3.5 / 2,
                50.0 / 45,
                ClosedForm
            },
            { "dI = (50*I - 0.5*I^2 - 45*I) dt + (3*I - 0.03*I^2) dB|I(0) = 90|infected = I", 0.5, 50.0 / 45, ClosedForm },
            { "dI/dt = (b - g)*I - b*I^2|b = 3|g = 2|I(0) = 0.1|infected = I", 1, 1.5, ClosedForm },
            { "dE/dt = 2*I - 2*E*I - 2*I^2 - E|dI/dt = E - I|E(0) = 0|I(0) = 0.1|infected = E, I", Math.Sqrt(2) - 1, 2, ClosedForm },
            // A closed population takes its size from the start, the infected and the recovered included.
            {
                "dS/dt = -0.0003*S*I + 0.01*R|dI/dt = 0.0003*S*I - 0.1*I|dR/dt = 0.1*I - 0.01*R|S(0) = 900|I(0) = 10|R(0) = 90|infected = I",
                0.2,
                3,
                ClosedForm
            },
            { "dS/dt = w*V - S - S*I + I|dV/dt = S - w*V|dI/dt = S*I - I|w = [1, 1]|V(0) = 3.3" + Start + Chain, 1, 2, ClosedForm },
            // Standard incidence in populations that grow and fluctuate.
            {
                "dS/dt = 0.03*N - 0.5*S*I/N - 0.02*S|dI/dt = 0.5*S*I/N - 0.22*I|dR/dt = 0.2*I - 0.02*R|N = S + I + R|R(0) = 0.3" + Start,
                0.28,
                0.5 / 0.22,
                ClosedForm
            },
            { "dS = (1 - S*I/(S + I) - 0.1*S) dt + 0.2*S dB1|dI = (S*I/(S + I) - 0.5*I) dt + 0.3*I dB2" + Start, 0.455, 2, ClosedForm },
            // Noise on S: E S = 2, and E S² = 2·2/(1 − 0.36).
            {
                "dS = (1 - S*I - 0.5*S) dt + 0.6*S dB1 - 0.2*S*I dB2|dI = (S*I - I) dt + 0.2*S*I dB2" + Start,
                1 - 0.02 * 6.25,
                2,
                ClosedForm
            },
            { "dS = (0.5*S*(1 - S/10) - 0.2*S*I) dt + 0.6*S dB|dI/dt = 0.2*S*I - I" + Start, 2 * (1 - 0.36) - 1, 2, Quadrature },
            { "dS = (0.5*S*(1 - S/10) - 0.2*S*I) dt + 0.99*S dB|dI/dt = 0.2*S*I - I" + Start, 2 * (1 - 0.9801) - 1, 2, Quadrature },
            { "dS = (0.1*S*(1 - S/10) - 0.2*S*I) dt + 0.6*S dB|dI/dt = 0.2*S*I - I" + Start, -1, 2, ClosedForm },
            {
                "dS = (1 - S*I/(1 + S/2) - 0.5*S) dt + 0.6*S dB|dI/dt = S*I/(1 + S/2) - I" + Start,
                InverseGammaMean(s => s / (1 + s / 2), 1 + 1 / 0.36, 2 / 0.36) - 1,
                1,
                Quadrature
            },
            // With switching logistic growth the mean of ln S stands still, so E[S/K] = 1.
            { "dS/dt = 0.5*S*(1 - S/K) - S*I/K|dI/dt = S*I/K - 0.7*I|K = [4, 10]" + Start + Chain, 0.3, 1 / 0.7, Quadrature },
            // Random transmission: OU, its positive part, log-OU in two spellings, and a square-root diffusion.
            { "b = x|dx = 0.5*(0.7 - x) dt + 0.6 dB|" + RandomRate, 0.2, 1.4, ClosedForm },
            {
                "b = max(x, 0)|dx = 0.5*(0.3 - x) dt + 0.6 dB|" + RandomRate,
                0.3 * Normal.CDF(0, 1, 0.5) + 0.6 * Normal.PDF(0, 1, 0.5) - 0.5,
                0.6,
                Quadrature
            },
            { "b = exp(x)|dx = 0.5*(ln(0.4) - x) dt + 0.6 dB|" + RandomRate, 0.4 * Math.Exp(0.18) - 0.5, 0.8, Quadrature },
            { "b = x|d ln x = 0.5*(ln(0.4) - ln(x)) dt + 0.6 dB|" + RandomRate, 0.4 * Math.Exp(0.18) - 0.5, 0.8, Quadrature },
            {
                "b = sqrt(x)|dx = 0.5*(0.7 - x) dt + 1.2*sqrt(x) dB|" + RandomRate,
                1.2 * SpecialFunctions.Gamma(0.7 / 1.44 + 0.5) / SpecialFunctions.Gamma(0.7 / 1.44) - 0.5,
                2 * Math.Sqrt(0.7),
                Quadrature
            },
            // Jumps.
            {
                "dS = (0.1 - 0.6*S*I - 0.1*S) dt - 0.3*S dN|dI = (0.6*S*I - 0.3*I) dt - 0.3*I dN|N = compensated_poisson(2)" + Start,
                0.3 + 2 * (Math.Log(0.7) + 0.3),
                2,
                ClosedForm
            },
            { "dS = (1 - S*I - S) dt - 0.5*S dJ|dI/dt = S*I - I|J = poisson(2)" + Start, -0.5, 1, ClosedForm },
            {
                "dS = (1 - S*I - S) dt - u*S*I dJ|dI = (S*I - 2*I) dt + u*S*I dJ|J = poisson(0.5)|u = uniform(0, 0.5)" + Start,
                -1 + 0.5 * (3 * Math.Log(1.5) - 1),
                0.5,
                Quadrature
            },
            {
                "dI = -I dt + u*I dJ|J = compensated_poisson([1, 4])|u = exponential(1)|I(0) = 1|infected = I" + Chain,
                -1 + 2 * (0.596347362323194 - 1),
                0,
                Quadrature
            },
            {
                "dI = -I dt + (exp(u) - 1)*I dJ|J = compensated_poisson(2)|u = normal(0.1, 0.5)|I(0) = 1|infected = I",
                -1 + 2 * (0.1 - Math.Exp(0.225) + 1),
                0,
                Quadrature
            },
            // Seasons.
            {
                "dS/dt = 1 - b*S*I - S|dI = (b*S*I - 0.2*I) dt + (0.1 + 0.1*cos(pi*t))*I dB|b = 0.3*(1 + 0.5*sin(2*pi*t/3))" + Start,
                0.1 - 0.0075,
                1.5,
                Quadrature
            },
            // Several infected compartments.
            {
                "dS/dt = 1 - 0.5*S*I - S|dE/dt = 0.5*S*I - 0.22*E|dI/dt = 0.2*E - 0.12*I|E(0) = 0|S(0) = 0.6|I(0) = 0.1|infected = E, I",
                (Math.Sqrt(0.41) - 0.34) / 2,
                0.1 / 0.22 / 0.12,
                ClosedForm
            },
            {
                "dx = (0.5*y*(1 - x) - 0.1*x) dt + 0.2*x dB|dy = (0.4*x*(1 - y) - 0.2*y) dt + 0.2*y dB|x(0) = 0.1|y(0) = 0|infected = x, y",
                0.28,
                Math.Sqrt(10),
                ClosedForm
            },
            {
                "dS/dt = 1 - 1.2*S*I - 1.1*S*J - S|dI = (1.2*S*I - I) dt + 0.5*I dB1|dJ = (1.1*S*J - J) dt + 0.1*J dB2|S(0) = 1|I(0) = 0.1|J(0) = 0.1|infected = I, J",
                0.095,
                1.2,
                ClosedForm
            },
            {
                "dS/dt = 0.1 - 0.3*S*I - 0.1*S|dI/dt = 0.3*S*I - 0.6*I + 0.2*R|dR/dt = 0.5*I - 0.3*R|R(0) = 0" + Start,
                Math.Sqrt(0.1) - 0.3,
                0.09 / 0.08,
                ClosedForm
            },
            // Treatment with a ceiling, vertical transmission, and incidences that are not multiples of I on their face.
            { "dS/dt = 1 - 0.05*S*I - 0.1*S|dI/dt = 0.05*S*I - 0.2*I - min(0.5*I, 0.1)" + Start, -0.2, 0.5 / 0.7, ClosedForm },
            { "dS/dt = 0.1 - 0.04*I - 0.5*S*I - 0.1*S|dI/dt = 0.5*S*I - 0.3*I + 0.04*I" + Start, 0.24, 1.8, ClosedForm },
            { "dS/dt = 1 - S*(1 - exp(-2*I)) - S|dI/dt = S*(1 - exp(-2*I)) - 3*I" + Start, -1, 2.0 / 3, ClosedForm },
            { "dS/dt = 1 - S*I^2 - S|dI/dt = S*I^2 - 0.5*I" + Start, -0.5, 0, ClosedForm },
        };

    [Theory]
    [MemberData(nameof(Known))]
    public void Exact_routes(string text, double exponent, double r0, ThresholdMethod method)
    {
        var threshold = Typed(text).Threshold();
        Assert.Equal(method, threshold.Method);
        Assert.InRange(threshold.Error, 0, method == ClosedForm ? 1e-9 : 1e-6);
        Assert.Equal(exponent, threshold.Exponent, threshold.Error + 1e-12);
        Assert.Equal(r0, threshold.R0, 1e-9);
        Assert.Equal(exponent > 0 ? Verdict.Persistent : Verdict.Extinct, threshold.Verdict);
    }

    [Fact]
    public void The_formula_is_in_the_models_own_names()
    {
        Assert.Equal("avg(beta*S - (mu + lambda) - (sigma*S)^2/2), at S = 1", Example("sirs-hybrid").Threshold().Formula);
        Assert.Equal(
            "beta*S - (mu + gamma) - sigma2^2/2 + 0.8*(ln(1 + u) - u), averaged over the disease-free law of S and u",
            Example("sir-jumps").Threshold().Formula
        );
        Assert.Equal(
            "the largest of top eigenvalue of [[-1, 2], [1, -1]]; -3",
            Typed("dE/dt = 2*I - E|dI/dt = E - I|dQ/dt = I - 3*Q|E(0) = 1|I(0) = 1|Q(0) = 0|infected = E, I, Q").Threshold().Formula
        );
    }

    [Theory]
    [InlineData("dS/dt = -3*S*I|dI/dt = 3*S*I - I|dR/dt = I|S(0) = 0.9|I(0) = 0.1|R(0) = 0|infected = I", Verdict.Undecided)]
    [InlineData("dI/dt = 3*(1 - I - R)*I - I|dR/dt = I|I(0) = 0.1|R(0) = 0|infected = I", Verdict.Undecided)]
    [InlineData("dS/dt = -2*S*I|dI/dt = 2*S*I|S(0) = 0.9|I(0) = 0.1|infected = I", Verdict.Persistent)]
    [InlineData("dS/dt = I - 3*S*I|dI/dt = 3*S*I - I|S(0) = 0.9|I(0) = 0.1|infected = I", Verdict.Persistent)]
    public void An_epidemic_that_must_burn_out_is_not_called_persistent(string text, Verdict verdict)
    {
        var threshold = Typed(text).Threshold();
        Assert.Equal(2, threshold.Exponent, 1e-9);
        Assert.Equal(verdict, threshold.Verdict);
    }

    [Theory]
    [InlineData("dI = (2*I*(1 - I) - I) dt + sqrt(I) dB|I(0) = 0.1|infected = I")]
    [InlineData("dS = (1 - S*I - 0.1*S) dt + S dB1 - S*I dB2|dI = (S*I - I) dt + S*I dB2" + Start)]
    public void Where_there_is_no_exponent_none_is_given(string text)
    {
        var threshold = Typed(text).Threshold();
        Assert.Equal((double.NaN, Verdict.Undecided), (threshold.Exponent, threshold.Verdict));
    }

    [Theory]
    [InlineData("dI/dt = 0.01 - I|I(0) = 1|infected = I")]
    [InlineData("dI/dt = -I|I(0) = 1")]
    public void Without_a_disease_free_state_there_is_no_threshold(string text) =>
        Assert.Equal(Codes.NoThreshold, Assert.Throws<EpiException>(() => Typed(text).Threshold()).Diagnostics[0].Code);

    [Theory]
    [InlineData("dE/dt = b*I - E|dI/dt = E - I|b = [1, 2]|E(0) = 1|I(0) = 1|infected = E, I" + Chain)]
    [InlineData("dE = (I - E) dt + E dB|dI/dt = E - I|E(0) = 1|I(0) = 1|infected = E, I")]
    [InlineData("dS = (1 + sin(t) - S*I - S) dt + S/2 dB|dI/dt = S*I - I" + Start)]
    [InlineData("dI/dt = (sin(pi*t) + sin(t) - 1)*I|I(0) = 1|infected = I")]
    [InlineData("dS = (1 - S*I/(1 + S) - S) dt + s*S dB|dI/dt = S*I/(1 + S) - I|s = [0.1, 0.5]" + Start + Chain)]
    [InlineData("dS = (1 - S*I/(1 + S) - S) dt - S/2 dJ|dI/dt = S*I/(1 + S) - I|J = poisson(1)" + Start)]
    [InlineData("dS/dt = S*(1 - S/5) - S*P/(1 + S) - S*I|dP/dt = S*P/(1 + S) - P/2|dI/dt = S*I - I|P(0) = 1" + Start)]
    [InlineData("dS/dt = S - S*P - S*I|dP/dt = S*P - P|dI/dt = S^2*I - I|P(0) = 2" + Start)]
    public void Theory_leaves_to_simulation_what_it_cannot_solve(string text) =>
        Assert.IsType<Exponent.Simulated>(new InvasionAnalysis(Dynamics.Of(Typed(text).Bound)).Exponent);

    private static double InverseGammaMean(Func<double, double> value, double shape, double scale) =>
        Integrate.GaussLegendre(
            y => value(scale / Math.Exp(y)) * Math.Exp(shape * y - Math.Exp(y) - SpecialFunctions.GammaLn(shape)),
            -15,
            5,
            1024
        );
}
