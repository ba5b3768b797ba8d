using Epi.Model;

namespace Epi.Language;

/// <summary>Where outputs, observations, outcomes and what they ask of a path are used beyond their meaning.</summary>
internal static class PathChecks
{
    public static IEnumerable<Diagnostic> Errors(EpidemicModel model, Symbols symbols)
    {
        IEnumerable<Diagnostic> Named(string owner, Diagnostic? fault) => fault is null ? [] : [fault with { Subject = owner }];
        var statistics = model.Claims.SelectMany(
            claim => claim.Formulas.SelectMany(symbols.Questions).OfType<Query.Statistic>(),
            (claim, each) => (claim.Label, Statistic: each)
        );
        return
        [
            .. model.Uses().SelectMany(use => Named(use.Owner, Stray(use.Formula, model, symbols))),
            .. model.Outputs.SelectMany(name => Named(name, InOutput(new Name(name), symbols))),
            .. model.Observed().SelectMany(use => Named(use.Owner, InOutput(use.Formula, symbols))),
            .. model
                .Observations.GroupBy(each => each.Column, StringComparer.OrdinalIgnoreCase)
                .Where(like => like.Count() > 1)
                .SelectMany(like => Named(like.Last().Owner, new(Codes.Duplicate, $"{like.Key} is observed twice"))),
            .. model.Outcomes.SelectMany(name => Named(name, InOutcome(new Name(name), symbols))),
            .. statistics
                .Where(each => symbols.IsOverPaths(each.Statistic))
                .SelectMany(each => Named(each.Label, InOutcome(each.Statistic.Arguments[0], symbols))),
        ];
    }

    /// <summary>What is asked of one path, outside a probability or an expectation.</summary>
    private static Diagnostic? Stray(Expr formula, EpidemicModel model, Symbols symbols)
    {
        var seen = new HashSet<string>();
        Expr? Within(Expr part) =>
            part.Nodes(insideQueries: false)
                .Select(node =>
                    node switch
                    {
                        Query.OfPath => node,
                        Query.Statistic statistic when symbols.IsOverPaths(statistic) => null,
                        Query query => query.Parts.Select(Within).FirstOrDefault(found => found is not null),
                        Name name when symbols.IsDefined(name.Text) && symbols.OfPaths(name).Count > 0 && seen.Add(name.Text) => Within(
                            model.Definitions.First(each => each.Name == name.Text).Value
                        ),
                        _ => null,
                    }
                )
                .FirstOrDefault(found => found is not null);
        return symbols.OfPaths(formula).Count > 0 && Within(formula) is { } stray
            ? new(
                Codes.NotConstant,
                $"{stray} differs from path to path",
                "it belongs in an outcome, or in a claim inside probability(...) or expected(...)"
            )
            : null;
    }

    private static Diagnostic? InOutput(Expr output, Symbols symbols) =>
        symbols.OfPaths(output).FirstOrDefault(each => each.Measure != PathMeasure.Change) is { } whole
            ? new(Codes.NotConstant, $"{whole} is known only at the end of a path", "make it an outcome")
            : InEither(output, symbols);

    private static Diagnostic? InOutcome(Expr outcome, Symbols symbols) =>
        symbols.OfPaths(outcome).FirstOrDefault(each => each.Measure == PathMeasure.Change) is { } change
            ? new(Codes.NotConstant, $"{change} has a value at each output time", "make it an output")
        : !symbols.IsConstant(outcome)
            ? new(
                Codes.NotConstant,
                $"{outcome} depends on the states or the time",
                "say when: final(...), highest(...), first(...) or value_at(50, ...)"
            )
        : symbols.OfPaths(outcome).SelectMany(each => each.Constants).FirstOrDefault(time => !symbols.IsConstant(time)) is { } time
            ? new(Codes.NotConstant, $"the time {time} must be a constant")
        : InEither(outcome, symbols);

    private static Diagnostic? InEither(Expr formula, Symbols symbols)
    {
        var names = symbols.Dependencies([formula]);
        var inner = symbols.OfPaths(formula).SelectMany(each => each.Parts).SelectMany(symbols.OfPaths);
        var marks = names.Where(name => symbols.IsVariable(name, out var index) && index > symbols.Time).Select(name => new Name(name));
        var foreign = symbols.Questions(formula).Concat(inner).Concat(marks).Concat(symbols.NodesOf(formula).OfType<Delayed>());
        return foreign.FirstOrDefault() is { } found
            ? new(Codes.Unsupported, $"{found} cannot stand there: what is asked of a path is a formula in its present states")
            : null;
    }
}
