using FsCheck;
using FsCheck.Fluent;

namespace Epi.Tests.Properties;

public class SirsNonlinearTheorems
{
    private static readonly Gen<Case> Models = Cases.Of(Family.Nonlinear);

    [Fact]
    public void Invariance_of_Lambda() => Theorem.Holds("Invariance of Λ", Models);

    [Fact]
    public void Theorem_2_1() => Theorem.Holds("Theorem 2.1", Models);

    [Fact]
    public void Theorem_3_1_fails_when_the_population_differs_by_regime() =>
        Assert.True(Theorem.Fails(Epidemic.Example("sirs-nonlinear/counterexample-3.1").Family, "Theorem 3.1"));

    [Fact]
    public void Theorem_3_1_is_falsified_by_search() =>
        Assert.False(new NonlinearSirsTheory((NonlinearSirs)Theorem.IsFalsified("Theorem 3.1", Models).Model).Rswt.Applies);

    [Fact]
    public void Theorem_3_1_holds_where_the_population_is_the_same_in_all_regimes() =>
        Theorem.Holds("Theorem 3.1", Models.Where(found => new NonlinearSirsTheory((NonlinearSirs)found.Model).Rswt.Applies), 16);

    [Fact]
    public void Theorem_3_1_corrected() => Theorem.Holds("Corrected Theorem 3.1", Models);
}
