using Epi.Model;

namespace Epi;

/// <summary>Works out a sweep's points, in parallel.</summary>
internal sealed class Sweeper
{
    private readonly IReadOnlyList<SweepAxis> axes;
    private readonly List<double[]> grids;
    private readonly Variation variation;
    private readonly List<Implication> claims;
    private readonly AnalysisOptions options;
    private readonly CancellationToken cancellation;

    private Sweeper(BoundModel original, IReadOnlyList<SweepAxis> axes, AnalysisOptions options, CancellationToken cancellation)
    {
        this.axes = axes;
        this.options = options;
        this.cancellation = cancellation;
        grids = [.. axes.Select(axis => axis.Values)];
        variation = new(original, axes.Select(axis => axis.Name));
        claims = [.. original.Model.Claims.Select(claim => Implication.Of(claim, original.Model)).OfType<Implication>()];

        // A model that has no threshold at all is refused once, not at every point.
        variation.Analyse(original);
    }

    public static Sweep Run(
        BoundModel original,
        IReadOnlyList<SweepAxis> axes,
        AnalysisOptions options,
        IProgress<double>? progress,
        CancellationToken cancellation
    )
    {
        Require(axes);
        var sweeper = new Sweeper(original, axes, options, cancellation);
        List<(string Label, Verdict Concludes)> claims = [.. sweeper.claims.Select(claim => (claim.Label, claim.Concludes))];
        var all = Enumerable.Range(0, axes.Aggregate(1, (points, axis) => points * axis.Count)).ToList();
        var rows = sweeper.Rows(all, isChecked: false, progress);
        if (Array.TrueForAll(rows, row => row.Method is null))
            throw new EpiException(Codes.Setting, $"no point of the sweep makes a valid model: {rows[0].Fault}");

        // The second route checks a middle point of each verdict, and of each region where a claim misleads. If one fails, it checks all.
        var kinds = all.Where(k => rows[k].Verdict != Verdict.Undecided)
            .GroupBy(k =>
                (
                    rows[k].Verdict,
                    rows[k].Method,
                    Misled: claims.Index().Count(claim => rows[k].Contradicts(claim.Index, claim.Item.Concludes))
                )
            );
        var sample = kinds.Select(kind => kind.ElementAt(kind.Count() / 2)).ToList();
        if (sweeper.Rows(sample, isChecked: true, null).Zip(sample).Any(entry => entry.First.Verdict != rows[entry.Second].Verdict))
            rows = sweeper.Rows(all, isChecked: true, progress);
        return new(original.Model.Title, [.. axes], claims, rows);
    }

    private static void Require(IReadOnlyList<SweepAxis> axes)
    {
        if (axes.Count is not (1 or 2))
            throw new EpiException(Codes.Setting, $"a sweep varies one or two parameters, not {axes.Count}");
        static bool IsBad(SweepAxis axis) =>
            axis.Count < 1 || !double.IsFinite(axis.To - axis.From) || (axis.Count == 1) != (axis.From == axis.To);
        if (axes.FirstOrDefault(IsBad) is { } bad)
            throw new EpiException(
                Codes.Setting,
                Invariant($"{bad.Name}={bad.From}:{bad.To}:{bad.Count} needs two different, finite ends and at least 2 values")
            );
        Limits.Require(axes.Aggregate(1.0, (points, axis) => points * axis.Count), Limits.SweepPoints, "points in the sweep");
    }

    private SweepRow[] Rows(List<int> points, bool isChecked, IProgress<double>? progress)
    {
        const int Reports = 500;
        var rows = new SweepRow[points.Count];
        var done = 0;
        Parallel.For(0, rows.Length, new() { MaxDegreeOfParallelism = options.Threads, CancellationToken = cancellation }, k =>
        {
            rows[k] = Row(ValuesAt(points[k]), isChecked);
            if (Interlocked.Increment(ref done) is var count && count % (rows.Length / Reports + 1) == 0)
                progress?.Report((double)count / rows.Length);
        });
        return rows;
    }

    private double[] ValuesAt(int point) =>
        axes.Count == 1 ? [grids[0][point]] : [grids[0][point / axes[1].Count], grids[1][point % axes[1].Count]];

    private SweepRow Row(double[] values, bool isChecked)
    {
        try
        {
            var model = variation.At([.. values.Select(value => (PerRegime)value)]);
            var threshold = variation.ThresholdOf(model, options.ForMany with { Threads = 1 }, isChecked, cancellation);
            var judge = new Inquiry(model, options.ForMany, cancellation) { IsQuick = true, OwnThreshold = () => threshold }.Judge();
            var fault =
                threshold.Verdict == Verdict.Undecided && threshold.Ground != Ground.Zero ? ThresholdNote.OnVerdict(threshold) : null;
            return new(values, threshold, [.. claims.Select(claim => claim.Margin(judge))], fault);
        }
        catch (EpiException fault)
        {
            return new(values, null, [.. claims.Select(_ => double.NaN)], fault.Diagnostics[0].Message);
        }
    }
}
