using Epi.Language;
using Epi.Model;

namespace Epi.Building;

/// <summary>The symbols and noises that a builder's statements have used so far.</summary>
internal sealed class Declarations
{
    /// <summary>By the form in which names are compared. Each is a <see cref="Symbol"/> or a <see cref="Noise"/>.</summary>
    private readonly OrderedDictionary<string, object> known = [];

    /// <summary>Declares the symbol, and gives its name.</summary>
    public string Of(Symbol symbol)
    {
        ArgumentNullException.ThrowIfNull(symbol);
        return Declare(symbol.Name, symbol);
    }

    /// <summary>The name by which a setting changes a parameter, or a state's start.</summary>
    public string SettingOf(Symbol symbol) => symbol is State ? Equation.StartName(Of(symbol)) : Of(symbol);

    /// <summary>The formula with plain names for its symbols.</summary>
    public Expr Plain(Expr formula)
    {
        ArgumentNullException.ThrowIfNull(formula);
        Limits.Require(formula.Size, Limits.ExpressionSize, "the size of a formula", "give its parts names, as parameters");
        Limits.Require(formula.Depth, Limits.ExpressionDepth, "the depth of a formula", "add many terms with Maths.Sum");
        Expr Lowered(Expr node) =>
            node switch
            {
                Symbol.Earlier past => Past.Of(Plain(past.Operand), Plain(past.Lag)),
                Symbol symbol => new Name(Of(symbol)),
                _ => node.MapChildren(Lowered),
            };
        return Lowered(formula);
    }

    public Seq<Expr> Plain(Seq<Expr> formulas) => [.. formulas.Select(Plain)];

    /// <summary>The terms in Brownian motions, and those in jumps.</summary>
    public (Seq<DrivenTerm> Motions, Seq<DrivenTerm> Jumps) Terms(IEnumerable<NoiseTerm> terms)
    {
        // One motion may stand in both senses, so the sense is no part of its declaration.
        DrivenTerm Driven(IGrouping<Noise, Expr> like) =>
            new(Declare(like.Key.Name, like.Key.Process is null ? Noise.Brownian(like.Key.Name) : like.Key), Plain(Fold.Sum(like)))
            {
                IsStratonovich = like.Key.IsStratonovich,
            };
        var byKind = terms
            .GroupBy(term => term?.Noise ?? throw new ArgumentNullException(nameof(terms)), term => term.Size)
            .ToLookup(like => like.Key.Process is null, Driven);
        return ([.. byKind[true]], [.. byKind[false]]);
    }

    /// <summary>The model with the declarations of all that its statements use, directly or not.</summary>
    /// <exception cref="EpiException">A state does not move, or moves in two ways; or a correlation names no motions.</exception>
    public EpidemicModel Complete(EpidemicModel model)
    {
        model = model with { Equations = [.. model.Equations, .. Transition.Equations(model.Transitions)] };
        foreach (var twice in model.States.CountBy(name => name).Where(each => each.Value > 1))
            throw new EpiException(Codes.Duplicate, $"{twice.Key} has two equations, or an equation and a transition");

        // A declaration may use further symbols, which then join the end of the list.
        for (var next = 0; next < known.Count; next++)
            model = Declared(model, known.GetAt(next).Value);
        Naming.RequireDistinct([.. model.BrownianMotions]);
        var pairs = model.Correlations.Select(each =>
            (each.Name, Motions: new[] { each.First, each.Second }.Intersect(model.BrownianMotions).Order())
        );
        foreach (
            var like in pairs
                .GroupBy(each => string.Join(' ', each.Motions))
                .Where(like => like.Count() > 1 || like.First().Motions.Count() < 2)
        )
            throw new EpiException(
                Codes.BadValue,
                $"{like.Last().Name} must be given once, of two different Brownian motions that the model uses"
            );
        foreach (var range in model.Ranges.GroupBy(range => Setting.Find(model, range.Name)).Where(like => like.Count() > 1))
            throw new EpiException(Codes.Duplicate, $"{range.Key} has two ranges");
        foreach (var twice in model.Claims.CountBy(claim => claim.Label).Where(each => each.Value > 1))
            throw new EpiException(Codes.Duplicate, $"two claims are called {twice.Key}");
        return model;
    }

    private string Declare(string name, object declaration)
    {
        Naming.Require(name, isMotion: declaration is Noise { Process: null });
        var key = Spelling.Key(name);
        return known.TryAdd(key, declaration) || known[key].Equals(declaration)
            ? name
            : throw new EpiException(Codes.Duplicate, $"two different things are called {name}");
    }

    private EpidemicModel Declared(EpidemicModel model, object declaration) =>
        declaration switch
        {
            State state => Declared(model, state),
            Parameter each => model with { Definitions = [.. model.Definitions, new(each.Name, Plain(each.Value))] },
            JumpMark mark => model with
            {
                Marks = [.. model.Marks, new(mark.Name, mark.Law.As<MarkLaw>(mark.Name), Plain(mark.Law.Arguments))],
            },
            Noise { Process: { } jumps } => model with { Jumps = [.. model.Jumps, jumps with { Rate = Plain(jumps.Rate) }] },
            _ => model,
        };

    private EpidemicModel Declared(EpidemicModel model, State state)
    {
        if (!model.Equations.Any(equation => equation.State == state.Name))
            throw new EpiException(Codes.Missing, $"{state} has no equation and no transition");
        Equation Started(Equation equation) =>
            equation with
            {
                Start = Plain(state.Start),
                History = state.History is null ? null : Plain(state.History),
                Pulses = Event.Changes(model.Events, state.Name),
                IsEnvironment = state.Kind == StateKind.Environment,
            };
        return model with
        {
            Equations = [.. model.Equations.Select(equation => equation.State == state.Name ? Started(equation) : equation)],
            Infected = state.Kind == StateKind.Infected ? [.. model.Infected, state.Name] : model.Infected,
            Counters = state.Kind == StateKind.Counter ? [.. model.Counters, state.Name] : model.Counters,
        };
    }
}
