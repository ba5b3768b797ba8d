using FsCheck;

namespace Epi.Tests.Properties;

public class SiqrIgbmTheorems
{
    private static readonly Gen<Case> Models = Cases.Of(Family.SiqrReduced, Family.SiqrFull);

    [Fact]
    public void Theorem_2_1() => Theorem.Holds("Theorem 2.1", Models);

    [Fact]
    public void Equation_7_beta_is_inverse_gamma() => Theorem.Holds("Equation 7", Models, 12);

    [Fact]
    public void Theorem_3_1() => Theorem.Holds("Theorem 3.1", Models, 12);

    [Fact]
    public void Theorem_4_1() => Theorem.Holds("Theorem 4.1", Models);

    [Fact]
    public void Open_question_the_disease_persists_between_the_two_thresholds() => Theorem.Holds("Open question", Models, 10);
}
