using System.Numerics;
using System.Runtime.CompilerServices;

namespace Epi.Solvers;

/// <summary>
/// Follows an infection far below the smallest double. While it is rare its equations are linear, so the stored
/// values are kept near 2⁻²⁴⁰ and the power of two that they stand for is counted apart.
/// </summary>
internal sealed class RareInfection(Simulator simulator, LaneMemory memory, History? history)
{
    private const int Centre = -240;

    private const int BelowAnyDouble = -5000;

    /// <summary>An offset that no run can climb out of.</summary>
    private const long Bottomless = -1L << 60;

    private static readonly double Low = Math.ScaleB(1, Centre - 100),
        High = Math.ScaleB(1, Centre + 100);

    /// <summary>What rescaled values feed is overstated by less than this, so smaller populations are then reported as 0.</summary>
    public static readonly double Resolution = Math.ScaleB(High, 60);

    private readonly long[] power = new long[Kernel.Lanes];
    private readonly int[] rescaled = [.. simulator.Rescaled];
    private long offset;
    private ulong touched,
        scaled;

    /// <summary>The lanes whose stored values are not, or at some time were not, their true values.</summary>
    public ulong Touched => touched;

    public void Start(int lanes, bool tinyOutbreak)
    {
        (offset, touched) = tinyOutbreak ? (Bottomless, ulong.MaxValue) : (0, 0);
        scaled = touched;
        Array.Fill(power, offset);
        if (simulator.Probe is not null)
            memory.Row(simulator.Scale).Fill(tinyOutbreak ? 0 : 1);
        for (var lane = 0; lane < lanes; lane++)
            Check(lane);
    }

    /// <summary>Rescales the lanes that have fallen low. There is so much room below that this is needed only now and then.</summary>
    public void CheckLow(int lanes, ulong among)
    {
        if (rescaled.Length > 0)
            CheckEach(memory.Outside(rescaled[0], lanes, Low, double.MaxValue) & among);
    }

    /// <summary>
    /// Rescales the lanes that have risen high. This is needed at every step, or a burst of transmission could make a stand-in
    /// value count for real.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CheckHigh(int lanes, ulong among)
    {
        for (var k = 0; k < rescaled.Length && (scaled & among) != 0; k++)
            CheckEach(memory.Outside(rescaled[k], lanes, 0, High) & scaled & among);
    }

    /// <summary>Rescales a lane that has strayed. Doing it twice is the same as once.</summary>
    public void Check(int lane)
    {
        var total = Total(rescaled, lane);
        if (total == 0 || !(total < Low || (total > High && power[lane] < 0)) || !double.IsFinite(total))
            return;

        // After a step so long that the stand-in grew to a size that counts, people have really moved, and must not be lost.
        power[lane] = total > Resolution && offset == 0 ? 0 : power[lane];
        var shift = (int)Math.Max(Centre - Math.ILogB(total), power[lane]);
        foreach (var state in rescaled)
        {
            memory[state, lane] = Math.ScaleB(memory[state, lane], shift);
            history?.Rescale(lane, state, shift);
        }

        power[lane] -= shift;
        if (simulator.Probe is not null)
            memory[simulator.Scale, lane] = Math.ScaleB(1, (int)Math.Max(power[lane], BelowAnyDouble));
        touched = touched | 1UL << lane;
        scaled = power[lane] < 0 ? scaled | 1UL << lane : scaled & ~(1UL << lane);
    }

    public void Adopt(int lane, RareInfection source, int sourceLane)
    {
        ulong With(ulong own, ulong other) => (own & ~(1UL << lane)) | (other >> sourceLane & 1) << lane;
        power[lane] = source.power[sourceLane];
        touched = With(touched, source.touched);
        scaled = With(scaled, source.scaled);
    }

    public double TrueValue(int state, int lane) =>
        (touched >> lane & 1) == 0 ? memory[state, lane]
        : rescaled.Contains(state) ? Underflowed(Math.ScaleB(memory[state, lane], (int)Math.Max(power[lane], BelowAnyDouble)))
        : Resolved(memory[state, lane], lane);

    public double Resolved(double value, int lane) => (touched >> lane & 1) != 0 && Math.Abs(value) < Resolution ? 0 : value;

    /// <summary>ln of the total infected; in a tiny outbreak, up to a constant.</summary>
    public double LogInfected(int lane) => Math.Log(Total(simulator.Infected.AsSpan(), lane)) + (power[lane] - offset) * Math.Log(2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CheckEach(ulong lanes)
    {
        for (; lanes != 0; lanes &= lanes - 1)
            Check(BitOperations.TrailingZeroCount(lanes));
    }

    private static double Underflowed(double value) => Math.Abs(value) < PolynomialWriter.Tiny ? 0 : value;

    private double Total(ReadOnlySpan<int> states, int lane)
    {
        var total = 0.0;
        foreach (var state in states)
            total += Math.Abs(memory[state, lane]);
        return total;
    }
}
