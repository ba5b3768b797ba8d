using System.Xml.Linq;
using Epi.Model;
using static Epi.Reports.Markup;

namespace Epi.Reports;

/// <summary>The part of the report on one paper or file.</summary>
internal sealed class ReportSection(Validation validation, string id)
{
    private const int MostRegimesShown = 8;

    public static string Heading(Validation validation) =>
        validation.Title is "" ? validation.Source
        : validation.Title.StartsWith(validation.Source.Split('/')[0] + ":", StringComparison.Ordinal) ? validation.Title
        : $"{validation.Source}: {validation.Title}";

    /// <summary>Whether the finding is on a number or a start, not on a statement with a conclusion to measure.</summary>
    public static bool IsNumber(Finding finding) =>
        finding is { Hypotheses.Count: 0, Evidence: null } && (finding.Basis == Basis.Formula || finding.Printed is not null);

    public XElement Write(CancellationToken cancellation)
    {
        var model = validation.Models[0];
        var findings = validation.Findings.ToLookup(IsNumber);
        var counterexamples = validation.Findings.Where(finding => finding.Counterexample is not null).ToList();
        return Tag(
            "section",
            new XAttribute("id", id),
            Tag("h2", Heading(validation)),
            validation.Citation is { } citation ? Tag("p.note", citation) : null,
            validation.Citation is null ? null : Under("Model", AsRead()),
            validation.Citation is null ? Threshold(model, cancellation) : null,
            Under("Printed against computed values", findings[true].Any() ? [Numbers(findings[true])] : []),
            Under(
                "Statements",
                findings[false].GroupBy(finding => finding.Label).SelectMany(group => group.Select(Case).Prepend(Tag("h4", group.Key)))
            ),
            Under("Counterexamples", counterexamples.SelectMany(Counterexample)),
            Under("Figures", Figure.All(validation, cancellation).Select(Illustration))
        );
    }

    /// <summary>The equations, the values and the warnings.</summary>
    public IEnumerable<XElement> AsRead()
    {
        var model = validation.Models[0];
        return
        [
            .. Equations(model),
            .. validation.Models.Where(each => each.Origin?.Role != Role.Counterexample || validation.Citation is null).Select(Values),
            .. model.Warnings.Select(warning =>
                Tag("p.note", $"Warning {warning.Code}{(warning.Line > 0 ? Invariant($", line {warning.Line}") : "")}: {warning.Message}.")
            ),
        ];
    }

    private static IEnumerable<XElement> Under(string heading, IEnumerable<XElement> content) =>
        content.ToList() is [_, ..] all ? all.Prepend(Tag("h3", heading)) : [];

    private static IEnumerable<XElement> Equations(Epidemic model)
    {
        var (data, used) = (model.Model, Used(model));
        var lines = data
            .Equations.Select(MathMarkup.Equation)
            .Concat(
                data.Definitions.Where(definition =>
                        definition.Value.Names().Any() && (model.Family is null || used.Contains(definition.Name))
                    )
                    .Select(definition => MathMarkup.Definition(definition.Name, definition.Value))
            );
        return lines
            .Select(line => Tag("div.equation", line.SelectMany(part => new XNode[] { part, new XText("\u200B") })))
            .Concat(
                data.Jumps.Select(jump =>
                    Tag("p", $"{jump.Name} is a {(jump.Compensated ? "compensated " : "")}Poisson process of rate {jump.Rate}.")
                )
            )
            .Concat(data.Events.Select(each => Tag("p", Tag("code", each.ToString()))))
            .Concat(data.Histories().Select(history => Tag("p", Tag("code", $"{history.Owner} = {history.Formula}"))))
            .Concat(data.Correlations.Select(each => Tag("p", Tag("code", $"{each.Name} = {each.Value}"))))
            .Concat(model.Bound.HasVaryingChain ? [Tag("p", Tag("code", $"generator = {data.Generator}"))] : [])
            .Concat(
                data.Marks.Select(mark =>
                    Tag("p", $"{mark.Name} is drawn at each jump from {Words.Of(mark.Law)}({string.Join(", ", mark.Arguments)}).")
                )
            );
    }

    private static HashSet<string> Used(Epidemic model) =>
        model.Bound.Symbols.Dependencies((model.Model with { Claims = [] }).Uses().Select(use => use.Formula));

    private static XElement Numbers(IEnumerable<Finding> findings) =>
        Table(
            ["Where", "What", "Printed", "Computed", "", ""],
            findings.Select(finding =>
                new object?[]
                {
                    finding.Label,
                    finding.Claim,
                    Words.Printed(finding),
                    Words.Short(finding.Computed),
                    Badge(finding.Status),
                    Tag("span.note", Words.Remark(finding)),
                }
            )
        );

    private static XElement Case(Finding finding) =>
        Tag(
            finding.Status == Status.Refuted ? "div.case.fails" : "div.case",
            Badge(finding.Status),
            finding.Example is null ? " " : $" on {finding.Example.Split('/')[^1]}: ",
            Tag("em", finding.Claim + "."),
            " ",
            finding.Note,
            finding.Hypotheses.Count == 0
                ? null
                : Tag(
                    "div.note",
                    "Hypotheses: ",
                    string.Join(
                        "; ",
                        finding.Hypotheses.Select(hypothesis =>
                            $"{(hypothesis.Holds ? '✓' : '✗')}\u00A0{hypothesis.Text}{(hypothesis.Margin == 0 ? "" : $" [margin {Model.Numbers.Digits(hypothesis.Margin, 3)}]")}"
                        )
                    ),
                    "."
                )
        );

    private XElement Values(Epidemic model) =>
        Tag(
            "p.values",
            validation.Citation is null ? null : Tag("span", Tag("strong", model.Source.Split('/')[^1])),
            Symbols
                .DefinitionsOf(model.Model)
                .Where(definition => !definition.Value.Names().Any())
                .Select(definition => Tag("span", MathMarkup.Definition(definition.Name, definition.Value))),
            model.Bound is { Regimes: > 1 and <= MostRegimesShown, HasVaryingChain: false }
                ? Tag("span", MathMarkup.Generator(model.Bound.Chain))
                : null
        );

    private XElement? Threshold(Epidemic model, CancellationToken cancellation) =>
        new Inquiry(model.Bound, new() { Seed = validation.Seed }, cancellation).Threshold is { } found
            ? Tag(
                "p",
                Tag("strong", "Threshold. "),
                double.IsNaN(found.Exponent) ? null : $"The invasion exponent is {found.ExponentText} ({Words.Of(found.Method)}). ",
                found.CheckedBy is { } check ? $"A simulation of the full model gives {check}. " : null,
                double.IsFinite(found.R0) ? $"R₀ = {Model.Numbers.Short(found.R0)}. " : null,
                found.Note
            )
            : null;

    private IEnumerable<XElement> Counterexample(Finding finding) =>
        [
            Tag("h4", finding.Label),
            Tag("p", finding.Note),
            .. validation.Models.Where(model => model.Source == finding.Example).Select(Values),
            Tag(
                "p",
                Tag(
                    "code",
                    finding.Example is null
                        ? $"epi validate {Words.Quoted(validation.Source)} {Words.Settings(finding)}"
                        : $"epi validate {finding.Example}"
                )
            ),
        ];

    public XElement Illustration(Figure figure, int number) =>
        Tag(
            "figure",
            Tag(
                "div.panels",
                figure.Panels.Select(
                    (panel, k) =>
                    {
                        var svg = panel.Render($"{id}-{number}-{k}-");
                        svg.Add(new XAttribute("role", "img"), new XAttribute("aria-label", $"{panel.Y.Title} against {panel.X.Title}"));
                        return svg;
                    }
                )
            ),
            Tag("figcaption", Tag("strong", figure.Title + ". "), figure.Caption)
        );
}
