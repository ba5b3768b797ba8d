using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Epi.Solvers;

/// <summary>
/// Slots for a block of paths, laid out as a <see cref="Kernel"/> reads them. The array is pinned and lives as long as this does.
/// </summary>
internal sealed unsafe class LaneMemory
{
    /// <summary>The lanes in the widest vector. Rows are aligned to it.</summary>
    public const int Group = 8;

    private readonly double[] storage;

    public LaneMemory(int slots)
    {
        storage = GC.AllocateArray<double>(slots * Kernel.Stride + 16, pinned: true);
        Origin = (double*)(((nint)Unsafe.AsPointer(ref storage[0]) + 63) & ~63);
    }

    public double* Origin { get; }

    public ref double this[int slot, int lane] => ref Origin[slot * Kernel.Stride + lane];

    public Span<double> Row(int slot) => new(Origin + slot * Kernel.Stride, Kernel.Lanes);

    /// <summary>A slot as whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Vector512<double>> Vectors(int slot) => new(Origin + slot * Kernel.Stride, Kernel.Lanes / Group);

    public void Clear() => Array.Clear(storage);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NegateOddLanes(int slot)
    {
        for (var at = Origin + slot * Kernel.Stride; at < Origin + slot * Kernel.Stride + Kernel.Lanes; at += 8)
            (Vector512.Load(at) * Vector512.Create(1, -1, 1, -1, 1, -1, 1, -1.0)).Store(at);
    }

    /// <summary>A bit for each of the first lanes, rounded up to eight, in which the slot is below a limit, or NaN. The later bits are set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Below(int slot, int lanes, double limit)
    {
        var row = Origin + slot * Kernel.Stride;
        var reached = 0UL;
        for (var lane = 0; lane < lanes; lane += Group)
            reached |=
                Vector512.GreaterThanOrEqual(Vector512.Load(row + lane), Vector512.Create(limit)).ExtractMostSignificantBits() << lane;
        return ~reached;
    }

    /// <summary>A bit for each of the first lanes, rounded up to eight, in which the slot's size is outside a range, or NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Outside(int slot, int lanes, double low, double high)
    {
        var row = Origin + slot * Kernel.Stride;
        var inside = 0UL;
        for (var lane = 0; lane < lanes; lane += 8)
        {
            var size = Vector512.Abs(Vector512.Load(row + lane));
            inside |=
                (
                    Vector512.GreaterThanOrEqual(size, Vector512.Create(low)) & Vector512.LessThanOrEqual(size, Vector512.Create(high))
                ).ExtractMostSignificantBits() << lane;
        }

        return ~inside;
    }
}
