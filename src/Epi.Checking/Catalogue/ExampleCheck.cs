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

    private Finding Outcome(Fate fate)
    {
        var persists = fate == Fate.Persists;
        var finding = new Finding(
            check.Source,
            example!.Label,
            persists ? "the disease persists" : "the disease dies out",
            Status.Inconclusive,
            ""
        );
        return check.Conclude(finding, new Query.Fate(persists, []));
    }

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
            var reading = PrintedNumber.Read(printed.Text, [Bracket.Exact(printed.Computed)]);
            finding = finding with
            {
                Status = Finding.StatusOf(reading.Value.Truth),
                Printed = PrintedNumber.Values(printed.Text),
                PrintedText = printed.Text,
                Computed = printed.Computed,
                Note = reading.Why!,
            };
        }

        return finding with
        {
            Note = $"{finding.Note} {printed.Remark}".Trim(),
            Remark = printed.Remark,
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
        finding = check.Conclude(finding, statement.Conclusion);
        if (statement.Objection is not { } objection)
            return finding;

        // A theorem is called refuted only when its paper's own theory and the checker agree that it is.
        var isRefuted = finding.Status == Status.Refuted;
        return finding with
        {
            Status = isRefuted ? Status.Refuted : Status.Inconclusive,
            Note = $"Its hypotheses hold, but {objection}. {finding.Note}",
            Counterexample = isRefuted
                ? new OrderedDictionary<string, PerRegime>(
                    family.Parameters.Select(parameter => KeyValuePair.Create(parameter.Symbol, parameter.Value))
                )
                : null,
        };
    }
}
