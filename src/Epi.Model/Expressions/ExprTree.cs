namespace Epi.Model;

/// <summary>Walks over the nodes of a formula.</summary>
internal static class ExprTree
{
    /// <summary>Every node, parents before children and left before right.</summary>
    public static IEnumerable<Expr> Nodes(this Expr root)
    {
        var pending = new Stack<Expr>([root]);
        while (pending.TryPop(out var node))
        {
            yield return node;
            switch (node)
            {
                case Unary unary:
                    pending.Push(unary.Operand);
                    break;
                case Binary binary:
                    pending.Push(binary.Right);
                    pending.Push(binary.Left);
                    break;
                case RegimeList list:
                    for (var i = list.Items.Count - 1; i >= 0; i--)
                        pending.Push(list.Items[i]);
                    break;
            }
        }
    }

    public static IEnumerable<string> Names(this Expr root) => root.Nodes().OfType<Name>().Select(name => name.Text).Distinct();

    public static bool Mentions(this Expr root, string name) => root.Names().Contains(name);

    /// <summary>
    /// Replaces the names for which the function gives a formula, and folds the zeros and ones that result. The rest stays as
    /// typed.
    /// </summary>
    public static Expr Substitute(this Expr node, Func<string, Expr?> replace) =>
        node switch
        {
            Name name => replace(name.Text) ?? name,
            Unary unary when unary.Operand.Substitute(replace) is var operand && !ReferenceEquals(operand, unary.Operand) => Fold.Apply(
                unary.Op,
                operand
            ),
            Binary binary
                when (binary.Left.Substitute(replace), binary.Right.Substitute(replace)) is var (left, right)
                    && !(ReferenceEquals(left, binary.Left) && ReferenceEquals(right, binary.Right)) => Fold.Apply(binary.Op, left, right),
            RegimeList list => new RegimeList([.. list.Items.Select(item => item.Substitute(replace))]),
            _ => node,
        };

    /// <summary>
    /// How deeply avg, min, max, all and any over regimes are nested. Each level multiplies the work by the number of regimes.
    /// </summary>
    public static int AggregateDepth(this Expr node) =>
        node switch
        {
            Unary unary => unary.Operand.AggregateDepth() + (unary.IsAggregate ? 1 : 0),
            Binary binary => Math.Max(binary.Left.AggregateDepth(), binary.Right.AggregateDepth()),
            RegimeList list => list.Items.Select(AggregateDepth).DefaultIfEmpty().Max(),
            _ => 0,
        };

    /// <summary>The operands of a chain of one operator, such as the parts of <c>a and b and c</c>.</summary>
    public static IEnumerable<Expr> Operands(this Expr node, BinaryOp op) =>
        node is Binary binary && binary.Op == op ? binary.Left.Operands(op).Concat(binary.Right.Operands(op)) : [node];
}
