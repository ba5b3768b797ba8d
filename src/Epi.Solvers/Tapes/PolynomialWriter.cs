using Epi.Model;

namespace Epi.Solvers;

/// <summary>Writes polynomials to a tape, with shared factors pulled out.</summary>
/// <param name="tape">The tape.</param>
/// <param name="variables">The value of each variable.</param>
internal sealed class PolynomialWriter(TapeBuilder tape, IReadOnlyList<Value> variables)
{
    /// <summary>Too small to matter beside any population, but enough to make 0/0 of an empty compartment harmless.</summary>
    public const double Tiny = 1e-300;

    public Value Write(Polynomial sum) => Product(Factors([.. sum.Terms]));

    /// <summary>
    /// Shares out the terms that are no constant: first to the atom that most of them have, then likewise with the rest. Of equals, the
    /// dearest goes first, so that it is needed last. Each group comes with the least power that its terms have.
    /// </summary>
    private static IEnumerable<(Factor Shared, List<Term> Terms)> Groups(List<Term> terms)
    {
        var holders = terms
            .Index()
            .SelectMany(each => each.Item.Monomial.Factors, (each, factor) => (Term: each.Index, Factor: factor))
            .GroupBy(each => (each.Factor.Atom, Math.Sign(each.Factor.Power)))
            .OrderByDescending(group => group.Key.Atom.Kind)
            .ThenBy(group => group.Key.Atom.Variable)
            .Select(group => group.ToList())
            .ToList();
        var queue = new PriorityQueue<int, (int, int)>(holders.Select((group, rank) => (rank, (-group.Count, rank))));
        var isTaken = new bool[terms.Count];
        while (queue.TryDequeue(out var rank, out _))
        {
            var group = holders[rank];
            if (group.RemoveAll(each => isTaken[each.Term]) > 0)
            {
                queue.Enqueue(rank, (-group.Count, rank));
            }
            else if (group.Count > 0)
            {
                group.ForEach(each => isTaken[each.Term] = true);
                yield return (group.MinBy(each => Math.Abs(each.Factor.Power)).Factor, group.ConvertAll(each => terms[each.Term]));
            }
        }
    }

    /// <summary>Values whose product is the sum of the terms, by Horner's rule in several variables.</summary>
    private List<Value> Factors(List<Term> terms)
    {
        if (terms is [var single])
            return
            [
                tape.Constant(single.Coefficient),
                .. single.Monomial.Factors.Select(factor => Power(Write(factor.Atom), factor.Power)),
            ];
        List<List<Value>> summands = [.. terms.Where(term => term.Monomial.IsOne).Select(term => Factors([term]))];
        foreach (var ((atom, power), group) in Groups(terms))
        {
            var inner = group.ConvertAll(term => term with { Monomial = term.Monomial * Monomial.Of(atom, -power) });
            summands.Add([.. Factors(inner), Power(Write(atom), power)]);
        }

        // What is ready first goes in first. So does a constant, and every product then fuses with an addition.
        return summands is [var only] ? only : [summands.Select(Product).OrderBy(tape.Wait).Aggregate(tape.Constant(0), tape.Add)];
    }

    private Value Product(List<Value> factors) => factors.OrderBy(tape.Wait).Aggregate(tape.Multiply);

    private static Value Power(Value x, double power) =>
        power switch
        {
            1 => x,
            0.5 => x.Sqrt(),
            -1 => 1 / x,
            < 0 => double.IsInteger(power) ? Power(1 / x, -power) : 1 / Power(x + Tiny, -power),
            _ when power % 2 == 0 => Power(x * x, power / 2),
            _ when double.IsInteger(2 * power) => x * Power(x, power - 1),
            _ => Elementary.Exp(Elementary.Ln(x) * power),
        };

    private Value Write(Atom atom)
    {
        if (atom.Argument is null)
            return variables[atom.Variable];
        if (atom.Kind is AtomKind.Scheduled or AtomKind.Lagged && tape.Supplied?.Invoke(atom, variables) is { } supplied)
            return supplied;
        var u = Write(atom.Argument);
        return atom.Kind switch
        {
            AtomKind.Exp => Elementary.Exp(u),
            AtomKind.Ln => Elementary.Ln(u),
            AtomKind.Sin => Elementary.Sin(u),
            AtomKind.Cos => Elementary.Cos(u),
            AtomKind.Positive => u.IfAbove(0, tape.Constant(1), tape.Constant(0)),
            AtomKind.NotPositive => u.IfAbove(0, tape.Constant(0), tape.Constant(1)),
            AtomKind.ExpRatio => Elementary.Exponentiate(u).Ratio,
            AtomKind.LogRatio => Elementary.LogRatio(u),
            AtomKind.Cap => u.Min(tape.Constant(1)),
            AtomKind.Tanh => Elementary.Tanh(u),
            AtomKind.Atan => Elementary.Atan(u),
            AtomKind.Floor => Elementary.Floor(u),
            AtomKind.Fraction => (u - Elementary.Floor(u)).Abs(),
            AtomKind.Scheduled => LookUp(atom.Table!, u),
            AtomKind.Lagged => throw new EpiException(
                Codes.Unsupported,
                "a step of a model with delays needs the path's past",
                "use Simulate or Path"
            ),
            _ => u,
        };
    }

    /// <summary>Tries every point in turn, which is right at any time but slow for a long table.</summary>
    private Value LookUp(Timetable table, Value time)
    {
        var value = tape.Constant(table.Values[0]);
        foreach (var (point, from) in table.Times.Index())
            value = time.IfBelow(from, value, (time - from) * table.SlopeAfter(point) + table.Values[point]);
        return value;
    }
}
