using System.Numerics;
using System.Runtime.CompilerServices;
using static Epi.Solvers.BinomialTapes;

namespace Epi.Solvers;

/// <summary>
/// A binomial number for each of a block's lanes, at a cost that does not grow with its mean: by inversion where that is small, and
/// else by rejection. The lanes that need a method are packed together for it. Each draws from its own stream, so none depends on
/// its neighbours. One thread owns it.
/// </summary>
/// <param name="streams">The lanes' random numbers.</param>
/// <param name="sibling">Another of the same thread, whose rows it shares so that they stay in the cache.</param>
internal sealed unsafe class Binomials(EventStreams streams, Binomials? sibling = null)
{
    /// <summary>From this mean on, the counts at which Stirling's series is poor are too rare to matter.</summary>
    private const double Large = 16;

    /// <summary>Below the large mean no count reaches this. Only rounding could leave some of a uniform for so long.</summary>
    private const int MostTerms = 96;

    private static readonly Kernel FoldChance = Compiled(Fold(isHazard: false)),
        FoldHazard = Compiled(Fold(isHazard: true));
    private static readonly Kernel Begin = Compiled(FirstTerms()),
        GoOn = Compiled(MoreTerms()),
        Try = Compiled(Attempt());
    private static readonly int Slots = new[] { FoldChance, FoldHazard, Begin, GoOn, Try }.Max(kernel => kernel.Slots);

    private readonly LaneMemory packed = sibling?.packed ?? new(Slots);

    public EventStreams Streams => streams;

    /// <summary>The caller fills the rows of trials and chances, and reads that of counts.</summary>
    public LaneMemory Rows { get; } = sibling?.Rows ?? new(Slots);

    /// <summary>The counts of the other lanes are 0.</summary>
    /// <param name="lanes">Those that draw.</param>
    /// <param name="isHazard">Whether the row of chances holds hazards h, for the chance 1 − e⁻ʰ.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(ulong lanes, bool isHazard)
    {
        var rows = Rows;
        var width = BitOperations.Log2(lanes) + 1;
        (isHazard ? FoldHazard : FoldChance).Run(rows.Origin, null, width);
        rows.Row(Count).Clear();
        var some = lanes & ~rows.Below(Mean, width, double.Epsilon);
        var small = some & rows.Below(Mean, width, Large);
        if (small != 0)
            Invert(small);
        for (var open = some & ~small; open != 0;)
            open = Reject(open);
        for (var folded = lanes & ~rows.Below(Trials, width, 1) & rows.Below(Side, width, 0); folded != 0; folded &= folded - 1)
        {
            var lane = BitOperations.TrailingZeroCount(folded);
            rows[Count, lane] = rows[Trials, lane] - rows[Count, lane];
        }
    }

    private static Kernel Compiled(Tape tape) => new(tape, VectorUnit.Widest, tape.Slots);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Invert(ulong lanes)
    {
        var count = Pack(lanes, uniforms: 1);
        Begin.Run(packed.Origin, null, count);
        for (var taken = Terms; taken < MostTerms && StillOpen(count) != 0; taken += Terms)
            GoOn.Run(packed.Origin, null, count);
        Unpack(lanes, 0);
    }

    /// <summary>Gives the lanes whose attempt was rejected.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Reject(ulong lanes)
    {
        var count = Pack(lanes, uniforms: 2);
        Try.Run(packed.Origin, null, count);
        return Unpack(lanes, StillOpen(count));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong StillOpen(int count) => ~packed.Below(Open, count, double.Epsilon) & (ulong.MaxValue >> (Kernel.Lanes - count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Pack(ulong lanes, int uniforms)
    {
        var from = Rows.Origin;
        var to = packed.Origin;
        for (var each = lanes; each != 0; each &= each - 1, to++)
        {
            var lane = BitOperations.TrailingZeroCount(each);
            ref var stream = ref streams[lane];
            to[Trials * Kernel.Stride] = from[Trials * Kernel.Stride + lane];
            to[Chance * Kernel.Stride] = from[Chance * Kernel.Stride + lane];
            to[First * Kernel.Stride] = RandomStreams.Uniform(ref stream);
            if (uniforms > 1)
                to[Second * Kernel.Stride] = RandomStreams.Uniform(ref stream);
        }

        return BitOperations.PopCount(lanes);
    }

    /// <summary>Copies the counts back, and gives the lanes at the marked places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Unpack(ulong lanes, ulong places)
    {
        var from = packed.Origin + Count * Kernel.Stride;
        var to = Rows.Origin + Count * Kernel.Stride;
        var marked = 0UL;
        for (; lanes != 0; lanes &= lanes - 1, places >>= 1)
        {
            var lane = BitOperations.TrailingZeroCount(lanes);
            to[lane] = *from++;
            marked |= (places & 1) << lane;
        }

        return marked;
    }
}
