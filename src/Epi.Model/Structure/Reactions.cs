namespace Epi.Model;

/// <summary>Something that happens to whole individuals.</summary>
/// <param name="Rate">How often in a unit of time; of an event, how often at once.</param>
/// <param name="Changes">By how much it changes each state that it changes.</param>
internal sealed record Reaction(Polynomial Rate, Seq<(int State, double Count)> Changes)
{
    public IEnumerable<(int State, double Count)> Donors => Changes.Where(change => change.Count < 0);
}

/// <summary>A model as a Markov chain of whole individuals. The populations are counts, and the environment keeps its equations.</summary>
/// <param name="All">Its transitions, stated or inferred.</param>
/// <param name="OfEvents">For each event, what it does to the counts.</param>
/// <param name="Rest">All else: the dynamics without the drift of the counts.</param>
internal sealed record Reactions(ImmutableArray<Reaction> All, ImmutableArray<ImmutableArray<Reaction>> OfEvents, Dynamics Rest)
{
    /// <summary>A count is whole within this share.</summary>
    private const double WholeRounding = 1e-14;

    /// <summary>Above this a double cannot count by ones.</summary>
    public const double MostIndividuals = 9e15;

    private const double Rounding = 1e-9;

    /// <summary>
    /// Whether every rate, and each of some further formulas, holds from one change or stop to the next. The length of a step is then of
    /// no account.
    /// </summary>
    public bool AreSteady(IEnumerable<Polynomial> further) =>
        Rest.Moving.All(state => Rest.IsPopulation(state) || Rest.Noise.Append(Rest.Drift).All(part => part[state].IsZero))
        && All.Select(each => each.Rate)
            .Concat(Rest.Hazards)
            .Concat(further)
            .All(rate => !rate.HasDelay() && !rate.Rewrite(Held).DependsOn(Rest.States));

    /// <exception cref="EpiException">The model's populations are no counts.</exception>
    public static Reactions Of(BoundModel model)
    {
        var dynamics = Dynamics.Of(model);
        foreach (var state in Enumerable.Range(0, dynamics.States).Where(model.IsPopulation))
            RequireCount(dynamics, state);
        var rest = dynamics with { Drift = OfEnvironment(model, dynamics.Drift) };
        return new(Transitions(dynamics, AccountOf(dynamics)), [.. dynamics.Pulses.Select(pulse => OfEvent(dynamics, pulse))], rest);
    }

    public static Account AccountOf(Dynamics dynamics) =>
        new(dynamics, dynamics.Model.Model.Infected.Count > 0 ? Infection.Carriers(dynamics) ?? Infection.Declared(dynamics.Model) : []);

    /// <exception cref="EpiException">They do not move whole individuals, or do not add up to the equations.</exception>
    public static ImmutableArray<Reaction> Transitions(Dynamics dynamics, Account account)
    {
        var model = dynamics.Model;
        foreach (var pairs in EquationsOfCounts(model).SelectMany(equation => PairsIn(model, equation.Drift)))
            throw Unfit(
                $"{pairs} counts pairs, and multiplied out it would become a birth and a death",
                "write the transitions out, as in 2 P -> D : k*P*(P - 1)"
            );
        Reaction Of(Transition transition) =>
            Whole(
                model,
                model.Expand(transition.Rate),
                transition.States.Select(state => (model.Symbols.Variables.IndexOf(state), transition.Change(state)))
            );
        ImmutableArray<Reaction> all =
        [
            .. account.Stated.Concat(account.Inferred).Select(Of).Where(each => !each.Rate.IsZero && each.Changes.Count > 0),
        ];
        var byState = all.SelectMany(each => each.Changes, (each, change) => (change.State, Change: each.Rate * change.Count))
            .ToLookup(each => each.State, each => each.Change);
        foreach (var state in Enumerable.Range(0, dynamics.States).Where(model.IsPopulation))
        {
            var size = dynamics.Drift[state].Terms.Sum(term => term.Coefficient.Magnitude);
            if ((Polynomial.Sum(byState[state]) - dynamics.Drift[state]).Terms.Any(left => left.Coefficient.Magnitude > Rounding * size))
                throw Unfit(
                    $"the equation for {model.Symbols.Variables[state]} is no sum of transitions",
                    "write its transitions, as in S -> I : beta*S*I/N, and give it no compensated jump"
                );
        }

        return all;
    }

    /// <summary>A field without what it does to the counts.</summary>
    public static ImmutableArray<Polynomial> OfEnvironment(BoundModel model, ImmutableArray<Polynomial> field) =>
        [.. field.Select((part, state) => model.IsPopulation(state) ? Polynomial.Zero : part)];

    /// <summary>Those that were typed as equations, so that their transitions must be inferred.</summary>
    public static IEnumerable<Equation> EquationsOfCounts(BoundModel model) =>
        model
            .Model.Equations.ExceptBy(model.Model.Transitions.SelectMany(each => each.States), each => each.State)
            .Where(each => !each.IsEnvironment);

    /// <summary>The products such as X·(X − 1) in a formula, and in the definitions that it uses.</summary>
    private static IEnumerable<Expr> PairsIn(BoundModel model, Expr formula)
    {
        bool CountsPairs(List<Expr> factors) =>
            factors.Exists(factor =>
                factor is Binary { Op: BinaryOp.Subtract, Left: Name state, Right: Number }
                && model.Symbols.Variables.Contains(state.Text)
                && factors.Exists(other => other != factor && other.Mentions(state.Text))
            );
        return model
            .Symbols.NodesOf(formula)
            .Where(node => node is Binary { Op: BinaryOp.Multiply } && CountsPairs([.. node.Operands(BinaryOp.Multiply)]));
    }

    private static void RequireCount(Dynamics dynamics, int state)
    {
        var name = dynamics.Model.Symbols.Variables[state];
        var start = dynamics.Model.Start[state];
        var otherwise = $"or if {name} is no population, add: environment = {name}";
        if (!IsWhole(start) || start > MostIndividuals)
            throw Unfit(
                $"{Equation.StartName(name)} = {Numbers.Exact(start)} is no whole number of individuals",
                $"give the starts as counts, and divide the incidence by N; {otherwise}"
            );
        if (dynamics.Noise.Any(field => !field[state].IsZero))
            throw Unfit(
                $"{name} has white noise, which would split its individuals",
                $"take the noise out, since the chain has its own, or put it on a rate that is an environment state; {otherwise}"
            );
        if (!dynamics.Jumps.All(field => field[state].IsConstant && field[state].ConstantTerm.All(double.IsInteger)))
            throw Unfit($"a jump of {name} is no whole number of individuals", $"give it a whole size; {otherwise}");
    }

    private static ImmutableArray<Reaction> OfEvent(Dynamics dynamics, Pulse pulse)
    {
        ImmutableArray<Polynomial> counts =
        [
            .. pulse.Change.Select((part, state) => dynamics.IsPopulation(state) ? part : Polynomial.Zero),
        ];
        Reaction Of(Flow flow) =>
            flow.From is { } from
                ? Whole(
                    dynamics.Model,
                    flow.Rate,
                    [(from, -1), (flow.To, flow.Yield), .. flow.Riders.Select(rider => (rider.State, rider.Share[0]))]
                )
            : flow.Rate.Coefficient.Greatest > 0 ? new(flow.Rate, [(flow.To, 1)])
            : new(-(Polynomial)flow.Rate, [(flow.To, -1)]);
        return
        [
            .. Flow.Inferred(dynamics, counts, isNoise: false)
                .Select(Of)
                .GroupBy(each => each.Changes, each => each.Rate)
                .Select(like => new Reaction(Polynomial.Sum(like), like.Key)),
        ];
    }

    private static Reaction Whole(BoundModel model, Polynomial rate, IEnumerable<(int State, double Count)> changes)
    {
        foreach (var (state, count) in changes.Where(change => !IsWhole(change.Count)))
            throw Unfit(
                $"a transition changes {model.Symbols.Variables[state]} by {Numbers.Short(count)}, which is no whole number",
                "write the transitions out, with the shares in their rates"
            );
        return new(rate, [.. changes.Where(change => change.Count != 0).Select(change => (change.State, Math.Round(change.Count)))]);
    }

    /// <summary>0.07 × 100 is 7 but for rounding.</summary>
    private static bool IsWhole(double value) => Math.Abs(value - Math.Round(value)) <= WholeRounding * Math.Max(1, Math.Abs(value));

    /// <summary>Steps end where a test of the time alone, or a schedule of steps, changes.</summary>
    private Polynomial? Held(Atom atom) =>
        (atom.IsTest || atom.Table?.IsLinear == false) && atom.Argument!.Variables().All(variable => variable == Rest.States)
            ? Polynomial.Variable(0)
            : null;

    private static EpiException Unfit(string message, string suggestion) =>
        new(Codes.Setting, "the exact and leap schemes count whole individuals, but " + message, suggestion);
}
