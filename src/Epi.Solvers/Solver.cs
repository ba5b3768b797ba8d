using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Epi.Model;

namespace Epi.Solvers;

/// <summary>One step of one path, as a pure function. Ensembles run the same definition, compiled.</summary>
public static class Solver
{
    private static readonly ConditionalWeakTable<EpidemicModel, Prepared> Cache = [];

    /// <summary>The model's own start.</summary>
    public static ModelState Start(EpidemicModel model) => new(Prepare(model).Dynamics.Model.Start, model.StartRegime);

    /// <summary>The state a time <paramref name="dt"/> later, if no switch, jump or event falls within the step.</summary>
    /// <param name="model">The model.</param>
    /// <param name="state">The state before the step.</param>
    /// <param name="dt">The length of the step.</param>
    /// <param name="noise">The increment ΔB, of variance dt, of each of <see cref="EpidemicModel.BrownianMotions"/>. They are independent: the step brings in the model's correlations.</param>
    /// <param name="scheme">The scheme.</param>
    /// <exception cref="EpiException">An argument does not fit the model, or the model has delays.</exception>
    public static ModelState Step(
        EpidemicModel model,
        ModelState state,
        double dt,
        ReadOnlySpan<double> noise,
        Scheme scheme = Scheme.Positive
    )
    {
        ArgumentNullException.ThrowIfNull(state);
        var (dynamics, tapes) = Prepare(model);
        RunPlan.RequirePositive(dt, "dt");
        if (state.Values.Count != dynamics.States || noise.Length != dynamics.Noise.Length || (uint)state.Regime >= dynamics.Model.Regimes)
        {
            throw new EpiException(
                Codes.Setting,
                $"the step was given {state.Values.Count} states, {noise.Length} noises and regime {state.Regime}; "
                    + $"the model has {dynamics.States} states, {dynamics.Noise.Length} noises and regimes 0 to {dynamics.Model.Regimes - 1}"
            );
        }

        var tape = tapes.GetOrAdd(scheme, Write, dynamics);
        var slots = new double[tape.Slots];
        dynamics.Point(state.Values).CopyTo(slots, 0);
        slots[dynamics.States] = state.Time;
        slots[dynamics.Drift.Length] = dt;
        tape.Run(slots, Array.ConvertAll(noise.ToArray(), increment => increment / Math.Sqrt(dt)), state.Regime);
        return new(slots[..dynamics.States], state.Regime, state.Time + dt);
    }

    /// <summary>The same with the increments in any sequence, such as an F# list.</summary>
    [OverloadResolutionPriority(-1)]
    [SuppressMessage("ApiDesign", "RS0026", Justification = "The priority keeps every earlier call with the first overload.")]
    public static ModelState Step(
        EpidemicModel model,
        ModelState state,
        double dt,
        IEnumerable<double> noise,
        Scheme scheme = Scheme.Positive
    ) => Step(model, state, dt, noise.ToArray().AsSpan(), scheme);

    private static Prepared Prepare(EpidemicModel model) =>
        Cache.GetValue(model, static key => new(Dynamics.Closed(new BoundModel(key)), []));

    private static Tape Write(Scheme scheme, Dynamics dynamics)
    {
        var variables = dynamics.Drift.Length;
        var tape = new TapeBuilder(variables + 1);
        var next = scheme.Step(
            dynamics,
            new(
                [.. Enumerable.Range(0, variables).Select(tape.Load)],
                tape.Load(variables),
                double.PositiveInfinity,
                [.. Enumerable.Range(0, dynamics.Noise.Length).Select(tape.Noise)]
            )
        );
        for (var state = 0; state < dynamics.States; state++)
            tape.Store(state, next[state]);
        return tape.Build();
    }

    private sealed record Prepared(Dynamics Dynamics, System.Collections.Concurrent.ConcurrentDictionary<Scheme, Tape> Tapes);
}
