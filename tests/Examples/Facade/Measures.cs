namespace Epi.Tests.Examples;

/// <summary>Every kind of conclusion can be refuted. That each can be supported is what the properties show.</summary>
public class Measures
{
    [Fact]
    public void A_false_conclusion_of_each_kind_is_refuted()
    {
        (string Example, Conclusion False)[] cases =
        [
            ("sirs-hybrid/7.3", new Conclusion.Always(new Binary(BinaryOp.AtMost, new Name("I"), 0.3))),
            ("sirs-hybrid/7.1", new Conclusion.RateAtMost(["I"], -0.085)),
            ("sirs-hybrid/7.3", new Conclusion.DiesOut(["I"])),
            ("sirs-hybrid/7.2", new Conclusion.Persists()),
            ("sirs-hybrid/7.3", new Conclusion.StaysSmall(["I", "R"], [1, 1e-20, 0])),
            ("sirs-hybrid/7.1", new Conclusion.MomentRateAtMost(["I", "R"], 1, -0.2)),
            ("sirs-hybrid/7.1", new Conclusion.Revisits("I", 0.01, Above: true)),
            ("sirs-hybrid/7.3", new Conclusion.Follows("R", "I", 0.1, 0.2, 0.3)),
            ("sirs-hybrid/7.3", new Conclusion.Follows("R", "I", 5, 9, 0.3)),
            ("sirs-hybrid/7.1", new Conclusion.Returns(["S", "I"], 1e-4, [1 - 1e-6, 1e-6, 0])),
            ("sirs-nonlinear/persistence", new Conclusion.MeanAtLeast("I", 0.37)),
            ("sirs-hybrid/7.3", new Conclusion.OneLaw([1, 1, 0])),
            ("siqr-igbm/persistence", new Conclusion.InverseGamma("beta", 141, 123, 0.7)),
        ];
        var withoutBirths = Epidemic.Example("sirs-hybrid/7.3").Set("mu=0", "beta=0.5");
        Assert.All(cases, each =>
            Assert.Equal(
                Outcome.Refuted,
                new Experiment((each.False is Conclusion.OneLaw ? withoutBirths : Epidemic.Example(each.Example)).Bound, new(), default)
                    .Measure(each.False)
                    .Outcome
            )
        );
    }

    [Fact]
    public void The_facade_measures_a_statement_with_an_interval()
    {
        var model = Epidemic.Example("siqs-switching/figure-2");
        var evidence = model.Measure(Theorems.Of(model.Family).Single(statement => statement.Label == "Theorem 3.1(b)"));
        Assert.Equal(Outcome.Supported, evidence.Outcome);
        Assert.InRange(-1.1, evidence.Low, evidence.High);
    }
}
