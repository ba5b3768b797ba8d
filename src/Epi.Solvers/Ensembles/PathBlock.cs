using System.Numerics;
using System.Runtime.CompilerServices;
using Epi.Model;

namespace Epi.Solvers;

/// <summary>
/// Drives up to <see cref="Kernel.Lanes"/> paths at once; one thread owns it. Each lane keeps its own clock and steps to the nearest
/// of dt, its next event and the next stop. Nothing that a lane computes depends on its neighbours. At each output time the block
/// pauses, and can be read, resampled and continued.
/// </summary>
internal sealed unsafe class PathBlock
{
    /// <summary>An output within this share of the run from its middle is the middle.</summary>
    private const double SameTime = 1e-12;

    private const double JustAfter = 1e-13;

    private readonly Simulator simulator;
    private readonly RunPlan plan;
    private readonly LaneMemory memory;

    /// <summary>The words of each lane's stream of normals, and then the normals of two steps.</summary>
    private readonly LaneMemory noise;

    /// <summary>Those words as they were when the lane reached its last stop.</summary>
    private readonly LaneMemory resume = new(RandomStreams.StateWords);

    private readonly RareInfection infection;
    private readonly History? history;
    private readonly EventStreams streams;
    private readonly NetworkWalk? walk;
    private readonly int[] moving;
    private readonly double[] start;

    /// <summary>By regime, the numbers that the step reads from its last slots.</summary>
    private readonly double[][] coefficients;
    private readonly int firstCoefficient;

    /// <summary>Each lane's regime, unless a <see cref="SwitchKernel"/> has moved it since.</summary>
    private readonly int[] regimes = new int[Kernel.Lanes];

    /// <summary>The times at which every lane stops, each with the number of its output, or −1.</summary>
    private readonly (double Time, int Output)[] stops;

    private readonly ILookup<double, int> pulses;
    private readonly double[] jumpSlots;

    /// <summary>Null unless whole individuals are moved by a leap or an event.</summary>
    private readonly Binomials? binomials;

    /// <summary>A row for each reaction of an event.</summary>
    private readonly LaneMemory? amounts;

    /// <summary>Where the second half of the run begins.</summary>
    private readonly double half;

    private readonly double[] logAtHalf = new double[Kernel.Lanes];
    private readonly Calendar calendar;

    /// <summary>The number of stops that have been reached.</summary>
    private int reached;
    private ulong alive;

    /// <param name="simulator">The compiled model.</param>
    /// <param name="plan">The run.</param>
    /// <param name="sibling">A block of the same thread, with which it shares what neither keeps from one step to the next.</param>
    public PathBlock(Simulator simulator, RunPlan plan, PathBlock? sibling = null)
    {
        this.simulator = simulator;
        this.plan = plan;
        memory = new((simulator.Switches?.Compiled ?? simulator.Step).Kernel.Slots);
        noise = new(simulator.Normals?.Slots ?? RandomStreams.StateWords);
        history = simulator.Inputs.Lags.IsEmpty ? null : new(simulator, memory);
        infection = new(simulator, memory, history);
        streams = new(simulator.Exponentials);
        calendar = new(simulator.Dt);
        walk = simulator.Graph is { } graph ? new(simulator, graph, memory, streams) : null;
        moving = [.. simulator.Dynamics.Moving];
        start = simulator.Dynamics.Point(simulator.Dynamics.Model.Start);
        firstCoefficient = simulator.Tape.Slots - simulator.Tape.Coefficients.Length;
        coefficients =
        [
            .. Enumerable
                .Range(0, simulator.Events.Regimes)
                .Select(regime => simulator.Tape.Coefficients.Select(entry => entry.Value[regime]).ToArray()),
        ];
        jumpSlots = new double[simulator.Jumps.Concat(simulator.Pulses).Select(tape => tape.Slots).DefaultIfEmpty().Max()];
        half = !plan.HasSecondHalf
            ? 0
            : plan.Times.FirstOrDefault(time => Math.Abs(time - plan.Until / 2) < SameTime * plan.Until, plan.Until / 2);

        // A stop comes just after its jump, so that a step which reads the rates at its start is surely on the new side.
        var silent = simulator
            .Stops(plan.Until)
            .Select(time => time * (1 + JustAfter))
            .Where(time => time < plan.Until)
            .Append(half)
            .Concat(simulator.EventTimes(plan.Until))
            .Concat((simulator.Probe?.Stops ?? []).Where(time => time > 0 && time < plan.Until));
        var outputs = plan.Times.Select((time, output) => (time, output));
        stops = [.. outputs.Concat(silent.Select(time => (time, output: -1))).DistinctBy(stop => stop.time).Order()];
        pulses = simulator
            .Dynamics.Pulses.Index()
            .Where(each => !each.Item.IsIdle)
            .SelectMany(each => each.Item.Timing.Between(0, plan.Until), (each, time) => (Time: time, Number: each.Index))
            .ToLookup(each => each.Time, each => each.Number);
        if (simulator.Chain is { } chain && (chain.Leap is not null || !chain.OfEvents.IsEmpty))
        {
            binomials = new(streams, sibling?.binomials);
            amounts = new(chain.OfEvents.Select(each => each.Count).DefaultIfEmpty().Max());
        }
    }

    public long FirstPath { get; private set; }

    public int Count { get; private set; }

    /// <summary>Called after every step and event, by those who need to see each one.</summary>
    public Action? Watch { get; set; }

    /// <summary>Told the time of a block's paths now and then.</summary>
    public Action<double>? Reached { get; set; }

    /// <summary>Whether the path is still finite.</summary>
    public bool IsAlive(int lane) => (alive >> lane & 1) != 0;

    public bool LeftRegion(int lane) => memory[simulator.Lowest, lane] < 0;

    /// <summary>The number of reactions that the exact scheme has fired.</summary>
    public long Events(int lane) => simulator.Chain is { Leap: null } chain ? (long)memory[chain.Fired, lane] : 0;

    public int Regime(int lane) => simulator.Switches is { } switches ? (int)memory[switches.Regime, lane] : regimes[lane];

    public double Time(int lane) => simulator.TimeIn(memory, lane);

    public double State(int state, int lane) => infection.TrueValue(state, lane);

    /// <summary>A state in every lane, those that have failed included.</summary>
    public void CopyState(int state, Span<double> row)
    {
        memory.Row(state).CopyTo(row);
        for (var lane = 0; infection.Touched != 0 && lane < Count; lane++)
            row[lane] = State(state, lane);
    }

    /// <summary>While the block pauses, changes a state that carries no infection and whose past is not read.</summary>
    public void SetState(int state, int lane, double value) => memory[state, lane] = value;

    public double LogInfected(int lane) => infection.LogInfected(lane);

    /// <summary>The probe's numbers; none without one.</summary>
    public double[] Probed(int lane) =>
        [.. Enumerable.Range(0, simulator.Probe?.Start.Length ?? 0).Select(number => memory[simulator.Probed(number), lane])];

    /// <summary>After a run: the mean of the total of some states over the second half.</summary>
    public double TimeMean(ReadOnlySpan<int> states, int lane)
    {
        var twice = 0.0;
        foreach (var state in states)
            twice += memory[simulator.Integral(state), lane];
        return infection.Resolved(twice / (2 * (plan.Until - half)), lane);
    }

    /// <summary>After a run: the slope of ln(total infected) over the second half.</summary>
    public double Slope(int lane) => (LogInfected(lane) - logAtHalf[lane]) / (plan.Until - half);

    /// <summary>The total of some states in each path that is still finite, using the buffer if need be.</summary>
    public ReadOnlySpan<double> Sample(int[] states, Span<double> buffer)
    {
        if (BitOperations.PopCount(alive) == Count && infection.Touched == 0 && states is [var only])
            return memory.Row(only)[..Count];
        var count = 0;
        for (var lanes = alive; lanes != 0; lanes &= lanes - 1)
        {
            var lane = BitOperations.TrailingZeroCount(lanes);
            var total = 0.0;
            foreach (var state in states)
                total += State(state, lane);
            buffer[count++] = total;
        }

        return buffer[..count];
    }

    /// <summary>Runs the paths from start to end, and calls back with the number of each output time.</summary>
    public void Run(long firstPath, int count, Action<int> output)
    {
        Start(firstPath, count);
        while (Continue() is { } number)
            output(number);
    }

    /// <summary>Runs on to the next output time, and gives its number; null after the last. The events at that time have happened.</summary>
    public int? Continue()
    {
        while (reached < stops.Length)
        {
            var (time, output) = stops[reached];
            if (reached > 0)
                Advance(stops[reached - 1].Time, time);
            reached++;
            Pulse(time);

            // A probe sees what has just happened at the start of the next step, so the last is followed by one of no length.
            if (reached == stops.Length && simulator.Probe is { SeesAll: true })
                simulator.Step.Kernel.Run(memory.Origin, noise.Origin + RandomStreams.StateWords * Kernel.Stride, Count);
            if (time == half)
                BeginSecondHalf();
            if (output >= 0)
                return output;
        }

        return null;
    }

    /// <summary>
    /// Puts a lane where a path of this or another block is. That block has the same simulator and times, and has paused at the same one. The lane
    /// keeps its own random numbers, so the two paths part from here.
    /// </summary>
    public void Adopt(int lane, PathBlock source, int sourceLane)
    {
        for (var slot = 0; slot < simulator.Tape.Slots; slot++)
            memory[slot, lane] = source.memory[slot, sourceLane];
        regimes[lane] = source.Regime(sourceLane);
        logAtHalf[lane] = source.logAtHalf[sourceLane];
        alive = source.IsAlive(sourceLane) ? alive | 1UL << lane : alive & ~(1UL << lane);
        infection.Adopt(lane, source.infection, sourceLane);
        history?.Adopt(lane, source.history!, sourceLane);

        // The wait for a switch or a jump has no memory, so it may be drawn afresh.
        Wait(lane, stops[reached - 1].Time);
    }

    /// <summary>Puts the paths at their start, before the first output time.</summary>
    /// <param name="firstPath">The number of the first, which fixes the random numbers of all.</param>
    /// <param name="count">How many there are.</param>
    /// <param name="startOf">Gives each lane a value for every variable, in place of the model's start.</param>
    public void Start(long firstPath, int count, Func<int, double[]>? startOf = null)
    {
        FirstPath = firstPath;
        Count = count;
        alive = ulong.MaxValue >> (64 - count);
        reached = 0;
        memory.Clear();
        history?.Clear();
        calendar.Clear();
        foreach (var (slot, value) in simulator.Step.Inputs.Concat(simulator.Switches?.Compiled.Inputs ?? []))
            memory.Row(slot).Fill(value);
        for (var lane = 0; lane < Kernel.Lanes; lane++)
        {
            var key = RandomStreams.Branch(plan.Seed, plan.Antithetic ? (FirstPath + lane) & ~1 : FirstPath + lane);
            streams.Start(lane, RandomStreams.Branch(RandomStreams.Branch(plan.Seed, FirstPath + lane), 0));
            for (var word = 0; word < RandomStreams.StateWords; word++)
                resume[word, lane] = BitConverter.UInt64BitsToDouble(RandomStreams.Branch(key, 1 + word));
            var point = lane < count ? startOf?.Invoke(lane) ?? start : start;
            foreach (var slot in moving)
                memory[slot, lane] = point[slot];
            Enter(
                lane,
                plan.StationaryRegime && simulator.Clock is null
                    ? simulator.Events.StationaryRegime(ref streams[lane])
                    : simulator.Dynamics.Model.Model.StartRegime
            );
            Wait(lane, 0);
        }

        foreach (var (number, value) in (simulator.Probe?.Start ?? []).Index())
            memory.Row(simulator.Probed(number)).Fill(value);
        infection.Start(Count, plan.TinyOutbreak);
        history?.Record(alive);
    }

    /// <summary>Draws when the lane next switches or jumps.</summary>
    private void Wait(int lane, double now)
    {
        memory[simulator.NextEvent, lane] = double.PositiveInfinity;
        if (lane >= Count || !IsAlive(lane) || simulator.Exponentials is null)
            return;
        if (simulator.Clock is { } clock)
            memory[clock.Budget, lane] = streams.Exponential(lane);
        else if (simulator.Events.MeanRate > 0)
            memory[simulator.NextEvent, lane] = now + streams.Exponential(lane) * simulator.Events.MeanWait(regimes[lane]);
        if (simulator.Switches is { } switches)
        {
            memory[switches.Regime, lane] = regimes[lane];
            Seed(switches.Word(0), lane);
        }

        if (simulator.Chain is { Leap: null } chain)
        {
            memory[chain.Budget, lane] = streams.Exponential(lane);
            Seed(chain.Word(0), lane);
        }
    }

    /// <summary>Starts a stream that a kernel keeps in slots.</summary>
    private void Seed(int firstSlot, int lane)
    {
        for (var word = 0; word < RandomStreams.StateWords; word++)
            memory[firstSlot + word, lane] = BitConverter.UInt64BitsToDouble(RandomStreams.Next(ref streams[lane]));
    }

    private void Pulse(double time)
    {
        foreach (var pulse in pulses[time])
        {
            var lottery = simulator.Chain?.OfEvents[pulse];
            for (var each = alive; each != 0; each &= each - 1)
            {
                var lane = BitOperations.TrailingZeroCount(each);
                Change(lane, simulator.Pulses[pulse], time);
                for (var number = 0; number < lottery?.Count; number++)
                    amounts![number, lane] = jumpSlots[simulator.Inputs.End + number];
            }

            lottery?.Draw(memory, alive, amounts!, 0, binomials!);
            AfterChange(alive);
            Check();
        }
    }

    private void BeginSecondHalf()
    {
        for (var state = 0; state < simulator.Dynamics.States; state++)
            memory.Row(simulator.Integral(state)).Clear();
        for (var lane = 0; lane < Count; lane++)
            logAtHalf[lane] = LogInfected(lane);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(double from, double until)
    {
        simulator.Inputs.SetSchedules(memory, from, until);
        simulator.Switches?.SetEnd(memory, until);
        for (var word = 0; word < RandomStreams.StateWords; word++)
            resume.Row(word).CopyTo(noise.Row(word));
        for (var each = alive; each != 0; each &= each - 1)
            Schedule(BitOperations.TrailingZeroCount(each), from, until);

        // No calendar can tell when a lane arrives if nearly every step is cut short.
        var isBusy = simulator.Switches is not null || simulator.Chain is { Leap: null };
        var running = alive;
        var untilCheck = simulator.CheckEvery;
        for (var isEven = true; running != 0; isEven = !isEven)
        {
            var due = calendar.Turn() & running;
            Step(running, isEven);
            if (isBusy)
                due = memory.Below(simulator.Remaining, Count, double.Epsilon) & running;
            if (simulator.Switches is { } switches && (due & memory.Below(simulator.NextEvent, Count, until)) is not 0 and var switching)
            {
                switches.Run(memory, switching);
                due &= ~switching;
            }

            for (; due != 0; due &= due - 1)
            {
                var lane = BitOperations.TrailingZeroCount(due);
                if (memory[simulator.Remaining, lane] > 0)
                    calendar.Remind(lane, memory[simulator.Remaining, lane]);
                else if (memory[simulator.NextEvent, lane] < until)
                    Fire(lane, until);
                else
                    running &= ~Pause(lane);
            }

            Watch?.Invoke();
            if (--untilCheck == 0 || running == 0)
            {
                Check();
                running &= alive;
                untilCheck = simulator.CheckEvery;
                Reached?.Invoke(running == 0 ? until : Time(BitOperations.TrailingZeroCount(running)));
            }
        }
    }

    /// <summary>One step of every lane; that of a lane which waits has no length. Normals come in pairs, so they are drawn at even steps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Step(ulong running, bool isEven)
    {
        if (isEven && simulator.Normals is { } normals)
        {
            normals.Run(noise.Origin, null, Count);
            for (var row = 0; plan.Antithetic && row < 2 * simulator.Motions; row++)
                noise.NegateOddLanes(RandomStreams.StateWords + row);
        }

        history?.Recall(running);
        var firstNormal = RandomStreams.StateWords + (isEven ? 0 : simulator.Motions);
        if (walk is null)
            simulator.Step.Kernel.Run(memory.Origin, noise.Origin + firstNormal * Kernel.Stride, Count);
        else
            Walk(walk, running);
        if (simulator.Chain?.Leap is { } leap)
            leap.Draw(memory, running, memory, simulator.Chain.Amount(0), binomials!);
        history?.RecordStep(running);
        infection.CheckHigh(Count, running);
        if (simulator.Clock is { } clock)
            FireDue(clock, memory.Outside(clock.Due, Count, 0, 0) & running);
    }

    /// <summary>The lane's stream goes on from here, however many numbers it is dealt while it waits for the others. Gives its bit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Pause(int lane)
    {
        for (var word = 0; word < RandomStreams.StateWords; word++)
            resume[word, lane] = noise[word, lane];
        return 1UL << lane;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Schedule(int lane, double now, double until)
    {
        var stop = double.MinNative(memory[simulator.NextEvent, lane], until);
        memory[simulator.NextStop, lane] = stop;
        memory[simulator.Remaining, lane] = stop - now;
        calendar.Remind(lane, stop - now);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Enter(int lane, int regime)
    {
        regimes[lane] = regime;
        var slot = memory.Origin + firstCoefficient * Kernel.Stride + lane;
        foreach (var value in coefficients[regime])
        {
            *slot = value;
            slot += Kernel.Stride;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Fire(int lane, double until)
    {
        var events = simulator.Events;
        var now = memory[simulator.NextEvent, lane];
        Happen(lane, events.Pick(regimes[lane], ref streams[lane]), now);
        memory[simulator.NextEvent, lane] = now + streams.Exponential(lane) * events.MeanWait(regimes[lane]);
        Schedule(lane, now, until);
    }

    private void Walk(NetworkWalk network, ulong lanes)
    {
        for (; lanes != 0; lanes &= lanes - 1)
        {
            var lane = BitOperations.TrailingZeroCount(lanes);
            network.Advance(lane, Regime(lane));
        }
    }

    /// <summary>Switches or jumps in the lanes whose budgets have run out. A rate that is negative, or has no value, ends the path.</summary>
    private void FireDue(HazardClock clock, ulong lanes)
    {
        for (; lanes != 0; lanes &= lanes - 1)
        {
            var lane = BitOperations.TrailingZeroCount(lanes);
            var total = clock.Total(memory, lane, simulator.Events.MeanRate);
            var now = Time(lane);
            if (!double.IsFinite(total))
            {
                memory[0, lane] = double.NaN;
            }
            else if (total > 0)
            {
                Limits.Require(
                    total * (plan.Until - now),
                    Limits.EventsPerPath,
                    "switches and jumps in one path, at the rate that it has reached"
                );
                Happen(lane, clock.Pick(memory, lane, total * RandomStreams.Uniform(ref streams[lane])), now);
                memory[clock.Budget, lane] += streams.Exponential(lane);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Happen(int lane, int happening, double now)
    {
        var regimeCount = simulator.Events.Regimes;
        if (happening < regimeCount)
        {
            Enter(lane, happening);
            return;
        }

        Change(lane, simulator.Jumps[happening - regimeCount], now);
        AfterChange(1UL << lane);
    }

    /// <summary>Runs the tape of a jump or an event for one lane.</summary>
    private void Change(int lane, Tape jump, double now)
    {
        var time = simulator.Dynamics.States;
        var marks = simulator.Dynamics.Model.Marks;
        history?.Recall(1UL << lane, isInstant: true);
        for (var slot = 0; slot < simulator.Inputs.End; slot++)
            jumpSlots[slot] = memory[slot, lane];
        jumpSlots[time] = now;
        for (var mark = 0; mark < marks.Length; mark++)
            jumpSlots[time + 1 + mark] = marks[mark].Quantile(Regime(lane), RandomStreams.Uniform(ref streams[lane]), upper: false);
        jump.Run(jumpSlots, [], Regime(lane));
        foreach (var (slot, _) in jump.Stores)
        {
            if (slot < simulator.Inputs.End)
                memory[slot, lane] = jumpSlots[slot];
        }
    }

    private void AfterChange(ulong lanes)
    {
        history?.Record(lanes);
        infection.CheckEach(lanes);
    }

    private void Retire(int lane)
    {
        alive &= ~(1UL << lane);
        memory[simulator.Remaining, lane] = 0;
        memory[simulator.NextEvent, lane] = double.PositiveInfinity;
    }

    /// <summary>
    /// Retires paths that are no longer finite, rescales rare infections, and lets what has underflowed be 0 rather than a slow
    /// subnormal.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Check()
    {
        plan.Cancellation.ThrowIfCancellationRequested();
        var lanes = Count;
        foreach (var slot in moving)
        {
            for (var odd = memory.Outside(slot, lanes, PolynomialWriter.Tiny, double.MaxValue) & alive; odd != 0; odd &= odd - 1)
            {
                var lane = BitOperations.TrailingZeroCount(odd);
                if (double.IsFinite(memory[slot, lane]))
                    memory[slot, lane] = 0;
                else
                    Retire(lane);
            }
        }

        infection.CheckLow(lanes, alive);
        if (simulator.Chain is not { Leap: null } chain)
            return;

        // A rate falls again after an outbreak, so only a far higher one than the limit allows for all of the run is refused.
        const double Leeway = 100;
        for (
            var busy = memory.Outside(chain.Total, lanes, 0, Leeway * Limits.EventsPerPath / plan.Until) & alive;
            busy != 0;
            busy &= busy - 1
        )
            Limits.Require(
                memory[chain.Total, BitOperations.TrailingZeroCount(busy)] * plan.Until,
                Leeway * Limits.EventsPerPath,
                "reactions in one path, at the rate that it has reached",
                "use --scheme leap"
            );
    }
}
