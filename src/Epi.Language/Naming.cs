using Epi.Model;

namespace Epi.Language;

/// <summary>Holds a name that came from no text to what a text can say, so that every model can be printed and read back.</summary>
internal static class Naming
{
    /// <exception cref="EpiException">A file could not use the name.</exception>
    public static void Require(string name, bool isMotion)
    {
        var word = new Token(Kind.Name, name, 0, 0);
        var fault =
            name.Length == 0 || !char.IsLetter(name[0]) || !name.All(letter => char.IsLetterOrDigit(letter) || letter == '_')
                ? "a name is a letter, and then letters, digits or _"
            : isMotion && name[0] is not ('B' or 'W') ? "that of a Brownian motion starts with B or W"
            : name is "t" or ['d', 'B' or 'W', ..] || word.IsWord("dt") || Lines.IsKeyword(word) || Scope.IsWordOfClaims(word)
                ? "the word has a meaning of its own"
            : null;
        if (fault is not null)
            throw new EpiException(Codes.Syntax, $"\"{name}\" cannot be a name: {fault}");
    }
}
