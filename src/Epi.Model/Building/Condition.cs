using Epi.Model;

namespace Epi.Building;

/// <summary>Something true or false. Compare two formulas to get one, or take one from <see cref="Ask"/>.</summary>
public sealed record Condition
{
    internal Condition(Expr formula) => Indicator = formula;

    /// <summary>1 where it holds, else 0.</summary>
    public Expr Indicator { get; }

    /// <summary>Its <see cref="Indicator"/>.</summary>
    public static implicit operator Expr(Condition condition) => condition.Indicator;

    /// <summary>Both.</summary>
    public static Condition operator &(Condition left, Condition right) => new(new Binary(BinaryOp.And, left.Indicator, right.Indicator));

    /// <summary>Either.</summary>
    public static Condition operator |(Condition left, Condition right) => new(new Binary(BinaryOp.Or, left.Indicator, right.Indicator));

    /// <summary>The opposite.</summary>
    public static Condition operator !(Condition operand) => new(new Unary(UnaryOp.Not, operand.Indicator));

    /// <summary>The condition as a file writes it.</summary>
    public override string ToString() => Indicator.ToString();
}
