namespace Epi.Model;

/// <summary>Which states carry the infection, and how their equations behave while it is rare.</summary>
internal static class Infection
{
    public static ImmutableArray<int> Declared(BoundModel model) =>
        [.. model.Model.Infected.Select(name => model.Symbols.Variables.IndexOf(name))];

    /// <summary>
    /// The smallest set of states that holds the declared ones and stays empty once it is empty. It takes in a reservoir, or the
    /// recovered where there is relapse. Null if infection arrives even then, so that there is no disease-free state.
    /// </summary>
    public static ImmutableArray<int>? Carriers(Dynamics dynamics)
    {
        var carriers = Declared(dynamics.Model);
        Polynomial Healthy(int state) => dynamics.Drift[state].Without(carriers.Contains);
        while (Inflows(dynamics, carriers).ToList() is [_, ..] inflows)
        {
            var factors = inflows.ConvertAll(inflow =>
                Enumerable
                    .Range(0, dynamics.States)
                    .Where(state => inflow.VanishesWith(state) && CanCarry(dynamics, carriers, state))
                    .ToList()
            );
            if (factors.Exists(each => each.Count == 0))
                return null;
            var forced = factors.Where(each => each.Count == 1).Select(each => each[0]).Distinct().Order().ToList();

            // A product such as S·W vanishes with either factor. The one to take is itself 0 without the disease: it gives nobody to
            // the infection, gains from nobody else, and decays when alone.
            var likeliest = factors
                .SelectMany(each => each)
                .CountBy(state => state)
                .OrderBy(factor => inflows.Exists(inflow => Healthy(factor.Key).CoefficientOf(inflow).Least < 0))
                .ThenByDescending(factor => factor.Value)
                .ThenBy(factor => Healthy(factor.Key).Terms.Any(term => term.Coefficient.Greatest > 0))
                .ThenBy(factor => !Decays(dynamics, factor.Key))
                .ThenBy(factor => dynamics.Model.Symbols.Variables[factor.Key], StringComparer.Ordinal)
                .First();
            carriers = carriers.AddRange(forced.Count > 0 ? forced : [likeliest.Key]);
        }

        return carriers;
    }

    /// <summary>
    /// Whether every term of the carriers' equations is at least proportional to them, so that a small outbreak is linear.
    /// </summary>
    public static bool IsLinearWhenRare(Dynamics dynamics, ImmutableArray<int> carriers) =>
        carriers.SelectMany(dynamics.EquationOf).SelectMany(part => part.Terms).All(term => Degree(term.Monomial, carriers) >= 1);

    /// <summary>Whether jumps that become rare with the infection keep their size, so that a small outbreak is a branching process.</summary>
    public static bool Branches(Dynamics dynamics, ImmutableArray<int> carriers) =>
        dynamics.Jumps.Any(field =>
            carriers.Any(carrier => !field[carrier].Where(monomial => Degree(monomial, carriers) <= 0).Without(carriers.Contains).IsZero)
        );

    /// <summary>Whether a carrier's equation jumps as the infection goes, as it does with a fixed number of cures while I > 0.</summary>
    public static bool JumpsWhenRare(Dynamics dynamics, ImmutableArray<int> carriers) =>
        carriers
            .SelectMany(dynamics.EquationOf)
            .SelectMany(part => part.Where(monomial => Degree(monomial, carriers) < 2).Atoms())
            .Any(atom => atom.IsTest ? atom.Argument!.Without(carriers.Contains).IsZero : atom.IsStaircase && IsOnStep(atom, carriers));

    private static bool IsOnStep(Atom staircase, ImmutableArray<int> carriers) =>
        staircase.Argument!.Without(carriers.Contains) is { IsConstant: true } level && level.ConstantTerm.Any(double.IsInteger);

    /// <summary>
    /// A state that multiplies the infection and has no stationary moment of the given order, as a rate with dx = (a − bx) dt + σx dB
    /// has none when b ≤ ½(order − 1)σ². Averages over paths are then ruled by rare bursts, and their standard errors mislead.
    /// </summary>
    public static string? HeavyTailedDriver(Dynamics dynamics, int order)
    {
        var infected = Declared(dynamics.Model);
        var chain = dynamics.Model.Chain;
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

    /// <summary>A state's equation with each jump times its rate, and without the events that happen once, such as a first case.</summary>
    private static IEnumerable<Polynomial> Lasting(Dynamics dynamics, int state) =>
        [
            dynamics.Drift[state],
            .. dynamics.Noise.Select(field => field[state]),
            .. dynamics.Jumps.Select((field, k) => dynamics.Hazards.IsEmpty ? field[state] : field[state] * dynamics.JumpRate(k)),
            .. dynamics.Pulses.Where(pulse => pulse.Timing.Recurs).Select(pulse => pulse.Change[state]),
        ];

    /// <summary>The monomials that remain in the carriers' equations when all of them are empty.</summary>
    private static IEnumerable<Monomial> Inflows(Dynamics dynamics, ImmutableArray<int> carriers) =>
        carriers
            .SelectMany(carrier => Lasting(dynamics, carrier))
            .SelectMany(part => part.Where(monomial => Degree(monomial, carriers) <= 0).Without(carriers.Contains).Terms)
            .Select(term => term.Monomial)
            .Distinct();

    /// <summary>
    /// Whether the state can be 0 without the disease: nothing recruits it, the infected feed it or it decays, and it is not the
    /// only one from which some carrier's infections come.
    /// </summary>
    private static bool CanCarry(Dynamics dynamics, ImmutableArray<int> carriers, int state)
    {
        bool Feeds(int from, int to) =>
            dynamics.Drift[to].Terms.Any(term => term.Coefficient.Greatest > 0 && term.Monomial.VanishesWith(from));
        IEnumerable<int> Susceptible(int carrier) =>
            from term in dynamics.Drift[carrier].Terms
            where term.Coefficient.Greatest > 0 && Degree(term.Monomial, carriers) > 0
            from donor in Enumerable.Range(0, dynamics.States).Except(carriers)
            where term.Monomial.VanishesWith(donor) && dynamics.Drift[donor].CoefficientOf(term.Monomial).Least < 0
            select donor;
        return dynamics.IsPopulation(state)
            && dynamics.Drift[state].Terms.All(term => term.Monomial.DependsOn(dynamics.IsPopulation))
            && (Decays(dynamics, state) || Graph.Reach(dynamics.States, carriers, Feeds).Contains(state))
            && !carriers.Any(carrier => Susceptible(carrier).Distinct().SequenceEqual([state]));
    }

    private static bool Decays(Dynamics dynamics, int state) =>
        dynamics.Model.Chain.Average(dynamics.Drift[state].CoefficientOf(Monomial.Of(state))) < 0;

    /// <summary>The power of ε by which the monomial shrinks when all carriers shrink by ε; infinite if it is then exactly 0.</summary>
    private static double Degree(Monomial monomial, ImmutableArray<int> carriers) =>
        monomial.Factors.Sum(factor =>
            factor.Power
            * factor.Atom switch
            {
                { Argument: null } atom => carriers.Contains(atom.Variable) ? 1 : 0,
                { Argument: { } inner } atom when Atom.StartsLinearly(atom.Kind) => inner.Terms.Min(term =>
                    Degree(term.Monomial, carriers)
                ),
                { IsTest: true } test when IsOffWhenRare(test, carriers) => double.PositiveInfinity,
                _ => 0,
            }
        );

    private static bool IsOffWhenRare(Atom test, ImmutableArray<int> carriers) =>
        test.Argument!.Without(carriers.Contains) is { IsConstant: true } level
        && level.ConstantTerm.All(value => value != 0 && Atom.Apply(test.Kind, value) == 0);
}
