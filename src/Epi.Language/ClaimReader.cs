using Epi.Model;

namespace Epi.Language;

/// <summary>Reads <c>claim "label" [if condition then] conclusion</c>.</summary>
internal static class ClaimReader
{
    public static Claim Read(Declaration declaration, Scope scope, int number)
    {
        var (rest, lead, label) = (declaration.Body, declaration.Lead, $"Claim {number}");
        if (rest is [{ Kind: Kind.Text } text, ..])
            (rest, label) = (rest[1..], text.Text());
        if (rest is not [var word, ..] || !word.IsWord("if"))
            return new(label, null, Conclusion(rest, lead, scope));
        var then = Array.FindIndex(rest, token => token.IsWord("then"));
        if (then < 0)
            throw word.Error(Codes.Syntax, "this if has no then");
        var condition = Predicate(rest[1..(rest[then - 1].Kind == Kind.Comma ? then - 1 : then)], word, scope);
        return new(label, condition, Conclusion(rest[(then + 1)..], rest[then], scope));
    }

    /// <summary>Parts joined by "and". One that starts with "always" takes all that follows.</summary>
    private static Expr Conclusion(Token[] tokens, Token lead, Scope scope)
    {
        bool IsWord(int at, string word) => tokens[at].IsWord(word) && scope.Find(tokens[at].Text(), Form.Definition) is null;
        var outer = Outermost(tokens).ToList();
        var hasAlternative = outer.TakeWhile(at => !tokens[at].IsWord("always")).Any(at => IsWord(at, "or"));
        var parts = new List<Expr>();
        var start = 0;
        foreach (var at in outer.Where(at => !hasAlternative && IsWord(at, "and")).TakeWhile(_ => !tokens[start].IsWord("always")))
        {
            parts.Add(Part(tokens[start..at], start == 0 ? lead : tokens[start - 1], scope));
            start = at + 1;
        }

        parts.Add(Part(tokens[start..], start == 0 ? lead : tokens[start - 1], scope));
        Limits.Require(parts.Count, Limits.ExpressionDepth, "parts in one claim");
        return parts.Aggregate((left, right) => new Binary(BinaryOp.And, left, right));
    }

    private static IEnumerable<int> Outermost(Token[] tokens)
    {
        for (var at = 0; at < tokens.Length; at = 1 + (tokens[at].Kind == Kind.Open ? tokens.Closing(at) : at))
            yield return at;
    }

    private static Expr Part(Token[] tokens, Token lead, Scope scope)
    {
        if (tokens is [var only] && (only.IsWord(QueryText.Extinct) || only.IsWord(QueryText.Persistent)))
            return QueryReader.Read(only);
        if (tokens is [var always, ..] && always.IsWord("always"))
            return new Query.Always(Predicate(tokens[1..], always, scope));
        if (Array.FindIndex(tokens, token => token.Kind == Kind.Tilde) is >= 0 and var tilde)
            return QueryReader.Law(scope.Formula(tokens[..tilde], lead), tokens[tilde], tokens[(tilde + 1)..], scope);
        var body = Predicate(tokens, lead, scope);
        var printed = tokens[(Array.FindLastIndex(tokens, token => token.Is("=")) + 1)..];
        return
            body is Binary { Op: BinaryOp.Equal, Right: Number or RegimeList } equation
            && printed.All(token => token.Kind is Kind.Number or Kind.Minus or Kind.Plus or Kind.Comma || token.Is("[") || token.Is("]"))
            && equation.Right.Nodes().All(node => node is Number || node == equation.Right)
            && printed.Count(token => token.Kind == Kind.Open) == (equation.Right is Number ? 0 : 1)
            && printed.Count(token => token.Kind == Kind.Close) == (equation.Right is Number ? 0 : 1)
            ? new Query.Printed(equation.Left, PrintedText(equation.Right, printed))
            : body;
    }

    private static string PrintedText(Expr value, Token[] tokens)
    {
        var digits = tokens
            .Where(token => token.Kind == Kind.Number)
            .Zip(value.Nodes().OfType<Number>(), (token, number) => (number.Value < 0 ? "-" : "") + token.Text());
        return value is Number ? digits.Single() : $"[{string.Join(", ", digits)}]";
    }

    private static Expr Predicate(Token[] tokens, Token before, Scope scope)
    {
        var formula = scope.Formula(tokens, before);
        return formula.IsPredicate()
            ? formula
            : throw tokens[0]
                .Error(
                    Codes.Syntax,
                    $"{formula} is neither true nor false",
                    "compare it, as in R0 < 1; or claim extinct, persistent, stationary, or always and an inequality"
                );
    }
}
