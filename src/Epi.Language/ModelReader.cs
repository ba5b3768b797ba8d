using Epi.Model;

namespace Epi.Language;

/// <summary>Assembles statements, in any order, into a model. It goes on after a fault, so that several are reported at once.</summary>
internal sealed class ModelReader(Action<EpiException> report)
{
    private readonly Scope scope = new();
    private readonly List<Equation> equations = [];
    private readonly List<Definition> definitions = [];
    private readonly List<Claim> claims = [];
    private readonly List<Declaration> ranges = [];
    private readonly Dictionary<Token[], TransitionReader> transitions = [];
    private readonly Dictionary<string, Expr> starts = [];
    private readonly HashSet<string> settled = [];
    private EpidemicModel model = new();
    private Seq<string> environment;

    /// <summary>Where each name was declared, for faults that are found in the model as a whole.</summary>
    public Dictionary<string, Token> Places { get; } = [];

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

    public EpidemicModel Read(List<(Token[] Tokens, bool IsWhole)> statements)
    {
        var found = Declarations(statements);
        var declared = found.FindAll(entry => Try(() => Declare(entry.Declaration)));
        var moved = DeclareMoved(transitions.Values.SelectMany(transition => transition.States));
        foreach (var (declaration, _) in declared.Where(entry => entry.IsWhole))
            Try(() => Add(declaration));
        equations.AddRange(Transition.Equations(model.Transitions));
        var states = found.Where(entry => entry.Declaration.IsEquation).Select(entry => entry.Declaration.Name).Concat(moved);
        foreach (var state in states.Where(state => !settled.Contains(Equation.StartName(Spelling.Key(state.Text())))))
            report(state.Error(Codes.Missing, $"{state.Text()} has no starting value", $"add a line such as {state.Text()}(0) = 0.1"));
        model = model with
        {
            Equations =
            [
                .. equations.Select(equation =>
                    equation with
                    {
                        Start = starts.GetValueOrDefault(equation.State, 0),
                        IsEnvironment = environment.Contains(equation.State),
                    }
                ),
            ],
            Definitions = [.. definitions],
            Claims = [.. claims],
        };
        foreach (var state in model.Infected.Intersect(environment))
            report(Places["infected"].Error(Codes.BadValue, $"{state} cannot be both infected and environment"));
        ranges.ForEach(range => Try(() => AddRange(range)));
        return model;
    }

    /// <summary>The form of each statement. A few forms show only beside the others.</summary>
    private List<(Declaration Declaration, bool IsWhole)> Declarations(List<(Token[] Tokens, bool IsWhole)> statements)
    {
        var found = new List<(Declaration Declaration, bool IsWhole)>();
        foreach (var (tokens, isWhole) in statements)
        {
            if (isWhole || tokens.Any(token => token.Is("=") || token.Kind == Kind.Colon))
                Try(() => found.Add((Declaration.Of(tokens), isWhole)));
        }

        var all = found.ConvertAll(entry => entry.Declaration);
        foreach (var declaration in all.Where(declaration => declaration.Form == Form.Transition))
            Try(() => transitions[declaration.Body] = new(declaration));
        var moved = transitions.Values.SelectMany(transition => transition.States).Select(state => Spelling.Key(state.Text()));
        var started = all.Where(declaration => declaration.Form == Form.Start).Select(declaration => declaration.Key).ToHashSet();

        // dX = ... without dt is a parameter, unless X has a start and nothing else moves it.
        var awaited = started.Except(all.Where(each => each.IsEquation).Select(each => each.Key)).Except(moved).ToHashSet();
        Declaration Settled(Declaration declaration) =>
            declaration.AsDifferential() is { } equation && awaited.Contains(equation.Key)
                ? equation
                : declaration.AsCounters(all, started);
        return found.ConvertAll(entry => (Settled(entry.Declaration), entry.IsWhole));
    }

    /// <summary>Declares the states of the transitions, and gives the first mention of each.</summary>
    private List<Token> DeclareMoved(IEnumerable<Token> mentions)
    {
        var first = mentions.DistinctBy(state => Spelling.Key(state.Text())).ToList();
        return first.FindAll(state =>
            Try(() =>
            {
                if (scope.Find(state.Text(), Form.Equation) is not null)
                    throw state.Error(
                        Codes.Duplicate,
                        $"{state.Text()} has an equation, and takes part in a transition too",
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
            report(fault);
            return false;
        }
    }

    private void Declare(Declaration declaration)
    {
        var (form, name) = (declaration.Form, declaration.Name);
        if (form is Form.Claim or Form.Range or Form.Transition)
            return;
        var isName = form >= Form.Equation;
        var key =
            isName ? declaration.Key
            : form == Form.Start ? Equation.StartName(declaration.Key)
            : form == Form.NewInfections ? EpidemicModel.InfectionName(declaration.Key)
            : form == Form.StartRegime ? Setting.StartRegime
            : declaration.Key.ToLowerInvariant();
        if (isName && (key == "t" || name.IsWord("dt")))
            throw name.Error(
                Codes.Duplicate,
                $"{name.Text()} stands for time and cannot be defined",
                "the step and the length of a run are set by --dt and --until"
            );
        if (!settled.Add(key))
            throw name.Error(
                Codes.Duplicate,
                $"{(form is Form.Start or Form.NewInfections ? key : name.Text())} is declared twice",
                $"it is first declared on line {Places[key].Position.Line}"
            );
        Places[key] = name;
        if (declaration.IsEquation)
            Places.TryAdd("d" + key, name);
        if (isName)
            scope.Declare(
                name.Text(),
                form,
                declaration.Arguments,
                declaration is { Form: Form.Definition, Arguments: null, Body: [{ Kind: Kind.Number }] }
            );
    }

    private void Add(Declaration declaration)
    {
        var (form, name, lead, body) = declaration;
        var declared = scope.Find(name.Text(), form) ?? "";
        switch (form)
        {
            case Form.Title:
                model = model with
                {
                    Title = body is [var text] ? text.Text() : throw name.Error(Codes.Syntax, "a title is one text in quotes"),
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
                    AddTransition(reader.Read(scope), name);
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
                    Jumps = [.. model.Jumps, new(declared, Arguments(body, 1)[0], body[0].IsWord("compensated_poisson"))],
                };
                break;
            case Form.Mark:
                var law = Enum.Parse<MarkLaw>(body[0].Text(), ignoreCase: true);
                model = model with { Marks = [.. model.Marks, new(declared, law, Arguments(body, law == MarkLaw.Exponential ? 1 : 2))] };
                break;
            case Form.Definition:
                definitions.Add(new(declared, Value(body, lead, scope)));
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

    private Seq<string> States(Declaration declaration) =>
        declaration
            .Body.Where(token => token.Kind is not (Kind.Comma or Kind.Open or Kind.Close or Kind.Plus) && !token.Is("t"))
            .Select(scope.State)
            .Distinct()
            .ToList()
            is [_, ..] states
            ? [.. states]
            : throw declaration.Lead.Error(Codes.Syntax, "name at least one state here");

    /// <summary>The arguments of poisson(...) or of a mark's law.</summary>
    private Seq<Expr> Arguments(Token[] call, int count)
    {
        var (arguments, start) = (new List<Expr>(), 2);
        for (var at = 2; at < call.Length; at = (call[at].Kind == Kind.Open ? call.Closing(at) : at) + 1)
        {
            if (call[at].Kind is Kind.Comma or Kind.Close)
            {
                arguments.Add(scope.Formula(call[start..at], call[start - 1]));
                start = at + 1;
            }
        }

        return arguments.Count == count
            ? [.. arguments]
            : throw call[0]
                .Error(
                    Codes.Syntax,
                    $"{call[0].Text()} takes {count} value(s), not {arguments.Count}",
                    arguments.Count > count ? "a decimal comma splits a number in two" : null
                );
    }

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

        // A name that was declared but could not be read has been reported already.
        var text = body[..equals].Joined();
        if (scope.Find(text, Form.Definition) is { } known && !definitions.Exists(definition => definition.Name == known))
            return;
        var name = Located(() => Setting.Find(model, text), body[0]).ToString();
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

    private static T Located<T>(Func<T> read, Token place)
    {
        try
        {
            return read();
        }
        catch (EpiException fault)
        {
            throw new EpiException(fault.Diagnostics.Select(diagnostic => diagnostic.At(place)));
        }
    }
}
