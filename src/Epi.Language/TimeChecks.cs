using Epi.Model;

namespace Epi.Language;

/// <summary>Where delays, histories, schedules, correlations and rates that vary are used beyond their meaning.</summary>
internal static class TimeChecks
{
    public static IEnumerable<Diagnostic> Errors(EpidemicModel model, Symbols symbols) =>
        Constants(model, symbols).Concat(Histories(model, symbols)).Concat(Claims(model, symbols)).Concat(Correlations(model));

    /// <summary>A population whose history is negative or has no value, at times spread over the longest delay.</summary>
    public static IEnumerable<Diagnostic> Errors(Dynamics dynamics)
    {
        const int Looks = 64;
        var model = dynamics.Model;
        foreach (var past in dynamics.Lags.GroupBy(past => past.LaggedState()))
        {
            var equation = model.Model.Equations[past.Key];
            var times = Enumerable.Range(1, equation.History is null ? 0 : Looks).Select(k => -past.Max(each => each.Lag) * k / Looks);
            double At(double time) => model.Evaluate(equation.History!, model.Model.StartRegime, [.. model.Start, time]);
            var name = Equation.HistoryName(equation.State);
            foreach (var time in times.Where(time => !double.IsFinite(At(time)) || (At(time) < 0 && !equation.IsEnvironment)).Take(1))
                yield return new(
                    Codes.BadValue,
                    $"{name} is {Numbers.Short(At(time))} at t = {Numbers.Short(time)}",
                    "it must be finite, and not negative for a population"
                )
                {
                    Subject = name,
                };
        }
    }

    private static IEnumerable<Diagnostic> Constants(EpidemicModel model, Symbols symbols) =>
        from use in model
            .Uses()
            .Concat(model.Observed())
            .Concat(model.Definitions.Select(definition => (Owner: definition.Name, Formula: definition.Value)))
        from node in use.Formula.Nodes()
        from part in node is Delayed delayed ? [delayed.Lag] : (node as Schedule)?.Constants ?? []
        where part is not Number && (!symbols.IsConstant(part) || symbols.Questions(part).Count > 0)
        select new Diagnostic(
            Codes.NotConstant,
            $"{(node is Delayed ? "a delay" : "each time and value of a schedule")} must be a constant, but {part} is not"
        )
        {
            Subject = use.Owner,
        };

    private static IEnumerable<Diagnostic> Histories(EpidemicModel model, Symbols symbols) =>
        from history in model.Histories()
        from name in symbols.Inline(history.Formula).Names()
        where symbols.IsVariable(name, out var index) && index != symbols.Time
        select new Diagnostic(Codes.NotConstant, $"{history.Owner} may depend on the time alone, and not on {name}")
        {
            Subject = history.Owner,
        };

    private static IEnumerable<Diagnostic> Claims(EpidemicModel model, Symbols symbols)
    {
        foreach (var claim in model.Claims.Where(claim => claim.Formulas.SelectMany(symbols.NodesOf).Any(node => node is Delayed)))
            yield return new(Codes.Unsupported, "a claim cannot speak of a state's past", "state it for the present values")
            {
                Subject = claim.Label,
            };
        if (model.Generator.SelectMany(row => row).All(symbols.IsConstant))
            yield break;
        foreach (
            var (owner, _) in model
                .Uses()
                .Where(use =>
                    symbols
                        .NodesOf(use.Formula)
                        .Any(node => node is Unary { Op: UnaryOp.Avg } or Query.Statistic { Measure: Measure.TopEigenvalue })
                )
        )
            yield return new(Codes.NotConstant, $"{owner} averages over the regimes, which needs a generator that is constant")
            {
                Subject = owner,
            };
    }

    private static IEnumerable<Diagnostic> Correlations(EpidemicModel model)
    {
        var motions = model.BrownianMotions.ToHashSet();
        return from correlation in model.Correlations
               from motion in new[] { correlation.First, correlation.Second }
               where !motions.Contains(motion)
               select new Diagnostic(Codes.UnknownName, $"d{motion} stands in no equation") { Subject = correlation.Name };
    }
}
