using System.Numerics;

namespace Epi.Solvers;

/// <summary>All that is kept of an ensemble. Its size depends on the states and output times, not on the number of paths.</summary>
internal sealed class Summary
{
    public const int FailuresShown = 5;

    private const int FewestBuckets = 128,
        MostBuckets = 4096,
        AllBuckets = 1 << 23;

    /// <summary>Buckets in each histogram: fewer where the output is large. Stored shards rely on this rule.</summary>
    private readonly int capacity;

    public Summary(int states, int times, int outcomes = 0)
    {
        States = states;
        Times = times;
        Tally = new(states, times, outcomes);
        capacity = Math.Clamp(1 << BitOperations.Log2((uint)(AllBuckets / (states * times))), FewestBuckets, MostBuckets);
        Sketches = NewSketches();
    }

    /// <summary>The number of series: the states, then the outputs.</summary>
    public int States { get; }

    public int Times { get; }

    public Tally Tally { get; }

    /// <summary>In the order of the tally's cells.</summary>
    public QuantileSketch[] Sketches { get; }

    /// <summary>The first few paths that turned NaN or infinite.</summary>
    public List<PathFailure> Failures { get; } = [];

    /// <summary>Whether the histograms are so many that threads must share them.</summary>
    public bool IsLarge => capacity == FewestBuckets;

    public QuantileSketch[] NewSketches() => Array.ConvertAll(Tally.Cells, _ => new QuantileSketch(capacity));

    public void MergeSketches(QuantileSketch[] others)
    {
        for (var cell = 0; cell < others.Length; cell++)
            Sketches[cell].Merge(others[cell]);
    }
}
