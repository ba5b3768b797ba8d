using Epi.Reports;
using Spectre.Console;

namespace Epi.Cli;

/// <summary>Findings for people: all of one source, or the first look at the papers.</summary>
internal static class FindingList
{
    /// <summary>A claim is cut to so many characters in the first look, and in the full list. JSON and the report have all of it.</summary>
    private const int Glimpse = 52,
        LongestClaim = 160;

    private const int ScreenWidth = 80,
        StatusWidth = 14;
    private const string Indent = "    ";

    public static void Print(this Terminal terminal, Validation validation)
    {
        terminal.Print(ReportSection.Heading(validation) + "\n");
        if (validation.Findings.Count == 0)
            terminal.Print("It makes no claims. Add a line such as: claim \"Theorem 1\" if R0 < 1 then extinct");
        foreach (var finding in validation.Findings)
        {
            var on = validation.Citation is not null && finding.Hypotheses.Count > 0 ? $", on {finding.Example!.Split('/')[^1]}" : "";
            (string Name, string Value)[] numbers = [("printed", Words.Printed(finding)), ("computed", Words.Short(finding.Computed))];
            string[] paragraphs =
            [
                $"{finding.Label}{on}: {Wrapping.Shortened(finding.Claim, LongestClaim)}",
                string.Join(", ", numbers.Where(each => each.Value != "").Select(each => $"{each.Name} {each.Value}")),
                Words.Remark(finding),
            ];
            var colour = finding.Status switch
            {
                Status.Confirmed => Color.Blue,
                Status.Refuted => Color.Red,
                _ => Color.Default,
            };
            terminal.Print(Words.Of(finding.Status), StatusWidth, string.Join('\n', paragraphs.Where(text => text != "")), colour);
        }

        terminal.Print();
    }

    /// <summary>The papers on one screen: each one's tally, and what fails.</summary>
    public static IEnumerable<string> FirstLook(IEnumerable<Validation> papers) =>
        papers
            .SelectMany(Failures)
            .Append("More: epi validate PAPER for one paper, --all for all, or --report FILE.html.")
            .SelectMany(text => Wrapping.Lines(text, ScreenWidth, Indent.Length));

    private static IEnumerable<string> Failures(Validation paper) =>
        [
            $"{paper.Findings[0].Source}: {Words.Tally(paper.Findings)}",
            .. paper.Findings.Where(finding => finding.Status == Status.Refuted).Select(finding => $"  {finding.Label}: {Why(finding)}"),
            "",
        ];

    private static string Why(Finding finding) =>
        finding.Counterexample is not null
            ? $"fails on a counterexample, which meets its hypotheses:\n{Indent}epi validate {finding.Example}"
        : finding.Computed is null ? $"it is false that {Wrapping.Shortened(finding.Claim, Glimpse)}"
        : $"{Wrapping.Shortened(finding.Claim, Glimpse)} is {Words.Short(finding.Computed)}, printed as {Words.Printed(finding)}";
}
