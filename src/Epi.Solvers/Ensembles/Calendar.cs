using System.Runtime.CompilerServices;

namespace Epi.Solvers;

/// <summary>
/// The lanes to look at after each of the next 256 steps. Reading that from the slots instead would make the processor wait for
/// each step before it knew the way ahead.
/// </summary>
internal sealed class Calendar(double dt)
{
    private const int Days = 256;

    /// <summary>A little low, so that a lane whose arrival is too close to call is looked at early.</summary>
    private readonly double stepsInUnitTime = (1 - 1e-8) / dt;

    private readonly ulong[] days = new ulong[Days];
    private byte today;

    public void Clear() => Array.Clear(days);

    /// <summary>Moves on by a step, and gives the lanes that are due after it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Turn()
    {
        var due = days[++today];
        days[today] = 0;
        return due;
    }

    /// <summary>Enters a lane for the step at which so much time has passed, or for an earlier one if that is too far ahead.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remind(int lane, double time) =>
        days[(byte)(today + 1 + double.ConvertToIntegerNative<int>(double.MinNative(time * stepsInUnitTime, Days - 2)))] |= 1UL << lane;
}
