using Epi.Model;

namespace Epi.Theory;

/// <summary>Weighted sums of the states that never change, or that come to rest whatever chance does.</summary>
internal static class Totals
{
    /// <summary>Terms that cancel to this share have cancelled.</summary>
    private const double Cancelled = 1e-11;

    /// <summary>Each conserved sum less its value at the start: the null space of the equations' coefficients, by Gauss and Jordan.</summary>
    public static List<Polynomial> Conserved(Dynamics dynamics, IReadOnlyList<int> states)
    {
        var rows = (
            from field in dynamics.Fields
            from monomial in states.SelectMany(state => field[state].Terms).Select(term => term.Monomial).Distinct()
            let coefficients = states.Select(state => field[state].CoefficientOf(monomial)).ToList()
            from regime in Enumerable.Range(0, coefficients.Max(each => each.Count))
            select coefficients.Select(each => each[regime]).ToArray()
        ).ToList();
        var pivots = new Dictionary<int, double[]>();
        foreach (var row in rows)
        {
            foreach (var (column, pivot) in pivots)
                Eliminate(row, pivot, column);
            var largest = Enumerable.Range(0, row.Length).MaxBy(column => Math.Abs(row[column]));
            if (row[largest] == 0)
                continue;
            foreach (var pivot in pivots.Values)
                Eliminate(pivot, row, largest);
            pivots[largest] = row;
        }

        var start = dynamics.Point(dynamics.Model.Start);
        return
        [
            .. from free in Enumerable.Range(0, states.Count).Except(pivots.Keys)
            let parts = pivots.Select(pivot => -pivot.Value[free] / pivot.Value[pivot.Key] * Polynomial.Variable(states[pivot.Key]))
            let sum = Polynomial.Sum(parts.Append(Polynomial.Variable(states[free])))
            select sum - sum.Evaluate(0, start),
        ];
    }

    /// <summary>Each group's total less the level that it tends to, where births and one death rate are all that change it.</summary>
    public static IEnumerable<Polynomial> Attracting(Dynamics dynamics, IReadOnlyList<int> states)
    {
        foreach (var group in Groups(dynamics, states))
        {
            var total = Polynomial.Sum(group.Select(Polynomial.Variable));
            var drift = total.Along(dynamics.Drift);
            var death = drift.CoefficientOf(Monomial.Of(group[0])).Times(-1);
            var level = drift.ConstantTerm.Zip(death, (births, rate) => births / rate);
            var isUndisturbed = dynamics.Fields.Skip(1).All(field => total.Along(field).IsZero);
            if (isUndisturbed && death.Least > 0 && (drift + death * (total - level[0])).IsZero)
                yield return total - level[0];
        }
    }

    /// <summary>The states, with the populations between which people move together.</summary>
    public static IEnumerable<int[]> Groups(Dynamics dynamics, IReadOnlyList<int> states)
    {
        bool Gives(int from, int to) =>
            dynamics.IsPopulation(from)
            && dynamics.IsPopulation(to)
            && dynamics
                .Drift[to]
                .Terms.Any(gain =>
                    gain.Coefficient.Greatest > 0
                    && gain.Monomial.VanishesWith(from)
                    && dynamics.Drift[from].CoefficientOf(gain.Monomial).Plus(gain.Coefficient).Greatest <= 0
                );
        var linked = states.Select(from => states.Select(to => from != to && Gives(from, to)).ToArray()).ToArray();
        return Graph
            .Components(states.Count, (i, j) => linked[i][j] || linked[j][i])
            .Select(group => Array.ConvertAll(group, i => states[i]));
    }

    private static void Eliminate(double[] row, double[] pivot, int column)
    {
        var factor = row[column] / pivot[column];
        for (var k = 0; k < row.Length; k++)
        {
            var left = row[k] - factor * pivot[k];
            row[k] = Math.Abs(left) <= Cancelled * Math.Abs(row[k]) ? 0 : left;
        }
    }
}
