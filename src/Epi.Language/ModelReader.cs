using Epi.Model;

namespace Epi.Language;

/// <summary>Assembles statements, in any order, into a model. It goes on after a fault, so that several are reported at once.</summary>
internal sealed class ModelReader(Page page, Action<Diagnostic> report)
{
    private readonly Scope scope = new(page.Habits.Used);
    private readonly List<Equation> equations = [];
    private readonly List<Definition> definitions = [];
    private readonly List<Claim> claims = [];
    private readonly List<Declaration> ranges = [];
    private readonly List<(Token[] Line, Building.Law Prior)> unknowns = [];
    private readonly Dictionary<Token[], TransitionReader> transitions = [];
    private readonly Dictionary<string, Expr> starts = [];
    private readonly Dictionary<string, Expr> histories = [];
    private readonly HashSet<string> settled = [];
    private EpidemicModel model = new();
    private Seq<string> environment;

    /// <summary>Where each name was declared, for faults that are found in the model as a whole.</summary>
    public Dictionary<string, Token> Places { get; } = [];

    /// <summary>The values that the text gives twice, to be compared once the model has its numbers.</summary>
    public List<Restated> Restated { get; } = [];

    /// <summary>A list in brackets with no names in it is values for regimes, even if it has only one.</summary>
    public static Expr Value(Token[] body, Token lead, Scope scope) =>
        scope.Formula(body, lead) is var value
        && value is not RegimeList
        && body[0].Is("[")
        && body.Closing(0) == body.Length - 1
        && !value.Names().Any()
            ? new RegimeList([value])
            : value;

    public static Seq<Seq<Expr>> Generator(Token[] body, Token lead, Scope scope) =>
        scope.Formula(body, lead) switch
        {
            RegimeList rows when rows.Items.All(row => row is RegimeList) => [.. rows.Items.Select(row => ((RegimeList)row).Items)],
            Number { Value: 0 } zero =>
            [
                [zero],
            ],
            _ => throw body[0].Error(Codes.Generator, "the generator must be a square list of rows", "write it as [[-1, 1], [2, -2]]"),
        };

    public EpidemicModel Read()
    {
        var found = Declarations();
        var declared = found.FindAll(declaration => Try(() => Declare(declaration)));
        var moved = DeclareMoved(transitions.Values.SelectMany(transition => transition.States));
        scope.MarkVarying(declared.Where(declaration => declaration.Form == Form.Definition));
        var notation = new Notation(scope, page.Habits, Regimes(found), report);

        // The equations spell the motions, so the correlations wait for them.
        foreach (
            var declaration in declared
                .Where(declaration => declaration.IsWhole)
                .OrderBy(declaration => declaration.Form == Form.Correlation)
        )
            Try(() => Add(Plain(declaration, notation), notation));
        definitions.AddRange(notation.Implied);
        equations.AddRange(Transition.Equations(model.Transitions));
        var states = found.Where(declaration => declaration.IsEquation).Select(declaration => declaration.Name).Concat(moved);
        foreach (
            var state in states.Where(state =>
                !settled.Contains(Equation.StartName(Spelling.Key(state.Text)))
                && StartByHistory(scope.Find(state.Text, Form.Equation) ?? "") is null
            )
        )
            report(state.Says(Codes.Missing, $"{state.Text} has no starting value", $"add a line such as {state.Text}(0) = 0.1"));
        model = model with
        {
            Equations =
            [
                .. equations.Select(equation =>
                    equation with
                    {
                        Start = starts.GetValueOrDefault(equation.State) ?? StartByHistory(equation.State) ?? 0,
                        History = histories.GetValueOrDefault(equation.State),
                        Pulses = Event.Changes(model.Events, equation.State),
                        IsEnvironment = environment.Contains(equation.State),
                    }
                ),
            ],
            Definitions = [.. definitions],
            Jumps = [.. model.Jumps.Select(jump => jump with { Compensated = jump.Compensated || notation.IsCompensated(jump.Name) })],
            Claims = [.. claims],
        };
        foreach (var state in model.Infected.Intersect(environment))
            report(Places["infected"].Says(Codes.BadValue, $"{state} cannot be both infected and environment"));
        foreach (var state in declared.Where(each => each.IsLogarithmic && HasCorrelatedNoises(each.Name.Text)).Select(each => each.Name))
            report(
                state.Says(
                    Codes.Unsupported,
                    "an equation for a logarithm cannot have two noises that are correlated",
                    "write the equation for the state itself"
                )
            );
        ranges.ForEach(range => Try(() => AddRange(range)));
        unknowns.ForEach(each => Try(() => AddUnknown(each.Line, each.Prior)));
        return model;
    }

    /// <summary>The number of rows of the generator, before it is read.</summary>
    private static int Regimes(List<Declaration> all) =>
        all.Find(declaration => declaration.Form == Form.Generator)?.Body.Items()?.Count ?? 1;

    private List<Declaration> Declarations()
    {
        var found = new List<Declaration>();
        foreach (var (tokens, restatements) in page.Statements)
        {
            var fault = tokens.Concat(restatements.SelectMany(each => each.Other)).FirstOrDefault(token => token.Kind == Kind.Fault).Fault;
            if (fault is not null)
                report(fault);
            var sign = Array.FindIndex(tokens, token => token.Is("=") || token.Kind == Kind.Colon);
            if (fault is null || (sign > 0 && !tokens[..sign].Any(token => token.Kind == Kind.Fault)))
                Try(() => found.Add(Declaration.Of(tokens) with { Restatements = restatements, IsWhole = fault is null }));
        }

        foreach (var declaration in found.Where(declaration => declaration.Form == Form.Transition))
            Try(() => transitions[declaration.Body] = new(declaration));
        var started = found.Where(declaration => declaration.Form == Form.Start).Select(declaration => declaration.Key).ToHashSet();
        return found.ConvertAll(declaration => declaration.AsCounters(page.Habits.Used, started));
    }

    /// <summary>The statement with the words of its formulas in the plain language.</summary>
    private Declaration Plain(Declaration declaration, Notation notation)
    {
        var (form, _, lead, body) = declaration;
        Expr Formula(Token[] tokens) => Value(notation.Plain(tokens, Role.Value, lead), lead, scope);
        Restated.AddRange([.. declaration.Restatements.Select(text => new Restated(text, Formula(text.Value), Formula(text.Other)))]);
        return declaration with
        {
            Body = form switch
            {
                Form.Title
                or Form.Range
                or Form.Infected
                or Form.Environment
                or Form.Counter
                or Form.Transition
                or Form.Event
                or Form.Run
                or Form.Data => body,
                Form.Jump or Form.Mark => [body[0], .. notation.Plain(body[1..], Role.Value, lead)],
                Form.Claim => notation.Plain(body, Role.Claim, lead),
                Form.Equation => notation.Plain(body, Role.Differential, lead),
                Form.RateEquation => notation.Plain(body, Role.Rate, lead),
                _ => notation.Plain(body, Role.Value, lead),
            },
        };
    }

    /// <summary>Declares the states of the transitions, and gives the first mention of each.</summary>
    private List<Token> DeclareMoved(IEnumerable<Token> mentions)
    {
        var first = mentions.DistinctBy(state => Spelling.Key(state.Text)).ToList();
        return first.FindAll(state =>
            Try(() =>
            {
                if (scope.Exactly(state.Text)?.Form == Form.Equation)
                    throw state.Error(
                        Codes.Duplicate,
                        $"{state.Text} has an equation, and takes part in a transition too",
                        "give each state either its equation or all of its transitions"
                    );
                Declare(new(Form.Equation, state, state, []));
            })
        );
    }

    private bool Try(Action action)
    {
        try
        {
            action();
            return true;
        }
        catch (EpiException fault)
        {
            foreach (var diagnostic in fault.Diagnostics)
                report(diagnostic);
            return false;
        }
    }

    private void Declare(Declaration declaration)
    {
        var (form, name) = (declaration.Form, declaration.Name);
        if (form is Form.Claim or Form.Range or Form.Transition or Form.Event or Form.Correlation or Form.Run or Form.Data)
            return;
        var isName = form >= Form.Equation;
        var key =
            isName ? declaration.Key
            : form == Form.Start ? Equation.StartName(declaration.Key)
            : form == Form.NewInfections ? EpidemicModel.InfectionName(declaration.Key)
            : form == Form.History ? Equation.HistoryName(declaration.Key)
            : form == Form.StartRegime ? Setting.StartRegime
            : declaration.Key.ToLowerInvariant();
        if (isName && (key == "t" || name.IsWord("dt")))
            throw name.Error(
                Codes.Duplicate,
                $"{name.Text} stands for time and cannot be defined",
                "the step and the length of a run are set by --dt and --until"
            );
        if (!settled.Add(key))
            throw name.Error(
                Codes.Duplicate,
                $"{(form is Form.Start or Form.NewInfections or Form.History ? key : name.Text)} is declared twice",
                $"it is first declared on line {Places[key].Line}"
                    + (
                        declaration.Arguments is [_] && scope.Exactly(key)?.Form == Form.Equation
                            ? $"; for its values before t = 0, write history {key} = ..."
                            : ""
                    )
            );
        Places[key] = name;
        if (declaration.IsEquation)
            Places.TryAdd("d" + key, name);
        if (isName)
            scope.Declare(name.Text, form, declaration);
    }

    private void Add(Declaration declaration, Notation notation)
    {
        var (form, name, lead, body) = declaration;
        var declared = scope.Find(name.Text, form) ?? "";
        switch (form)
        {
            case Form.Title:
                model = model with
                {
                    Title = body is [var text] ? text.Text : throw name.Error(Codes.Syntax, "a title is one text in quotes"),
                };
                break;
            case Form.Claim:
                claims.Add(ClaimReader.Read(declaration, scope, claims.Count + 1));
                Places.TryAdd(Spelling.Key(claims[^1].Label), name);
                break;
            case Form.Range:
                ranges.Add(declaration);
                break;
            case Form.Infected:
                model = model with { Infected = States(declaration) };
                break;
            case Form.Environment:
                environment = States(declaration);
                break;
            case Form.Counter:
                model = model with { Counters = States(declaration) };
                break;
            case Form.NewInfections:
                model = model with { NewInfections = [.. model.NewInfections, new(scope.State(name), scope.Formula(body, lead))] };
                break;
            case Form.Transition:
                // One whose sides could not be read has been reported already.
                if (transitions.TryGetValue(body, out var reader))
                    AddTransition(reader.Read(scope, notation), name);
                break;
            case Form.Event:
                var events = new EventReader(scope, notation).Read(body).ToList();
                Limits.Require(model.Events.Count + events.Count, Limits.Events, "events");
                model = model with { Events = [.. model.Events, .. events] };
                events.ForEach(each => Places.TryAdd(Spelling.Key(each.When), name));
                break;
            case Form.Run:
                model = model with { Run = RunReader.Read(body, model.Run) };
                break;
            case Form.Data when name.IsWord(DataReader.Observe):
                model = model with { Observations = [.. model.Observations, DataReader.Observation(body, scope, notation)] };
                Places[Spelling.Key(model.Observations[^1].Owner)] = name;
                break;
            case Form.Data:
                unknowns.Add((body, DataReader.LawOf<PriorLaw>(body, scope, notation)));
                break;
            case Form.History:
                histories[scope.State(name)] = scope.Formula(body, lead);
                break;
            case Form.Correlation:
                AddCorrelation(
                    new(notation.Motion(declaration.Arguments![0]), notation.Motion(declaration.Arguments[1]), scope.Formula(body, lead)),
                    name
                );
                break;
            case Form.Generator:
                model = model with { Generator = Generator(body, lead, scope) };
                break;
            case Form.StartRegime:
                model = model with { StartRegime = Setting.RegimeNumber(scope.Formula(body, lead)) };
                break;
            case Form.Start:
                starts[scope.State(name)] = scope.Formula(body, lead);
                break;
            case Form.Jump:
                model = model with
                {
                    Jumps = [.. model.Jumps, new(declared, scope.Arguments(body, 1)[0], body[0].IsWord("compensated_poisson"))],
                };
                break;
            case Form.Mark:
                var law = Enum.Parse<MarkLaw>(body[0].Text, ignoreCase: true);
                model = model with
                {
                    Marks = [.. model.Marks, new(declared, law, scope.Arguments(body, law == MarkLaw.Exponential ? 1 : 2))],
                };
                break;
            case Form.Definition:
                definitions.Add(new(declared, Value(body, lead, scope)));
                if (declaration.ShownAs is { } word)
                    model = word.IsWord("output")
                        ? model with
                        {
                            Outputs = [.. model.Outputs, declared],
                        }
                        : model with
                        {
                            Outcomes = [.. model.Outcomes, declared],
                        };
                break;
            default:
                equations.Add(new EquationReader(declaration, scope).Read());
                break;
        }
    }

    private void AddTransition(Transition transition, Token place)
    {
        model = model with { Transitions = [.. model.Transitions, transition] };
        Places.TryAdd(Spelling.Key(transition.Arrow), place);
    }

    /// <summary>A history at t = 0; null without one, or if it is a schedule, which has no formula to put the 0 in.</summary>
    private Expr? StartByHistory(string state) =>
        histories.TryGetValue(state, out var history) && !history.Nodes().Any(node => node is Schedule)
            ? history.Substitute(name => name == "t" ? 0 : (Expr?)null)
            : null;

    /// <summary>A matrix gives each pair twice.</summary>
    private void AddCorrelation(NoiseCorrelation correlation, Token place)
    {
        var (first, second, value) = correlation;
        var earlier = model.Correlations.FirstOrDefault(each =>
            (each.First, each.Second) == (first, second) || (each.First, each.Second) == (second, first)
        );
        if (first == second)
            throw place.Error(Codes.BadValue, "a correlation is between two different motions");
        if (earlier is not null && earlier.Value != value)
            throw place.Error(Codes.Duplicate, $"{correlation.Name} is given twice, as {earlier.Value} and as {value}");
        if (earlier is null)
            model = model with { Correlations = [.. model.Correlations, correlation] };
        Places.TryAdd(Spelling.Key(correlation.Name), place);
    }

    private bool HasCorrelatedNoises(string state) =>
        equations.Find(equation => equation.State == scope.Find(state, Form.Equation))?.Noise.Select(term => term.Driver).ToList()
            is { } motions
        && model.Correlations.Any(each => motions.Contains(each.First) && motions.Contains(each.Second));

    private Seq<string> States(Declaration declaration) =>
        declaration
            .Body.Where(token => token.Kind is not (Kind.Comma or Kind.Open or Kind.Close or Kind.Plus) && !token.Is("t"))
            .Where(token => !token.IsWord("and") || scope.Exactly(token.Text) is not null)
            .Select(scope.State)
            .Distinct()
            .ToList()
            is [_, ..] states
            ? [.. states]
            : throw declaration.Lead.Error(Codes.Syntax, "name at least one state here");

    private void AddRange(Declaration range)
    {
        var (body, equals, dots) = (
            range.Body,
            Array.FindIndex(range.Body, token => token.Is("=")),
            Array.FindIndex(range.Body, token => token.Kind == Kind.Dots)
        );
        if (equals < 1 || dots < equals)
            throw range.Name.Error(Codes.Syntax, "this is not a range", "write it as range beta = 0.1 .. 0.5");
        var (low, high) = (End(body[(equals + 1)..dots], body[equals]), End(body[(dots + 1)..], body[dots]));
        if (!(low <= high))
            throw body[dots].Error(Codes.BadValue, $"the range {Numbers.Exact(low)} .. {Numbers.Exact(high)} is empty");

        if (SettingNamed(body[..equals].Joined(), body[0]) is not { } name)
            return;
        model = model.Ranges.Any(other => other.Name == name)
            ? throw body[0].Error(Codes.Duplicate, $"{name} has two ranges")
            : model with
            {
                Ranges = [.. model.Ranges, new(name, low, high)],
            };

        double End(Token[] tokens, Token before) =>
            scope.Formula(tokens, before) is var end
            && new BoundModel(new()).Evaluate(end, 0, [double.NaN]) is var value
            && double.IsFinite(value)
            && !end.Names().Any()
                ? value
                : throw tokens[0].Error(Codes.NotConstant, "the ends of a range must be plain numbers");
    }

    private void AddUnknown(Token[] line, Building.Law prior)
    {
        if (SettingNamed(DataReader.Subject(line), line[1]) is not { } name)
            return;
        model = model with { Unknowns = [.. model.Unknowns, new(name, prior)] };
        Places[Spelling.Key(model.Unknowns[^1].Owner)] = line[1];
    }

    /// <summary>Null for a name that was declared but could not be read, which has been reported already.</summary>
    private string? SettingNamed(string text, Token place)
    {
        if (scope.Find(text, Form.Definition) is { } known && !definitions.Exists(definition => definition.Name == known))
            return null;
        try
        {
            return Setting.Find(model, text).ToString();
        }
        catch (EpiException fault)
        {
            throw new EpiException(fault.Diagnostics.Select(diagnostic => diagnostic.At(place)));
        }
    }
}
