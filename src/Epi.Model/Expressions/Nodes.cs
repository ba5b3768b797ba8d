namespace Epi.Model;

internal enum UnaryOp
{
    Negate,
    Exp,
    Ln,
    Sqrt,
    Sin,
    Cos,
    Abs,
    Tan,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Log10,
    Log2,
    Floor,
    Ceil,
    Round,
    Sign,
    Not,
    Avg,
    Least,
    Greatest,
    All,
    Any,
}

internal enum BinaryOp
{
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Mod,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    And,
    Or,
}

internal sealed record Number(double Value) : Expr(1, 1);

internal sealed record Name(string Text) : Expr(1, 1);

/// <summary>A function of one value. Truth is 1 and falsehood 0.</summary>
internal sealed record Unary(UnaryOp Op, Expr Operand) : Expr(Given(Operand).Size + 1, Operand.Depth + 1)
{
    /// <summary>Whether it combines the operand's values in all regimes.</summary>
    public bool IsAggregate => Op >= UnaryOp.Avg;
}

internal sealed record Binary(BinaryOp Op, Expr Left, Expr Right)
    : Expr(Given(Left).Size + Given(Right).Size + 1, Math.Max(Left.Depth, Right.Depth) + 1)
{
    /// <summary>Whether it is written as a function of two values.</summary>
    public bool IsCall => Op is BinaryOp.Min or BinaryOp.Max or BinaryOp.Mod;

    public bool IsComparison => Op is >= BinaryOp.Less and <= BinaryOp.Equal;
}

internal sealed record RegimeList(Seq<Expr> Items)
    : Expr(Items.Sum(item => item.Size) + 1, Items.Select(item => item.Depth).DefaultIfEmpty().Max() + 1);

/// <summary>What a name stood for so long ago.</summary>
internal sealed record Delayed(Name Operand, Expr Lag) : Expr(Lag.Size + 2, Lag.Depth + 1);

/// <summary><c>steps(...)</c> or <c>lines(...)</c>. However long, it is one look-up, and counts as one operation.</summary>
/// <param name="IsLinear">Whether straight lines join its points.</param>
/// <param name="Times">Constants.</param>
/// <param name="Values">Constants, one for each time.</param>
/// <param name="Time">When it is read: t, less any delay.</param>
internal sealed record Schedule(bool IsLinear, Seq<Expr> Times, Seq<Expr> Values, Expr Time) : Expr(Time.Size + 1, Time.Depth + 1)
{
    public const string Steps = "steps",
        Lines = "lines";

    public string Word => IsLinear ? Lines : Steps;

    /// <summary>The formulas that may depend on neither the states nor the time.</summary>
    public IEnumerable<Expr> Constants => Times.Concat(Values);
}
