using System.Text;

namespace Epi.Model;

/// <summary>When two ways of writing a name are the same name, and which known name a wrong one resembles.</summary>
internal static class Spelling
{
    private const string GreekLetters = "αβγδεζηθϑικλμνξπρστυφϕχψωΓΔΘΛΞΠΣΦΨΩ";

    private static readonly string[] GreekNames =
        "alpha beta gamma delta epsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega".Split(
            ' '
        );

    /// <summary>
    /// The form in which names are compared: subscript digits as digits, the micro sign as μ, mathematical italics and ligatures as
    /// plain letters.
    /// Full compatibility folding would also join ϑ with θ, which papers use side by side.
    /// </summary>
    public static string Key(string name) =>
        Ascii.IsValid(name)
            ? name
            : string.Concat(
                    name.EnumerateRunes()
                        .Select(rune =>
                            rune.Value switch
                            {
                                0x1D717 => "ϑ",
                                0x1D719 => "ϕ",
                                0xB5 or 0x210E or (>= 0x2080 and <= 0x2089) or (>= 0xFB00 and <= 0xFB06) or (>= 0x1D400 and <= 0x1D7FF) =>
                                    rune.ToString().Normalize(NormalizationForm.FormKC),
                                _ => rune.ToString(),
                            }
                        )
                )
                .Normalize();

    /// <summary>The name with Greek letters spelt out.</summary>
    public static string Latin(string name) =>
        string.Concat(Key(name).Select(letter => GreekLetters.IndexOf(letter) is >= 0 and var at ? GreekNames[at] : letter.ToString()));

    /// <summary>The Greek letter that a word spells, or the word.</summary>
    public static string Greek(string word) => Array.IndexOf(GreekNames, word) is >= 0 and var at ? GreekLetters[at].ToString() : word;

    public static string? Nearest(string name, IEnumerable<string> known) =>
        name.Length > 60
            ? null
            : known
                .Where(other => other.Length <= 60)
                .Select(other => (Name: other, Distance: Distance(Latin(name).ToUpperInvariant(), Latin(other).ToUpperInvariant())))
                .Where(entry => entry.Distance <= Math.Min(2, Latin(name).Length / 2))
                .OrderBy(entry => entry.Distance)
                .FirstOrDefault()
                .Name;

    /// <summary>The fewest known names that make up the name when written together, as β, S and I make βSI.</summary>
    public static List<string>? Parts(string name, Func<string, bool> isKnown)
    {
        var best = new List<string>?[Math.Min(name.Length, 60) + 1];
        best[0] = [];
        for (var end = 1; end < best.Length; end++)
            best[end] = Enumerable
                .Range(0, end)
                .Where(start => best[start] is not null && isKnown(name[start..end]))
                .Select(start => best[start]!.Append(name[start..end]).ToList())
                .MinBy(parts => parts.Count);
        return name.Length < best.Length ? best[^1] : null;
    }

    private static int Distance(string from, string to)
    {
        var row = Enumerable.Range(0, to.Length + 1).ToArray();
        foreach (var letter in from)
        {
            var diagonal = row[0]++;
            for (var j = 1; j <= to.Length; j++)
                (diagonal, row[j]) = (row[j], Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (letter == to[j - 1] ? 0 : 1)));
        }

        return row[^1];
    }
}
