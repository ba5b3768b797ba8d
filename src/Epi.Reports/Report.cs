using System.Xml.Linq;
using static Epi.Reports.Markup;

namespace Epi.Reports;

/// <summary>The report that a referee can attach.</summary>
public static class Report
{
    /// <summary>One page with no scripts and no outside files, from the findings on papers or models.</summary>
    /// <param name="validations">What was checked.</param>
    /// <param name="command">The command that reproduces the findings; one is made from their sources unless given.</param>
    /// <param name="cancellation">Stops the simulations behind the figures.</param>
    public static string Html(IEnumerable<Validation> validations, string? command = null, CancellationToken cancellation = default)
    {
        var all = validations.ToList();
        var seeds = string.Join(", ", all.Select(validation => validation.Seed).Distinct());
        var sections = all.Select((validation, k) => new ReportSection(validation, $"part{k}")).ToList();
        var body = Tag(
            "body",
            all.Zip(sections).Where(each => each.First.Citation is null).Select(each => AsRead(each.First, each.Second)),
            Tag(
                "section",
                Tag("h1", "What holds and what does not"),
                Tag(
                    "p",
                    $"{Words.Tally(all.SelectMany(validation => validation.Findings))}. {Words.Caveat} A printed number is confirmed if the computed one, rounded or cut to its digits, equals it."
                ),
                all.Select((validation, k) => Summary(validation, $"part{k}")),
                Tag("h3", "To reproduce"),
                Tag(
                    "p",
                    $"Epi {Words.Version}, seed {seeds}: ",
                    Tag(
                        "code",
                        command
                            ?? $"epi validate {string.Join(' ', all.Select(validation => Words.Quoted(validation.Source)))} --seed {seeds} --report report.html"
                    )
                )
            ),
            sections.Select(section => section.Write(cancellation))
        );
        return Page("Epi report: " + string.Join(", ", all.Select(validation => validation.Source)), body);
    }

    /// <summary>One such page on a posterior.</summary>
    /// <param name="posterior">The fit.</param>
    /// <param name="command">The command that reproduces it, if there is one.</param>
    public static string OfFit(Posterior posterior, string? command = null) => OfFit(Figure.Of(posterior), FitText.Of(posterior), command);

    /// <summary>One such page on a maximum.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="command">The command that reproduces it, if there is one.</param>
    public static string OfMaximum(MaximumFit fit, string? command = null) => OfFit(Figure.Of(fit), FitText.Of(fit), command);

    private static string OfFit(Figure figure, FitText text, string? command)
    {
        var model = Epidemic.Parse(text.Context.ModelText);
        var section = new ReportSection(new(model.Source, model.Model.Title, null, [model], text.Context.Seed, []), "fit");
        var statements = model
            .Model.Observations.Select(each => $"{each.Owner} ~ {each.Law}")
            .Concat(model.Model.Unknowns.Select(each => $"{each.Owner} ~ {each.Prior}"));
        var result = Tag(
            "section",
            Tag("h1", figure.Title),
            text.Remarks.Where(remark => remark.IsWarning).Select(remark => Tag("p.case.fails", remark.Text)),
            text.Conclusions.Select(sentence => Tag("p", Tag("strong", sentence))),
            Table(text.Headings, text.Rows),
            text.Remarks.Where(remark => !remark.IsWarning).Select(remark => Tag("p.note", remark.Text)),
            Tag("p.note", text.Method, " All of it holds only as far as the model does."),
            section.Illustration(figure, 0),
            Tag("h3", "The model as it was read"),
            section.AsRead(),
            statements.Select(statement => Tag("p", Tag("code", statement))),
            Tag("h3", "To reproduce"),
            Tag("p", $"Epi {Words.Version}, seed {text.Context.Seed}", command is null ? "." : new object[] { ": ", Tag("code", command) })
        );
        return Page("Epi report: " + figure.Title, Tag("body", result));
    }

    private static string Page(string title, XElement body)
    {
        using var style = new StreamReader(typeof(Report).Assembly.GetManifestResourceStream("report.css")!);
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
            {Tag("title", title)}
            <style>
            {style.ReadToEnd()}</style>
            </head>
            {body.ToString(SaveOptions.DisableFormatting)}
            </html>

            """;
    }

    /// <summary>A file's report opens with what Epi read, since every finding rests on that.</summary>
    private static XElement AsRead(Validation validation, ReportSection section) =>
        Tag(
            "section.read",
            Tag("h1", "The model as it was read"),
            Tag("p.note", $"{ReportSection.Heading(validation)}. Hold these equations and values against the page."),
            section.AsRead()
        );

    /// <summary>A statement stands once, under its worst status; the numbers of an example are listed after its label.</summary>
    private static IEnumerable<XElement> Summary(Validation validation, string id)
    {
        Status[] worstFirst = [Status.Refuted, Status.Inconclusive, Status.Confirmed, Status.Inapplicable];
        var isPaper = validation.Citation is not null;
        var statements = validation
            .Findings.Where(finding => finding.Hypotheses.Count > 0 || !isPaper)
            .GroupBy(finding => finding.Label)
            .Select(group => (Status: worstFirst.First(status => group.Any(finding => finding.Status == status)), Text: group.Key));
        var numbers = validation
            .Findings.Where(finding => finding.Hypotheses.Count == 0 && isPaper)
            .GroupBy(finding => (finding.Label, finding.Status))
            .Select(group => (group.Key.Status, Text: $"{group.Key.Label}: {string.Join(", ", group.Select(finding => finding.Claim))}"));
        var miscited = validation
            .Findings.Where(finding => finding.Status == Status.Inapplicable)
            .SelectMany(finding =>
                validation
                    .Models.Select(model => model.Origin)
                    .Where(example =>
                        isPaper && example!.Id == finding.Example && example.Role == Role.Published && example.Cites[0] == finding.Label
                    )
                    .Select(example => (finding.Status, Text: $"{finding.Label} to {example!.Label}, which cites it"))
            );
        var entries = statements.Concat(numbers).Concat(miscited).ToLookup(entry => entry.Status, entry => entry.Text);
        yield return Tag("h3", Tag("a", new XAttribute("href", "#" + id), ReportSection.Heading(validation)));
        yield return entries.Count == 0
            ? Tag("p", "The model makes no claims.")
            : Tag(
                "table.summary",
                Tag(
                    "tbody",
                    worstFirst
                        .Where(entries.Contains)
                        .Select(status => Tag("tr", Tag("td", Badge(status)), Tag("td", string.Join(" · ", entries[status]))))
                )
            );
    }
}
