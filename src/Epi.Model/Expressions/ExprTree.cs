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

    /// <summary>Replaces the names for which the function gives a formula, and folds the zeros and ones that result.</summary>
    public static Expr Substitute(this Expr node, Func<string, Expr?> replace) => node switch
    {
        Name name => replace(name.Text) ?? name,
        Unary unary => Fold.Apply(unary.Op, unary.Operand.Substitute(replace)),
        Binary binary => Fold.Apply(binary.Op, binary.Left.Substitute(replace), binary.Right.Substitute(replace)),
        RegimeList list => new RegimeList([.. list.Items.Select(item => item.Substitute(replace))]),
        _ => node,
    };

    /// <summary>The operands of a chain of one operator, such as the parts of <c>a and b and c</c>.</summary>
    public static IEnumerable<Expr> Operands(this Expr node, BinaryOp op) =>
        node is Binary binary && binary.Op == op ? binary.Left.Operands(op).Concat(binary.Right.Operands(op)) : [node];
}
