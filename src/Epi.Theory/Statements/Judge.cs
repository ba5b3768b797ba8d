using Epi.Model;

namespace Epi.Theory;

/// <summary>The value of a query, or of R0 or exponent, in a regime. The judge is there for the constants inside a query.</summary>
internal delegate Bracket Oracle(Expr question, int regime, Judge judge);

/// <summary>Evaluates the formulas of claims, and carries the error of each answer through the arithmetic around it.</summary>
/// <param name="model">The model.</param>
/// <param name="oracle">Asked only if a formula needs it.</param>
internal sealed class Judge(BoundModel model, Oracle oracle)
{
    /// <summary>Sides closer than this share are equal.</summary>
    public const double Tolerance = 1e-10;

    private readonly Dictionary<(string Name, int Regime), Bracket> named = [];

    public BoundModel Model => model;

    /// <summary>Decides a comparison of two answers that neither decides alone; null where it has nothing to say.</summary>
    public Func<Binary, Standing?>? Lemma { get; init; }

    private IEnumerable<int> Regimes => Enumerable.Range(0, model.Regimes);

    /// <summary>A constant formula in each regime; one value if it is the same in all.</summary>
    public Bracket[] Values(Expr formula)
    {
        Bracket[] each = [.. Regimes.Select(regime => Value(formula, regime))];
        return Array.TrueForAll(each, value => value.Equals(each[0])) ? each[..1] : each;
    }

    /// <summary>The best guess at it.</summary>
    public PerRegime Value(Expr formula) => PerRegime.Create([.. Values(formula).Select(each => each.Value)]);

    /// <summary>A constant condition. One that differs by regime must hold in all.</summary>
    public Standing Test(Expr condition) => Regimes.Select(regime => Test(condition, regime)).Aggregate((x, y) => x & y);

    /// <summary>Each part of a condition that is joined by "and", with the values compared.</summary>
    public List<Hypothesis> Hypotheses(Expr? condition) => [.. (condition?.Operands(BinaryOp.And) ?? []).Select(Describe)];

    /// <summary>The formula with a number in place of each constant that the model alone cannot evaluate.</summary>
    /// <param name="formula">It may depend on the states.</param>
    /// <param name="pick">Chooses the number from what is known of it.</param>
    public Expr Resolve(Expr formula, Func<Bracket, double> pick) =>
        !IsOpen(formula) ? formula
        : formula is Query || (model.Symbols.IsConstant(formula) && !formula.IsPredicate())
            ? Expr.Of(PerRegime.Create([.. Values(formula).Select(pick)]))
        : formula is Name name ? Resolve(model.Definition(name.Text)!, pick)
        : formula.MapChildren(part => Resolve(part, pick));

    private bool IsOpen(Expr formula) => formula is not Number && model.Symbols.Questions(formula).Count > 0;

    private Bracket Value(Expr formula, int regime) =>
        formula switch
        {
            _ when !IsOpen(formula) => Bracket.Exact(model.Evaluate(formula, regime, [])),
            Name name when model.Definition(name.Text) is { } definition => Named(name.Text, definition, regime),
            Name or Query => oracle(formula, regime, this),
            RegimeList list => Value(list.Items[regime], regime),
            Unary { Op: UnaryOp.Not or UnaryOp.All or UnaryOp.Any } or Binary { Op: >= BinaryOp.Less } => Bracket.Of(Test(formula, regime)),
            Unary { IsAggregate: true } over => Aggregate(over),
            Unary unary => Bracket.Apply(unary.Op, Value(unary.Operand, regime)),
            _ => Bracket.Apply(((Binary)formula).Op, Value(((Binary)formula).Left, regime), Value(((Binary)formula).Right, regime)),
        };

    private Bracket Named(string name, Expr definition, int regime) =>
        named.TryGetValue((name, regime), out var known) ? known : named[(name, regime)] = Value(definition, regime);

    private Bracket Aggregate(Unary over)
    {
        var op = over.Op switch
        {
            UnaryOp.Avg => BinaryOp.Add,
            UnaryOp.Least => BinaryOp.Min,
            _ => BinaryOp.Max,
        };
        Bracket Weight(int regime) => Bracket.Exact(over.Op == UnaryOp.Avg ? model.Chain.Stationary[regime] : 1);
        return Regimes
            .Select(regime => Bracket.Apply(BinaryOp.Multiply, Weight(regime), Value(over.Operand, regime)))
            .Aggregate((x, y) => Bracket.Apply(op, x, y));
    }

    private Standing Test(Expr condition, int regime) =>
        Standing.Of(condition, regime, model.Regimes, (part, own) =>
            part is Binary { IsComparison: true } sides
                ? (IsOpen(sides) ? Lemma?.Invoke(sides) : null)
                    ?? Bracket.Compare(sides.Op, Value(sides.Left, own), Value(sides.Right, own), Tolerance)
                : Value(part, own).Truth
        );

    private Hypothesis Describe(Expr part)
    {
        var standing = Test(part);
        var inner = part is Unary { Op: UnaryOp.All or UnaryOp.Any } over ? over.Operand : part;
        Expr[] sides = inner is Binary { IsComparison: true } comparison ? [comparison.Left, comparison.Right] : [];
        var values = string.Join(
            ", ",
            from side in sides
            let value = Value(side)
            where side.Names().Any() && !(IsOpen(side) && value.Any(double.IsNaN))
            select $"{side} = {value.Map(each => double.IsFinite(each) ? Numbers.Round(each, 6) : each)}"
        );
        return new(values == "" ? $"{part}" : $"{part} ({values})", standing.Margin, standing.Holds);
    }
}
