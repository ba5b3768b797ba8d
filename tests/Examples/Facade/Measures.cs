namespace Epi.Tests.Examples;

/// <summary>The papers' statements are claims like any other.</summary>
public class Measures
{
    public static TheoryData<string> Examples => [.. Epidemic.Examples];

    [Theory]
    [MemberData(nameof(Examples))]
    public void Each_statement_prints_as_a_claim_whose_condition_is_its_hypotheses(string name)
    {
        var example = Epidemic.Example(name);
        var typed = Epidemic.Parse(example.ToString());
        var judge = new Inquiry(typed.Bound, new(), default) { IsQuick = true }.Judge();
        Assert.Equal(
            Theorems.Of(example.Family).Select(statement => (statement.Label, statement.Applies)),
            typed.Model.Claims.Select(claim => (claim.Label, judge.Test(claim.Condition).Holds))
        );
    }

    [Theory]
    [InlineData("sirs-hybrid/7.1", "Theorem 4.1", "Corrected Theorem 4.1", "range mu = 0.02 .. 3|range speed = 0.01 .. 1")]
    [InlineData("siqs-switching/figure-2", "Theorem 3.1(a)", "Corrected Theorem 3.1(a)", "")]
    public void Falsify_finds_a_failing_statement_and_spares_its_correction(string name, string fails, string holds, string ranges)
    {
        var all = Epidemic.Example(name).Model;
        var two = all with { Claims = [.. all.Claims.Where(claim => claim.Label == fails || claim.Label == holds)] };
        var findings = Typed(Language.ModelWriter.Write(two) + ranges).Falsify(1500).Findings;
        Assert.Equal([Status.Refuted, Status.Inconclusive], findings.Select(finding => finding.Status));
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
