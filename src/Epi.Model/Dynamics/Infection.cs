namespace Epi.Model;

/// <summary>Which states carry the infection, read from the form of the equations.</summary>
internal static class Infection
{
    public static ImmutableArray<int> Declared(BoundModel model) =>
        [.. model.Model.Infected.Select(name => model.Symbols.Variables.IndexOf(name))];

    /// <summary>
    /// The declared states, and any that they feed and that infect in turn, as the recovered do where there is relapse.
    /// Null if infection arrives even when all of these are empty: then there is no disease-free state.
    /// </summary>
    public static ImmutableArray<int>? Carriers(Dynamics dynamics)
    {
        var carriers = Declared(dynamics.Model);
        while (true)
        {
            var inflow = carriers
                .SelectMany(dynamics.EquationOf)
                .Select(part => part.Where(monomial => Degree(monomial, carriers) <= 0))
                .Select(part => part.Substitute(state => carriers.Contains(state) ? Polynomial.Zero : null))
                .FirstOrDefault(part => !part.IsZero)
                ?.Terms[0]
                .Monomial;
            if (inflow is null)
                return carriers;
            var fed = Graph.Reach(dynamics.States, carriers, (from, to) =>
                dynamics.Drift[to].ConstantTerm.IsZero
                && dynamics.Drift[to].Terms.Any(term => term.Monomial.PowerOf(from) > 0 && term.Coefficient.Greatest > 0)
            );
            var suspects = fed.Where(state => dynamics.IsPopulation(state) && inflow.PowerOf(state) > 0)
                .OrderBy(state => dynamics.Model.Start[state])
                .ToList();
            if (suspects.Count == 0)
                return null;
            carriers = carriers.Add(suspects[0]);
        }
    }

    /// <summary>The start with the carriers put back among those they came from, so that a closed population keeps its size.</summary>
    public static double[] HealthyStart(Dynamics dynamics, ImmutableArray<int> carriers)
    {
        var start = dynamics.Model.Start.ToArray();
        bool Feeds(int from, int to) =>
            carriers.Contains(to)
            && dynamics.IsPopulation(from)
            && dynamics
                .Drift[to]
                .Terms.Any(term =>
                    term.Coefficient.Greatest > 0
                    && term.Monomial.PowerOf(from) > 0
                    && dynamics.Drift[from].CoefficientOf(term.Monomial).Least < 0
                );
        foreach (var carrier in carriers)
        {
            var origins = Graph.Reach(dynamics.States, [carrier], (to, from) => Feeds(from, to)).Except(carriers);
            if (origins.OrderByDescending(state => start[state]).FirstOrDefault(-1) is >= 0 and var origin)
                start[origin] += start[carrier];
            start[carrier] = 0;
        }

        return start;
    }

    /// <summary>
    /// Whether every term of the carriers' equations is at least proportional to them, so that a small outbreak is linear.
    /// </summary>
    public static bool IsLinearWhenRare(Dynamics dynamics, ImmutableArray<int> carriers) =>
        carriers.SelectMany(dynamics.EquationOf).SelectMany(part => part.Terms).All(term => Degree(term.Monomial, carriers) >= 1);

    /// <summary>
    /// A state that multiplies the infection and has no stationary moment of the given order, as a rate with dx = (a − bx) dt + σx dB
    /// has none when b ≤ ½(order − 1)σ². Averages over paths are then ruled by rare bursts, and their standard errors mislead.
    /// </summary>
    public static string? HeavyTailedDriver(Dynamics dynamics, int order)
    {
        var (infected, chain) = (Declared(dynamics.Model), dynamics.Model.Chain);
        double Variance(int state) =>
            dynamics.Noise.Sum(field => chain.Average(field[state].CoefficientOf(Monomial.Of(state)).Map(sigma => sigma * sigma)));
        bool IsUnbounded(int state, Monomial rate) =>
            rate.PowerOf(state) >= 1 && !rate.Factors.Any(factor => factor.Power < 0 && factor.Atom.DependsOn(other => other == state));
        return Enumerable
            .Range(0, dynamics.States)
            .Except(infected)
            .Where(state =>
                Variance(state) > 0
                && !dynamics.Drift[state].ConstantTerm.IsZero
                && chain.Average(dynamics.Drift[state].CoefficientOf(Monomial.Of(state))) + (order - 1) * Variance(state) / 2 >= 0
            )
            .Where(state =>
                infected.SelectMany(dynamics.EquationOf).SelectMany(part => part.Terms).Any(term => IsUnbounded(state, term.Monomial))
            )
            .Select(state => dynamics.Model.Symbols.Variables[state])
            .FirstOrDefault();
    }

    /// <summary>The power of ε by which the monomial shrinks when all carriers shrink by ε.</summary>
    private static double Degree(Monomial monomial, ImmutableArray<int> carriers) =>
        monomial.Factors.Sum(factor =>
            factor.Power
            * factor.Atom switch
            {
                { Argument: null } atom => carriers.Contains(atom.Variable) ? 1 : 0,
                { Kind: AtomKind.Sum or AtomKind.Sin, Argument: { } inner } => inner.Terms.Min(term => Degree(term.Monomial, carriers)),
                _ => 0,
            }
        );
}
