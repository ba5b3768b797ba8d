using Epi.Model;
using Epi.Solvers;

namespace Epi.Inference;

/// <summary>
/// A model in which each unknown is a state that never moves. One compilation then serves every value, and each particle can have
/// values of its own. Where an unknown sets the shape of a step, as a delay does, there is no such model.
/// </summary>
internal sealed class Lifted
{
    private readonly Simulator simulator;
    private readonly ObservationKernel observations;

    /// <summary>The states whose starts depend on an unknown, each with its formula.</summary>
    private readonly List<(int State, Expr Start)> starts;

    private Lifted(Simulator simulator, int unknowns, List<(int, Expr)> starts)
    {
        this.simulator = simulator;
        this.starts = starts;
        observations = new(simulator.Dynamics.Model);
        FirstState = simulator.Dynamics.States - unknowns;
        var used = simulator.Dynamics.Model.Symbols.Dependencies(this.starts.Select(each => each.Start));
        SetsStart = [.. Enumerable.Range(0, unknowns).Select(k => used.Contains(NameOf(k)))];
    }

    /// <summary>The state of the first unknown. The others follow.</summary>
    public int FirstState { get; }

    /// <summary>For each unknown, whether a start depends on it.</summary>
    public ImmutableArray<bool> SetsStart { get; }

    /// <summary>Null where the unknowns cannot be states.</summary>
    /// <param name="reference">The model at ordinary values of its unknowns.</param>
    /// <param name="settings">The unknowns.</param>
    /// <param name="scheme">The scheme.</param>
    /// <param name="dt">The step.</param>
    public static Lifted? Of(BoundModel reference, IReadOnlyList<Setting> settings, Scheme scheme, double dt)
    {
        try
        {
            var model = Rewritten(reference, settings, scheme);
            var symbols = new Symbols(model);
            var first = reference.Start.Length;
            bool IsUnknown(Expr formula) =>
                symbols
                    .Dependencies([formula])
                    .Any(name => symbols.IsVariable(name, out var index) && index >= first && index < symbols.Time);
            model = model.Map(formula => WithPlainSchedules(formula, IsUnknown));
            symbols = new(model);
            List<(int, Expr)> starts =
            [
                .. reference
                    .Model.States.Select((state, k) => (k, Start: (Expr)new Name(StartOf(state))))
                    .Where(each => IsUnknown(each.Start)),
            ];
            if (ShapesTheStep(model, symbols, scheme, IsUnknown))
                return null;
            var dynamics = Dynamics.Closed(new(model, symbols));

            // The past before 0, and the edges that the positive scheme keeps, are worked out once.
            var isFixed =
                (starts.Count > 0 && dynamics.Lags.Any())
                || (scheme == Scheme.Positive && !dynamics.Noise.All(field => field.All(part => OnlyScales(part, first, symbols.Time))));
            return isFixed ? null : new(new(dynamics, scheme, dt), settings.Count, starts);
        }
        catch (EpiException)
        {
            // An unknown stands where only a constant may, or the transitions hold only at the reference values.
            return null;
        }
    }

    /// <summary>Null if a start is negative or has no value.</summary>
    public Candidate? At(ReadOnlySpan<double> values)
    {
        var dynamics = simulator.Dynamics;
        var model = dynamics.Model;
        double[] states = [.. model.Start.AsSpan(0, FirstState), .. values];
        var point = starts.Count == 0 ? [] : model.Point(states);
        foreach (var (state, start) in starts)
        {
            states[state] = model.Evaluate(start, model.Model.StartRegime, point);
            if (simulator.Chain is not null && model.IsPopulation(state) && states[state] >= 0)
                states[state] = Math.Round(states[state]);
        }

        var all = dynamics.Point(states);
        for (var variable = 0; variable < all.Length; variable++)
        {
            if (!double.IsFinite(all[variable]) || (all[variable] < 0 && dynamics.IsPopulation(variable)))
                return null;
        }

        return new(simulator, observations, all);
    }

    private static string NameOf(int unknown) => Invariant($"unknown {unknown}");

    private static string StartOf(string state) => "start " + state;

    private static EpidemicModel Rewritten(BoundModel reference, IReadOnlyList<Setting> settings, Scheme scheme)
    {
        var model = reference.Model with { Claims = [], Outputs = [], Outcomes = [], Unknowns = [] };

        // With p a state, (1 − p)·b·S·I would be read as a gain and a loss. So the transitions are inferred while it is a number.
        if (scheme.CountsIndividuals() && Reactions.AccountOf(Dynamics.Of(reference)) is var account)
            model = model with { Transitions = [.. account.Stated, .. account.Inferred] };
        model = Setting.ApplyAll(model, settings, settings.Select(Expr (_, k) => new Name(NameOf(k))));

        // A start must be a constant, so its formula moves to a definition, and the filter works it out.
        var moved = model.States.ToDictionary(Equation.StartName, Expr (state) => new Name(StartOf(state)));
        Expr Renamed(Expr node) => node is Name name ? moved.GetValueOrDefault(name.Text, name) : node.MapChildren(Renamed);
        var unknowns = settings.Select((setting, k) => new Equation(NameOf(k), setting.Current(reference)[0], 0) { IsEnvironment = true });
        model = (
            model with
            {
                Definitions = [.. model.Definitions, .. model.Equations.Select(each => new Definition(StartOf(each.State), each.Start))],
                Equations = [.. model.Equations.Select((each, state) => each with { Start = reference.Start[state] }), .. unknowns],
            }
        ).Map(Renamed);

        // What only claims use may be no function of states.
        var used = new Symbols(model).Dependencies(model.Uses().Concat(model.Observed()).Select(use => use.Formula).Concat(moved.Values));
        return model with { Definitions = [.. model.Definitions.Where(each => used.Contains(each.Name))] };
    }

    /// <summary>A schedule is linear in its values, so one with unknown values is a sum of those times schedules of 0 and 1.</summary>
    private static Expr WithPlainSchedules(Expr formula, Func<Expr, bool> isUnknown)
    {
        if (formula is not Schedule schedule || !schedule.Values.Any(isUnknown))
            return formula.MapChildren(child => WithPlainSchedules(child, isUnknown));
        Expr With(Func<Expr, Expr> map) => new Schedule(schedule.IsLinear, schedule.Times, [.. schedule.Values.Select(map)], schedule.Time);
        var parts = schedule.Values.Where(isUnknown).Distinct().Select(unknown => unknown * With(value => value == unknown ? 1 : 0));
        return Fold.Sum(parts.Append(With(value => isUnknown(value) ? 0 : value)));
    }

    /// <summary>Whether an unknown decides where steps end, what is remembered, or how a term is solved or drawn.</summary>
    private static bool ShapesTheStep(EpidemicModel model, Symbols symbols, Scheme scheme, Func<Expr, bool> isUnknown)
    {
        bool IsTimed(Expr formula) => symbols.Dependencies([formula]).Contains("t");
        bool Shapes(Expr node) =>
            node switch
            {
                Delayed or Schedule or Unary { IsAggregate: true } => isUnknown(node),
                Binary { IsComparison: true }
                or Binary { Op: BinaryOp.Mod }
                or Unary { Op: UnaryOp.Floor or UnaryOp.Ceil or UnaryOp.Round or UnaryOp.Sign } => isUnknown(node) && IsTimed(node),
                Binary { Op: BinaryOp.Power } power => scheme == Scheme.Positive
                    && isUnknown(power.Right)
                    && symbols.Inline(power.Left).Names().Intersect(model.States).Any(name => !isUnknown(new Name(name))),
                _ => false,
            };
        var drawn = scheme.CountsIndividuals() ? model.Equations.Where(each => !each.IsEnvironment).SelectMany(each => each.Pulses) : [];
        return model.Uses().Concat(model.Observed()).SelectMany(use => symbols.NodesOf(use.Formula)).Any(Shapes)
            || model.Histories().Any(history => isUnknown(history.Formula))
            || drawn.Any(pulse => isUnknown(pulse.Coefficient));
    }

    /// <summary>Whether the unknowns, which are the variables in a range, are no more than a factor of the whole.</summary>
    private static bool OnlyScales(Polynomial size, int first, int end)
    {
        bool IsUnknown(int variable) => variable >= first && variable < end;
        var factors = size.Terms.Select(term => term.Monomial.Where(factor => factor.Atom.DependsOn(IsUnknown))).Distinct().ToList();
        return factors.Count <= 1 && !factors.Exists(factor => factor.DependsOn(variable => variable < first));
    }
}
