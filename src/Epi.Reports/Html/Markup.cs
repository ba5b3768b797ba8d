using System.Xml.Linq;

namespace Epi.Reports;

/// <summary>The page is built as a tree, so that text from a user can only ever be text.</summary>
internal static class Markup
{
    /// <summary>An element from "tag" or "tag.class.class". It always gets an end tag, as HTML needs.</summary>
    public static XElement Tag(string name, params object?[] content)
    {
        var parts = name.Split('.');
        return new(
            parts[0],
            parts.Length > 1 ? new XAttribute("class", string.Join(' ', parts[1..])) : null,
            "",
            content.Select(item => item is string text ? Words.Plain(text) : item)
        );
    }

    /// <summary>Each cell carries its heading, which a narrow screen shows beside it.</summary>
    public static XElement Table(string[] headings, IEnumerable<object?[]> rows) =>
        Tag(
            "table",
            Tag("thead", Tag("tr", headings.Select(heading => Tag("th", heading)))),
            Tag(
                "tbody",
                rows.Select(row =>
                    Tag(
                        "tr",
                        row.Select((cell, k) => Tag("td", headings[k] == "" ? null : new XAttribute("data-label", headings[k]), cell))
                    )
                )
            )
        );

    /// <summary>A status has a sign as well as a colour.</summary>
    public static XElement Badge(Status status) =>
        Tag(
            $"span.status.{Words.Of(status)}",
            $"{status switch { Status.Confirmed => '✓', Status.Refuted => '✗', Status.Inapplicable => '–', _ => '?' }} {Words.Of(status)}"
        );
}
