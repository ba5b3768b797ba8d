using System.Runtime.CompilerServices;

namespace Epi.Solvers;

/// <summary>The moments and counts of a set of paths. Merging them rounds, so it is always done in the order of the paths.</summary>
internal sealed class Tally(int states, int times, int outcomes = 0)
{
    /// <summary>By time, then by state or output; then the outcomes.</summary>
    public Moments[] Cells { get; } = [.. Enumerable.Repeat(Moments.Empty, states * times + outcomes)];

    public Moments[] TimeMeans { get; } = [.. Enumerable.Repeat(Moments.Empty, states)];

    /// <summary>Of the finite paths in which some infection is left.</summary>
    public Moments Slope { get; set; } = Moments.Empty;

    public long Paths { get; set; }

    public long LeftRegion { get; set; }

    /// <summary>The reactions that the exact scheme has fired.</summary>
    public long Events { get; set; }

    /// <summary>Of one block only: each path's number and outcomes.</summary>
    public List<(long Path, double[] Values)> Rows { get; set; } = [];

    /// <summary>Of one block only: the paths that turned NaN or infinite.</summary>
    public List<long> FailedPaths { get; } = [];

    public long Failed => Paths - TimeMeans[0].Count;

    /// <summary>Takes what is known only at the end of a block's run.</summary>
    public void Finish(PathBlock block, IReadOnlyList<int[]> series, double[] buffer)
    {
        (Paths, LeftRegion) = (block.Count, 0);
        Events = Enumerable.Range(0, block.Count).Sum(block.Events);
        FailedPaths.Clear();
        for (var lane = 0; lane < block.Count; lane++)
        {
            LeftRegion += block.LeftRegion(lane) || !block.IsAlive(lane) ? 1 : 0;
            if (!block.IsAlive(lane))
                FailedPaths.Add(block.FirstPath + lane);
        }

        for (var state = -1; state < series.Count; state++)
        {
            var count = 0;
            for (var lane = 0; lane < block.Count; lane++)
            {
                buffer[count] = state < 0 ? block.Slope(lane) : block.TimeMean(series[state], lane);
                count += block.IsAlive(lane) && (state >= 0 || double.IsFinite(buffer[count])) ? 1 : 0;
            }

            if (state < 0)
                Slope = Moments.Of(buffer.AsSpan(0, count));
            else
                TimeMeans[state] = Moments.Of(buffer.AsSpan(0, count));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Merge(Tally other)
    {
        for (var cell = 0; cell < Cells.Length; cell++)
            Cells[cell] = Cells[cell].Merge(other.Cells[cell]);
        for (var state = 0; state < states; state++)
            TimeMeans[state] = TimeMeans[state].Merge(other.TimeMeans[state]);
        Events += other.Events;
        Slope = Slope.Merge(other.Slope);
        Paths = Paths + other.Paths;
        LeftRegion = LeftRegion + other.LeftRegion;
    }
}
