using MathNet.Numerics.Distributions;
using static Epi.Theory.ThresholdMethod;

namespace Epi.Tests.Examples;

/// <summary>Equilibria, stationary laws and the normal approximation, against closed forms.</summary>
public class Endemics
{
    private const string Strains =
        "dS/dt = -S*I - 0.7*S*J + 0.25*(I + J)|dI/dt = S*I - 0.25*I|dJ/dt = 0.7*S*J - 0.25*J|infected = I, J|S(0) = 0.8|I(0) = 0.05|J(0) = 0.15";

    private const string Backward = "dI/dt = I*(1 - I) - 0.6*I - 0.06*I/(0.1 + I)|infected = I|I(0) = 0.5";

    [Fact]
    public void A_backward_bifurcation_has_three_equilibria_and_the_threshold_says_so()
    {
        var found = Typed(Backward).Endemic().Equilibria;
        Assert.Equal([0, 0.1, 0.2], found.Select(point => Math.Round(point.State["I"], 9)));
        Assert.Equal([true, false, true], found.Select(point => point.IsStable));
        Assert.Equal([-0.2, 0.05, -0.066666667], found.Select(point => Math.Round(point.Eigenvalues.Single().Real, 9)));
        Assert.True(
            Typed(Backward).Threshold() is { IsBistable: true, Verdict: Verdict.Extinct } threshold && threshold.Note.Contains("I = 0.2")
        );
        Assert.False(Typed(Backward.Replace("0.06", "0.07")).Threshold().IsBistable);
    }

    [Fact]
    public void A_conserved_total_adds_no_eigenvalue_and_each_strain_has_its_exponent()
    {
        var found = Typed(Strains).Endemic().Equilibria;
        Assert.Equal([1, 0.357142857, 0.25], found.Select(point => Math.Round(point.State["S"], 9)));
        Assert.Equal([false, false, true], found.Select(point => point.IsStable));
        Assert.Equal([-0.075, -0.75], found[2].Eigenvalues.Select(value => Math.Round(value.Real, 9)));
        var strains = Typed(Strains).Threshold().Strains;
        Assert.Equal(
            [("I", 0.107143), ("J", -0.075)],
            strains.Select(each => (each.States.Single(), Math.Round(each.Threshold.Exponent, 6)))
        );
        Assert.Empty(Example("seirs-switching").Threshold().Strains);
    }

    [Fact]
    public void A_counter_has_no_equilibrium_and_a_continuum_stands_once()
    {
        var found = Typed("dS/dt = -S*I|dI/dt = S*I - 2*I|dR/dt = 2*I|infected = I|S(0) = 0.9|I(0) = 0.1|R(0) = 0").Endemic();
        var only = Assert.Single(found.Equilibria);
        Assert.Equal((1, double.NaN, null), (only.State["S"], only.State["R"], only.IsStable));
        Assert.Empty(found.LinearCovariance);
    }

    [Fact]
    public void A_density_gives_every_number_of_its_law()
    {
        // The law is Beta(2.4, 5.6), and Y is what X leaves of 2.
        var laws = Typed("dX = (0.3 - X) dt + 0.5*sqrt(X*(1 - X)) dB|dY = (X - 0.3) dt - 0.5*sqrt(X*(1 - X)) dB|X(0) = 0.5|Y(0) = 1.5")
            .Endemic()
            .Stationary;
        var (x, y, exact) = (laws["X"], laws["Y"], new Beta(2.4, 5.6));
        double[] expected =
        [
            exact.Mean,
            exact.StdDev,
            Beta.InvCDF(2.4, 5.6, 0.05),
            Beta.InvCDF(2.4, 5.6, 0.5),
            Beta.InvCDF(2.4, 5.6, 0.95),
        ];
        Assert.Equal((Quadrature, ClosedForm), (x.Method, x.MeanMethod));
        Assert.InRange(x.Error, 0, 1e-5);
        Assert.Equal(expected, [x.Mean, x.StandardDeviation, x.Q05, x.Median, x.Q95], (a, b) => Math.Abs(a - b) <= x.Error);
        Assert.Equal(2 - expected[4], y.Q05, y.Error);
    }

    [Fact]
    public void Simulated_quantiles_lie_within_their_error_and_a_linear_model_is_its_normal_approximation()
    {
        // With X an OU process of variance 0.02, I has the variance 0.01 and the covariance 0.01 with it.
        var found = Typed("dX = -X dt + 0.2 dB|dI/dt = 5 + X - I|environment = X|infected = I|X(0) = 0|I(0) = 1").Endemic();
        var law = found.Stationary["I"];
        Assert.Equal((MonteCarlo, 5, 0.1), (law.Method, Math.Round(law.Mean, 9), Math.Round(law.StandardDeviation, 9)));
        Assert.InRange(law.Error, 1e-5, 0.01);
        Assert.Equal(5 + 0.1 * Normal.InvCDF(0, 1, 0.95), law.Q95, law.Error);
        Assert.Equal(
            [0.02, 0.01, 0.01, 0.01],
            found.LinearCovariance.Values.SelectMany(row => row.Values).Select(value => Math.Round(value, 12))
        );
    }

    [Theory]
    // A relaxation at rate 1 to levels that have the variance 8/9 and are forgotten at rate 3; and shot noise, with ν E u²/2.
    [InlineData("dI/dt = a - I|a = [1, 3]|generator = [[-1, 1], [2, -2]]", 8.0 / 9 / 4)]
    [InlineData("dI = (9 - I) dt + u dJ|J = compensated_poisson(3)|u = uniform(0, 1)", 0.5)]
    public void Switching_and_jumps_count_in_the_normal_approximation(string text, double variance) =>
        Assert.Equal(variance, Typed(text + "|infected = I|I(0) = 1").Endemic().LinearCovariance["I"]["I"], 1e-10);

    [Fact]
    public void What_cannot_be_found_is_NaN_with_a_note()
    {
        var found = Typed("dI/dt = (1 + 0.5*sin(t))*I*(1 - I) - 0.5*I|dC/dt = I|infected = I|I(0) = 0.1|C(0) = 0").Endemic();
        Assert.Empty(found.Equilibria);
        Assert.Equal(double.NaN, found.Stationary["C"].Mean);
        Assert.All(["no equilibrium", "mean of C"], part => Assert.Contains(found.Notes, note => note.Contains(part)));
        Assert.Contains("no law was found", Reports.Figure.Of(found).ToSvg());
    }
}
