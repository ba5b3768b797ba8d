namespace Epi.Model;

/// <summary>
/// What each name of a model means, whatever the numbers. The variables are numbered: the states, then the time, then the marks.
/// </summary>
internal sealed class Symbols
{
    private readonly Dictionary<string, int> variables = [];
    private readonly Dictionary<string, Expr> definitions = [];
    private readonly Dictionary<string, Expr> varying = [];
    private readonly List<string> constants = [];
    private readonly System.Runtime.CompilerServices.ConditionalWeakTable<Expr, List<Expr>> questions = [];

    /// <exception cref="EpiException">Definitions are circular or grow too large, or a constant is not constant.</exception>
    public Symbols(EpidemicModel model)
    {
        Limits.Require(model.Equations.Count, Limits.States, "states");
        Limits.Require(model.BrownianMotions.Count + model.Jumps.Count + model.Marks.Count, Limits.Drivers, "noises, jumps and marks");
        Limits.Require(model.Events.Count, Limits.Events, "events");
        Time = model.Equations.Count;
        Variables = [.. model.States, "t", .. model.Marks.Select(mark => mark.Name)];
        for (var i = 0; i < Variables.Length; i++)
            variables.TryAdd(Variables[i], i);
        foreach (var definition in DefinitionsOf(model))
        {
            definitions[definition.Name] = definition.Value;
            variables.Remove(definition.Name);
        }

        var visited = new Dictionary<string, bool>();
        foreach (var name in definitions.Keys)
            Classify(name, visited, 0);
        foreach (var (owner, formula) in model.Uses().Concat(model.Observed()))
            Inline(formula, owner);
        foreach (var (owner, formula) in model.Constants().Where(use => !IsConstant(use.Formula)))
            throw new EpiException(
                Codes.NotConstant,
                $"{owner} must be a constant, but {formula} depends on a state, a mark or the time",
                subject: owner
            );
    }

    public ImmutableArray<string> Variables { get; }

    /// <summary>The number of the time variable, which is also the number of states.</summary>
    public int Time { get; }

    /// <summary>The definitions that depend on no variable, each after those that it uses.</summary>
    public IReadOnlyList<string> Constants => constants;

    /// <summary>The model's definitions, and each start under its name.</summary>
    public static IEnumerable<Definition> DefinitionsOf(EpidemicModel model) =>
        model.Definitions.Concat(model.Equations.Select(equation => new Definition(Equation.StartName(equation.State), equation.Start)));

    public static double? BuiltIn(string name) =>
        name switch
        {
            "pi" or "π" => Math.PI,
            "e" => Math.E,
            _ => null,
        };

    public bool IsVariable(string name, out int index) => variables.TryGetValue(name, out index);

    public bool IsDefined(string name) => definitions.ContainsKey(name);

    /// <summary>A definition that depends on a variable, written in variables and constants alone.</summary>
    public Expr? Varying(string name) => varying.GetValueOrDefault(name);

    public bool IsConstant(Expr formula) =>
        !formula
            .Nodes(insideQueries: false)
            .Any(node => node is Name name && (variables.ContainsKey(name.Text) || varying.ContainsKey(name.Text)));

    /// <summary>Whether the name is R0 or exponent, and the model has no such name of its own.</summary>
    public bool IsSupplied(string name) => name is BoundModel.R0 or BoundModel.Exponent && !IsDefined(name) && !variables.ContainsKey(name);

    /// <summary>
    /// The queries and the supplied names in a formula, directly or through definitions: all that takes an analysis of the model to
    /// evaluate. A sweep asks this of the same formulas at every point.
    /// </summary>
    public IReadOnlyList<Expr> Questions(Expr formula) =>
        questions.GetValue(formula, key =>
            [.. NodesOf(key).Where(node => node is Query and not Query.OfPath || (node is Name name && IsSupplied(name.Text))).Distinct()]
        );

    /// <summary>What a formula asks of one path, directly or through definitions.</summary>
    public IReadOnlyList<Query.OfPath> OfPaths(Expr formula) => [.. NodesOf(formula).OfType<Query.OfPath>().Distinct()];

    /// <summary>The nodes of a formula, and then those of each definition that it uses, directly or not.</summary>
    public IEnumerable<Expr> NodesOf(Expr formula) =>
        Dependencies([formula]).Where(IsDefined).Select(name => definitions[name]).Prepend(formula).SelectMany(each => each.Nodes());

    /// <summary>Whether it is a probability or an expectation over paths.</summary>
    public bool IsOverPaths(Query.Statistic statistic) =>
        statistic.Measure == Measure.Probability || (statistic.Measure == Measure.Expected && OfPaths(statistic.Arguments[0]).Count > 0);

    /// <summary>The formula in variables and constants alone.</summary>
    public Expr Inline(Expr formula, string owner = "a formula")
    {
        foreach (var part in formula.Nodes(insideQueries: false).OfType<Query>().SelectMany(query => query.Parts))
            Inline(part, owner);
        var inlined = formula.Substitute(Varying);
        Limits.Require(inlined.Size, Limits.ExpressionSize, $"the size of {owner} with its definitions written out", subject: owner);
        Limits.Require(inlined.Depth, Limits.ExpressionDepth, $"the depth of {owner} with its definitions written out", subject: owner);
        Limits.Require(
            inlined.AggregateDepth(),
            Limits.Aggregates,
            $"the nesting of avg, min, max, all and any in {owner}",
            "give the inner one a name",
            owner
        );
        return inlined;
    }

    /// <summary>The names that the formulas use, directly or through definitions.</summary>
    public HashSet<string> Dependencies(IEnumerable<Expr> formulas)
    {
        var found = new HashSet<string>();
        var pending = new Stack<Expr>(formulas);
        while (pending.TryPop(out var formula))
        {
            foreach (var name in formula.Names().Where(found.Add).Where(definitions.ContainsKey))
                pending.Push(definitions[name]);
        }

        return found;
    }

    private void Classify(string name, Dictionary<string, bool> finished, int depth)
    {
        if (!definitions.TryGetValue(name, out var value) || finished.GetValueOrDefault(name))
            return;
        if (!finished.TryAdd(name, false))
            throw new EpiException(Codes.Circular, $"{name} is defined in terms of itself", subject: name);
        Limits.Require(depth, Limits.ExpressionDepth, $"the length of the chain of definitions at {name}", subject: name);
        foreach (var used in value.Names())
            Classify(used, finished, depth + 1);
        var inlined = Inline(value, name);
        if (IsConstant(value))
            constants.Add(name);
        else
            varying[name] = inlined;
        finished[name] = true;
    }
}
