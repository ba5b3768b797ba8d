global using Token = Superpower.Model.Token<Epi.Language.Kind>;
using Epi.Model;
using Superpower.Model;

namespace Epi.Language;

/// <summary>
/// The lexer makes every word a <see cref="Name"/>; <see cref="Scope"/> then finds the functions, differentials and logical words.
/// </summary>
internal enum Kind
{
    Number,
    Name,
    Text,
    Plus,
    Minus,
    Star,
    Slash,
    Caret,
    Open,
    Close,
    Comma,
    Comparison,
    Dots,
    Prime,
    Stop,
    Arrow,
    Colon,
    Tilde,
    Function,

    /// <summary>A query that takes no formula, such as <c>stationary</c> or all of <c>stable(endemic)</c>.</summary>
    Query,
    Differential,
    And,
    Or,
    Not,
}

/// <summary>A token holds its cleaned text and its place in the file.</summary>
internal static class Tokens
{
    public static Token Make(Kind kind, string text, int line, int column) =>
        new(kind, new TextSpan(text, new Position(0, line, column), text.Length));

    public static Token As(this Token token, Kind kind, string? text = null) =>
        Make(kind, text ?? token.Text(), token.Position.Line, token.Position.Column);

    public static string Text(this Token token) => token.Span.Source ?? "";

    public static bool Is(this Token token, string text) => token.Kind != Kind.Text && token.Text() == text;

    /// <summary>Keywords may be in any case.</summary>
    public static bool IsWord(this Token token, string word) =>
        token.Kind == Kind.Name && token.Text().Equals(word, StringComparison.OrdinalIgnoreCase);

    public static bool Touches(this Token token, Token next) =>
        token.Position.Line == next.Position.Line && token.Position.Column + token.Span.Length == next.Position.Column;

    public static Diagnostic At(this Diagnostic diagnostic, Token token) =>
        diagnostic with
        {
            Line = token.Position.Line,
            Column = token.Position.Column,
        };

    public static EpiException Error(this Token token, string code, string message, string? suggestion = null) =>
        new([new Diagnostic(code, message, suggestion).At(token)]);

    public static string Joined(this IEnumerable<Token> tokens) => string.Concat(tokens.Select(Text));

    /// <summary>The index of the bracket that closes the one at <paramref name="open"/>; the length if none does.</summary>
    public static int Closing(this Token[] tokens, int open)
    {
        var (at, depth) = (open, 0);
        while (
            at < tokens.Length
            && (
                depth +=
                    tokens[at].Kind == Kind.Open ? 1
                    : tokens[at].Kind == Kind.Close ? -1
                    : 0
            ) > 0
        )
            at++;
        return at;
    }
}
