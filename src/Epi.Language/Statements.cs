using Epi.Model;

namespace Epi.Language;

/// <summary>Joins lines into statements. A statement goes on inside brackets and across an operator.</summary>
internal static class Statements
{
    public static string[] Lines(string text) => text.ReplaceLineEndings("\n").Split('\n');

    /// <summary>The statements, each with whether all its lines could be read.</summary>
    public static List<(Token[] Tokens, bool IsWhole)> Read(string[] lines, Action<EpiException> report)
    {
        var statements = new List<(List<Token> Tokens, bool IsWhole)>();
        var depth = 0;
        foreach (var (index, line) in lines.Index())
        {
            var (lexer, isWhole) = (new Lexer(line, index + 1), true);
            try
            {
                lexer.Read();
            }
            catch (EpiException fault)
            {
                report(fault);
                isWhole = false;
            }

            if (lexer.Found.Count == 0)
                continue;
            if (statements.Count > 0 && Continues(statements[^1].Tokens, depth, lexer.Found))
            {
                statements[^1].Tokens.AddRange(lexer.Found);
                statements[^1] = (statements[^1].Tokens, statements[^1].IsWhole && isWhole);
            }
            else
            {
                statements.Add(([.. lexer.Found], isWhole));
                depth = 0;
            }

            depth += lexer.Found.Sum(token =>
                token.Kind == Kind.Open ? 1
                : token.Kind == Kind.Close ? -1
                : 0
            );
        }

        // Papers end an equation with a comma or a full stop.
        return
        [
            .. statements
                .Select(statement =>
                    (statement.Tokens.SkipLast(statement.Tokens[^1].Kind is Kind.Comma or Kind.Stop ? 1 : 0).ToArray(), statement.IsWhole)
                )
                .Where(statement => statement.Item1.Length > 0),
        ];
    }

    /// <summary>Checks what the grammar would otherwise recurse into without bound.</summary>
    public static void CheckBrackets(Token[] tokens)
    {
        var open = new Stack<Token>();
        foreach (var token in tokens)
        {
            if (token.Kind == Kind.Open)
                open.Push(token);
            else if (
                token.Kind == Kind.Close
                && (!open.TryPop(out var partner) || "([{".IndexOf(partner.Text()[0]) != ")]}".IndexOf(token.Text()[0]))
            )
                throw token.Error(Codes.Syntax, $"this {token.Text()} closes no bracket of its kind");
            if (open.Count > Limits.Nesting)
                throw token.Error(Codes.Limit, $"brackets are nested deeper than the limit of {Limits.Nesting}");
        }

        if (open.TryPop(out var unclosed))
            throw unclosed.Error(Codes.Syntax, $"this {unclosed.Text()} is not closed");
    }

    private static bool Continues(List<Token> before, int depth, IReadOnlyList<Token> next)
    {
        var isClaim = before[0].IsWord("claim");
        var isKeyword =
            next is [var word, { Kind: Kind.Name or Kind.Text }, ..]
            && (word.IsWord("claim") || word.IsWord("range") || word.IsWord("title"));
        var open =
            depth > 0
            || IsOperator(before[^1])
            || before[^1].Kind == Kind.Colon
            || (isClaim && (IsLogical(before[^1]) || before[^1].Kind == Kind.Text));

        // A line with its own equals sign starts afresh, so that one unclosed bracket does not swallow the file.
        var assigns = next.Any(token => token.Is("=")) && !(isClaim && (open || IsLogical(next[0])));
        var isTransition = next.Any(token => token.Kind == Kind.Arrow);
        return !isKeyword
            && !assigns
            && !isTransition
            && (open || before[^1].Kind == Kind.Comma || IsOperator(next[0]) || (isClaim && IsLogical(next[0])));
    }

    private static bool IsOperator(Token token) =>
        token.Kind is Kind.Plus or Kind.Minus or Kind.Star or Kind.Slash or Kind.Caret or Kind.Comparison or Kind.Dots;

    private static bool IsLogical(Token token) =>
        token.IsWord("and") || token.IsWord("or") || token.IsWord("if") || token.IsWord("then") || token.IsWord("always");
}
