using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Epi.Solvers;

/// <summary>
/// Gillespie's direct method on a <see cref="ReactionGraph"/>, one lane at a time, in place of the compiled step. The rates are the leaves
/// of a tree of sums, so an event costs the logarithm of their number. One thread owns it.
/// </summary>
internal sealed class NetworkWalk(Simulator simulator, ReactionGraph graph, LaneMemory memory, EventStreams streams)
{
    /// <summary>After so many events a lane pauses, so that a run can be cancelled or refused.</summary>
    private const int MostEvents = 4096;

    /// <summary>Node k is the sum of nodes 2k and 2k + 1, and the rates fill the second half.</summary>
    private readonly double[] tree = new double[2 * BitOperations.RoundUpToPowerOf2((uint)graph.Count)];
    private readonly double[] point = new double[graph.States + 1];

    /// <summary>For each state, the sum of its changes times their times. Its integral is its last value times the span, less this.</summary>
    private readonly double[] late = new double[graph.States];

    /// <summary>Takes a lane towards its next stop. A rate that is negative, or has no value, ends the path.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(int lane, int regime)
    {
        var leaves = tree.Length / 2;
        var span = memory[simulator.Remaining, lane];
        var isSound = Load(lane, regime);
        var (time, fired) = (0.0, 0);
        while (fired < MostEvents && isSound)
        {
            // The wait has no memory, so one that goes past the stop is dropped.
            time = double.MinNative(time + streams.Exponential(lane) / tree[1], span);
            if (time == span)
                break;
            var number = Leaf(tree[1] * RandomStreams.Uniform(ref streams[lane])) - leaves;

            // Rounding can lead to a leaf without a rate.
            if (tree[leaves + number] == 0)
                continue;
            foreach (var (state, count) in graph.Changes[number])
            {
                point[state] += count;
                late[state] += count * time;
            }

            foreach (var other in graph.Affected[number])
                isSound &= Set(leaves + other, graph.Rate(other, regime, point));
            fired++;
        }

        for (var state = 0; state < late.Length; state++)
        {
            memory[state, lane] = point[state];
            memory[simulator.Integral(state), lane] += 2 * (point[state] * time - late[state]);
        }

        memory[simulator.Remaining, lane] = span - time;
        memory[simulator.Chain!.Fired, lane] += fired;
        memory[simulator.Chain.Total, lane] = tree[1];
        if (!isSound)
            memory[0, lane] = double.NaN;
    }

    private static bool IsRate(double rate) => rate is > ChainStep.Rounding and < double.PositiveInfinity;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Load(int lane, int regime)
    {
        for (var state = 0; state < late.Length; state++)
            (point[state], late[state]) = (memory[state, lane], 0);
        point[^1] = 1;
        var (leaves, isSound) = (tree.Length / 2, true);
        for (var number = 0; number < graph.Count; number++)
        {
            var rate = graph.Rate(number, regime, point);
            isSound &= IsRate(rate);
            tree[leaves + number] = double.MaxNative(rate, 0);
        }

        for (var node = leaves - 1; node > 0; node--)
            tree[node] = tree[2 * node] + tree[2 * node + 1];
        return isSound;
    }

    /// <summary>The leaf that covers a place from 0 to the total. No branch depends on it, since none could be predicted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Leaf(double place)
    {
        var (node, rest) = (1, Vector128.CreateScalar(place));
        while (2 * node < tree.Length)
        {
            var left = Vector128.CreateScalar(tree[2 * node]);
            var goesRight = Vector128.GreaterThanOrEqual(rest, left);
            rest -= left & goesRight;
            node = 2 * node - (int)goesRight.AsInt64().ToScalar();
        }

        return node;
    }

    /// <summary>Each sum is made afresh from its two parts, so no rounding builds up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Set(int node, double rate)
    {
        var sum = tree[node] = double.MaxNative(rate, 0);
        for (; node > 1; node >>= 1)
            tree[node >> 1] = sum += tree[node ^ 1];
        return IsRate(rate);
    }
}
