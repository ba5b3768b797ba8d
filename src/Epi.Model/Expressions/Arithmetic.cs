using System.Diagnostics;

namespace Epi.Model;

/// <summary>What each operator does to numbers.</summary>
internal static class Arithmetic
{
    public static double Apply(UnaryOp op, double x) =>
        op switch
        {
            UnaryOp.Negate => -x,
            UnaryOp.Exp => Math.Exp(x),
            UnaryOp.Ln => Math.Log(x),
            UnaryOp.Sqrt => Math.Sqrt(x),
            UnaryOp.Sin => Math.Sin(x),
            UnaryOp.Cos => Math.Cos(x),
            UnaryOp.Abs => Math.Abs(x),
            UnaryOp.Not => Truth(x == 0),
            UnaryOp.Avg or UnaryOp.Least or UnaryOp.Greatest => x,
            UnaryOp.All or UnaryOp.Any => Truth(x != 0),
            _ => throw new UnreachableException(),
        };

    public static double Apply(BinaryOp op, double x, double y) =>
        op switch
        {
            BinaryOp.Add => x + y,
            BinaryOp.Subtract => x - y,
            BinaryOp.Multiply => x * y,
            BinaryOp.Divide => x / y,
            BinaryOp.Power => Math.Pow(x, y),
            BinaryOp.Min => Math.Min(x, y),
            BinaryOp.Max => Math.Max(x, y),
            BinaryOp.Less => Truth(x < y),
            BinaryOp.AtMost => Truth(x <= y),
            BinaryOp.Greater => Truth(x > y),
            BinaryOp.AtLeast => Truth(x >= y),
            BinaryOp.Equal => Truth(x == y),
            BinaryOp.And => Truth(x != 0 && y != 0),
            BinaryOp.Or => Truth(x != 0 || y != 0),
            _ => throw new UnreachableException(),
        };

    private static double Truth(bool holds) => holds ? 1 : 0;
}
