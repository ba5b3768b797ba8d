using FsCheck;
using FsCheck.Fluent;

namespace Epi.Tests.Properties;

public class SiqsSwitchingTheorems
{
    /// <summary>The incidences of the form SΨ(I), which the paper assumes.</summary>
    private static readonly Gen<Case> Models =
        from found in Cases.Of(Family.Siqs)
        from contact in Gen.Elements(Contact.Bilinear, Contact.Saturated, Contact.HalfSaturated, Contact.Media)
        select found with
        {
            Contact = contact,
        };

    [Fact]
    public void Theorem_2_1_fails_when_recruitment_differs_by_regime() =>
        Assert.True(Theorem.Fails(Epidemic.Example("siqs-switching/counterexample-2.1").Family, "Theorem 2.1"));

    [Fact]
    public void Theorem_2_1_is_falsified_by_search() =>
        Assert.False(new SiqsTheory((SwitchingSiqs)Theorem.IsFalsified("Theorem 2.1", Models).Model).PrintedRegion.Applies);

    [Fact]
    public void Theorem_2_1_holds_where_no_regime_undercuts_its_bound() =>
        Theorem.Holds("Theorem 2.1", Models.Where(found => new SiqsTheory((SwitchingSiqs)found.Model).PrintedRegion.Applies));

    [Fact]
    public void Theorem_2_1_corrected() => Theorem.Holds("Corrected Theorem 2.1", Cases.Of(Family.Siqs));

    [Fact]
    public void Theorem_3_1a_fails_under_strong_noise()
    {
        var model = (SwitchingSiqs)Epidemic.Example("siqs-switching/counterexample-3.1a").Family;
        Assert.True(Theorem.Fails(model, "Theorem 3.1(a)"));
        Assert.Equal(Fate.Persists, Search.Experiment(model).LongRun().Fate);
    }

    [Fact]
    public void Theorem_3_1a_is_falsified_by_search() =>
        Assert.False(Theorem.Of(Theorem.IsFalsified("Theorem 3.1(a)", Models).Model, "Corrected Theorem 3.1(a)").Applies);

    [Fact]
    public void Theorem_3_1a_corrected() => Theorem.Holds("Corrected Theorem 3.1(a)", Models);

    [Fact]
    public void Theorem_3_1b() => Theorem.Holds("Theorem 3.1(b)", Models);
}
