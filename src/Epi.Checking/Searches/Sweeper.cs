using Epi.Model;

namespace Epi;

/// <summary>Works out a sweep's points, in parallel.</summary>
internal static class Sweeper
{
    public static Sweep Run(
        BoundModel original,
        IReadOnlyList<SweepAxis> axes,
        AnalysisOptions options,
        IProgress<double>? progress,
        CancellationToken cancellation
    )
    {
        if (axes.Count is not (1 or 2))
            throw new EpiException(Codes.Setting, $"a sweep varies one or two parameters, not {axes.Count}");
        foreach (
            var axis in axes.Where(axis =>
                axis.Count < 1 || !double.IsFinite(axis.To - axis.From) || (axis.Count == 1) != (axis.From == axis.To)
            )
        )
            throw new EpiException(
                Codes.Setting,
                Invariant($"{axis.Name}={axis.From}:{axis.To}:{axis.Count} needs two different, finite ends and at least 2 values")
            );
        Limits.Require(axes.Aggregate(1.0, (points, axis) => points * axis.Count), Limits.SweepPoints, "points in the sweep");
        var variation = new Variation(original, axes.Select(axis => axis.Name));
        variation.Analyse(original);

        var claims = original
            .Model.Claims.Where(claim => claim is { Condition: not null, Kind: ClaimKind.Extinct or ClaimKind.Persistent })
            .ToList();
        var grids = axes.Select(axis => axis.Values).ToList();
        var rows = new SweepRow[axes.Aggregate(1, (points, axis) => points * axis.Count)];
        var (effort, done) = (options.ForMany with { Threads = 1 }, 0);
        Parallel.For(0, rows.Length, new() { MaxDegreeOfParallelism = options.Threads, CancellationToken = cancellation }, k =>
        {
            rows[k] = Row(axes.Count == 1 ? [grids[0][k]] : [grids[0][k / axes[1].Count], grids[1][k % axes[1].Count]]);
            if (Interlocked.Increment(ref done) is var count && count % (rows.Length / 500 + 1) == 0)
                progress?.Report((double)count / rows.Length);
        });
        return Array.TrueForAll(rows, row => row.Method is null)
            ? throw new EpiException(Codes.Setting, $"no point of the sweep makes a valid model: {rows[0].Fault}")
            : new(
                original.Model.Title,
                [.. axes],
                [.. claims.Select(claim => (claim.Label, claim.Kind == ClaimKind.Extinct ? Verdict.Extinct : Verdict.Persistent))],
                rows
            );

        SweepRow Row(double[] values)
        {
            try
            {
                var model = variation.At([.. values.Select(value => (PerRegime)value)]);
                var threshold = variation.ThresholdOf(model, effort, cancellation);
                var judge = new Judge(model, () => threshold);
                return new(
                    values,
                    threshold,
                    [.. claims.Select(claim => judge.Test(claim.Condition!).Margin)],
                    double.IsNaN(threshold.Exponent) ? threshold.Note : null
                );
            }
            catch (EpiException fault)
            {
                return new(values, null, [.. claims.Select(_ => double.NaN)], fault.Diagnostics[0].Message);
            }
        }
    }
}
