namespace Epi.Tests.Properties;

public class ThresholdsAgree
{
    [Fact]
    public void The_general_route_on_the_typed_file_gives_the_familys_exponent_and_R0() => Search.ForAll(150, Cases.Any.Such(), found =>
        {
            var general = Epidemic.Parse(found.ToString()).Threshold();
            Assert.NotEqual(ThresholdMethod.MonteCarlo, general.Method);
            Assert.Equal(Theorems.Exponent(found.Model).Value, general.Exponent, general.Error + 1e-9);
            Assert.InRange(general.Error, 0, 1e-6);

            // The families average z over the regimes, and the general route averages its constants.
            if (found.Regimes == 1 || found.Contact is Contact.Bilinear or Contact.Standard or Contact.Saturated)
                Assert.Equal(1, general.R0 / R0(found.Model), 1e-9);
        });

    [Fact]
    public void Rswt_has_the_exponents_sign_under_its_hypotheses() =>
        Search.ForAll(100, Cases.Of(Family.Nonlinear).Such(found => Nonlinear(found).Rswt.Applies), found =>
            Assert.Equal(Nonlinear(found).Exponent.Value > 0, Nonlinear(found).Rswt.Value > 1)
        );

    [Fact]
    public void R0_tilde_has_the_exponents_sign_in_one_regime() =>
        Search.ForAll(100, Cases.Of(Family.Nonlinear).Such(found => Nonlinear(found).R0Tilde.Applies), found =>
            Assert.Equal(
                Nonlinear(found).Exponent.Value,
                (Nonlinear(found).R0Tilde.Value - 1) * (found["mu"][0] + found["gamma"][0] + found["alpha"][0]),
                1e-9
            )
        );

    [Fact]
    public void Rst_below_1_means_a_negative_exponent_under_its_hypotheses() =>
        Search.ForAll(40, Cases.Of(Family.Siqs).Such(found => Siqs(found).Rst is { Value: < 1, Applies: true }), found =>
            Assert.True(Siqs(found).Exponent.Value < 0)
        );

    [Fact]
    public void R0_square_never_exceeds_R0() => Search.ForAll(100, Cases.Of(Family.SiqrReduced).Such(), found =>
        {
            var theory = new SiqrTheory((IgbmSiqr)found.Model);
            Assert.InRange(theory.R0Square.Value, 0, theory.R0.Value);
            Assert.Equal(theory.Exponent.Value > 0, theory.R0.Value > 1);
        });

    private static NonlinearSirsTheory Nonlinear(Case found) => new((NonlinearSirs)found.Model);

    private static SiqsTheory Siqs(Case found) => new((SwitchingSiqs)found.Model);

    private static double R0(ModelFamily model) =>
        model switch
        {
            SwitchingSiqs siqs => new SiqsTheory(siqs).R0.Value,
            NonlinearSirs sirs => new NonlinearSirsTheory(sirs).R0.Value,
            HybridSirs sirs => new HybridSirsTheory(sirs).R0.Value,
            _ => new SiqrTheory((IgbmSiqr)model).R0.Value,
        };
}
