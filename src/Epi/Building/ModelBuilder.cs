using System.Runtime.CompilerServices;
using Epi.Language;
using Epi.Model;

namespace Epi.Building;

/// <summary>
/// Builds any model without text. It is immutable: each method gives a new builder. States, parameters and noises are found in the
/// formulas that use them, and <see cref="Build"/> checks the whole as a file is checked.
/// </summary>
public sealed class ModelBuilder
{
    /// <summary>Each adds one statement to a model, and declares the symbols in it.</summary>
    private readonly ImmutableList<Func<EpidemicModel, Declarations, EpidemicModel>> statements;

    /// <summary>A model with nothing but a title.</summary>
    public ModelBuilder(string title = "")
        : this([(model, _) => model with { Title = Naming.Quotable(title ?? "") }]) { }

    private ModelBuilder(ImmutableList<Func<EpidemicModel, Declarations, EpidemicModel>> statements) => this.statements = statements;

    /// <summary>d(state) = drift dt + the noise terms.</summary>
    public ModelBuilder Equation(State state, Expr drift, params NoiseTerm[] noise) =>
        With(
            (model, names) =>
            {
                var (motions, jumps) = names.Terms(noise);
                return model with
                {
                    Equations = [.. model.Equations, new(names.Of(state), 0, names.Plain(drift)) { Noise = motions, Jumps = jumps }],
                };
            }
        );

    /// <summary>Says which terms of a state's equation are new infections.</summary>
    public ModelBuilder NewInfections(State state, Expr rate) =>
        With((model, names) => model with { NewInfections = [.. model.NewInfections, new(names.Of(state), names.Plain(rate))] });

    /// <summary>A move from one state to another at a total rate. A birth comes from <c>null</c>, and a death goes there.</summary>
    public ModelBuilder Transition(State? from, State? to, Expr rate, params NoiseTerm[] noise) =>
        Move(Side(from), Side(to), rate, noise, isInfection: false);

    /// <summary>A transition with several on a side. A state that is given twice takes part twice.</summary>
    public ModelBuilder Transition(IEnumerable<State> from, IEnumerable<State> to, Expr rate, params NoiseTerm[] noise) =>
        Move([.. from], [.. to], rate, noise, isInfection: false);

    /// <summary>A transition that is a new infection.</summary>
    public ModelBuilder Infection(State? from, State to, Expr rate, params NoiseTerm[] noise) =>
        Move(Side(from), Side(to), rate, noise, isInfection: true);

    /// <summary>A new infection with several on a side, as where a counter records it.</summary>
    public ModelBuilder Infection(IEnumerable<State> from, IEnumerable<State> to, Expr rate, params NoiseTerm[] noise) =>
        Move([.. from], [.. to], rate, noise, isInfection: true);

    /// <summary>Regimes that switch by a chain, from a first regime that is counted from 0.</summary>
    public ModelBuilder Switching(MarkovChain chain, int start = 0) =>
        SwitchingAt(Given(chain).Regimes, (from, to) => chain[from, to], start);

    /// <summary>Regimes whose rate of switching from one to another is any formula. They are counted from 0.</summary>
    public ModelBuilder SwitchingAt(int regimes, Func<int, int, Expr> rate, int start = 0)
    {
        Limits.Require(regimes, Limits.Regimes, "regimes");
        if (start < 0 || start >= regimes)
            throw new EpiException(Codes.BadValue, Invariant($"there is no regime {start} among {regimes} that are counted from 0"));
        var all = Enumerable.Range(0, regimes).ToList();
        Seq<Expr> Row(int from)
        {
            var others = all.ConvertAll(to => to == from ? 0 : Given(Given(rate)(from, to)));
            return [.. others.Select((each, to) => to == from ? Fold.Negate(Fold.Sum(others)) : each)];
        }

        var rows = all.ConvertAll(Row);
        return With(
            (model, names) =>
                model.Generator.Count == 0
                    ? model with
                    {
                        Generator = [.. rows.Select(names.Plain)],
                        StartRegime = start,
                    }
                    : throw new EpiException(Codes.Duplicate, "the switching is given twice")
        );
    }

    /// <summary>Correlates two Brownian motions.</summary>
    public ModelBuilder Correlation(Noise first, Noise second, Expr value) =>
        With(
            (model, names) =>
                model with
                {
                    Correlations = [.. model.Correlations, new(Given(first).Name, Given(second).Name, names.Plain(value))],
                }
        );

    /// <summary>Gives states new values at a time, and then in every period if there is one. All values are read before any is assigned.</summary>
    public ModelBuilder Event(Expr time, IEnumerable<State> states, IEnumerable<Expr> values, Expr? period = null)
    {
        List<State> changed = [.. states];
        List<Expr> assigned = [.. values];
        if (changed.Count == 0 || changed.Count != assigned.Count || changed.Distinct().Count() < changed.Count)
            throw new EpiException(Codes.BadValue, $"the event at {time} needs some different states, and one value for each");
        Event Plain(Declarations names) =>
            new(
                names.Plain(time),
                period is null ? null : names.Plain(period),
                [.. changed.Zip(assigned, (state, value) => new Definition(names.Of(state), names.Plain(value)))]
            );
        return With((model, names) => model with { Events = [.. model.Events, Plain(names)] });
    }

    /// <summary>A further series that a run shows.</summary>
    public ModelBuilder Output(string name, Expr value) =>
        With((model, names) => model with { Outputs = [.. model.Outputs, names.Of(new Parameter(name, value))] });

    /// <summary>A number that a run works out for each path.</summary>
    public ModelBuilder Outcome(string name, Expr value) =>
        With((model, names) => model with { Outcomes = [.. model.Outcomes, names.Of(new Parameter(name, value))] });

    /// <summary>What a paper claims, under a hypothesis if it has one.</summary>
    public ModelBuilder Claim(string label, Condition conclusion, Condition? given = null) =>
        With(
            (model, names) =>
                model with
                {
                    Claims =
                    [
                        .. model.Claims,
                        new(
                            Naming.Quotable(label),
                            given is null ? null : names.Plain(given.Indicator),
                            names.Plain(Given(conclusion).Indicator)
                        ),
                    ],
                }
        );

    /// <summary>Where a search for counterexamples may move a parameter, or the start of a state.</summary>
    public ModelBuilder Range(Symbol symbol, double low, double high) =>
        low <= high && double.IsFinite(high - low)
            ? With((model, names) => model with { Ranges = [.. model.Ranges, new(names.SettingOf(symbol), low, high)] })
            : throw new EpiException(Codes.BadValue, $"the range of {symbol} needs finite ends, the lower one first");

    /// <summary>The law of a column of data: Poisson, negative binomial, binomial, normal or lognormal.</summary>
    public ModelBuilder Observe(string column, Law law) =>
        With(
            (model, names) =>
                model with
                {
                    Observations = [.. model.Observations, new(Naming.Quotable(column), Given(law).Map(names.Plain))],
                }
        );

    /// <summary>Lets a fit find a parameter, or the start of a state. The prior is uniform, normal, lognormal, gamma, exponential or beta.</summary>
    public ModelBuilder Estimate(Symbol symbol, Law prior) =>
        With((model, names) => model with { Unknowns = [.. model.Unknowns, new(names.SettingOf(symbol), Given(prior).Map(names.Plain))] });

    /// <summary>How the model is simulated where no options are given, as by a file's <c>run</c> line.</summary>
    public ModelBuilder Run(SimulationOptions options) => With((model, _) => model with { Run = Given(options).AsDefaults() });

    /// <summary>The checked model.</summary>
    /// <exception cref="EpiException">It has errors.</exception>
    public Epidemic Build()
    {
        var names = new Declarations();
        var stated = statements.Aggregate(new EpidemicModel(), (model, statement) => statement(model, names));
        return Epidemic.Of(names.Complete(stated));
    }

    private static T Given<T>(T argument, [CallerArgumentExpression(nameof(argument))] string name = "")
        where T : class => argument ?? throw new ArgumentNullException(name);

    private static State[] Side(State? state) => state is null ? [] : [state];

    private ModelBuilder With(Func<EpidemicModel, Declarations, EpidemicModel> statement) => new(statements.Add(statement));

    private ModelBuilder Move(State[] from, State[] to, Expr rate, NoiseTerm[] noise, bool isInfection) =>
        With(
            (model, names) =>
            {
                Seq<Share> Shares(State[] side) =>
                    [.. side.Select(names.Of).CountBy(name => name).Select(each => new Share(each.Key, each.Value))];
                var (motions, jumps) = names.Terms(noise);
                var transition = new Transition(Shares(from), Shares(to), names.Plain(rate))
                {
                    IsInfection = isInfection,
                    Noise = motions,
                    Jumps = jumps,
                };
                return transition.States.Any(state => transition.Change(state) != 0)
                    ? model with
                    {
                        Transitions = [.. model.Transitions, transition],
                    }
                    : throw new EpiException(Codes.BadValue, $"the transition {transition.Arrow} changes no state");
            }
        );
}
