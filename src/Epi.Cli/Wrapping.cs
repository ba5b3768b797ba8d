using System.Text.RegularExpressions;

namespace Epi.Cli;

/// <summary>Breaks text into lines, and never inside a number or a name.</summary>
internal static partial class Wrapping
{
    /// <summary>A word up to this long stays whole. A longer one is a formula, and may break after an operator.</summary>
    private const int LongestWord = 24;

    /// <summary>The least width in which the text can be set.</summary>
    public static int Narrowest(string text) => Pieces(text).Select(piece => piece.TrimEnd().Length).DefaultIfEmpty().Max();

    /// <summary>Lines of at most the width, where its pieces allow. Those that continue a line get the indent.</summary>
    public static IEnumerable<string> Lines(string text, int width, int indent = 0)
    {
        foreach (var paragraph in text.Split('\n'))
        {
            var line = "";
            foreach (var piece in Pieces(paragraph))
            {
                if (line.Trim() != "" && line.Length + piece.TrimEnd().Length > width)
                {
                    yield return line.TrimEnd();
                    line = new(' ', indent);
                }

                line += piece;
            }

            yield return line.TrimEnd();
        }
    }

    /// <summary>The text up to a length, with an ellipsis for the rest.</summary>
    public static string Shortened(string text, int length) => text.Length <= length ? text : Lines(text, length).First() + " …";

    /// <summary>Each has the spaces that follow it. A value stays with its name and its error.</summary>
    private static IEnumerable<string> Pieces(string text) =>
        AfterSpace().Split(text).SelectMany(word => word.TrimEnd().Length > LongestWord ? AfterOperator().Split(word) : [word]);

    [GeneratedRegex(@"(?<=\s)(?<![±=] )(?=[^\s±=])")]
    private static partial Regex AfterSpace();

    [GeneratedRegex(@"(?<=[*/(,])(?=\S)")]
    private static partial Regex AfterOperator();
}
