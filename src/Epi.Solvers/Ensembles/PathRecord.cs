namespace Epi.Solvers;

/// <summary>One path at the output times. From the time at which it stops being finite, its values are NaN.</summary>
internal sealed class PathRecord(int states, int times)
{
    /// <summary>By state, then by time.</summary>
    public double[][] States { get; } = [.. Enumerable.Range(0, states).Select(_ => new double[times])];

    public double[] LogInfected { get; } = new double[times];

    public int[] Regimes { get; } = new int[times];

    /// <summary>The probe's numbers, by time; null without a probe.</summary>
    public double[][]? Probed { get; init; }

    /// <summary>Each state's mean over the second half of the run.</summary>
    public double[] TimeMeans { get; } = new double[states];

    /// <summary>The slope of ln(total infected) over the second half.</summary>
    public double Slope { get; set; }

    public bool IsFinite { get; set; }

    public bool LeftRegion { get; set; }
}
