namespace Epi.Model;

/// <summary>The drift of a state multiplied out, with no gain cancelled against a loss: (b − g)·I has two entries.</summary>
internal sealed class Ledger(BoundModel model)
{
    private readonly Dictionary<string, Expr> definitions = model.Model.Definitions.ToDictionary(each => each.Name, each => each.Value);
    private readonly Dictionary<string, List<Piece>> opened = [];
    private readonly Dictionary<int, List<Entry>> byState = [];

    /// <summary>The factors that count heads, without those that only vary with the time or the environment.</summary>
    public Monomial Heads(Monomial monomial) => monomial.Where(factor => factor.Atom.DependsOn(model.IsPopulation));

    /// <summary>Whether the entry is in proportion to its own state, and to no other population.</summary>
    public bool IsOwn(Entry entry) => Heads(entry.Monomial).Equals(Monomial.Of(entry.State));

    /// <summary>The entries of one state's drift.</summary>
    public List<Entry> Of(int state) => byState.TryGetValue(state, out var known) ? known : byState[state] = Read(state);

    private List<Entry> Read(int state)
    {
        var drift = model.Model.Equations[state].Drift;
        var pieces = Open(drift).SelectMany(piece => Entries(state, piece)).ToLookup(entry => entry.Monomial);
        var whole = model.Expand(drift);
        var entries = new List<Entry>();
        foreach (var monomial in whole.Terms.Select(term => term.Monomial).Union(pieces.Select(group => group.Key)))
        {
            var net = new Entry(state, new(monomial, whole.CoefficientOf(monomial)));
            var sum = pieces[monomial].Aggregate(net with { Term = new(monomial, 0) }, (total, piece) => total.Plus(piece));

            // The normal form may have rewritten a difference, and then the typed products are no longer its terms.
            if (!sum.Term.Coefficient.Plus(net.Term.Coefficient.Times(-1)).IsZero)
                entries.Add(net with { Parts = [net.Term.ToFormula(model.Symbols)] });
            else
                entries.AddRange(pieces[monomial]);
        }

        return entries.FindAll(entry => !entry.Term.Coefficient.IsZero);
    }

    private IEnumerable<Entry> Entries(int state, Piece piece)
    {
        var terms = model.Expand(piece.Signed).Terms;
        return terms.Select(term => new Entry(state, term)
        {
            Parts = [terms.Length == 1 ? piece.Signed : term.ToFormula(model.Symbols)],
            Constants = [.. piece.Product.Nodes().Where(IsConstantFactor)],
            Origin = piece.Origin,
        });
    }

    private bool IsConstantFactor(Expr node) => node is Number { Value: not 1 } || (node is Name && model.Symbols.IsConstant(node));

    /// <summary>The formula as a sum of products, with brackets and definitions opened.</summary>
    private List<Piece> Open(Expr formula) =>
        formula switch
        {
            Number { Value: < 0 } number => [new(-number.Value, IsLoss: true)],
            Name name when definitions.TryGetValue(name.Text, out var value) => OpenDefinition(name, value),
            Unary { Op: UnaryOp.Negate } negated => Opposite(Open(negated.Operand)),
            Binary { Op: BinaryOp.Add } sum => Added(formula, Open(sum.Left), Open(sum.Right)),
            Binary { Op: BinaryOp.Subtract } sum => Added(formula, Open(sum.Left), Opposite(Open(sum.Right))),
            Binary { Op: BinaryOp.Multiply } product => Multiplied(formula, Open(product.Left), Open(product.Right)),
            Binary { Op: BinaryOp.Divide } quotient => Open(quotient.Left)
                .ConvertAll(piece => piece with { Product = piece.Product / quotient.Right }),
            _ => [new(formula)],
        };

    private List<Piece> OpenDefinition(Name name, Expr value)
    {
        // Constants are not bounded in size when written out, as the definitions that vary are.
        if (!opened.TryGetValue(name.Text, out var pieces))
            opened[name.Text] = pieces = Open(value);
        var isRateInTime = model.Symbols.Varying(name.Text) is not null && !model.Expand(name).DependsOn(model.IsPopulation);
        return pieces.Count == 1 || pieces.Sum(piece => piece.Product.Size) > Limits.ExpressionSize
            ? [new(name)]
            : pieces.ConvertAll(piece => isRateInTime ? piece with { Origin = name.Text } : piece);
    }

    private static List<Piece> Opposite(List<Piece> pieces) => pieces.ConvertAll(piece => piece with { IsLoss = !piece.IsLoss });

    private static List<Piece> Added(Expr whole, List<Piece> left, List<Piece> right) =>
        left.Count + right.Count > Limits.Terms ? [new(whole)] : [.. left, .. right];

    private static List<Piece> Multiplied(Expr whole, List<Piece> left, List<Piece> right) =>
        left.Count * right.Count > Limits.Terms
            ? [new(whole)]
            :
            [
                .. left.SelectMany(
                    _ => right,
                    (x, y) => new Piece(Times(x.Product, y.Product), x.IsLoss != y.IsLoss, x.Origin ?? y.Origin)
                ),
            ];

    /// <summary>A product that prints without brackets, and keeps its numbers as they were typed.</summary>
    private static Expr Times(Expr left, Expr right) =>
        (left, right) switch
        {
            (Number { Value: 1 }, _) => right,
            (_, Number { Value: 1 }) => left,
            (_, Binary { Op: BinaryOp.Multiply or BinaryOp.Divide } chain) => new Binary(chain.Op, Times(left, chain.Left), chain.Right),
            _ => left * right,
        };

    private sealed record Piece(Expr Product, bool IsLoss = false, string? Origin = null)
    {
        public Expr Signed => IsLoss ? new Unary(UnaryOp.Negate, Product) : Product;
    }
}
