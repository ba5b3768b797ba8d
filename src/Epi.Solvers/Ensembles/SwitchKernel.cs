using System.Numerics;
using System.Runtime.CompilerServices;
using Epi.Model;

namespace Epi.Solvers;

/// <summary>
/// Switches whole vectors of paths at once, where frequent switches at constant rates are all that can happen. It picks each coefficient by
/// comparing with every regime, so it serves only a few. Immutable, so threads share it.
/// </summary>
internal sealed class SwitchKernel
{
    private const int MostRegimes = 4;

    /// <summary>Switches are frequent from so many times the model's fastest rate on. Rarer ones are cheaper lane by lane.</summary>
    private const double Frequent = 5;

    private readonly Simulator simulator;

    /// <summary>Its slots come after all of the step's: the end of the stretch, the regime, then the words of a random stream.</summary>
    private readonly int until;

    private SwitchKernel(Simulator simulator, int bits)
    {
        this.simulator = simulator;
        until = simulator.Step.Kernel.Slots;
        Compiled = KernelCache.For(Write(), bits);
    }

    public LoadedKernel Compiled { get; }

    /// <summary>
    /// Null where it does not serve. That depends on neither the scheme nor the step, so runs that differ in those have the same switches.
    /// </summary>
    public static SwitchKernel? For(Simulator simulator, TimeScales scales, int bits) =>
        simulator is { Clock: null, Events.Regimes: > 1 and <= MostRegimes, Dynamics.Jumps.IsEmpty: true }
        && simulator.Events.MeanRate > Frequent * scales.Fastest
            ? new(simulator, bits)
            : null;

    public int Regime => until + 1;

    /// <summary>The slot with a word of its random stream.</summary>
    public int Word(int number) => until + 2 + number;

    public void SetEnd(LaneMemory memory, double end) => memory.Row(until).Fill(end);

    /// <summary>Switches the lanes, and sets their next stops. Their neighbours, which are not due, stay as they are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe void Run(LaneMemory memory, ulong lanes)
    {
        var first = BitOperations.TrailingZeroCount(lanes) & -LaneMemory.Group;
        Compiled.Kernel.Run(memory.Origin + first, null, BitOperations.Log2(lanes) + 1 - first);
    }

    private Tape Write()
    {
        var events = simulator.Events;
        var tape = new TapeBuilder(Word(RandomStreams.StateWords));
        var remaining = tape.Load(simulator.Remaining);
        var now = tape.Load(simulator.NextEvent);
        var old = tape.Load(Regime);
        var end = tape.Load(until);

        // A lane is due if it has arrived, and before the end.
        var deadline = remaining.IfAbove(0, tape.Constant(double.NegativeInfinity), end);
        Value IfDue(Value then, Value otherwise) => tape.Write(Op.IfLess, [now, deadline, then, otherwise]);
        Value In(Value regime, Func<int, double> value) =>
            Enumerable
                .Range(1, events.Regimes - 1)
                .Aggregate(tape.Constant(value(0)), (earlier, k) => regime.IfBelow(k, earlier, tape.Constant(value(k))));

        Value[] words = [.. Enumerable.Range(0, RandomStreams.StateWords).Select(number => tape.Load(Word(number)))];
        var (wait, chance) = RandomStreams.WaitAndChance(words);
        foreach (var (number, word) in words.Index())
            tape.Store(Word(number), IfDue(word, tape.Load(Word(number))));

        // The next regime is the number of cumulative chances that the draw has passed.
        Value Passed(int to) =>
            tape.Write(Op.IfLess, [chance, In(old, from => events.ChanceUpTo(from, to)), tape.Constant(0), tape.Constant(1)]);
        var drawn = events.Regimes == 2 ? 1 - old : Enumerable.Range(0, events.Regimes - 1).Select(Passed).Aggregate((x, y) => x + y);
        var regime = IfDue(drawn, old);
        tape.Store(Regime, regime);
        foreach (var (slot, coefficient) in simulator.Tape.Coefficients)
            tape.Store(slot, In(regime, k => coefficient[k]));

        var next = IfDue(now + wait * In(regime, events.MeanWait), now);
        var stop = next.Min(end);
        tape.Store(simulator.NextEvent, next);
        tape.Store(simulator.NextStop, IfDue(stop, tape.Load(simulator.NextStop)));
        tape.Store(simulator.Remaining, IfDue(stop - now, remaining));
        return tape.Build();
    }
}
