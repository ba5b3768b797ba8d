using Epi.Model;

namespace Epi.Language;

/// <summary>Where a file's stated infections and counters contradict its equations.</summary>
internal static class StructureChecks
{
    public static IEnumerable<Diagnostic> Errors(BoundModel bound)
    {
        var model = bound.Model;
        if (model.Counters.Count + model.NewInfections.Count + model.Transitions.Count == 0)
            return [];
        var dynamics = Dynamics.Of(bound).Checked();
        return Counters(dynamics).Concat(Infections(dynamics)).Concat(Moved(model));
    }

    private static IEnumerable<Diagnostic> Counters(Dynamics dynamics)
    {
        var model = dynamics.Model.Model;
        foreach (var counter in model.Counters)
        {
            if (model.Infected.Contains(counter))
                yield return Error("counter", $"{counter} cannot be both infected and a counter");
            if (model.Transitions.FirstOrDefault(transition => transition.Change(counter) < 0) is { } taking)
                yield return Error(taking.Arrow, $"{counter} is a counter, so nobody can leave it");
        }
    }

    private static IEnumerable<Diagnostic> Infections(Dynamics dynamics)
    {
        var (bound, model) = (dynamics.Model, dynamics.Model.Model);

        // Without a disease-free state there are no carriers to hold the infections against.
        var carriers = model.Infected.Count == 0 ? null : Infection.Carriers(dynamics);
        bool IsCarrier(string state) => carriers?.Contains(bound.Symbols.Variables.IndexOf(state)) ?? true;
        const string Declare = "name the states that it fills on the line infected = ...";
        foreach (var transition in model.Transitions.Where(transition => transition.IsInfection))
        {
            if (!transition.States.Any(state => transition.Change(state) > 0 && IsCarrier(state)))
                yield return Error(transition.Arrow, $"the infection {transition.Arrow} adds to no infected state", Declare);
        }

        foreach (var (state, formula) in model.NewInfections)
        {
            var subject = EpidemicModel.InfectionName(state);
            var drift = dynamics.Drift[bound.Symbols.Variables.IndexOf(state)];
            var stated = bound.Expand(formula);

            // A gain in proportion to the state itself may hide in a net rate.
            var foreign = stated.Where(monomial =>
                drift.CoefficientOf(monomial).IsZero && !monomial.Equals(Monomial.Of(bound.Symbols.Variables.IndexOf(state)))
            );
            if (model.MovesByTransitions(state))
                yield return Error(subject, $"{state} has no equation", "write infection before the transitions that infect");
            else if (!IsCarrier(state))
                yield return Error(subject, $"{state} is not infected, so it has no new infections", Declare);
            else if (!foreign.IsZero)
                yield return Error(subject, $"the equation for d{state} has no term like {foreign.ToFormula(bound.Symbols)}");
        }
    }

    private static IEnumerable<Diagnostic> Moved(EpidemicModel model) =>
        from equation in model.Equations
        where equation.IsEnvironment && model.MovesByTransitions(equation.State)
        select Error("environment", $"{equation.State} is no population, so it cannot take part in a transition", "give it an equation");

    private static Diagnostic Error(string subject, string message, string? suggestion = null) =>
        new(Codes.BadValue, message, suggestion) { Subject = subject };
}
