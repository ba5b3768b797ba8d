using Epi.Model;

namespace Epi.Language;

/// <summary>What is wrong, or probably a slip, in a model whose statements could all be read.</summary>
internal static class ModelChecks
{
    /// <summary>Names used where they have no value.</summary>
    public static IEnumerable<Diagnostic> Errors(EpidemicModel model, Symbols symbols)
    {
        foreach (
            var (owner, formula) in model
                .Equations.SelectMany(equation =>
                    equation
                        .Noise.Concat(equation.Pulses)
                        .Select(term => term.Coefficient)
                        .Append(equation.Drift)
                        .Select(part => (Owner: "d" + equation.State, part))
                )
                .Concat(model.Rates())
        )
        {
            if (
                symbols.Dependencies([formula]).FirstOrDefault(name => symbols.IsVariable(name, out var index) && index > symbols.Time) is
                { } mark
            )
                yield return new(Codes.NotConstant, $"{owner} uses the mark {mark} outside a jump term") { Subject = owner };
        }

        foreach (var (owner, formula) in (model with { Claims = [] }).Uses())
        {
            if (symbols.Questions(formula) is [var asked, ..])
                yield return new(
                    Codes.UnknownName,
                    $"{owner} uses {asked}, which is built in only for claims",
                    asked is Name ? $"define {asked} in the file" : null
                )
                {
                    Subject = owner,
                };
        }

        foreach (var claim in model.Claims)
        {
            foreach (var fault in claim.Formulas.SelectMany(formula => InClaim(formula, symbols)).Take(1))
                yield return fault with
                {
                    Subject = claim.Label,
                };
        }
    }

    private static IEnumerable<Diagnostic> InClaim(Expr formula, Symbols symbols)
    {
        var queries = symbols.Questions(formula).OfType<Query>().ToList();
        foreach (var varying in queries.SelectMany(query => query.Constants).Prepend(formula).Where(each => !symbols.IsConstant(each)))
            yield return new(
                Codes.NotConstant,
                $"{varying} depends on the states or the time",
                "say when: always ..., mean(...), limit(...) or endemic(...); a start is written S(0)"
            );
        foreach (var name in queries.OfType<Query.Fate>().SelectMany(fate => fate.States))
        {
            if (!symbols.IsVariable(name, out var index) || index >= symbols.Time)
                yield return new(Codes.UnknownName, $"{name} is not a state", "for a formula, use limit(x) = 0 or mean(x) > 0");
        }

        foreach (
            var query in queries.Where(query =>
                query is not Query.Always && !(query is Query.Statistic statistic && symbols.IsOverPaths(statistic))
            )
        )
        {
            var isOverMarks = query is Query.Statistic { Measure: Measure.Expected };
            var names = query.Parts.SelectMany(part => symbols.Inline(part).Nodes(insideQueries: false)).OfType<Name>();
            if (
                names.FirstOrDefault(name => symbols.IsVariable(name.Text, out var index) && index > symbols.Time != isOverMarks) is
                { } stray
            )
                yield return isOverMarks
                    ? new(
                        Codes.NotConstant,
                        $"{query} is over the marks of a jump, and {stray} is none",
                        "for a time mean, write mean(...)"
                    )
                    : new(Codes.NotConstant, $"{query} uses the mark {stray}", "for a mean over marks, write expected(...)");
        }
    }

    public static IEnumerable<Diagnostic> Warnings(Dynamics dynamics)
    {
        var (model, symbols) = (dynamics.Model.Model, dynamics.Model.Symbols);
        var used = symbols.Dependencies(
            model
                .Uses()
                .Concat(model.Observed())
                .Select(use => use.Formula)
                .Concat(model.Unknowns.SelectMany(each => each.Prior.Arguments))
                .Concat(model.Outputs.Concat(model.Outcomes).Select(name => new Name(name)))
        );
        used.UnionWith(model.Equations.SelectMany(equation => equation.Jumps).Select(term => term.Driver));
        foreach (
            var name in model
                .Definitions.Select(definition => definition.Name)
                .Concat(model.Jumps.Select(jump => jump.Name))
                .Concat(model.Marks.Select(mark => mark.Name))
                .Where(name => !used.Contains(name))
        )
            yield return new(Codes.Unused, $"{name} is never used") { Subject = name };
        var rates = model
            .Equations.Where(equation => !equation.IsEnvironment)
            .SelectMany(equation => symbols.Inline(equation.Drift).Names())
            .ToHashSet();
        foreach (
            var (name, value) in model.Definitions.Where(definition =>
                rates.Contains(definition.Name) && !definition.Value.Names().Any() && dynamics.Model.Constant(definition.Name).Least < 0
            )
        )
            yield return new(Codes.NegativeRate, $"{name} = {value} is negative, and stands in the drift of a population")
            {
                Subject = name,
            };
        foreach (var transition in model.Transitions.Where(transition => IsAlwaysNegative(dynamics, transition.Rate)))
            yield return new(
                Codes.NegativeRate,
                $"the rate of {transition.Arrow} is negative",
                "the arrow gives the direction, so leave out the minus"
            )
            {
                Subject = transition.Arrow,
            };
        if (model.Infected.Count > 0 && Infection.Carriers(dynamics) is null)
            yield return new(
                Codes.NoDiseaseFreeState,
                "there is no disease-free state: infection arrives even when nobody is infected",
                "look for a term that lacks its factor " + model.Infected[^1]
            )
            {
                Subject = "infected",
            };
        foreach (var warning in ConstantsAsRates(model, symbols).Concat(Boundary.Leaks(dynamics)))
            yield return warning;
    }

    /// <summary>An e or a π that has no value in the file is the number, which an equation has little use for but in a power or a wave.</summary>
    private static IEnumerable<Diagnostic> ConstantsAsRates(EpidemicModel model, Symbols symbols)
    {
        var definitions = model.Definitions.ToDictionary(definition => definition.Name, definition => definition.Value);
        var pending = new Stack<(string Owner, Expr Formula)>((model with { Claims = [] }).Uses().Reverse());
        var seen = new HashSet<string>();
        while (pending.TryPop(out var use))
        {
            foreach (var name in OutsideFunctions(use.Formula).Where(seen.Add))
            {
                if (definitions.TryGetValue(name, out var value))
                    pending.Push((name, value));
                else if (!symbols.IsVariable(name, out _) && Symbols.BuiltIn(name) is { } number)
                    yield return new(
                        Codes.ConstantAsRate,
                        $"{name} has no value, so in {use.Owner} it is the number {Numbers.Short(number)}",
                        name == "e"
                            ? "give it a value if it is a parameter; a power of it is e^(...)"
                            : "give it a value if it is a parameter"
                    )
                    {
                        Subject = use.Owner,
                    };
            }
        }
    }

    /// <summary>The names that stand neither in a wave, a root or a logarithm, nor as the base of a power of e.</summary>
    private static IEnumerable<string> OutsideFunctions(Expr formula) =>
        formula switch
        {
            Name name => [name.Text],
            Unary { Op: UnaryOp.Sin or UnaryOp.Cos or UnaryOp.Tan or UnaryOp.Sqrt or UnaryOp.Ln } => [],
            Unary unary => OutsideFunctions(unary.Operand),
            Binary { Op: BinaryOp.Power, Left: Name { Text: "e" } } power => OutsideFunctions(power.Right),
            Binary binary => [.. OutsideFunctions(binary.Left), .. OutsideFunctions(binary.Right)],
            RegimeList list => list.Items.SelectMany(OutsideFunctions),
            _ => [],
        };

    private static bool IsAlwaysNegative(Dynamics dynamics, Expr rate) =>
        dynamics.Model.Expand(rate) is { IsZero: false } expanded
        && expanded.Terms.All(term => term.Coefficient.Greatest <= 0 && dynamics.IsNonNegative(term.Monomial));
}
