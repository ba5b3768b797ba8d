using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Epi.Solvers;

/// <summary>Count, mean, sum of squared deviations and extremes of a sample. Two merge into those of the joint sample.</summary>
internal readonly record struct Moments(long Count, double Mean, double Squares, double Min, double Max)
{
    public static Moments Empty { get; } = new(0, double.NaN, double.NaN, double.NaN, double.NaN);

    /// <summary>The sample standard deviation; 0 for one value.</summary>
    public double Deviation => Math.Sqrt(Squares / Math.Max(1, Count - 1));

    /// <summary>The standard error of the mean; NaN for fewer than two values.</summary>
    public double StandardError => Count < 2 ? double.NaN : Deviation / Math.Sqrt(Count);

    public static Moments Of(IEnumerable<double> values) => Of(values.ToArray().AsSpan());

    /// <summary>Sums run in pairs on every processor, so the bits do not depend on its vector width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Moments Of(ReadOnlySpan<double> values)
    {
        if (values.IsEmpty)
            return Empty;
        var pairs = MemoryMarshal.Cast<double, Vector128<double>>(values);
        var last = values[^1];

        // Sums are taken about the last value, so an odd one out adds nothing and equal values have no spread at all.
        var origin = Vector128.Create(last);
        var sum = Vector128<double>.Zero;
        var (min, max) = (origin, origin);
        foreach (var pair in pairs)
        {
            sum += pair - origin;
            min = Vector128.MinNative(min, pair);
            max = Vector128.MaxNative(max, pair);
        }

        var mean = last + (sum[0] + sum[1]) / values.Length;
        var centre = Vector128.Create(mean);
        var squares = Vector128<double>.Zero;
        foreach (var pair in pairs)
            squares += (pair - centre) * (pair - centre);
        var odd = values.Length % 2 * (last - mean) * (last - mean);

        // Adding 0 turns −0 into 0, whichever of the two came first.
        return new(values.Length, mean, squares[0] + squares[1] + odd, Math.Min(min[0], min[1]) + 0.0, Math.Max(max[0], max[1]) + 0.0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Moments Merge(Moments other)
    {
        if (Count == 0 || other.Count == 0)
            return Count == 0 ? other : this;
        var gap = other.Mean - Mean;
        var share = (double)other.Count / (Count + other.Count);
        return new(
            Count + other.Count,
            Mean + gap * share,
            Squares + other.Squares + gap * gap * Count * share,
            Math.Min(Min, other.Min),
            Math.Max(Max, other.Max)
        );
    }
}
