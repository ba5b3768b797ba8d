using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>Checks a model of one of the families: what its paper prints of it, and the paper's statements.</summary>
internal sealed class ExampleCheck(ClaimCheck check, ModelFamily family, Example? example)
{
    public IEnumerable<Finding> Findings(Func<Statement, bool> wanted) =>
        (example?.Numbers() ?? [])
            .Select(Check)
            .Concat(example?.Outcome is { } fate ? [Outcome(fate)] : [])
            .Concat(Theorems.Of(family).Where(wanted).Select(Check))
            .Select(finding => finding with { Example = example?.Id });

    private Finding Outcome(Fate fate) =>
        check.Outcome(
            new(
                check.Source,
                example!.Label,
                fate == Fate.DiesOut ? "the disease dies out" : "the disease persists",
                Status.Inconclusive,
                ""
            ),
            fate
        );

    private Finding Check(Printed printed)
    {
        var finding = new Finding(check.Source, printed.Label ?? example!.Label, printed.What, printed.Status ?? Status.Inconclusive, "");
        if (printed.Text is ['<' or '>', .. var bound])
        {
            var holds = (printed.Computed - Numbers.Parse(bound)) * (printed.Text[0] == '<' ? -1 : 1) > 0;
            finding = finding with
            {
                Status = holds ? Status.Confirmed : Status.Refuted,
                PrintedText = printed.Text,
                Computed = printed.Computed,
                Note = $"The formula gives {Numbers.Short(printed.Computed)}.",
            };
        }
        else if (printed.Status is null)
        {
            finding = PrintedNumber.Check(finding, printed.Text, printed.Computed, printed.Computed, printed.Computed);
        }

        return finding with
        {
            Note = $"{finding.Note} {printed.Remark}".Trim(),
        };
    }

    private Finding Check(Statement statement)
    {
        var finding = new Finding(check.Source, statement.Label, statement.Text, Status.Inconclusive, "")
        {
            Hypotheses = statement.Hypotheses,
        };
        if (finding.Unmet() is { } unmet)
            return unmet;
        var evidence = check.Experiment.Measure(statement.Conclusions);
        finding = finding.With(evidence);
        if (statement.Conclusions[0] is Conclusion.RateAtMost or Conclusion.MomentRateAtMost or Conclusion.MeanAtLeast)
            finding = finding with { Printed = statement.Bound, Computed = evidence.Estimate };
        if (statement.Objection is not { } objection)
            return finding;

        // A theorem is called refuted only when theory and simulation agree that it is.
        return finding with
        {
            Status = evidence.Outcome == Epi.Outcome.Refuted ? Status.Refuted : Status.Inconclusive,
            Computed = finding.Computed
                ?? (statement.Conclusions[0] is Conclusion.Persists ? (PerRegime?)Theorems.Exponent(family).Value : null),
            Note = $"Its hypotheses hold, but {objection}. {finding.Note}",
            Counterexample =
                evidence.Outcome == Epi.Outcome.Refuted
                    ? new OrderedDictionary<string, PerRegime>(
                        family.Parameters.Select(parameter => KeyValuePair.Create(parameter.Symbol, parameter.Value))
                    )
                    : null,
        };
    }
}
