using Epi.Model;

namespace Epi.Language;

/// <summary>What is wrong, or probably a slip, in a model whose statements could all be read.</summary>
internal static class ModelChecks
{
    /// <summary>Names used where they have no value.</summary>
    public static IEnumerable<Diagnostic> Errors(EpidemicModel model, Symbols symbols)
    {
        foreach (
            var (owner, formula) in model.Equations.SelectMany(equation =>
                equation.Noise.Select(term => term.Coefficient).Append(equation.Drift).Select(part => ("d" + equation.State, part))
            )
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
            if (
                symbols
                    .Dependencies([formula])
                    .FirstOrDefault(name =>
                        name is BoundModel.R0 or BoundModel.Exponent && !symbols.IsDefined(name) && !symbols.IsVariable(name, out _)
                    ) is
                { } name
            )
                yield return new(Codes.UnknownName, $"{owner} uses {name}, which is built in only for claims", $"define {name} in the file")
                {
                    Subject = owner,
                };
        }

        foreach (var claim in model.Claims)
        {
            if (
                claim.Formulas.SkipLast(claim.Kind == ClaimKind.Always ? 1 : 0).FirstOrDefault(formula => !symbols.IsConstant(formula)) is
                { } formula
            )
                yield return new(
                    Codes.NotConstant,
                    $"{formula} depends on the states or the time",
                    "only the conclusion of an `always` claim may; a start is written S(0)"
                )
                {
                    Subject = claim.Label,
                };
        }
    }

    public static IEnumerable<Diagnostic> Warnings(Dynamics dynamics)
    {
        var (model, symbols) = (dynamics.Model.Model, dynamics.Model.Symbols);
        var used = symbols.Dependencies(model.Uses().Select(use => use.Formula));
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
        foreach (var warning in Boundary.Leaks(dynamics))
            yield return warning;
    }

    private static bool IsAlwaysNegative(Dynamics dynamics, Expr rate) =>
        dynamics.Model.Expand(rate) is { IsZero: false } expanded
        && expanded.Terms.All(term => term.Coefficient.Greatest <= 0 && dynamics.IsNonNegative(term.Monomial));
}
