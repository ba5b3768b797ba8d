using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Epi.Model;

namespace Epi.Solvers;

/// <summary>Two simulators, one <see cref="Whole"/> and one <see cref="Halved"/>, follow the same noise from the same seed.</summary>
internal enum Coupling
{
    None,
    Whole,

    /// <summary>Takes each step as two.</summary>
    Halved,
}

/// <summary>
/// A model compiled for one scheme and step size. Immutable, so threads share it.
/// A path's slots are the variables of the dynamics, then its clock and its inputs, then what is accumulated along it.
/// </summary>
internal sealed class Simulator
{
    /// <summary>A last step may be longer than dt by this share.</summary>
    private const double Stretch = 1e-9;

    /// <summary>The share of a step before its end at which a formula is still on the old side of a jump there.</summary>
    public const double Sliver = 1e-6;

    private const int MostUnchecked = 64;

    private static readonly ConcurrentDictionary<(int Motions, int Bits), Kernel> NormalKernels = [];
    private static readonly ConcurrentDictionary<int, Kernel> ExponentialKernels = [];
    private readonly Forcing forcing;
    private readonly ConcurrentDictionary<double, List<double>> stops = [];

    /// <param name="dynamics">The model.</param>
    /// <param name="scheme">The scheme.</param>
    /// <param name="dt">The longest step, unless a delay is shorter.</param>
    /// <param name="bits">The vector width; the widest unless given.</param>
    /// <param name="probe">What to follow at every step, if anything.</param>
    /// <param name="coupling">Its part in a pair of runs that share their noise.</param>
    /// <param name="events">The switches and jumps, if not at the model's own rates.</param>
    public Simulator(
        Dynamics dynamics,
        Scheme scheme,
        double dt,
        int? bits = null,
        Probe? probe = null,
        Coupling coupling = Coupling.None,
        EventTable? events = null
    )
    {
        RunPlan.RequirePositive(dt, "dt");
        var reactions = scheme.CountsIndividuals() ? Reactions.Of(dynamics.Model) : null;
        Dynamics = reactions?.Rest ?? dynamics;
        dt = LongestStep(dynamics, dt);

        // Half steps would share their clock for switches and jumps, and hide its error. Without noise they need share nothing,
        // and whole individuals cannot.
        if (coupling == Coupling.Halved && (reactions is not null || (!dynamics.HasNoise && !dynamics.Hazards.IsEmpty)))
            (coupling, dt) = (Coupling.Whole, dt / 2);
        Dt = dt;
        Longest = dt * (1 + Stretch);
        Variables = Dynamics.Drift.Length;
        Inputs = new([.. dynamics.Formulas, .. reactions?.All.Select(each => each.Rate) ?? []], NextEvent + 1, coupling == Coupling.Halved);
        History.RequireRoom(Inputs.Lags, dt);
        Clock = dynamics.Hazards.IsEmpty ? null : new(dynamics.Hazards, Inputs.End);
        Chain = reactions is null ? null : new(reactions, scheme == Scheme.Exact, Clock?.End ?? Inputs.End);
        Probe = probe;
        var movesOnlyByEvents = scheme == Scheme.Exact && probe is null && Clock is null && Inputs.Lags.IsEmpty;
        Graph = movesOnlyByEvents ? ReactionGraph.IfCheaper(reactions!) : null;
        Events = events ?? new(dynamics.Model);
        Motions = dynamics.Noise.Length * (coupling == Coupling.None ? 1 : 2);
        Infected = Infection.Declared(dynamics.Model);
        Rescaled =
            reactions is null && Infection.Carriers(dynamics) is { } carriers && Infection.IsLinearWhenRare(dynamics, carriers)
                ? carriers
                : [];
        var scales = TimeScales.Of(dynamics);
        forcing = scales.Forcing;
        CheckEvery =
            reactions is null ? (int)Math.Clamp(8 / (scales.Fastest * dt), 1, MostUnchecked)
            : Graph is null ? MostUnchecked
            : 1;
        var width = bits ?? VectorUnit.Widest;
        Tape = WriteStep(reactions is null ? scheme : Scheme.Positive, coupling);
        Step = KernelCache.For(Tape, width);
        Switches = SwitchKernel.For(this, scales, width);
        Normals =
            Motions == 0
                ? null
                : NormalKernels.GetOrAdd((Motions, width), static key =>
                    new(RandomStreams.Normals(key.Motions), key.Bits, RandomStreams.StateWords + 2 * key.Motions)
                );
        Exponentials =
            Events.MeanRate == 0 && Clock is null && Chain is null
                ? null
                : ExponentialKernels.GetOrAdd(width, static key => new(RandomStreams.Exponentials(), key, 1));
        Jumps = [.. Dynamics.Jumps.Select(jump => WriteJump(jump, []))];
        Pulses = [.. Dynamics.Pulses.Select(WritePulse)];
    }

    public Dynamics Dynamics { get; }

    public double Dt { get; }

    /// <summary>A remainder below this is taken as one step, so that rounding leaves no sliver of a step.</summary>
    public double Longest { get; }

    public EventTable Events { get; }

    public StepInputs Inputs { get; }

    /// <summary>Null where the rates of all switches and jumps are constants, and <see cref="Events"/> times them.</summary>
    public HazardClock? Clock { get; }

    /// <summary>Null unless the scheme counts individuals. <see cref="Dynamics"/> then has only what its reactions leave.</summary>
    public ChainStep? Chain { get; }

    /// <summary>Null unless a <see cref="NetworkWalk"/> takes the place of the compiled step.</summary>
    public ReactionGraph? Graph { get; }

    public Probe? Probe { get; }

    /// <summary>The number of normals that a step draws.</summary>
    public int Motions { get; }

    public ImmutableArray<int> Infected { get; }

    /// <summary>The states that may be multiplied by a common factor while they are tiny; none if that would change the dynamics.</summary>
    public ImmutableArray<int> Rescaled { get; }

    /// <summary>The steps between looks at each path's size: too few for the infection to change by more than a few powers of e.</summary>
    public int CheckEvery { get; }

    public Tape Tape { get; }

    public LoadedKernel Step { get; }

    /// <summary>Null where switches and jumps are made lane by lane.</summary>
    public SwitchKernel? Switches { get; }

    public Kernel? Normals { get; }

    public Kernel? Exponentials { get; }

    public ImmutableArray<Tape> Jumps { get; }

    public ImmutableArray<Tape> Pulses { get; }

    public int Variables { get; }

    /// <summary>The slot with the time left until the path's next stop.</summary>
    public int Remaining => Variables;

    /// <summary>The slot with the time of that stop.</summary>
    public int NextStop => Variables + 1;

    /// <summary>The slot with the lowest value that a population has taken.</summary>
    public int Lowest => Variables + 2;

    /// <summary>The slot with the time of the next switch or jump, where the rates are constant.</summary>
    public int NextEvent => Variables + 3;

    /// <summary>The slot with twice the integral of a state over time.</summary>
    public int Integral(int state) => (Chain?.End ?? Clock?.End ?? Inputs.End) + state;

    /// <summary>With a probe, the slot with the factor from the stored to the true values of the rescaled states.</summary>
    public int Scale => Integral(Dynamics.States);

    /// <summary>The slot with one of the probe's numbers.</summary>
    public int Probed(int number) => Scale + 1 + number;

    /// <summary>A step reads the past up to its own end less a delay, so it is no longer than the shortest.</summary>
    public static double LongestStep(Dynamics dynamics, double dt) => dynamics.Lags.Select(past => past.Lag).Append(dt).Min();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double TimeIn(LaneMemory memory, int lane) => memory[NextStop, lane] - memory[Remaining, lane];

    /// <summary>The next step of a path that has so long to go to its stop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double LengthOf(double remaining) => remaining < Longest ? remaining : Dt;

    /// <summary>The times before the end at which the rates or the probe make every path end a step. The start and each event come back after a delay.</summary>
    /// <exception cref="EpiException">There are too many.</exception>
    public List<double> Stops(double until) =>
        stops.GetOrAdd(until, end =>
            [
                .. forcing.Stops(0, end, Dt),
                .. new Forcing(Probe?.Formulas ?? [], Dynamics.States, Events.Regimes).Stops(0, end, Dt),
                .. from lag in Inputs.Lags.Select(past => past.Lag).Distinct()
                from time in forcing.Events(end).Prepend(0)
                select time + lag,
            ]
        );

    /// <exception cref="EpiException">A path to that time would have too many steps, switches or jumps.</exception>
    public void RequireRoom(double until)
    {
        Limits.Require(until / Dt, Limits.StepsPerPath, "steps in one path (until/dt)");
        Limits.Require(
            until * Events.MeanRate,
            Limits.EventsPerPath,
            "switches and jumps in one path",
            "shorten the run, or average the parameters over so fast a chain"
        );
    }

    /// <summary>The times of the events up to the end, which is included.</summary>
    /// <exception cref="EpiException">There are too many.</exception>
    public List<double> EventTimes(double until) => forcing.Events(until);

    private Tape WriteStep(Scheme scheme, Coupling coupling)
    {
        var tape = new TapeBuilder(Probe is null ? Scale : Probed(Probe.Start.Length), carried: Variables);
        var remaining = tape.Load(Remaining);
        var planned = remaining.IfBelow(Longest, remaining, tape.Constant(Dt));
        var now = tape.Load(NextStop) - remaining;
        ImmutableArray<Value> before = [.. Enumerable.Range(0, Variables).Select(slot => slot == Dynamics.States ? now : tape.Load(slot))];
        Value Share(Value time) => ((time - now) / (planned + PolynomialWriter.Tiny)).Min(tape.Constant(1));
        tape.Supplied = (atom, variables) => Inputs.Read(atom, variables[Dynamics.States], Share(variables[Dynamics.States]));
        var unswitched = Chain?.Length(planned, before) ?? planned;
        var length = Clock?.Length(unswitched, before) ?? unswitched;
        var input = new StepInput(before, length, Longest, [.. Enumerable.Range(0, Dynamics.Noise.Length).Select(tape.Noise)]);
        var after = coupling == Coupling.Halved ? InHalves(scheme, input) : scheme.Step(Dynamics, input);
        tape.Store(Remaining, remaining - length);

        // A path that waits for the others at an output time keeps its state.
        after = [.. after.Select((value, slot) => value == before[slot] ? value : length.IfAbove(0, value, before[slot]))];
        for (var state = 0; state < Dynamics.States; state++)
            tape.Store(Integral(state), tape.Load(Integral(state)) + length * (before[state] + after[state]));

        // A step that ends where a rate jumps has had the old rate throughout.
        var atEnd = after.SetItem(Dynamics.States, now + length * (1 - Sliver));
        Clock?.Spend(unswitched, length, before, atEnd, Events.MeanRate);
        if (Probe is not null)
            WriteProbe(Probe, before, after.SetItem(Dynamics.States, now + length), length);
        return Finish(tape, Chain?.React(planned, length, before, atEnd) ?? after);
    }

    /// <summary>Two half steps whose increments add up to the whole step's. The spare normals draw the Brownian bridge between.</summary>
    private ImmutableArray<Value> InHalves(Scheme scheme, StepInput whole)
    {
        var half = whole with { Length = whole.Length * 0.5, Longest = whole.Longest / 2 };
        ImmutableArray<Value> Normals(int sign) =>
            [.. whole.Normals.Select((normal, k) => (normal + whole.Tape.Noise(whole.Normals.Length + k) * sign) * Math.Sqrt(0.5))];
        var middle = scheme.Step(Dynamics, half with { Normals = Normals(1) });
        foreach (var past in Inputs.Lags)
            whole.Tape.Store(Inputs.SlotOf(past) + 3, middle[past.LaggedState()]);
        var time = whole.Variables[Dynamics.States] + half.Length;
        return scheme.Step(Dynamics, half with { Variables = middle.SetItem(Dynamics.States, time), Normals = Normals(-1) });
    }

    private void WriteProbe(Probe probe, ImmutableArray<Value> before, ImmutableArray<Value> after, Value length)
    {
        var tape = length.Tape;
        var scale = tape.Load(Scale);
        var blur = scale.IfBelow(1, tape.Constant(RareInfection.Resolution), tape.Constant(0));
        Value True(Value stored) => probe.SeesAll ? stored * scale + stored.Min(tape.Constant(PolynomialWriter.Tiny)) : stored * scale;
        Look At(ImmutableArray<Value> stored, Value elapsed) =>
            new([.. stored.Select((value, slot) => Rescaled.Contains(slot) ? True(value) : value)], elapsed, blur);
        ImmutableArray<Value> numbers = [.. Enumerable.Range(0, probe.Start.Length).Select(number => tape.Load(Probed(number)))];

        // What a switch, a jump or an event has just done shows only at the start of the next step.
        if (Events.MeanRate > 0 || !Dynamics.Pulses.IsEmpty || probe.SeesAll)
            numbers = [.. probe.Update(numbers, At(before, tape.Constant(0)))];
        foreach (var (number, value) in probe.Update(numbers, At(after, length)).Index())
            tape.Store(Probed(number), value);
    }

    /// <summary>What an event does to whole individuals is drawn, so its tape leaves only the amounts, in the slots after the inputs.</summary>
    private Tape WritePulse(Pulse pulse, int number) =>
        Chain is null
            ? WriteJump(pulse.Change, [])
            : WriteJump(Reactions.OfEnvironment(Dynamics.Model, pulse.Change), Chain.Reactions.OfEvents[number]);

    private Tape WriteJump(ImmutableArray<Polynomial> jump, ImmutableArray<Reaction> drawn)
    {
        var tape = new TapeBuilder(Inputs.End + drawn.Length);
        tape.Supplied = (atom, _) => atom.Kind == AtomKind.Lagged ? tape.Load(Inputs.SlotOf(atom)) : null;
        var writer = new PolynomialWriter(tape, [.. Enumerable.Range(0, Variables).Select(tape.Load)]);
        foreach (var (number, reaction) in drawn.Index())
            tape.Store(Inputs.End + number, writer.Write(reaction.Rate));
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
