using System.Runtime.CompilerServices;

namespace Epi.Solvers;

/// <summary>
/// Each path's random numbers, a function of the seed and the path's number alone.
/// One stream drives its switches and jumps, whatever the step; another its Brownian motions.
/// </summary>
internal static class RandomStreams
{
    /// <summary>The words of state of the normal generator.</summary>
    public const int StateWords = 4;

    private const ulong Golden = 0x9E37_79B9_7F4A_7C15,
        One = 0x3FF0_0000_0000_0000;

    /// <summary>
    /// The key of one of the independent branches of a key: a seed has one for each path, and a path one for each stream.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Branch(ulong key, long branch) => Mix(Mix(key + Golden) + (ulong)branch * Golden);

    /// <summary>SplitMix64.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Next(ref ulong state) => Mix(state += Golden);

    /// <summary>Uniform on the open interval (0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Uniform(ref ulong state) => ((long)(Next(ref state) >> 12) + 0.5) / (1L << 52);

    /// <summary>A tape that advances xoshiro256++ in the first slots and leaves two normals for each motion in those that follow.</summary>
    public static Tape Normals(int motions)
    {
        var tape = new TapeBuilder(StateWords + 2 * motions);
        Value[] state = [.. Enumerable.Range(0, StateWords).Select(tape.Load)];
        for (var motion = 0; motion < motions; motion++)
        {
            var (first, second) = BoxMuller(Xoshiro(state));
            tape.Store(StateWords + motion, first);
            tape.Store(StateWords + motions + motion, second);
        }

        foreach (var (slot, word) in state.Index())
            tape.Store(slot, word);
        return tape.Build();
    }

    /// <summary>The next word of xoshiro256++, which advances the four words of its state in place.</summary>
    public static Value Xoshiro(Value[] state)
    {
        var word = state[0].AddWords(state[3]).RotateLeft(23).AddWords(state[0]);
        var shifted = state[1] << 17;
        state[2] ^= state[0];
        state[3] ^= state[1];
        state[1] ^= state[2];
        state[0] ^= state[3];
        state[2] ^= shifted;
        state[3] = state[3].RotateLeft(45);
        return word;
    }

    /// <summary>A standard exponential and a uniform, from 32 bits each. Each stands in the middle of its cell, so neither is 0 or 1.</summary>
    public static (Value Wait, Value Chance) WaitAndChance(Value[] state)
    {
        var (first, second) = Halves(Xoshiro(state));
        return (Elementary.ScaledLn(first, -1, 5), second);
    }

    /// <summary>Two uniforms from one word.</summary>
    public static (Value First, Value Second) Halves(Value bits)
    {
        const double HalfCell = 0.5 / (1L << 32);
        return ((((bits >> 32) << 20) | One) - (1 - HalfCell), (((bits << 32) >> 12) | One) - (1 - HalfCell));
    }

    /// <summary>A tape that turns a uniform in its one slot into a standard exponential.</summary>
    public static Tape Exponentials()
    {
        var tape = new TapeBuilder(1);
        tape.Store(0, Elementary.ScaledLn(tape.Load(0), -1, 10));
        return tape.Build();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58_476D_1CE4_E5B9;
        z = (z ^ (z >> 27)) * 0x94D0_49BB_1331_11EB;
        return z ^ (z >> 31);
    }

    /// <summary>
    /// The top 40 bits give the radius, the next 22 an angle within a quadrant, and the last two the quadrant.
    /// The series are good to 1e-8, which no run of fewer than 10¹⁶ draws could see.
    /// </summary>
    private static (Value, Value) BoxMuller(Value bits)
    {
        var radius = Elementary.ScaledLn(2 - ((bits >> 12) | One), -1, 4).Sqrt();
        var angle = (((bits & 0xFF_FFFC) << 28) | One) - (1.5 - 1.0 / (1 << 23));
        var sin = Elementary.SinSeries(angle, 0.5, Math.PI / 2, 4);
        var cos = Elementary.CosSeries(angle, 0.5, Math.PI / 2, 5);

        // Sum and difference turn the angle by π/4 into the first quadrant, and bring the √2 that the radius lacks.
        return ((radius * (cos + sin)) ^ (bits << 63), (radius * (cos - sin)) ^ ((bits << 62) & (1UL << 63)));
    }
}
