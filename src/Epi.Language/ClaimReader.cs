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
        Expr? condition = null;
        if (rest is [var word, ..] && word.IsWord("if"))
        {
            var then = Array.FindIndex(rest, token => token.IsWord("then"));
            if (then < 0)
                throw word.Error(Codes.Syntax, "this if has no then");
            (condition, lead, rest) = (
                Predicate(rest[1..(rest[then - 1].Kind == Kind.Comma ? then - 1 : then)], word, scope),
                rest[then],
                rest[(then + 1)..]
            );
        }

        if (rest is [var only] && (only.IsWord("extinct") || only.IsWord("persistent")))
            return new(label, condition, only.IsWord("extinct") ? ClaimKind.Extinct : ClaimKind.Persistent, null);
        if (rest is [var always, ..] && always.IsWord("always"))
            return new(label, condition, ClaimKind.Always, Predicate(rest[1..], always, scope));
        var body = Predicate(rest, lead, scope);
        var printed = rest[(Array.FindLastIndex(rest, token => token.Is("=")) + 1)..];
        return
            body is Binary { Op: BinaryOp.Equal, Right: Number or RegimeList } equation
            && printed.All(token => token.Kind is Kind.Number or Kind.Minus or Kind.Plus or Kind.Comma || token.Is("[") || token.Is("]"))
            && equation.Right.Nodes().All(node => node is Number || node == equation.Right)
            && printed.Count(token => token.Kind == Kind.Open) == (equation.Right is Number ? 0 : 1)
            ? new(label, condition, ClaimKind.PrintedNumber, equation.Left) { Printed = PrintedText(equation.Right, printed) }
            : new(label, condition, ClaimKind.Inequality, body);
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
        return IsPredicate(formula)
            ? formula
            : throw tokens[0]
                .Error(
                    Codes.Syntax,
                    $"{formula} is neither true nor false",
                    "compare it, as in R0 < 1; or claim extinct, persistent, or always and an inequality"
                );
    }

    private static bool IsPredicate(Expr formula) =>
        formula switch
        {
            Binary { Op: BinaryOp.And or BinaryOp.Or } both => IsPredicate(both.Left) && IsPredicate(both.Right),
            Unary { Op: UnaryOp.Not or UnaryOp.All or UnaryOp.Any } unary => IsPredicate(unary.Operand),
            _ => formula is Binary { IsComparison: true },
        };
}
