using Epi.Model;

namespace Epi.Theory;

/// <summary>The words of a <c>.epi</c> file, for writing a paper's statements in C#.</summary>
internal static class Formula
{
    public static Expr S { get; } = new Name("S");

    public static Expr I { get; } = new Name("I");

    public static Expr Q { get; } = new Name("Q");

    public static Expr R { get; } = new Name("R");

    public static Expr Persistent { get; } = new Query.Fate(true, []);

    public static Expr Named(string name) => new Name(name);

    public static Definition Is(this Expr name, Expr value) => new(name.ToString(), value);

    /// <summary>The formula with each state's start in its place.</summary>
    public static Expr AtStart(Expr formula) =>
        formula.Substitute(name => name is "S" or "I" or "Q" or "R" ? new Name(Equation.StartName(name)) : null);

    public static Expr Squared(this Expr x) => Expr.Pow(x, 2);

    public static Expr Avg(Expr x) => new Unary(UnaryOp.Avg, x);

    public static Expr Min(Expr x) => new Unary(UnaryOp.Least, x);

    public static Expr Max(Expr x) => new Unary(UnaryOp.Greatest, x);

    public static Expr All(Expr condition) => new Unary(UnaryOp.All, condition);

    public static Expr And(params Expr[] conditions) =>
        conditions.SelectMany(each => each.Operands(BinaryOp.And)).Aggregate((left, right) => new Binary(BinaryOp.And, left, right));

    public static Expr Of(Measure measure, params Expr[] arguments) => new Query.Statistic(measure, [.. arguments]);

    public static Expr Extinct(params string[] states) => new Query.Fate(false, [.. states]);

    /// <summary>The condition holds at all times, and none of the populations is ever negative.</summary>
    public static Expr Always(Expr condition, params Expr[] populations) =>
        new Query.Always(And([condition, .. populations.Select(population => population.AtLeast(0).Indicator)]));
}
