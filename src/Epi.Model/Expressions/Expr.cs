using Epi.Building;

namespace Epi.Model;

/// <summary>An immutable formula. Build one with the arithmetic operators and the functions here.</summary>
public abstract record Expr
{
    private protected Expr(double size, int depth)
    {
        Size = size;
        Depth = depth;
    }

    /// <summary>The number of nodes, counting a shared one each time it is used.</summary>
    internal double Size { get; }

    internal int Depth { get; }

    /// <summary>A constant.</summary>
    public static implicit operator Expr(double value) => new Number(value);

    /// <summary>The sum.</summary>
    public static Expr operator +(Expr left, Expr right) => new Binary(BinaryOp.Add, left, right);

    /// <summary>The difference.</summary>
    public static Expr operator -(Expr left, Expr right) => new Binary(BinaryOp.Subtract, left, right);

    /// <summary>The product.</summary>
    public static Expr operator *(Expr left, Expr right) => new Binary(BinaryOp.Multiply, left, right);

    /// <summary>The quotient.</summary>
    public static Expr operator /(Expr left, Expr right) => new Binary(BinaryOp.Divide, left, right);

    /// <summary>The opposite.</summary>
    public static Expr operator -(Expr operand) =>
        operand is Number number ? new Number(0 - number.Value) : new Unary(UnaryOp.Negate, operand);

    // F# converts no number for an operator, so these take one as it is.

    /// <summary>The sum.</summary>
    public static Expr operator +(double left, Expr right) => (Expr)left + right;

    /// <summary>The sum.</summary>
    public static Expr operator +(Expr left, double right) => left + (Expr)right;

    /// <summary>The difference.</summary>
    public static Expr operator -(double left, Expr right) => (Expr)left - right;

    /// <summary>The difference.</summary>
    public static Expr operator -(Expr left, double right) => left - (Expr)right;

    /// <summary>The product.</summary>
    public static Expr operator *(double left, Expr right) => (Expr)left * right;

    /// <summary>The product.</summary>
    public static Expr operator *(Expr left, double right) => left * (Expr)right;

    /// <summary>The quotient.</summary>
    public static Expr operator /(double left, Expr right) => (Expr)left / right;

    /// <summary>The quotient.</summary>
    public static Expr operator /(Expr left, double right) => left / (Expr)right;

    /// <summary>A comparison.</summary>
    public static Condition operator <(Expr left, Expr right) => left.Below(right);

    /// <summary>A comparison.</summary>
    public static Condition operator <=(Expr left, Expr right) => left.AtMost(right);

    /// <summary>A comparison.</summary>
    public static Condition operator >(Expr left, Expr right) => left.Above(right);

    /// <summary>A comparison.</summary>
    public static Condition operator >=(Expr left, Expr right) => left.AtLeast(right);

    /// <summary>A constant that may differ by regime.</summary>
    public static Expr Of(PerRegime values) => values.Count == 1 ? values[0] : new RegimeList([.. values.Select(value => (Expr)value)]);

    /// <summary>A power.</summary>
    public static Expr Pow(Expr basis, Expr exponent) => new Binary(BinaryOp.Power, basis, exponent);

    /// <summary>The exponential.</summary>
    public static Expr Exp(Expr operand) => new Unary(UnaryOp.Exp, operand);

    /// <summary>The natural logarithm.</summary>
    public static Expr Ln(Expr operand) => new Unary(UnaryOp.Ln, operand);

    /// <summary>Whether it is less.</summary>
    public Condition Below(Expr other) => new(new Binary(BinaryOp.Less, this, other));

    /// <summary>Whether it is no greater.</summary>
    public Condition AtMost(Expr other) => new(new Binary(BinaryOp.AtMost, this, other));

    /// <summary>Whether it is greater.</summary>
    public Condition Above(Expr other) => new(new Binary(BinaryOp.Greater, this, other));

    /// <summary>Whether it is no less.</summary>
    public Condition AtLeast(Expr other) => new(new Binary(BinaryOp.AtLeast, this, other));

    /// <summary>Whether it is exactly the same.</summary>
    public Condition EqualTo(Expr other) => new(new Binary(BinaryOp.Equal, this, other));

    /// <summary>The formula as a <c>.epi</c> file writes it.</summary>
    public sealed override string ToString() => ExprText.Print(this);

    private protected static Expr Given(Expr operand) => operand ?? throw new ArgumentNullException(nameof(operand));
}
