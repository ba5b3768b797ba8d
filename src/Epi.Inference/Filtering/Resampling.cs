using System.Runtime.CompilerServices;

namespace Epi.Inference;

/// <summary>Systematic resampling: a comb with even teeth and a random offset is laid over the weights.</summary>
internal static class Resampling
{
    /// <summary>How many of the teeth fall on each weight. All get none if all weights are 0.</summary>
    /// <param name="weights">The weights.</param>
    /// <param name="teeth">The number of picks.</param>
    /// <param name="offset">A uniform number.</param>
    /// <param name="offspring">Receives the result.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Count(ReadOnlySpan<double> weights, int teeth, double offset, Span<int> offspring)
    {
        var total = 0.0;
        foreach (var weight in weights)
            total += weight;

        // The same sums in the same order end at exactly the total, so every tooth is placed, and none on a weight of 0.
        var sum = 0.0;
        var placed = 0;
        for (var k = 0; k < weights.Length; k++)
        {
            sum += weights[k];
            offspring[k] = total > 0 ? Math.Min(teeth, (int)(sum / total * teeth + offset)) - placed : 0;
            placed += offspring[k];
        }
    }

    /// <summary>The place of the weight that each tooth falls on.</summary>
    public static int[] Picks(ReadOnlySpan<double> weights, int teeth, double offset)
    {
        var offspring = new int[weights.Length];
        Count(weights, teeth, offset, offspring);
        return [.. offspring.SelectMany((count, place) => Enumerable.Repeat(place, count))];
    }
}
