using Epi.Model;

namespace Epi.Language;

/// <summary>Holds a name that came from no text to what a text can say, so that every model can be printed and read back.</summary>
internal static class Naming
{
    public static bool IsWord(string name) =>
        name.Length > 0 && char.IsLetter(name[0]) && name.All(letter => char.IsLetterOrDigit(letter) || letter == '_');

    /// <exception cref="EpiException">A file would take two of the motions for one, as it does B1 and B_1.</exception>
    public static void RequireDistinct(IReadOnlyList<string> motions)
    {
        var text = $"dX = X dt{string.Concat(motions.Select(motion => $" + X d{motion}"))}\nX(0) = 1";
        if (motions.Count > 1 && EpiText.Read(text, "model", null).Dynamics?.Model.Model.BrownianMotions.Count != motions.Count)
            throw new EpiException(
                Codes.Duplicate,
                $"two of the names {string.Join(", ", motions)} are spellings of one motion",
                "number them, as B1 and B2"
            );
    }

    /// <summary>A title or a label, which stands in quotes on one line.</summary>
    /// <exception cref="EpiException">It has a line break or another control character.</exception>
    public static string Quotable(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return text.Any(char.IsControl)
            ? throw new EpiException(Codes.Syntax, $"\"{text.ReplaceLineEndings(" ")}\" must be plain text on one line")
            : text;
    }

    /// <exception cref="EpiException">A file could not use the name.</exception>
    public static void Require(string name, bool isMotion)
    {
        var word = new Token(Kind.Name, name, 0, 0);
        var fault =
            !IsWord(name) ? "a name is a letter, and then letters, digits or _"
            : isMotion && name[0] is not ('B' or 'W') ? "that of a Brownian motion starts with B or W"
            : name is "t" or "regime" or ['d', 'B' or 'W', ..] || word.IsWord("dt") || Lines.IsKeyword(word) || Scope.IsWordOfClaims(word)
                ? "the word has a meaning of its own"
            : null;
        if (fault is not null)
            throw new EpiException(Codes.Syntax, $"\"{name}\" cannot be a name: {fault}");
    }
}
