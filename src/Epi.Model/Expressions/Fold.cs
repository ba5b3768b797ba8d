namespace Epi.Model;

/// <summary>Builds formulas with constants, zeros and ones folded away. 0/0 stays visible as NaN.</summary>
internal static class Fold
{
    public static Expr Add(Expr left, Expr right) => Apply(BinaryOp.Add, left, right);

    public static Expr Subtract(Expr left, Expr right) => Apply(BinaryOp.Subtract, left, right);

    public static Expr Multiply(Expr left, Expr right) => Apply(BinaryOp.Multiply, left, right);

    public static Expr Divide(Expr left, Expr right) => Apply(BinaryOp.Divide, left, right);

    public static Expr Negate(Expr operand) => Apply(UnaryOp.Negate, operand);

    public static Expr Square(Expr operand) =>
        Apply(BinaryOp.Power, operand is Unary { Op: UnaryOp.Negate } negated ? negated.Operand : operand, 2);

    public static Expr Sum(IEnumerable<Expr> terms) => terms.Aggregate((Expr)0, Add);

    public static bool IsZero(this Expr node) => node is Number { Value: 0 };

    public static Expr Apply(UnaryOp op, Expr operand) =>
        (op, operand) switch
        {
            (_, Number number) => Arithmetic.Apply(op, number.Value) + 0.0,
            (UnaryOp.Negate, Unary { Op: UnaryOp.Negate } inner) => inner.Operand,
            _ => new Unary(op, operand),
        };

    public static Expr Apply(BinaryOp op, Expr left, Expr right) =>
        (op, left, right) switch
        {
            (_, Number x, Number y) => Arithmetic.Apply(op, x.Value, y.Value),
            (BinaryOp.Add, Number { Value: 0 }, _) => right,
            (BinaryOp.Add or BinaryOp.Subtract, _, Number { Value: 0 }) => left,
            (BinaryOp.Add, _, Unary { Op: UnaryOp.Negate } negated) => Subtract(left, negated.Operand),
            (BinaryOp.Subtract, Number { Value: 0 }, _) => Negate(right),
            (BinaryOp.Multiply or BinaryOp.Divide, Number { Value: 0 }, _) or (BinaryOp.Multiply, _, Number { Value: 0 }) => 0,
            (BinaryOp.Multiply, Number { Value: 1 }, _) => right,
            (BinaryOp.Multiply or BinaryOp.Divide or BinaryOp.Power, _, Number { Value: 1 }) => left,
            (BinaryOp.Power, _, Number { Value: 0 }) => 1,
            (BinaryOp.Divide, not Number, _) when left == right => 1,
            (BinaryOp.Divide, Binary { Op: BinaryOp.Multiply } product, not Number) when product.Right == right => product.Left,
            _ => new Binary(op, left, right),
        };
}
