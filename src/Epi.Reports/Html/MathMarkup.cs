using System.Diagnostics;
using System.Xml.Linq;
using Epi.Language;
using Epi.Model;
using Level = Epi.Model.ExprText.Level;

namespace Epi.Reports;

/// <summary>Typesets formulas as MathML. A line is several formulas side by side, so that it can break between terms.</summary>
internal static class MathMarkup
{
    /// <summary>Every digit that a paper prints, but not the rounding error of a double.</summary>
    private const int ShownDigits = 15;

    public static IEnumerable<XElement> Equation(Equation equation)
    {
        var isSum = ExprText.LevelOf(equation.Drift) < Level.Product;
        var drift = Terms(equation.Drift).ToList();
        yield return Math(Differential(equation.State), Operator("="));
        foreach (var (k, term) in drift.Index())
            yield return Math(
                isSum && k == 0 ? Bracket("(") : null,
                term,
                k < drift.Count - 1 ? null : new[] { isSum ? Bracket(")") : null, Space, Differential("t") }
            );
        foreach (var term in equation.Noise.Concat(equation.Jumps))
        {
            var (isNegative, size) = ModelWriter.Signed(term.Coefficient);
            yield return Math(
                Operator(isNegative ? "−" : "+"),
                Of(size, Level.Product),
                term.IsStratonovich ? Operator(DrivenTerm.Circle) : Space,
                Differential(term.Driver)
            );
        }
    }

    public static IEnumerable<XElement> Definition(string name, Expr value) =>
        Terms(value).Select((term, k) => Math(k == 0 ? new[] { Name(name), Operator("=") } : null, term));

    public static XElement Generator(MarkovChain chain) => Math(Name("Φ"), Operator("="), Matrix(chain));

    private static XElement Space => new("mspace", new XAttribute("width", "0.17em"));

    private static XElement Math(params object?[] content) => new("math", new XAttribute("displaystyle", "true"), content);

    private static XElement Row(params object?[] content) => new("mrow", content);

    private static XElement Operator(string sign) => new("mo", new XAttribute("form", "infix"), sign);

    private static XElement Bracket(string sign) =>
        new("mo", new XAttribute("stretchy", "false"), new XAttribute("form", sign == ")" ? "postfix" : "prefix"), sign);

    private static XElement Bracketed(params object?[] content) => Row(Bracket("("), content, Bracket(")"));

    private static XElement Differential(string name) => Row(new XElement("mi", new XAttribute("mathvariant", "normal"), "d"), Name(name));

    private static XElement Matrix(MarkovChain chain) =>
        new(
            "mtable",
            new XAttribute("class", "matrix"),
            Enumerable
                .Range(0, chain.Regimes)
                .Select(i => new XElement("mtr", Enumerable.Range(0, chain.Regimes).Select(j => new XElement("mtd", Of(chain[i, j])))))
        );

    private static IEnumerable<XElement> Terms(Expr formula) =>
        formula is Binary { Op: BinaryOp.Add or BinaryOp.Subtract } sum
            ? Terms(sum.Left).Append(Row(Operator(sum.Op == BinaryOp.Add ? "+" : "−"), Of(sum.Right, Level.Product)))
            : [Of(formula)];

    /// <summary>beta_mean is β with a subscript, and so is beta1.</summary>
    private static XElement Name(string name)
    {
        if (name.EndsWith("(0)", StringComparison.Ordinal))
            return Row(Name(name[..^3]), Bracketed(new XElement("mn", 0)));
        if (Spelling.Unstarred(name) is { } plain)
            return new("msup", Name(plain), new XElement("mo", "∗"));
        var stem =
            name.IndexOf('_', StringComparison.Ordinal) is > 0 and var at && at < name.Length - 1
                ? name[..at]
                : name.TrimEnd(Spelling.Digits);
        var symbol = Letter(stem);
        var index = name[stem.Length..].TrimStart('_');
        var parts = index
            .Split('_', StringSplitOptions.RemoveEmptyEntries)
            .Select(part => new XElement(char.IsDigit(part[0]) ? "mn" : "mi", Spelling.Greek(part)));
        return index == "" ? symbol : new("msub", symbol, Row(parts.SelectMany(part => new[] { new XElement("mo", ","), part }).Skip(1)));
    }

    /// <summary>A letter with its accent over it. As one character it would be set upright.</summary>
    private static XElement Letter(string stem) =>
        stem.Normalize(System.Text.NormalizationForm.FormD) is [var letter, var mark] && Glyphs.Spacing(mark) is { } accent
            ? new(
                "mover",
                new XAttribute("accent", "true"),
                new XElement("mi", letter),
                new XElement("mo", new XAttribute("stretchy", "false"), accent)
            )
            : new("mi", Spelling.Greek(stem));

    private static XElement Of(Expr node, Level needed = Level.Or) =>
        ExprText.LevelOf(node) < needed
            ? Bracketed(Of(node))
            : node switch
            {
                Number number => new("mn", Numbers.Digits(number.Value, ShownDigits).Replace('-', '−')),
                Name name => Name(name.Text),
                Query query => new("mtext", query.ToString()),
                Delayed delayed => Row(Name(delayed.Operand.Text), Bracketed(Of(new Name("t") - delayed.Lag))),
                Schedule schedule => Row(new XElement("mi", schedule.Word), Bracketed(new XElement("mtext", Points(schedule)))),
                RegimeList list => Bracketed(Commas(list.Items)),
                Unary { Op: UnaryOp.Negate } unary => Row(new XElement("mo", "−"), Of(unary.Operand, Level.Power)),
                Unary { Op: UnaryOp.Sqrt } unary => new("msqrt", Of(unary.Operand)),
                Unary { Op: UnaryOp.Avg } unary => Row(Bracket("⟨"), Of(unary.Operand), Bracket("⟩")),
                Unary unary => Row(new XElement("mi", ExprText.Spelling(unary.Op)), Bracketed(Of(unary.Operand))),
                Binary { IsCall: true } binary => Row(
                    new XElement("mi", ExprText.Spelling(binary.Op)),
                    Bracketed(Commas([binary.Left, binary.Right]))
                ),
                Binary { Op: BinaryOp.Divide } binary => new("mfrac", Of(binary.Left), Of(binary.Right)),
                Binary { Op: BinaryOp.Power } binary => new("msup", Base(binary.Left), Of(binary.Right)),
                Binary { Op: BinaryOp.Multiply } binary => Row(
                    Of(binary.Left, Level.Product),
                    char.IsDigit(ExprText.Print(binary.Right, Level.Power)[0]) ? Operator("·") : Space,
                    Of(binary.Right, Level.Power)
                ),
                Binary binary => Row(
                    Of(binary.Left, ExprText.LeftLevel(binary)),
                    Operator(
                        ExprText.Spelling(binary.Op) switch
                        {
                            "-" => "−",
                            "<=" => "≤",
                            ">=" => "≥",
                            var sign => sign,
                        }
                    ),
                    Of(binary.Right, ExprText.RightLevel(binary))
                ),
                _ => throw new UnreachableException(),
            };

    /// <summary>Without brackets, the power of 2e-7 would seem to be one of the 7.</summary>
    private static XElement Base(Expr node) =>
        node is Number number && Numbers.Digits(number.Value, ShownDigits).Contains('e', StringComparison.Ordinal)
            ? Bracketed(Of(node))
            : Of(node, Level.Atom);

    /// <summary>A long table shows its ends.</summary>
    private static string Points(Schedule schedule)
    {
        const int Shown = 6;
        var points = schedule.Times.Zip(schedule.Values, (time, value) => $"{time}: {value}").ToList();
        return string.Join(
            ", ",
            points.Count <= Shown ? points : [.. points[..(Shown / 2)], Invariant($"… {points.Count} in all …"), points[^1]]
        );
    }

    private static IEnumerable<XElement> Commas(IEnumerable<Expr> items) =>
        items.SelectMany(item => new[] { new XElement("mo", ","), Of(item) }).Skip(1);
}
