namespace Epi.Model;

/// <summary>
/// Any model, as data: Itô equations with Brownian and jump terms, named values that may differ by regime,
/// a generator, a start, and what is claimed of it. A <see cref="ModelFamily"/> builds one, and so does a <c>.epi</c> file.
/// Two models are equal when they say the same in the same order.
/// </summary>
public sealed record EpidemicModel
{
    internal EpidemicModel() { }

    /// <summary>The title; empty if there is none.</summary>
    public string Title { get; internal init; } = "";

    /// <summary>The names of the states, in the order of the equations.</summary>
    public IReadOnlyList<string> States => [.. Equations.Select(equation => equation.State)];

    /// <summary>The names of the Brownian motions, in order of first use.</summary>
    public IReadOnlyList<string> BrownianMotions =>
        [.. Equations.SelectMany(equation => equation.Noise).Select(term => term.Driver).Distinct()];

    /// <summary>One for each state. Those of the states in <see cref="Transitions"/> follow from them, and come last.</summary>
    internal Seq<Equation> Equations { get; init; }

    /// <summary>The transitions that the file states. <see cref="Account"/> infers the others.</summary>
    internal Seq<Transition> Transitions { get; init; }

    /// <summary>The stated new infections in a state's equation, under the state's name.</summary>
    internal Seq<Definition> NewInfections { get; init; }

    /// <summary>The states that record something and hold nobody.</summary>
    internal Seq<string> Counters { get; init; }

    internal Seq<Definition> Definitions { get; init; }

    /// <summary>The rows of the generator; none for a model that never switches.</summary>
    internal Seq<Seq<Expr>> Generator { get; init; }

    /// <summary>The regime at time 0, counted from 0.</summary>
    internal int StartRegime { get; init; }

    internal Seq<string> Infected { get; init; }

    internal Seq<JumpProcess> Jumps { get; init; }

    internal Seq<Mark> Marks { get; init; }

    internal Seq<NoiseCorrelation> Correlations { get; init; }

    /// <summary>The events. Each equation has what they add to its state.</summary>
    internal Seq<Event> Events { get; init; }

    /// <summary>The definitions that a run shows at every output time.</summary>
    internal Seq<string> Outputs { get; init; }

    /// <summary>The definitions that a run works out for each whole path.</summary>
    internal Seq<string> Outcomes { get; init; }

    internal Seq<Observation> Observations { get; init; }

    internal Seq<Unknown> Unknowns { get; init; }

    internal RunDefaults Run { get; init; } = new();

    internal Seq<Claim> Claims { get; init; }

    internal Seq<SearchRange> Ranges { get; init; }

    /// <summary>The title and the states.</summary>
    public override string ToString() => $"{Title} ({string.Join(", ", States)})".TrimStart();

    /// <summary>The name by which messages refer to a state's stated new infections.</summary>
    internal static string InfectionName(string state) => "infection " + state;

    /// <summary>Whether the state's equation follows from stated transitions.</summary>
    internal bool MovesByTransitions(string state) => Transitions.Any(transition => transition.States.Contains(state));

    /// <summary>Every formula but the definitions, with the name of what holds it.</summary>
    internal IEnumerable<(string Owner, Expr Formula)> Uses() =>
        Equations
            .SelectMany(equation => equation.Formulas.Select(formula => ("d" + equation.State, formula)))
            .Concat(NewInfections.Select(stated => (InfectionName(stated.Name), stated.Value)))
            .Concat(Rates())
            .Concat(Histories())
            .Concat(Constants())
            .Concat(Claims.SelectMany(claim => claim.Formulas.Select(formula => (claim.Label, formula))));

    /// <summary>The arguments of the observations' laws. They are no <see cref="Uses"/>, since they may ask for a change along the path.</summary>
    internal IEnumerable<(string Owner, Expr Formula)> Observed() =>
        Observations.SelectMany(each => each.Law.Arguments, (each, argument) => (each.Owner, argument));

    /// <summary>The same with every formula rewritten that bears on the paths or the observations.</summary>
    internal EpidemicModel Map(Func<Expr, Expr> map)
    {
        Expr? Optional(Expr? formula) => formula is null ? null : map(formula);
        Seq<Definition> Each(Seq<Definition> named) => [.. named.Select(each => each with { Value = map(each.Value) })];
        Seq<DrivenTerm> Terms(Seq<DrivenTerm> terms) => [.. terms.Select(term => term with { Coefficient = map(term.Coefficient) })];
        return this with
        {
            Equations = [.. Equations.Select(each => each.Map(map) with { Start = map(each.Start), History = Optional(each.History) })],
            Transitions =
            [
                .. Transitions.Select(each => each with { Rate = map(each.Rate), Noise = Terms(each.Noise), Jumps = Terms(each.Jumps) }),
            ],
            NewInfections = Each(NewInfections),
            Definitions = Each(Definitions),
            Generator = [.. Generator.Select(Seq<Expr> (row) => [.. row.Select(map)])],
            Jumps = [.. Jumps.Select(each => each with { Rate = map(each.Rate) })],
            Marks = [.. Marks.Select(each => each with { Arguments = [.. each.Arguments.Select(map)] })],
            Correlations = [.. Correlations.Select(each => each with { Value = map(each.Value) })],
            Events = [.. Events.Select(each => new Event(Optional(each.From), Optional(each.Period), Each(each.Assignments)))],
            Observations = [.. Observations.Select(each => each with { Law = each.Law.Map(map) })],
        };
    }

    /// <summary>The rates of the switches and the jumps.</summary>
    internal IEnumerable<(string Owner, Expr Formula)> Rates() =>
        Generator.SelectMany(row => row.Select(entry => ("generator", entry))).Concat(Jumps.Select(jump => (jump.Name, jump.Rate)));

    /// <summary>The formulas that may depend on the time alone.</summary>
    internal IEnumerable<(string Owner, Expr Formula)> Histories() =>
        Equations
            .Where(equation => equation.History is not null)
            .Select(equation => (Equation.HistoryName(equation.State), equation.History!));

    /// <summary>The formulas that may depend on neither the states nor the time.</summary>
    internal IEnumerable<(string Owner, Expr Formula)> Constants() =>
        Equations
            .Select(equation => (Equation.StartName(equation.State), equation.Start))
            .Concat(Correlations.Select(each => (each.Name, each.Value)))
            .Concat(Events.SelectMany(each => new[] { each.From, each.Period }.OfType<Expr>().Select(time => (each.When, time))))
            .Concat(Marks.SelectMany(mark => mark.Arguments.Select(argument => (mark.Name, argument))));
}
