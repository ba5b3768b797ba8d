using System.Numerics;
using System.Runtime.CompilerServices;

namespace Epi.Solvers;

/// <summary>
/// Drives up to <see cref="Kernel.Lanes"/> paths at once; one thread owns it. Each lane keeps its own clock and steps to the nearest
/// of dt, its next event and the next stop. Nothing that a lane computes depends on its neighbours.
/// </summary>
internal sealed unsafe class PathBlock
{
    private const double JustAfter = 1e-13;

    private readonly Simulator simulator;
    private readonly RunPlan plan;
    private readonly LaneMemory memory,
        noise;
    private readonly RareInfection infection;
    private readonly int remaining,
        nextStop,
        firstCoefficient;
    private readonly int[] moving;
    private readonly double[][] coefficients;
    private readonly double[] start,
        jumpSlots,
        nextEvent = new double[Kernel.Lanes],
        logAtHalf = new double[Kernel.Lanes];
    private readonly int[] regimes = new int[Kernel.Lanes];
    private readonly LaneMemory resume = new(RandomStreams.StateWords);
    private readonly EventStreams streams;
    private readonly (double Time, int Output)[] stops;
    private readonly double half,
        stepsInUnitTime;

    /// <summary>The lanes to look at after each of the next 256 steps.</summary>
    private readonly ulong[] calendar = new ulong[256];
    private byte today;
    private ulong alive;

    public PathBlock(Simulator simulator, RunPlan plan)
    {
        (this.simulator, this.plan, remaining, nextStop) = (simulator, plan, simulator.Remaining, simulator.NextStop);
        (memory, noise) = (new(simulator.Step.Slots), new(simulator.Normals?.Slots ?? RandomStreams.StateWords));
        (infection, streams) = (new(simulator, memory), new(simulator.Exponentials));
        stepsInUnitTime = (1 - 1e-8) / simulator.Dt;
        moving = [.. simulator.Dynamics.Moving];
        start = simulator.Dynamics.Point(simulator.Dynamics.Model.Start);
        firstCoefficient = simulator.Tape.Slots - simulator.Tape.Coefficients.Length;
        coefficients =
        [
            .. Enumerable
                .Range(0, simulator.Events.Regimes)
                .Select(regime => simulator.Tape.Coefficients.Select(entry => entry.Value[regime]).ToArray()),
        ];
        jumpSlots = new double[simulator.Jumps.Select(tape => tape.Slots).DefaultIfEmpty().Max()];
        half = plan.Times.FirstOrDefault(time => Math.Abs(time - plan.Until / 2) < 1e-12 * plan.Until, plan.Until / 2);

        // A stop comes just after its jump, so that a step which reads the rates at its start is surely on the new side.
        var silent = simulator.Stops(plan.Until).Select(time => time * (1 + JustAfter)).Where(time => time < plan.Until).Append(half);
        var outputs = plan.Times.Select((time, output) => (time, output));
        stops = [.. outputs.Concat(silent.Select(time => (time, output: -1))).DistinctBy(stop => stop.time).Order()];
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

    public int Regime(int lane) => regimes[lane];

    public double Time(int lane) => memory[nextStop, lane] - memory[remaining, lane];

    public double State(int state, int lane) => infection.TrueValue(state, lane);

    public double LogInfected(int lane) => infection.LogInfected(lane);

    /// <summary>The probe's numbers; none without one.</summary>
    public double[] Probed(int lane) =>
        [.. Enumerable.Range(0, simulator.Probe?.Start.Length ?? 0).Select(number => memory[simulator.Probed(number), lane])];

    /// <summary>After a run: the mean of a state over the second half.</summary>
    public double TimeMean(int state, int lane) =>
        infection.Resolved(memory[simulator.Integral(state), lane] / (2 * (plan.Until - half)), lane);

    /// <summary>After a run: the slope of ln(total infected) over the second half.</summary>
    public double Slope(int lane) => (LogInfected(lane) - logAtHalf[lane]) / (plan.Until - half);

    /// <summary>A state's value in each path that is still finite, using the buffer if need be.</summary>
    public ReadOnlySpan<double> Sample(int state, Span<double> buffer)
    {
        if (BitOperations.PopCount(alive) == Count && infection.Touched == 0)
            return memory.Row(state)[..Count];
        var count = 0;
        for (var lanes = alive; lanes != 0; lanes &= lanes - 1)
            buffer[count++] = State(state, BitOperations.TrailingZeroCount(lanes));
        return buffer[..count];
    }

    /// <summary>Runs the paths from start to end, and calls back with the number of each output time.</summary>
    public void Run(long firstPath, int count, Action<int> output)
    {
        (FirstPath, Count, alive) = (firstPath, count, ulong.MaxValue >> (64 - count));
        Begin();
        for (var stop = 0; stop < stops.Length; stop++)
        {
            if (stop > 0)
                Advance(stop);
            if (stops[stop].Time == half)
                BeginSecondHalf();
            if (stops[stop].Output >= 0)
                output(stops[stop].Output);
        }
    }

    private void Begin()
    {
        memory.Clear();
        Array.Clear(calendar);
        for (var lane = 0; lane < Kernel.Lanes; lane++)
        {
            var key = RandomStreams.Branch(plan.Seed, plan.Antithetic ? (FirstPath + lane) & ~1 : FirstPath + lane);
            streams.Start(lane, RandomStreams.Branch(RandomStreams.Branch(plan.Seed, FirstPath + lane), 0));
            for (var word = 0; word < RandomStreams.StateWords; word++)
                resume[word, lane] = BitConverter.UInt64BitsToDouble(RandomStreams.Branch(key, 1 + word));
            foreach (var slot in moving)
                memory[slot, lane] = start[slot];
            Enter(
                lane,
                plan.StationaryRegime ? simulator.Events.StationaryRegime(ref streams[lane]) : simulator.Dynamics.Model.Model.StartRegime
            );
            nextEvent[lane] =
                lane < Count && simulator.Exponentials is not null
                    ? streams.Exponential(lane) * simulator.Events.MeanWait(regimes[lane])
                    : double.PositiveInfinity;
        }

        foreach (var (number, value) in (simulator.Probe?.Start ?? []).Index())
            memory.Row(simulator.Probed(number)).Fill(value);
        infection.Start(Count, plan.TinyOutbreak);
    }

    private void BeginSecondHalf()
    {
        for (var state = 0; state < simulator.Dynamics.States; state++)
            memory.Row(simulator.Integral(state)).Clear();
        for (var lane = 0; lane < Count; lane++)
            logAtHalf[lane] = LogInfected(lane);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(int stop)
    {
        var (from, until, lanes) = (stops[stop - 1].Time, stops[stop].Time, Count);
        var (step, normals, checkEvery) = (simulator.Step, simulator.Normals, simulator.CheckEvery);
        for (var word = 0; word < RandomStreams.StateWords; word++)
            resume.Row(word).CopyTo(noise.Row(word));
        for (var each = alive; each != 0; each &= each - 1)
            Schedule(BitOperations.TrailingZeroCount(each), from, until);
        var first = noise.Origin + RandomStreams.StateWords * Kernel.Stride;
        var second = first + simulator.Motions * Kernel.Stride;
        var (running, even, untilCheck, mirrored) = (alive, true, checkEvery, plan.Antithetic ? 2 * simulator.Motions : 0);
        while (running != 0)
        {
            var due = calendar[++today] & running;
            calendar[today] = 0;
            if (even)
                normals?.Run(noise.Origin, null, lanes);
            for (var row = 0; mirrored > row && even; row++)
                noise.NegateOddLanes(RandomStreams.StateWords + row);
            step.Run(memory.Origin, even ? first : second, lanes);
            even = !even;
            infection.CheckHigh(lanes, running);
            for (; due != 0; due &= due - 1)
            {
                var lane = BitOperations.TrailingZeroCount(due);
                if (memory[remaining, lane] > 0)
                {
                    Remind(lane, memory[remaining, lane]);
                }
                else if (nextEvent[lane] < until)
                {
                    Fire(lane, until);
                }
                else
                {
                    // The lane's stream goes on from here, however many numbers it is dealt while it waits for the others.
                    running &= ~(1UL << lane);
                    for (var word = 0; word < RandomStreams.StateWords; word++)
                        resume[word, lane] = noise[word, lane];
                }
            }

            Watch?.Invoke();
            if (--untilCheck == 0 || running == 0)
            {
                Check();
                (running, untilCheck) = (running & alive, checkEvery);
                Reached?.Invoke(running == 0 ? until : Time(BitOperations.TrailingZeroCount(running)));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Schedule(int lane, double now, double until)
    {
        var stop = double.MinNative(nextEvent[lane], until);
        (memory[nextStop, lane], memory[remaining, lane]) = (stop, stop - now);
        Remind(lane, stop - now);
    }

    /// <summary>
    /// Enters a lane in the calendar for the step at which it arrives, or for an earlier one if that is too far ahead or too close
    /// to call.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Remind(int lane, double time) =>
        calendar[(byte)(today + 1 + double.ConvertToIntegerNative<int>(double.MinNative(time * stepsInUnitTime, 254)))] |= 1UL << lane;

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
        var (events, now) = (simulator.Events, nextEvent[lane]);
        var happening = events.Pick(regimes[lane], ref streams[lane]);
        if (happening < events.Regimes)
            Enter(lane, happening);
        else
            Jump(lane, simulator.Jumps[happening - events.Regimes], now);
        nextEvent[lane] = now + streams.Exponential(lane) * events.MeanWait(regimes[lane]);
        Schedule(lane, now, until);
    }

    private void Jump(int lane, Tape jump, double now)
    {
        var (time, marks) = (simulator.Dynamics.States, simulator.Dynamics.Model.Marks);
        foreach (var slot in moving)
            jumpSlots[slot] = memory[slot, lane];
        (jumpSlots[time], jumpSlots[simulator.Lowest]) = (now, memory[simulator.Lowest, lane]);
        for (var mark = 0; mark < marks.Length; mark++)
            jumpSlots[time + 1 + mark] = marks[mark].Quantile(regimes[lane], RandomStreams.Uniform(ref streams[lane]), upper: false);
        jump.Run(jumpSlots, [], regimes[lane]);
        foreach (var (slot, _) in jump.Stores)
            memory[slot, lane] = jumpSlots[slot];
        infection.Check(lane);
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
                    (alive, memory[remaining, lane]) = (alive & ~(1UL << lane), 0);
            }
        }

        infection.CheckLow(lanes, alive);
    }
}
