using System.Collections.Concurrent;
using Epi.Model;

namespace Epi.Solvers;

/// <summary>
/// A model compiled for one scheme and step size. Immutable, so threads share it.
/// A path's slots are the variables of the dynamics, then its clock, then what is accumulated along it.
/// </summary>
internal sealed class Simulator
{
    private static readonly ConcurrentDictionary<(int Motions, int Bits), Kernel> NormalKernels = [];
    private static readonly ConcurrentDictionary<int, Kernel> ExponentialKernels = [];

    public Simulator(Dynamics dynamics, Scheme scheme, double dt, int? bits = null)
    {
        RunPlan.RequirePositive(dt, "dt");
        (Dynamics, Dt, Events) = (dynamics, dt, new(dynamics.Model));
        Infected = Infection.Declared(dynamics.Model);
        Rescaled = Infection.Carriers(dynamics) is { } carriers && Infection.IsLinearWhenRare(dynamics, carriers) ? carriers : [];
        CheckEvery = (int)Math.Clamp(8 / (TimeScales.Of(dynamics).Fastest * dt), 1, 64);
        Tape = WriteStep(scheme);
        Step = new(Tape, bits ?? VectorUnit.Widest, Tape.Slots);
        Normals = dynamics.Noise.IsEmpty
            ? null
            : NormalKernels.GetOrAdd((dynamics.Noise.Length, bits ?? VectorUnit.Widest), static key =>
                new(RandomStreams.Normals(key.Motions), key.Bits, RandomStreams.StateWords + 2 * key.Motions)
            );
        Exponentials =
            Events.MeanRate == 0
                ? null
                : ExponentialKernels.GetOrAdd(bits ?? VectorUnit.Widest, static width => new(RandomStreams.Exponentials(), width, 1));
        Jumps = [.. dynamics.Jumps.Select(WriteJump)];
    }

    public Dynamics Dynamics { get; }

    public double Dt { get; }

    /// <summary>A remainder below this is taken as one step, so that rounding leaves no sliver of a step.</summary>
    private double Longest => Dt * (1 + 1e-9);

    public EventTable Events { get; }

    public ImmutableArray<int> Infected { get; }

    /// <summary>The states that may be multiplied by a common factor while they are tiny; none if that would change the dynamics.</summary>
    public ImmutableArray<int> Rescaled { get; }

    /// <summary>The steps between looks at each path's size: too few for the infection to change by more than a few powers of e.</summary>
    public int CheckEvery { get; }

    public Tape Tape { get; }

    public Kernel Step { get; }

    public Kernel? Normals { get; }

    public Kernel? Exponentials { get; }

    public ImmutableArray<Tape> Jumps { get; }

    public int Variables => Dynamics.Drift.Length;

    /// <summary>The slot with the time left until the path's next stop.</summary>
    public int Remaining => Variables;

    /// <summary>The slot with the time of that stop.</summary>
    public int NextStop => Variables + 1;

    /// <summary>The slot with the lowest value that a population has taken.</summary>
    public int Lowest => Variables + 2;

    /// <summary>The slot with twice the integral of a state over time.</summary>
    public int Integral(int state) => Variables + 3 + state;

    private Tape WriteStep(Scheme scheme)
    {
        var tape = new TapeBuilder(Integral(Dynamics.States));
        var remaining = tape.Load(Remaining);
        var length = remaining.IfBelow(Longest, remaining, tape.Constant(Dt));
        ImmutableArray<Value> before =
        [
            .. Enumerable.Range(0, Variables).Select(slot => slot == Dynamics.States ? tape.Load(NextStop) - remaining : tape.Load(slot)),
        ];
        var after = scheme.Step(Dynamics, new(before, length, Longest, [.. Enumerable.Range(0, Dynamics.Noise.Length).Select(tape.Noise)]));
        tape.Store(Remaining, remaining - length);

        // A path that waits for the others at an output time keeps its state.
        after = [.. after.Select((value, slot) => length.IfAbove(0, value, before[slot]))];
        for (var state = 0; state < Dynamics.States; state++)
            tape.Store(Integral(state), tape.Load(Integral(state)) + length * (before[state] + after[state]));
        return Finish(tape, after);
    }

    private Tape WriteJump(ImmutableArray<Polynomial> jump)
    {
        var tape = new TapeBuilder(Lowest + 1);
        var writer = new PolynomialWriter(tape, [.. Enumerable.Range(0, Variables).Select(tape.Load)]);
        return Finish(tape, [.. jump.Select((change, slot) => writer.Write(change + Polynomial.Variable(slot)))]);
    }

    private Tape Finish(TapeBuilder tape, ImmutableArray<Value> after)
    {
        foreach (var slot in Dynamics.Moving)
            tape.Store(slot, after[slot]);
        tape.Store(
            Lowest,
            Dynamics.Moving.Where(Dynamics.IsGuarded).Aggregate(tape.Load(Lowest), (lowest, slot) => after[slot].Min(lowest))
        );
        return tape.Build();
    }
}
