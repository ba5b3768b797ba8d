using static Epi.Status;

namespace Epi.Tests.Examples;

public class Claims
{
    private const string Sis = "dI = (b*I*(1 - I) - I) dt + s*I*(1 - I) dB|I(0) = 0.5|infected = I|";
    private const string Treated =
        "dS/dt = 1 - 0.05*S*I - 0.1*S|dI/dt = 0.05*S*I - 0.2*I - 0.5*I/(1 + a*I)|S(0) = 9|I(0) = 1|infected = I|";

    public static TheoryData<string, Status[]> Files =>
        new()
        {
            { "siqs-switching", [Confirmed, Confirmed, Confirmed, Confirmed, Inapplicable, Confirmed] },
            { "siqr-igbm", [Refuted, Confirmed, Confirmed, Confirmed] },
            { "sirs-hybrid", [Refuted, Refuted, Confirmed, Confirmed, Inapplicable] },
            { "sirs-nonlinear", [Refuted, Confirmed, Inapplicable, Confirmed] },
            { "seirs-switching", [Refuted, Confirmed, Confirmed] },
            { "sir-jumps", [Confirmed, Refuted] },
            { "sis-ou", [Confirmed, Confirmed, Refuted] },
            { "safe-regimes", [Confirmed, Refuted] },
            { "sirs-stationary", [Confirmed, Inapplicable, Confirmed, Confirmed, Confirmed, Confirmed, Refuted, Confirmed] },
            { "campaigns", [Confirmed, Confirmed] },
            { "delays", [Confirmed, Confirmed] },
            { "groups", [Confirmed] },
            { "reports", [] },
            { "outbreak", [Confirmed, Refuted] },
            { "two-strains", [Confirmed, Confirmed, Confirmed, Confirmed, Confirmed, Confirmed, Confirmed] },
        };

    [Theory]
    [MemberData(nameof(Files))]
    public void Every_example_file_validates_as_its_comments_say(string name, Status[] expected)
    {
        Assert.Equal(Files.Count, Directory.GetFiles(At("examples"), "*.epi").Length);
        Assert.Empty(Example(name).Warnings);
        Assert.Equal(expected, Example(name).Validate().Findings.Select(finding => finding.Status));
    }

    [Theory]
    [InlineData("1.025774 + 0 = 1.0257", Confirmed)]
    [InlineData("1.025774 + 0 = 1.0258", Confirmed)]
    [InlineData("1.025774 + 0 = 1.0256", Refuted)]
    [InlineData("1.025774 + 0 = 1.02570", Refuted)]
    [InlineData("-0.0777 + 0 = -0.077", Confirmed)]
    [InlineData("0.7 - 0.4 = 0.2", Refuted)]
    [InlineData("1260 + 0 = 1.2e3", Confirmed)]
    [InlineData("1.9 + 0 = 1", Refuted)]
    [InlineData("1.9 + 0 = 2", Confirmed)]
    [InlineData("1.49 + 0 = 2", Refuted)]
    [InlineData("1.2349 + 0 = 1.24", Refuted)]
    [InlineData("1.2351 + 0 = 1.24", Confirmed)]
    [InlineData("1.2399 + 0 = 1.23", Confirmed)]
    [InlineData("1.24 + 0 = 1.23", Refuted)]
    [InlineData("-1.2349 + 0 = -1.24", Refuted)]
    [InlineData("0.039 + 0 = 0.03", Refuted)]
    [InlineData("0.109 + 0 = 0.10", Confirmed)]
    [InlineData("0.4 + 0 = 0", Refuted)]
    [InlineData("0.004 + 0 = 0.00", Inconclusive)]
    [InlineData("0.006 + 0 = 0.00", Refuted)]
    [InlineData("0.1 + 0.2 - 0.3 = 0", Confirmed)]
    [InlineData("exponent - 0.875 = 0", Confirmed)]
    [InlineData("R0 = 2", Confirmed)]
    [InlineData("exponent = 0.875", Confirmed)]
    [InlineData("exponent <= b - 1 - s^2/2", Confirmed)]
    [InlineData("exponent < b - 1 - s^2/2", Refuted)]
    [InlineData("exponent <= 0.8", Refuted)]
    [InlineData("persistent", Confirmed)]
    [InlineData("extinct", Refuted)]
    [InlineData("if R0 < 1 or s > 1 then extinct", Inapplicable)]
    [InlineData("if not R0 < 1 then persistent", Confirmed)]
    [InlineData("always 0 < I < 1", Confirmed)]
    [InlineData("always I <= 0.6", Refuted)]
    [InlineData("always I <= 0.4", Refuted)]
    [InlineData("ln(-b) < 1", Inconclusive)]
    public void Each_form_of_claim_is_judged(string claim, Status status) =>
        Assert.Equal(status, Typed($"{Sis}b = 2|s = 0.5|claim \"c\" {claim}").Validate().Findings.Single().Status);

    [Theory]
    [InlineData(Sis + "b = 1.5|s = 1|claim extinct", Inconclusive)]
    [InlineData(Sis + "b = 2|s = 0|R0 = 7|claim R0 = 7", Confirmed)]
    [InlineData(Treated + "a = 5|claim if R0 < 1 then extinct", Refuted)]
    [InlineData(Treated + "a = 0|claim if R0 < 1 then extinct", Confirmed)]
    [InlineData("dS/dt = -3*S*I|dI/dt = 3*S*I - I|S(0) = 0.9|I(0) = 0.1|infected = I|claim persistent", Refuted)]
    [InlineData("dI = -I dt + sqrt(I) dB|I(0) = 1|infected = I|claim extinct", Confirmed)]
    [InlineData("dI/dt = -I|I(0) = 1|claim extinct", Inconclusive)]
    [InlineData("dI/dt = -I|I(0) = 0|infected = I|claim extinct", Inconclusive)]
    [InlineData("dX/dt = -2*X*Y + Y|dY/dt = X*Y - Y/2|X(0) = 1|Y(0) = 0.5|claim always X + 2*Y = 2", Confirmed)]
    [InlineData("dS/dt = 4e-5*(1 - S) - 0.6*S*I|dI/dt = 0.6*S*I - 0.2*I|S(0) = 1|I(0) = 0.001|infected = I|claim persistent", Confirmed)]
    [InlineData("dS/dt = 4e-6*(1 - S) - 0.1*S*I|dI/dt = 0.1*S*I - 0.2*I|S(0) = 0.5|I(0) = 0.001|infected = I|claim extinct", Confirmed)]
    [InlineData("dI/dt = (0.5 - 0.45*(t > 5000))*I*(1 - I) - 0.1*I|I(0) = 0.01|infected = I|claim extinct", Confirmed)]
    [InlineData("dI/dt = (0.5 - 0.45*(t > 1e9))*I*(1 - I) - 0.1*I|I(0) = 0.01|infected = I|claim extinct", Inconclusive)]
    [InlineData("dI/dt = (0.05 + 0.45/(1 + t/1e12))*I*(1 - I) - 0.1*I|I(0) = 0.01|infected = I|claim extinct", Inconclusive)]
    [InlineData("dS/dt = 0.2*I - S*I|dI/dt = S*I - 0.20000001*I|S(0) = 1|I(0) = 0.01|infected = I|claim persistent", Inconclusive)]
    [InlineData("dI/dt = I*(1 - I)|I(0) = 0|infected = I|claim extinct", Inconclusive)]
    public void Hard_cases_get_no_wrong_answer(string text, Status status) =>
        Assert.Equal(status, Typed(text).Validate().Findings.Single().Status);

    [Fact]
    public void A_failed_hypothesis_is_named_with_its_margin()
    {
        var finding = Example("sirs-nonlinear").Set("sigma=[0.77, 0.75]").Validate().Findings.Single(found => found.Label == "Theorem 2.1");
        Assert.Equal([true, false], finding.Hypotheses.Select(hypothesis => hypothesis.Holds));
        Assert.Equal(0.54 / 0.77 / 0.77 - 1.724138, finding.Hypotheses[1].Margin, 1e-6);
        Assert.Contains("z <= beta/sigma^2", finding.Note);
    }

    [Theory]
    [InlineData("siqs-switching", "Theorem 2.1", "Corrected Theorem 2.1")]
    [InlineData("siqs-switching", "Theorem 3.1(a)", "Corrected Theorem 3.1(a)")]
    [InlineData("sirs-nonlinear", "Theorem 3.1", "Region")]
    public void Falsify_rediscovers_a_failure_in_round_numbers_and_spares_a_true_claim(string name, string fails, string holds)
    {
        var all = Example(name).Model;
        var model = Epidemic.Parse(
            Language.ModelWriter.Write(all with { Claims = [.. all.Claims.Where(claim => claim.Label == fails || claim.Label == holds)] })
        );
        var findings = model.Falsify(2000).Findings.ToDictionary(finding => finding.Label);
        Assert.Equal((Refuted, Inconclusive), (findings[fails].Status, findings[holds].Status));
        Assert.Contains("none in", findings[holds].Note);
        Assert.All(findings[fails].Counterexample.Values.SelectMany(values => values), value =>
            Assert.Equal(Numbers.Round(value, 2), value)
        );
        Assert.Equal(
            Refuted,
            model
                .Set(findings[fails].Counterexample.Select(entry => $"{entry.Key}={entry.Value}"))
                .Validate()
                .Findings.Single(finding => finding.Label == fails)
                .Status
        );
    }

    [Fact]
    public void Falsify_finds_a_backward_bifurcation() =>
        Assert.Equal(Refuted, Typed(Treated + "a = 0|range a = 0 .. 10|claim if R0 < 1 then extinct").Falsify().Findings.Single().Status);

    [Fact]
    public void The_four_papers_have_four_failing_statements_each_with_a_confirmed_correction()
    {
        var findings = Papers.Ids.SelectMany(id => Papers.Validate(id).Findings).ToList();
        var failing = findings.Where(finding => finding is { Status: Refuted, Hypotheses.Count: > 0 }).ToList();
        Assert.Equal(
            ["siqs-switching Theorem 2.1", "siqs-switching Theorem 3.1(a)", "sirs-hybrid Theorem 4.1", "sirs-nonlinear Theorem 3.1"],
            failing.Select(finding => $"{finding.Source} {finding.Label}")
        );
        foreach (var id in Papers.Ids)
        {
            var labels = Theorems
                .Of(Epidemic.Example(Epidemic.Examples.First(example => example.StartsWith(id, StringComparison.Ordinal))).Family)
                .Select(statement => statement.Label);
            Assert.All(labels, label =>
                Assert.Contains(findings, finding => (finding.Source, finding.Label, finding.Status) == (id, label, Confirmed))
            );
        }

        Assert.Equal("sirs-hybrid/open-question", Assert.Single(findings, finding => finding.Status == Inconclusive).Example);
        Assert.Equal(
            Inapplicable,
            findings.Single(finding => (finding.Example, finding.Label) == ("sirs-nonlinear/extinction", "Theorem 2.1")).Status
        );
        Assert.Equal(
            ["< 1", "1.0257", "0.9999", "0.0001", "0.0002", "0.9998", "0.6667", "0.3333"],
            findings.Where(finding => finding is { Status: Confirmed, PrintedText: not null }).Select(finding => finding.PrintedText)
        );
        Assert.Equal(
            3,
            findings.Count(finding => finding is { Status: Refuted, Source: "sirs-hybrid" } && finding.Claim.Contains("start"))
        );
        Assert.Equal(-0.09, failing[2].Evidence.Estimate, 0.02);
    }
}
