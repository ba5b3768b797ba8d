using System.Diagnostics;

namespace Epi.Model;

/// <summary>Prints a formula with just the brackets that reading it back needs.</summary>
internal static class ExprText
{
    /// <summary>How tightly each form binds, loosest first.</summary>
    public enum Level
    {
        Or,
        And,
        Not,
        Comparison,
        Sum,
        Product,
        Sign,
        Power,
        Atom,
    }

    public static string Print(Expr node) =>
        node switch
        {
            Number number => Numbers.Exact(number.Value),
            Name name => name.Text,
            Building.Symbol symbol => symbol.Name,
            Query query => QueryText.Print(query),
            Delayed delayed => $"{delayed.Operand}(t - {Print(delayed.Lag, Level.Product)})",
            Schedule schedule =>
                $"{schedule.Word}({string.Join(", ", schedule.Times.Zip(schedule.Values, (time, value) => $"{time}: {value}"))})"
                    + (schedule.Time is Name { Text: "t" } ? "" : $"({schedule.Time})"),
            RegimeList list => $"[{string.Join(", ", list.Items.Select(Print))}]",
            Unary { Op: UnaryOp.Negate } unary => "-" + Print(unary.Operand, Level.Power),
            Unary { Op: UnaryOp.Not } unary => "not " + Print(unary.Operand, Level.Comparison),
            Unary unary => $"{Spelling(unary.Op)}({Print(unary.Operand)})",
            Binary { IsCall: true } binary => $"{Spelling(binary.Op)}({Print(binary.Left)}, {Print(binary.Right)})",
            Binary binary => Print(binary.Left, LeftLevel(binary))
                + (LevelOf(binary) >= Level.Product ? Spelling(binary.Op) : $" {Spelling(binary.Op)} ")
                + Print(binary.Right, RightLevel(binary)),
            _ => throw new UnreachableException(),
        };

    /// <summary>The formula, in brackets if it binds more loosely than its place needs.</summary>
    public static string Print(Expr node, Level needed) => LevelOf(node) < needed ? $"({Print(node)})" : Print(node);

    public static Level LeftLevel(Binary node) => node.Op == BinaryOp.Power || node.IsComparison ? LevelOf(node) + 1 : LevelOf(node);

    public static Level RightLevel(Binary node) => LevelOf(node) >= Level.Product ? Level.Power : LevelOf(node) + 1;

    public static Level LevelOf(Expr node) =>
        node switch
        {
            Number { Value: < 0 } or Unary { Op: UnaryOp.Negate } => Level.Sign,
            Unary { Op: UnaryOp.Not } => Level.Not,
            Binary { Op: BinaryOp.Or } => Level.Or,
            Binary { Op: BinaryOp.And } => Level.And,
            Binary { IsComparison: true } => Level.Comparison,
            Binary { Op: BinaryOp.Add or BinaryOp.Subtract } => Level.Sum,
            Binary { Op: BinaryOp.Multiply or BinaryOp.Divide } => Level.Product,
            Binary { Op: BinaryOp.Power } => Level.Power,
            _ => Level.Atom,
        };

    public static string Spelling(UnaryOp op) =>
        op switch
        {
            UnaryOp.Least => "min",
            UnaryOp.Greatest => "max",
            _ => op.ToString().ToLowerInvariant(),
        };

    public static string Spelling(BinaryOp op) =>
        op switch
        {
            BinaryOp.Add => "+",
            BinaryOp.Subtract => "-",
            BinaryOp.Multiply => "*",
            BinaryOp.Divide => "/",
            BinaryOp.Power => "^",
            BinaryOp.Less => "<",
            BinaryOp.AtMost => "<=",
            BinaryOp.Greater => ">",
            BinaryOp.AtLeast => ">=",
            BinaryOp.Equal => "=",
            _ => op.ToString().ToLowerInvariant(),
        };
}
