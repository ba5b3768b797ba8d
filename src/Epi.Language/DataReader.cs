using Epi.Building;
using Epi.Model;

namespace Epi.Language;

/// <summary>Reads <c>observe cases ~ poisson(I)</c> and <c>estimate beta ~ uniform(0.1, 5)</c>.</summary>
internal static class DataReader
{
    public const string Observe = "observe",
        Estimate = "estimate";

    /// <summary>With the ~ next, the word is the name of a mark.</summary>
    public static bool IsStatement(Token[] line) =>
        (line[0].IsWord(Observe) || line[0].IsWord(Estimate))
        && line.At(1).Kind is Kind.Name or Kind.Text
        && line.Any(token => token.Kind == Kind.Tilde);

    /// <summary>What is observed or estimated, as the statement writes it.</summary>
    public static string Subject(Token[] line) => line[1..Tilde(line)].Joined();

    /// <summary>The column's name is one word, or any text in quotes.</summary>
    /// <exception cref="EpiException">The statement is malformed.</exception>
    public static Observation Observation(Token[] line, Scope scope, Notation notation) =>
        Tilde(line) == 2
            ? new(line[1].Text, LawOf<ObservationLaw>(line, scope, notation))
            : throw line[2].Error(Codes.Syntax, "observe takes the name of one column", "put a name with spaces or signs in quotes");

    /// <exception cref="EpiException">What follows the ~ is none of the laws.</exception>
    public static Law LawOf<T>(Token[] line, Scope scope, Notation notation)
        where T : struct, Enum
    {
        var call = line[(Tilde(line) + 1)..];
        var known = Enum.GetValues<T>().Select(kind => QueryText.Spelling(kind)).ToList();
        if (
            call is not [var word, { Kind: Kind.Open }, ..]
            || call.Closing(1) != call.Length - 1
            || known.Find(word.IsWord) is not { } name
        )
            throw line[Tilde(line)]
                .Error(Codes.Syntax, "~ must be followed by a law and its values", $"here the laws are {string.Join(", ", known)}");
        var count = name is "poisson" or "exponential" ? 1 : 2;
        return new(name, scope.Arguments([word, .. notation.Plain(call[1..], Role.Value, word)], count));
    }

    private static int Tilde(Token[] line) => Array.FindIndex(line, token => token.Kind == Kind.Tilde);
}
