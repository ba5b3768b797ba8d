using System.Globalization;
using System.Text;
using Epi.Model;

namespace Epi.Language;

/// <summary>Cuts one line into tokens. This is the one place that knows what word processors and PDFs do to mathematics.</summary>
internal sealed class Lexer(string line, int number)
{
    private const string Superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹",
        DoubleQuotes = "\"“”„‟«»″",
        SingleQuotes = "'‘’′";

    private readonly List<Token> tokens = [];
    private int at;

    /// <summary>The tokens so far: all of them after <see cref="Read"/>, or those before its fault.</summary>
    public IReadOnlyList<Token> Found => tokens;

    /// <exception cref="EpiException">The line has a character with no meaning.</exception>
    public void Read()
    {
        while (at < line.Length && line[at] != '#')
        {
            var (start, c) = (at, Peek());
            if (char.IsWhiteSpace(c) || IsInvisible(c) || c == '\x1A')
                at++;
            else if (char.IsAsciiDigit(c) || (c == '.' && char.IsAsciiDigit(Peek(1))))
                ReadNumber();
            else if (IsLetter(at))
                ReadName();
            else if (SingleQuotes.Contains(c) && tokens is [.., { Kind: Kind.Name }] && !char.IsWhiteSpace(line[at - 1]))
                Add(Kind.Prime, "'", at++);
            else if (DoubleQuotes.Contains(c) || SingleQuotes.Contains(c))
                ReadText(DoubleQuotes.Contains(c) ? DoubleQuotes : SingleQuotes);
            else if (Superscripts.Contains(c) || c == '⁻')
                ReadSuperscript();
            else
                ReadSign(start, c);
        }
    }

    private static bool IsInvisible(char c) => char.GetUnicodeCategory(c) == UnicodeCategory.Format;

    private char Peek(int ahead = 0) =>
        at + ahead >= line.Length
            ? '\0'
            : line[at + ahead] switch
            {
                '−' or '–' or '—' or '‐' or '‑' or '‒' or '－' => '-',
                '·' or '×' or '⋅' or '∗' or '∙' or '•' => '*',
                '÷' or '∕' or '⁄' => '/',
                '≈' or '＝' => '=',
                'ˆ' => '^',
                var c => c,
            };

    private bool IsLetter(int index) => index < line.Length && line[index] != 'ˆ' && (line[index] == '_' || char.IsLetter(line, index));

    private void Add(Kind kind, string text, int start) => tokens.Add(Tokens.Make(kind, text, number, start + 1));

    private EpiException Error(int start, string code, string message, string? suggestion = null) =>
        Tokens.Make(Kind.Stop, "", number, start + 1).Error(code, message, suggestion);

    private void ReadNumber()
    {
        var (start, text) = (at, new StringBuilder());
        void Digits(int lead)
        {
            for (; lead > 0 || char.IsAsciiDigit(Peek()); lead--, at++)
                text.Append(Peek());
        }

        Digits(0);
        if (Peek() == '.' && Peek(1) != '.')
            Digits(1);
        if (Peek() is 'e' or 'E' && (Peek(1) is '+' or '-' ? 2 : 1) is var lead && char.IsAsciiDigit(Peek(lead)))
        {
            Digits(lead);
            if (lead == 2 && IsLetter(at))
                throw Error(
                    start,
                    Codes.Ambiguous,
                    $"{text}{line[at]} could hold a power of ten or a name",
                    "put * between a number and a name"
                );
        }

        if (!double.IsFinite(Numbers.Parse(text.ToString())))
            throw Error(start, Codes.BadValue, $"{text} is too large for a number");
        Add(Kind.Number, text.ToString().TrimEnd('.'), start);
    }

    private void ReadName()
    {
        var start = at;
        while (
            IsLetter(at)
            || char.IsAsciiDigit(Peek())
            || Peek() is >= '₀' and <= '₉'
            || char.GetUnicodeCategory(Peek()) == UnicodeCategory.NonSpacingMark
            || Peek() == '\u00AD'
        )
            at += char.IsSurrogatePair(line, at) ? 2 : 1;
        Add(Kind.Name, line[start..at].Replace("\u00AD", "", StringComparison.Ordinal), start);
    }

    private void ReadText(string quotes)
    {
        // Between two straight quotes, curly ones are part of the text.
        var (start, text) = (at++, new StringBuilder());
        var closers = line[start] == quotes[0] && line.IndexOf(quotes[0], at) >= 0 ? quotes[..1] : quotes;
        for (; at < line.Length && !closers.Contains(line[at]); at++)
            text.Append(line[at] == '\\' && Peek(1) is '"' or '\\' ? line[++at] : line[at]);
        if (at++ >= line.Length)
            throw Error(start, Codes.Syntax, "this quotation is not closed");
        Add(Kind.Text, string.Concat(text.ToString().Select(c => char.IsControl(c) || char.IsWhiteSpace(c) ? ' ' : c)), start);
    }

    private void ReadSuperscript()
    {
        Add(Kind.Caret, "^", at);
        if (Peek() == '⁻')
            Add(Kind.Minus, "-", at++);
        var start = at;
        while (Superscripts.Contains(Peek()))
            at++;
        if (at > start)
            Add(Kind.Number, string.Concat(line[start..at].Select(c => (char)('0' + Superscripts.IndexOf(c)))), start);
    }

    private void ReadSign(int start, char c)
    {
        var (kind, text, length) = (c, Peek(1)) switch
        {
            ('-', '>') => (Kind.Arrow, "->", 2),
            ('→' or '⟶', _) => (Kind.Arrow, "->", 1),
            ('*', '*') => (Kind.Caret, "^", 2),
            ('<' or '>', '=') => (Kind.Comparison, c + "=", 2),
            ('=' or ':', '=') => (Kind.Comparison, "=", 2),
            ('.', '.') => (Kind.Dots, "..", Peek(2) == '.' && !char.IsAsciiDigit(Peek(3)) ? 3 : 2),
            ('…', _) => (Kind.Dots, "..", 1),
            ('≤' or '⩽' or '≦', _) => (Kind.Comparison, "<=", 1),
            ('≥' or '⩾' or '≧', _) => (Kind.Comparison, ">=", 1),
            ('√', _) => (Kind.Name, "sqrt", 1),
            _ => (
                c switch
                {
                    '<' or '>' or '=' => Kind.Comparison,
                    '+' => Kind.Plus,
                    '-' => Kind.Minus,
                    '*' => Kind.Star,
                    '/' => Kind.Slash,
                    '^' => Kind.Caret,
                    '(' or '[' or '{' => Kind.Open,
                    ')' or ']' or '}' => Kind.Close,
                    ',' => Kind.Comma,
                    ':' => Kind.Colon,
                    '~' or '∼' => Kind.Tilde,
                    '.' or ';' => Kind.Stop,
                    _ => throw Error(
                        start,
                        Codes.Character,
                        Invariant(
                            $"the character {(char.IsControl(c) || char.IsSurrogate(c) ? "" : c + " ")}(U+{(int)c:X4}) has no meaning here"
                        ),
                        Hint(c)
                    ),
                },
                c.ToString(),
                1
            ),
        };
        at += length;
        Add(kind, text, start);
    }

    private static string? Hint(char c) =>
        c switch
        {
            '?' or '\uFFFD' => "a letter may have been lost when the file was saved; save it as UTF-8",
            '%' => "write a percentage as a fraction, and start a comment with #",
            '\\' => "LaTeX is not read: write beta or β",
            '\e' => "the text holds a terminal's colour codes; copy it again without them",
            '|' => "write abs(x)",
            _ => null,
        };
}
