using FsCheck;
using FsCheck.Fluent;

namespace Epi.Tests.Properties;

public class SirsHybridTheorems
{
    private static readonly Gen<Case> Models = Cases.Of(Family.Hybrid);

    [Fact]
    public void Theorem_2_1() => Theorem.Holds("Theorem 2.1", Models);

    [Fact]
    public void Theorem_2_2() => Theorem.Holds("Theorem 2.2", Models, 16);

    [Fact]
    public void Theorem_3_1() => Theorem.Holds("Theorem 3.1", Models);

    [Fact]
    public void Theorem_4_1_fails_under_slow_switching() =>
        Assert.True(Theorem.Fails(Epidemic.Example("sirs-hybrid/counterexample-4.1").Family, "Theorem 4.1"));

    [Fact]
    public void Theorem_4_1_is_falsified_by_search()
    {
        var model = Theorem.IsFalsified("Theorem 4.1", Models).Model;
        Assert.True(Theorem.Of(model, "Corrected Theorem 4.1").Bound > Theorem.Of(model, "Theorem 4.1").Bound);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(1)]
    [InlineData(2)]
    public void Theorem_4_1_corrected(double p) =>
        Theorem.Holds(found => new HybridSirsTheory((HybridSirs)found.Model).MomentStatements(p)[1], Models, 12);

    [Fact]
    public void Proposition_5_1() => Theorem.Holds("Proposition 5.1", Models);

    [Theory]
    [InlineData('a')]
    [InlineData('b')]
    [InlineData('c')]
    [InlineData('d')]
    [InlineData('e')]
    [InlineData('f')]
    public void Theorem_5_1(char level) => Theorem.Holds($"Theorem 5.1({level})", Models, 12);

    [Fact]
    public void Corollary_5_1() => Theorem.Holds("Corollary 5.1", Models, 16);

    [Fact]
    public void Theorem_6_1() => Theorem.Holds("Theorem 6.1", Models, 16);

    [Fact]
    public void Open_question_the_verdict_at_zero_is_undecided()
    {
        // β is shifted so that ⟨C⟩ = 0 up to rounding.
        static HybridSirs Critical(HybridSirs model) =>
            model with
            {
                TransmissionRate = model.TransmissionRate.Plus(-Theorems.Exponent(model).Value),
            };
        Search.ForAll(100, Models.Where(found => Critical((HybridSirs)found.Model).TransmissionRate.Min() >= 0).Such(), found =>
        {
            var model = Critical((HybridSirs)found.Model);
            Assert.Equal(Verdict.Undecided, Epidemic.From(model).Threshold().Verdict);
            Assert.False(Theorem.Of(model, "Theorem 2.2").Applies || Theorem.Of(model, "Theorem 6.1").Applies);
        });
    }
}
