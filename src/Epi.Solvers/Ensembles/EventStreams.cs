using System.Runtime.CompilerServices;

namespace Epi.Solvers;

/// <summary>
/// Each lane's random numbers for switches and jumps. Exponentials are made a batch at a time, since a logarithm is the dearest
/// part of a switch.
/// </summary>
internal sealed unsafe class EventStreams(Kernel? exponentials)
{
    private const int Batch = 32;

    private readonly ulong[] states = new ulong[Kernel.Lanes];
    private readonly int[] left = new int[Kernel.Lanes];
    private readonly double[] stock = new double[exponentials is null ? 0 : Kernel.Lanes * Batch];
    private readonly LaneMemory scratch = new(exponentials?.Slots ?? 1);

    public ref ulong this[int lane] => ref states[lane];

    public void Start(int lane, ulong key)
    {
        states[lane] = key;
        left[lane] = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Exponential(int lane)
    {
        if (left[lane] == 0)
            Refill(lane);
        return stock[lane * Batch + --left[lane]];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Refill(int lane)
    {
        var state = states[lane];
        for (var k = 0; k < Batch; k++)
            scratch[0, k] = RandomStreams.Uniform(ref state);
        exponentials!.Run(scratch.Origin, null, Batch);
        scratch.Row(0)[..Batch].CopyTo(stock.AsSpan(lane * Batch));
        (states[lane], left[lane]) = (state, Batch);
    }
}
