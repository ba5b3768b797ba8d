using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>Scans a parameter for changes of the exponent's sign, and narrows each by bisection.</summary>
internal sealed class CriticalSearch(Variation variation, bool isExact, AnalysisOptions options, CancellationToken cancellation)
{
    private readonly Dictionary<double, int> signs = [];

    public static CriticalValues Run(
        BoundModel model,
        string name,
        (double From, double To)? between,
        AnalysisOptions options,
        CancellationToken cancellation
    )
    {
        var variation = new Variation(model, [name]);
        var setting = variation.Settings[0];
        if (between is var (low, high) && !(low < high && double.IsFinite(high - low)))
            throw new EpiException(
                Codes.Setting,
                $"the search for {setting} from {Numbers.Exact(low)} to {Numbers.Exact(high)} needs finite ends, the lower first"
            );
        var isExact = variation.Analyse(model).Exponent is not Exponent.Simulated;
        return new CriticalSearch(variation, isExact, options, cancellation).Over([.. Grid(between, variation.Current[0], isExact)]);
    }

    private CriticalValues Over(List<double> grid)
    {
        var setting = variation.Settings[0];
        var decided = grid.Select(value => (Value: value, Sign: SignAt(value, options.ForMany))).Where(point => point.Sign != 0).ToList();
        var brackets = decided.Zip(decided.Skip(1)).Where(pair => pair.First.Sign != pair.Second.Sign).ToList();
        var found = brackets.ConvertAll(pair => Narrow(pair.First, pair.Second));
        var crossings = found.OfType<Crossing>().ToList();
        var span = $"{setting} from {Numbers.Short(grid[0])} to {Numbers.Short(grid[^1])}";
        var note = crossings switch
        {
            _ when crossings.Count < found.Count =>
                $"The exponent changes sign for {span}, but a simulation of the full model disagrees with it there, so the crossing is left out.",
            [] when decided.Count == 0 => $"No crossing was found: the sign is undecided for {span}.",
            [] =>
                $"There is no crossing: the exponent is {(decided[0].Sign < 0 ? "negative" : "positive")} wherever it is decided, for {span}.",
            [var only] =>
                $"Small outbreaks die out for {setting} {(only.Above == Verdict.Extinct ? "above" : "below")} {Text(only)}, the only crossing for {span}.",
            _ => $"There is more than one crossing for {span}: {string.Join("; ", crossings.Select(WithSide))}.",
        };
        var remark = variation.Current[0].IsUniform ? "" : $" All regimes take that value; for one regime, ask for {setting}[1].";
        return new(setting.ToString(), grid[0], grid[^1], crossings, note + remark);
    }

    /// <summary>Null if the second route disagrees on either side.</summary>
    private Crossing? Narrow((double Value, int Sign) lower, (double Value, int Sign) upper)
    {
        Threshold Checked(double value) => variation.ThresholdOf(variation.At([value]), options.ForMany, isChecked: true, cancellation);
        var beyond = Checked(upper.Value);
        if (beyond.Ground == Ground.Contested || Checked(lower.Value).Ground == Ground.Contested)
            return null;

        // Each side is narrowed on its own, since the sign may be undecided over an interval between them.
        var below = Edge(lower.Value, upper.Value, lower.Sign);
        var above = Edge(upper.Value, lower.Value, upper.Sign);
        return new((below + above) / 2, Math.Abs(above - below) / 2, beyond.Verdict);
    }

    private double Edge(double sure, double other, int sign)
    {
        for (var round = 0; round < (isExact ? 50 : 7); round++)
        {
            var middle = (sure + other) / 2;
            if (!signs.TryGetValue(middle, out var there))
                signs[middle] = there = SignAt(middle, options);
            if (there == sign)
                sure = middle;
            else
                other = middle;
        }

        return sure;
    }

    private int SignAt(double value, AnalysisOptions effort)
    {
        try
        {
            return Thresholds.ExponentOf(variation.Analyse(variation.At([value])), effort, cancellation) is Exponent.Known known
                ? known.Sign
                : 0;
        }
        catch (EpiException)
        {
            // Not every value makes a model: a rate of 0 can make the chain reducible.
            return 0;
        }
    }

    private static string WithSide(Crossing crossing) => $"{crossing.Above.ToString().ToLowerInvariant()} above {Text(crossing)}";

    private static string Text(Crossing crossing) =>
        Numbers.Short(crossing.Value) + (crossing.Error > 1e-6 * Math.Abs(crossing.Value) ? $" ± {Numbers.Digits(crossing.Error, 2)}" : "");

    private static IEnumerable<double> Grid((double From, double To)? between, PerRegime current, bool isExact)
    {
        if (between is var (from, to))
            return new SweepAxis("", from, to, isExact ? 401 : 13).Values;
        var scale = current.Magnitude > 0 ? current.Magnitude : 1;
        var perDecade = isExact ? 40 : 3;
        var positive = Enumerable
            .Range(-(isExact ? 4 : 2) * perDecade, (isExact ? 7 : 4) * perDecade + 1)
            .Select(k => scale * Math.Pow(10, (double)k / perDecade))
            .ToList();
        return positive.Append(0).Concat(current.Least < 0 ? positive.Select(value => -value) : []).Order();
    }
}
