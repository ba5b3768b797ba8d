using static Epi.Tests.Examples.PaperValues;

namespace Epi.Tests.Examples;

/// <summary>Hypotheses, margins and bounds, against values worked out by hand.</summary>
public class StatementValues
{
    /// <summary>Bilinear, so g = S, with Lipschitz constants 1, 0 and 0. Here S = 2, the exponent is 1.48, and Rswt = 2/0.52.</summary>
    private static readonly NonlinearSirs Plain = new()
    {
        Recruitment = 0.2,
        DeathRate = 0.1,
        TransmissionRate = 1,
        RecoveryRate = 0.3,
        DiseaseDeathRate = 0.1,
        ImmunityLossRate = 0.2,
        Noise = 0.1,
        Start = (1, 0.5, 0),
    };

    [Theory]
    [InlineData("siqs-switching/figure-2", "", "Theorem 3.1(a)", -1.1)]
    [InlineData("siqs-switching/figure-2", "", "Theorem 3.1(b)", 2.0 / 3 * 0.125 + 0.03125 / 3 - 0.6)]
    [InlineData("siqs-switching/counterexample-3.1a", "", "Theorem 3.1(a)", -1)]
    [InlineData("siqs-switching/figure-2", "eta=0.05", "Corrected Theorem 3.1(a)", -0.225)]
    [InlineData("siqr-igbm/extinction", "", "Theorem 4.1", -0.02)]
    [InlineData("sirs-hybrid/counterexample-4.1", "", "Theorem 3.1", 0.5 - 1.51)]
    [InlineData("sirs-hybrid/counterexample-4.1", "", "Theorem 4.1", -0.83)]
    [InlineData("sirs-hybrid/counterexample-4.1", "", "Corrected Theorem 4.1", 0.5633519344)]
    [InlineData("sirs-hybrid/7.3", "", "Theorem 5.1(d)", 0.2204755)]
    [InlineData("sirs-nonlinear/counterexample-3.1", "beta=0.1", "Theorem 2.1", 0.4 - 0.52)]
    public void Bounds(string id, string setting, string label, double expected)
    {
        var statement = Of(id, setting, label);
        Assert.True(statement.Applies);
        Assert.Equal(expected, statement.Bound.Value, 1e-7);
    }

    [Theory]
    [InlineData("siqs-switching/figure-2", "", "Corrected Theorem 3.1(a)", 1.25 - 10)]
    [InlineData("siqs-switching/figure-2", "lambda=0.32", "Theorem 3.1(a)", -1)]
    [InlineData("siqs-switching/figure-2", "S(0)=1", "Theorem 2.1", -1)]
    [InlineData("siqs-switching/figure-2", "S(0)=9", "Corrected Theorem 2.1", -2)]
    [InlineData("siqs-switching/figure-2", "eta=0.025", "Theorem 3.1(b)", 0.6 - 2)]
    [InlineData("siqr-igbm/extinction", "", "Theorem 3.1", 0.786111 - 1)]
    [InlineData("siqr-igbm/extinction", "", "Open question", -0.025)]
    [InlineData("siqr-igbm/persistence", "", "Open question", 1 - 1.025774)]
    [InlineData("siqr-igbm/persistence", "sigma=0", "Equation 7", 0)]
    [InlineData("siqr-igbm/persistence", "I(0)=0", "Theorem 3.1", 0)]
    [InlineData("sirs-hybrid/7.3", "", "Theorem 2.2", -0.078183)]
    [InlineData("sirs-hybrid/7.1", "sigma=1", "Theorem 2.2", -0.7)]
    [InlineData("sirs-hybrid/7.1", "", "Theorem 6.1", -0.077667)]
    [InlineData("sirs-hybrid/7.3", "gamma=[0, 1]", "Theorem 6.1", 0)]
    [InlineData("sirs-hybrid/7.3", "lambda=[0, 0.1]", "Proposition 5.1", 0)]
    [InlineData("sirs-hybrid/7.3", "sigma=[0.2, 1]", "Theorem 5.1(a)", 0.301 - 0.414 - 0.5)]
    [InlineData("sirs-hybrid/7.1", "sigma=[0, 1]", "Theorem 3.1", 0)]
    [InlineData("sirs-hybrid/7.1", "S(0)=1", "Theorem 2.1", -0.05 / 1.025)]
    [InlineData("sirs-hybrid/open-question", "", "Theorem 2.2", 0)]
    [InlineData("sirs-nonlinear/extinction", "", "Theorem 2.1", 0.54 / 0.77 / 0.77 - 1.724138)]
    [InlineData("sirs-nonlinear/extinction", "", "Theorem 3.1", 0.748327 - 1)]
    [InlineData("sirs-nonlinear/persistence", "S(0)=2", "Invariance of Λ", 0.25 / 0.12 - 2.5)]
    [InlineData("sirs-nonlinear/counterexample-3.1", "", "Corrected Theorem 3.1", -0.105081)]
    public void The_one_failing_hypothesis_has_its_margin(string id, string setting, string label, double margin) =>
        Assert.Equal(margin, Assert.Single(Of(id, setting, label).Hypotheses, hypothesis => !hypothesis.Holds).Margin, 1e-6);

    [Fact]
    public void Theory_objects_only_to_the_four_failing_statements_on_the_counterexamples() =>
        Assert.Equal(
            [
                "siqs-switching/counterexample-2.1 Theorem 2.1",
                "siqs-switching/counterexample-2.1 Theorem 3.1(a)",
                "siqs-switching/counterexample-3.1a Theorem 2.1",
                "siqs-switching/counterexample-3.1a Theorem 3.1(a)",
                "sirs-hybrid/counterexample-4.1 Theorem 4.1",
                "sirs-nonlinear/counterexample-3.1 Theorem 3.1",
            ],
            Epidemic.Examples.SelectMany(id =>
                Theorems
                    .Of(Epidemic.Example(id).Family)
                    .Where(statement => statement.Applies && statement.Objection is not null)
                    .Select(statement => $"{id} {statement.Label}")
            )
        );

    [Theory]
    [InlineData(1, 0)]
    [InlineData(0.5, 0.01 - 0.0225)]
    public void The_moments_floor_is_the_top_eigenvalue_of_the_losses(double p, double drag)
    {
        var (first, second) = (p * (drag - 0.12) - 0.1, p * (drag - 3.1) - 0.1);
        var floor = (first + second) / 2 + Math.Sqrt(Math.Pow((first - second) / 2, 2) + 0.01);
        var theory = new HybridSirsTheory(Family<HybridSirs>("sirs-hybrid/counterexample-4.1") with { TransmissionRate = 0.01 });
        Assert.Contains(Numbers.Short(floor), theory.MomentStatements(p)[0].Objection);
    }

    [Fact]
    public void Theorem_5_1_asks_for_growth_in_calm_and_in_noisy_regimes()
    {
        Assert.False(Of("sirs-hybrid/7.1", "", "Theorem 5.1(a)").Applies);
        Assert.True(Of("sirs-hybrid/7.3", "", "Corollary 5.1").Applies);

        // With β < σ² in both, A₁ = 3x − 0.625 − 2x² and A₂ = 3x − 0.88 − 2x² have the roots 0.25 and 0.4.
        var noisy = new HybridSirsTheory(
            Family<HybridSirs>("sirs-hybrid/7.3") with
            {
                TransmissionRate = 3,
                Noise = 2,
                TurnoverRate = 0.125,
                RecoveryRate = [0.5, 0.755],
            }
        );
        Assert.Equal(0.25, noisy.Nu1.Value, 1e-12);
        Assert.Equal(0.4, noisy.Nu2.Value, 1e-12);
        Assert.True(noisy.Statements().Single(statement => statement.Label == "Corollary 5.1").Applies);
    }

    [Fact]
    public void A_linear_z_scales_the_transmission_and_the_noise()
    {
        var model = Family<SwitchingSiqs>("siqs-switching/counterexample-3.1a");
        var halved = model with { TransmissionRate = 0.8, Noise = 0.6, Incidence = Incidence.HalfSaturated(2) };
        Assert.Equal(0.353871, Theorems.Exponent(halved).Value, 5.1e-7);
    }

    [Fact]
    public void An_assumption_that_fails_in_one_regime_fails()
    {
        var model = Family<NonlinearSirs>("sirs-nonlinear/persistence");
        bool Holds(PerRegime media) =>
            new NonlinearSirsTheory(model with { Incidence = Incidence.MediaCoverage(1, media, 0.1) }).Assumptions.All(h => h.Holds);
        Assert.Equal((true, false, false), (Holds([0.5, 0.9]), Holds([0.5, 2]), Holds([2, 0.5])));
    }

    [Fact]
    public void Standard_incidence_is_steepest_in_the_smallest_population()
    {
        // The total is at least A/(μ + α) = 1, so all three constants of g = S/N are 1, and K = 5. The exponent is 0.495.
        var theory = new NonlinearSirsTheory(Plain with { Incidence = Incidence.Standard });
        Assert.Equal(0.495 / 5, theory.MeanBounds.Value.I, 1e-9);
        Assert.True(theory.Rswt.Applies);
    }

    [Fact]
    public void Hypotheses_say_how_they_stand_and_rounding_is_relative()
    {
        Assert.Equal("h: holds with margin 1", Hypothesis.Less("h", 1, 2).ToString());
        Assert.Equal("h: fails by 1", Hypothesis.Less("h", 2, 1).ToString());
        Assert.Equal("h: fails, as the two sides are equal", Hypothesis.Less("h", 1e9, 1e9 + 1e-5).ToString());
        Assert.Equal("h: cannot be decided", Hypothesis.Less("h", double.NaN, 1).ToString());
        Assert.True(Hypothesis.Less("h", 1e-20, 2e-20).Holds);
        Assert.False(Theorems.Exponent(Family<IgbmSiqr>("siqr-igbm/persistence") with { Recruitment = 0, StartSusceptible = 1 }).Applies);
    }

    [Fact]
    public void Regions()
    {
        var siqs = new SiqsTheory(
            Family<SwitchingSiqs>("siqs-switching/figure-2") with
            {
                Recruitment = [1, 2],
                DeathRate = [0.1, 0.3],
                DiseaseDeathRate = [0.2, 0.1],
            }
        );
        Assert.Equal(
            (10, 20, 2, 20),
            (siqs.PrintedRegion.Value.Lower, siqs.PrintedRegion.Value.Upper, siqs.Region.Value.Lower, siqs.Region.Value.Upper)
        );
        Assert.Equal(1 / 0.3 - 10, siqs.PrintedRegion.Hypotheses[^1].Margin, 1e-12);
        Assert.Equal(
            6 - 0.9 * 4.5,
            new SiqrTheory(Family<IgbmSiqr>("siqr-igbm/persistence")).Region.Value.Contains(0.9, 0.9, 0.9).Margin,
            1e-12
        );
        Assert.Equal(
            (-0.5, false),
            HybridSirsTheory.Region.Contains(1.5, -0.5, 0) is var outside ? (outside.Margin, outside.Holds) : default
        );
        Assert.True(HybridSirsTheory.Region.Contains(0.7, 0.2, 0.1).Holds);
        Assert.False(Theorems.Of(Family<IgbmSiqr>("siqr-igbm/persistence") with { StartSusceptible = 2 })[0].Applies);
        Assert.True(Theorems.Of(Family<IgbmSiqr>("siqr-igbm/persistence") with { StartSusceptible = 1.9 })[0].Applies);
    }

    [Fact]
    public void Bounds_on_the_time_means()
    {
        // K = β(1 + γ/(μ + δ) + α/μ) = 3, and f/S = I is at most 2.
        var (s, i, r) = new NonlinearSirsTheory(Plain).MeanBounds.Value;
        Assert.Equal([1.48 / 3, 1.48 / 3, (0.2 + 0.2 * 1.48 / 3) / 2.1], [i, r, s], (x, y) => Math.Abs(x - y) < 1e-9);
        Assert.Equal(4 - 0.02 / 0.5, new NonlinearSirsTheory(Plain).R0Tilde.Value, 1e-12);

        // With g = S/((1 + I/2)(1 + R/4)) the constants are 1, 1 and 0.5. Two equal regimes but for γ and α show which extremes are used.
        var damped = Plain with
        {
            Chain = MarkovChain.FromGenerator([-1, 1], [1, -1]),
            RecoveryRate = [0.15, 0.45],
            DiseaseDeathRate = [0, 0.2],
            ImmunityLossRate = [0.2, 0.4],
        };
        (s, i, r) = new NonlinearSirsTheory(damped with { Incidence = Incidence.Custom((x, y, z) => x * y / ((1 + y / 2) * (1 + z / 4))) })
            .MeanBounds
            .Value;
        var expected = 1.48 / (1 + 1.5 + 2 + 1 + 0.5 * 1.5);
        Assert.Equal([expected, expected * 0.3, (0.2 + 0.2 * expected * 0.3) / 1.1], [i, r, s], (x, y) => Math.Abs(x - y) < 1e-9);
    }

    [Fact]
    public void A_users_incidence_has_its_assumptions_checked()
    {
        static string Failing(Func<Expr, Expr, Expr, Expr> f) =>
            string.Join(
                "; ",
                new NonlinearSirsTheory(Plain with { Incidence = Incidence.Custom(f) }).Assumptions.Where(h => !h.Holds).Select(h => h.Text)
            );
        Assert.Empty(Failing((s, i, r) => s * i / (1 + i * i + r)));
        Assert.Contains("increase with R", Failing((s, i, r) => s * i * (1 + r / 10)));
        Assert.Contains("decrease with S", Failing((s, i, _) => s * i / (1 + s * s)));
        Assert.Contains("f/I ≤ z̄", Failing((s, i, _) => s * i * (1 + 5 * i)));
        Assert.Contains("z̄ > 0", Failing((s, i, _) => s * i * i));
        Assert.Contains("f ≥ 0", Failing((s, i, _) => s * i * (1 - i)));
        Assert.Contains("where I = 0", Failing((s, i, _) => s * (i + 1)));
        var siqs = Family<SwitchingSiqs>("siqs-switching/weak-noise");
        Assert.All(
            [Incidence.Holling(1), Incidence.Custom((s, i, q) => s * i / (1 + q)), Incidence.Custom((s, i, _) => s * i * (1 + i))],
            incidence =>
                Assert.Single(new SiqsTheory(siqs with { Incidence = incidence }).Rst.Hypotheses.SkipLast(1), hypothesis =>
                    !hypothesis.Holds
                )
        );
    }

    [Fact]
    public void Conclusions_carry_the_papers_constants()
    {
        var statements = Theorems.Of(Family<HybridSirs>("sirs-hybrid/7.3"));
        IEnumerable<Expr> Parts(string label) => statements.Single(statement => statement.Label == label).Conclusion.Operands(BinaryOp.And);
        Assert.Equal(
            [0.091 / 0.316, 0.4 / 0.3142],
            Parts("Proposition 5.1").Select(part => part.Nodes().OfType<Number>().Single().Value),
            (x, y) => Math.Abs(x - y) < 1e-12
        );
        Assert.Equal(
            ["limsup(S) >=", "liminf(S) <=", "limsup(I) >=", "liminf(I) <=", "limsup(R) >=", "liminf(R) <="],
            Parts("Corollary 5.1").Select(part => part.ToString()[..12])
        );
        Assert.Equal(
            2 * (0.5 - 1.51 + 4 * 0.09),
            new HybridSirsTheory(Family<HybridSirs>("sirs-hybrid/counterexample-4.1")).MomentStatements(2)[0].Bound.Value,
            1e-12
        );
    }

    private static Statement Of(string id, string setting, string label) =>
        Theorems.Of(Epidemic.Example(id).Set(setting == "" ? [] : [setting]).Family).Single(statement => statement.Label == label);
}
