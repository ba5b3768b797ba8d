using MathNet.Numerics;

namespace Epi.Tests.Examples;

/// <summary>The papers' examples against reference values computed apart from Epi, and against closed forms.</summary>
public class PaperValues
{
    private const double SixPlaces = 5.1e-7;

    public static T Family<T>(string id)
        where T : ModelFamily => (T)Epidemic.Example(id).Family;

    [Theory]
    [InlineData("siqs-switching/figure-2", -1.1)]
    [InlineData("siqs-switching/figure-3i", -0.673333)]
    [InlineData("siqs-switching/figure-3ii", -4.701667)]
    [InlineData("siqs-switching/counterexample-3.1a", 0.353871)]
    [InlineData("siqr-igbm/persistence", 0.05)]
    [InlineData("siqr-igbm/extinction", -0.02)]
    [InlineData("sirs-hybrid/7.1", -0.077667)]
    [InlineData("sirs-hybrid/7.2", -0.020337)]
    [InlineData("sirs-hybrid/7.3", 0.078183)]
    [InlineData("sirs-nonlinear/extinction", -0.238851)]
    [InlineData("sirs-nonlinear/persistence", 0.361565)]
    [InlineData("sirs-nonlinear/counterexample-3.1", -0.105081)]
    public void Exponent_by_the_family_and_by_the_general_route(string id, double expected)
    {
        var model = Epidemic.Example(id);
        Assert.True(Theorems.Exponent(model.Family).Applies);
        Assert.Equal(expected, Theorems.Exponent(model.Family).Value, SixPlaces);
        Assert.Equal(expected, model.Threshold().Exponent, SixPlaces);
    }

    [Theory]
    [InlineData("figure-2", 0.3125, 0.833333)]
    [InlineData("figure-3i", 0.426136, 0.833333)]
    [InlineData("figure-3ii", 0.096123, 0.833333)]
    [InlineData("counterexample-3.1a", 0.8, 3.2)]
    public void Siqs_thresholds(string id, double rst, double r0)
    {
        var theory = new SiqsTheory(Family<SwitchingSiqs>("siqs-switching/" + id));
        Assert.Equal(rst, theory.Rst.Value, SixPlaces);
        Assert.Equal(r0, theory.R0.Value, SixPlaces);
        Assert.False(theory.Rst.Applies || theory.R0.Applies);
    }

    [Theory]
    [InlineData("persistence", 0.4, 1.1, 1.0625, 0.05728441, 1.025774, 141, 119)]
    [InlineData("extinction", -0.125, 0.3125, 0.975, 0.38445245, 0.786111, 3.448980, 1.910204)]
    public void Siqr_thresholds(
        string id,
        double alpha1,
        double alpha2,
        double r0,
        double deviation,
        double r0Square,
        double shape,
        double scale
    )
    {
        var theory = new SiqrTheory(Family<IgbmSiqr>("siqr-igbm/" + id));
        Near(
            [alpha1, alpha2, r0, r0Square, shape, scale],
            theory.Alpha1.Value,
            theory.Alpha2.Value,
            theory.R0.Value,
            theory.R0Square.Value,
            theory.TransmissionLaw.Value.Shape,
            theory.TransmissionLaw.Value.Scale
        );
        Assert.Equal(deviation, theory.MeanDeviation.Value, 5.1e-9);
    }

    [Theory]
    [InlineData(0.005)]
    [InlineData(0.02)]
    public void The_mean_deviation_of_a_nearly_constant_beta_matches_the_gamma_functions(double sigma)
    {
        var k = 1 + 2 * 0.7 / (sigma * sigma);
        var expected = 2 * 0.85 * (SpecialFunctions.GammaUpperRegularized(k, k - 1) - SpecialFunctions.GammaUpperRegularized(k - 1, k - 1));
        Assert.Equal(
            1,
            new SiqrTheory(Family<IgbmSiqr>("siqr-igbm/persistence") with { Noise = sigma }).MeanDeviation.Value / expected,
            5e-7
        );
    }

    [Theory]
    [InlineData("7.1", -0.119, 0.005)]
    [InlineData("7.2", -0.119, 0.17699)]
    [InlineData("7.3", 0.1768, -0.11905)]
    public void Hybrid_growth_rates(string id, double first, double second) =>
        Near([first, second], [.. new HybridSirsTheory(Family<HybridSirs>("sirs-hybrid/" + id)).C]);

    [Fact]
    public void Hybrid_levels()
    {
        var theory = new HybridSirsTheory(Family<HybridSirs>("sirs-hybrid/7.3"));
        Near(
            [0.716033, 0.716033, 0.716033, 0.716033, 0.716033, 0.124926, 0.220476, 0.063491, 0.159041],
            [theory.Xi.Value, theory.Nu1.Value, theory.Nu2.Value, .. theory.Levels.Value],
            1e-6
        );
        Assert.True(theory.Levels.Applies);
    }

    [Fact]
    public void A_regime_with_strong_noise_has_a_root_of_its_own()
    {
        // A₁ = x − 0.5 has the root 0.5; A₂ = 3x − 0.625 − 2x² has the root 0.25, and C₂ = 0.375.
        var theory = new HybridSirsTheory(
            Family<HybridSirs>("sirs-hybrid/7.3") with
            {
                TransmissionRate = [1, 3],
                Noise = [0, 2],
                TurnoverRate = 0.125,
                RecoveryRate = [0.375, 0.5],
                ImmunityLossRate = 0.375,
            }
        );
        Near(
            [0.5, 0.25, 0.5, 0.25, 0.5, 0.25, 0.75 * 4 / 7, 0.5 * 3 / 7, 0.375],
            [theory.Xi.Value, theory.Nu1.Value, theory.Nu2.Value, .. theory.Levels.Value]
        );
        Assert.True(theory.Levels.Applies);
        Assert.False(theory.Statements().Single(statement => statement.Label == "Corollary 5.1").Applies);
    }

    [Theory]
    [InlineData("extinction", 0.748327, 0.790442)]
    [InlineData("persistence", 1.898216, 1.215262)]
    public void Nonlinear_threshold_in_both_readings(string id, double plain, double withBetaInside)
    {
        var model = Family<NonlinearSirs>("sirs-nonlinear/" + id);
        var inside = model with
        {
            Incidence = Incidence.Custom((s, i, _) => Expr.Of(model.TransmissionRate) * s * i / (1 + 0.1 * s + 0.1 * i + 0.1 * s * i)),
        };
        Near([plain, withBetaInside], new NonlinearSirsTheory(model).Rswt.Value, new NonlinearSirsTheory(inside).Rswt.Value);
    }

    [Fact]
    public void Nonlinear_counterexample() =>
        Near([1.538462], new NonlinearSirsTheory(Family<NonlinearSirs>("sirs-nonlinear/counterexample-3.1")).Rswt.Value);

    [Theory]
    [InlineData(0.05)]
    [InlineData(1)]
    [InlineData(20)]
    public void Two_regimes_follow_the_beta_law(double speed)
    {
        // S = 0.5 + 4.5x, with x Beta(a, b + 1) in regime 1 and Beta(a + 1, b) in regime 2. Integration by parts avoids the
        // singular density.
        var model = (NonlinearSirs)
            Epidemic
                .Example("sirs-nonlinear/persistence")
                .Set("A=[0.2, 1]", "mu=[0.4, 0.2]", "sigma=0", "alpha1=1")
                .With("speed", speed)
                .Family;
        double Mean(double a, double b) =>
            5.0 / 6
            - Integrate.DoubleExponential(x => 4.5 / Math.Pow(1.5 + 4.5 * x, 2) * SpecialFunctions.BetaRegularized(a, b, x), 0, 1, 1e-12);
        var (first, second) = (speed / 0.4, 2 * speed / 0.2);
        var expected = 2.0 / 3 * (0.54 * Mean(first, second + 1) - 0.64) + 1.0 / 3 * (0.56 * Mean(first + 1, second) - 0.54);
        Assert.Equal(expected, Theorems.Exponent(model).Value, 1e-8);
    }

    [Fact]
    public void Equilibria_are_zeros_of_the_drift()
    {
        var siqs = Family<SwitchingSiqs>("siqs-switching/figure-2") with
        {
            Chain = MarkovChain.OneRegime,
            TransmissionRate = 0.2,
            Noise = 0,
            Incidence = Incidence.Bilinear,
        };
        var hybrid = new HybridSirs
        {
            TurnoverRate = 0.1,
            TransmissionRate = 0.9,
            RecoveryRate = 0.3,
            ImmunityLossRate = 0.15,
            Start = (1, 0, 0),
        };
        var siqr = Family<IgbmSiqr>("siqr-igbm/persistence") with { StartSusceptible = 1 };
        var sirs = new NonlinearSirs
        {
            Recruitment = 0.3,
            DeathRate = 0.2,
            TransmissionRate = 1,
            RecoveryRate = 0.1,
            Start = (1, 0, 0),
        };
        foreach (var state in new[] { new SiqsTheory(siqs).DiseaseFreeEquilibrium, new SiqsTheory(siqs).EndemicEquilibrium })
            AtRest(siqs, state.Applies, state.Value.S, state.Value.I, state.Value.Q);
        foreach (
            var state in new[] { new HybridSirsTheory(hybrid).DiseaseFreeEquilibrium, new HybridSirsTheory(hybrid).EndemicEquilibrium }
        )
            AtRest(hybrid, state.Applies, state.Value.S, state.Value.I, state.Value.R);
        foreach (var state in new[] { new SiqrTheory(siqr).DiseaseFreeEquilibrium, new SiqrTheory(siqr).EndemicEquilibrium })
            AtRest(siqr, state.Applies, 0.85, state.Value.S, state.Value.I, state.Value.Q, state.Value.R);
        AtRest(sirs, true, new NonlinearSirsTheory(sirs).DiseaseFreeEquilibrium.Value.S, 0, 0);
        Near([3, 4.0 / 9], new SiqsTheory(siqs).EndemicEquilibrium.Value.S, new HybridSirsTheory(hybrid).EndemicEquilibrium.Value.S);
        Assert.False(new SiqsTheory(siqs with { Incidence = Incidence.Saturated(1) }).EndemicEquilibrium.Applies);
        Assert.False(new SiqsTheory(siqs with { TransmissionRate = 0.05 }).EndemicEquilibrium.Applies);
        Assert.False(new HybridSirsTheory(hybrid with { TransmissionRate = 0.3 }).EndemicEquilibrium.Applies);
        Assert.False(new SiqrTheory(siqr with { MeanTransmissionRate = 0.7 }).EndemicEquilibrium.Applies);

        static void AtRest(ModelFamily family, bool applies, params double[] state)
        {
            var model = Epidemic.From(family).Bound;
            Assert.True(applies);
            Assert.All(model.Model.Equations, equation => Assert.Equal(0, model.Evaluate(equation.Drift, 0, model.Point(state)), 1e-14));
        }
    }

    private static void Near(double[] expected, params double[] actual) => Near(expected, actual, SixPlaces);

    private static void Near(double[] expected, double[] actual, double tolerance) =>
        Assert.Equal(expected, actual, (x, y) => Math.Abs(x - y) <= tolerance);
}
