using Epi.Model;

namespace Epi.Solvers;

/// <summary>The Euler–Maruyama and Milstein steps, as the papers use them.</summary>
internal static class TaylorSchemes
{
    public static ImmutableArray<Value> Euler(Dynamics dynamics, StepInput input) => Step(dynamics, input, secondOrder: false);

    public static ImmutableArray<Value> Milstein(Dynamics dynamics, StepInput input) => Step(dynamics, input, secondOrder: true);

    /// <summary>
    /// Each nonlinear flow is worked out once, then taken from one compartment and given to the other. Linear terms are cheaper
    /// state by state.
    /// </summary>
    private static ImmutableArray<Value> Step(Dynamics dynamics, StepInput input, bool secondOrder)
    {
        // The weights of the terms become variables too, so that drift and noise share their factors.
        var values = input.Variables.ToList();
        Polynomial Weight(Value value)
        {
            values.Add(value);
            return Polynomial.Variable(values.Count - 1);
        }

        var amounts = new Amounts<(int? From, int To, double Yield)>();
        void Add(Flow flow, Polynomial amount)
        {
            amounts.Add((flow.From, flow.To, flow.Yield), amount);
            foreach (var (state, share) in flow.Riders)
                amounts.Add((null, state, 1), amount * share);
        }

        var length = Weight(input.Length);
        var linear = dynamics
            .Drift.Select(drift => drift.Where(monomial => monomial.Factors is [] or [{ Atom.Argument: null, Power: 1 }]))
            .ToList();
        foreach (var flow in Flow.Inferred(dynamics, [.. dynamics.Drift.Select((drift, state) => drift - linear[state])], isNoise: false))
            Add(flow, flow.Rate * length);
        for (var j = 0; j < dynamics.Noise.Length; j++)
        {
            var flows = Flow.OfNoise(dynamics, j).ToList();
            var increment = Weight(input.Increment(j));
            flows.ForEach(flow => Add(flow, flow.Rate * increment));
            for (var k = 0; secondOrder && k < dynamics.Noise.Length; k++)
            {
                var slopes = flows
                    .Select(flow => (Flow: flow, Slope: ((Polynomial)flow.Rate).Along(dynamics.Noise[k])))
                    .Where(entry => !entry.Slope.IsZero)
                    .ToList();
                if (slopes.Count == 0)
                    continue;
                var square = Weight((input.Normals[j] * input.Normals[k] - (j == k ? 1 : 0)) * input.Length);
                slopes.ForEach(entry => Add(entry.Flow, 0.5 * entry.Slope * square));
            }
        }

        var next = input.Variables.ToBuilder();
        var writer = new PolynomialWriter(input.Tape, values);
        foreach (var state in dynamics.Moving)
            next[state] += writer.Write(linear[state]) * input.Length;
        foreach (var ((from, to, yield), formula) in amounts.Sums)
        {
            var amount = writer.Write(formula);
            next[to] += amount * yield;
            if (from is { } donor)
                next[donor] -= amount;
        }

        return next.ToImmutable();
    }
}
