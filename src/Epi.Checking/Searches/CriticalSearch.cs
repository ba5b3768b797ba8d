using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>Scans a parameter for changes of the exponent's sign, and narrows each by bisection.</summary>
internal static class CriticalSearch
{
    public static CriticalValues Run(
        BoundModel model,
        string name,
        (double From, double To)? between,
        AnalysisOptions options,
        CancellationToken cancellation
    )
    {
        var variation = new Variation(model, [name]);
        var (setting, current) = (variation.Settings[0], variation.Current[0]);
        if (between is var (low, high) && !(low < high && double.IsFinite(high - low)))
            throw new EpiException(
                Codes.Setting,
                $"the search for {setting} from {Numbers.Exact(low)} to {Numbers.Exact(high)} needs finite ends, the lower first"
            );
        var isExact = variation.Analyse(model).Exponent is not Exponent.Simulated;
        int SignAt(double value, AnalysisOptions effort)
        {
            try
            {
                return variation.ThresholdOf(variation.At([value]), effort, cancellation).Sign;
            }
            catch (EpiException)
            {
                // Not every value makes a model: a rate of 0 can make the chain reducible.
                return 0;
            }
        }

        var grid = Grid(between, current, isExact).Select(value => (Value: value, Sign: SignAt(value, options.ForMany))).ToList();
        var decided = grid.FindAll(point => point.Sign != 0);
        var crossings = decided
            .Zip(decided.Skip(1))
            .Where(pair => pair.First.Sign != pair.Second.Sign)
            .Select(pair =>
            {
                // Each side is narrowed on its own, since the sign may be undecided over an interval between them.
                var signs = new Dictionary<double, int>();
                double Edge(double sure, double other, int sign)
                {
                    for (var round = 0; round < (isExact ? 50 : 7); round++)
                    {
                        var middle = (sure + other) / 2;
                        (sure, other) =
                            (signs[middle] = signs.TryGetValue(middle, out var known) ? known : SignAt(middle, options)) == sign
                                ? (middle, other)
                                : (sure, middle);
                    }

                    return sure;
                }

                var (below, above) = (
                    Edge(pair.First.Value, pair.Second.Value, pair.First.Sign),
                    Edge(pair.Second.Value, pair.First.Value, pair.Second.Sign)
                );
                return new Crossing(
                    (below + above) / 2,
                    Math.Abs(above - below) / 2,
                    pair.Second.Sign < 0 ? Verdict.Extinct : Verdict.Persistent
                );
            })
            .ToList();
        var span = $"{setting} from {Numbers.Short(grid[0].Value)} to {Numbers.Short(grid[^1].Value)}";
        var note = crossings switch
        {
            [] when decided.Count == 0 => $"No crossing was found: the sign is undecided for {span}.",
            [] =>
                $"There is no crossing: the exponent is {(decided[0].Sign < 0 ? "negative" : "positive")} wherever it is decided, for {span}.",
            [var only] =>
                $"Small outbreaks die out for {setting} {(only.Above == Verdict.Extinct ? "above" : "below")} {Text(only)}, the only crossing for {span}.",
            _ =>
                $"There is more than one crossing for {span}: {string.Join("; ", crossings.Select(crossing => $"{crossing.Above.ToString().ToLowerInvariant()} above {Text(crossing)}"))}.",
        };
        return new(
            setting.ToString(),
            grid[0].Value,
            grid[^1].Value,
            crossings,
            current.IsUniform ? note : $"{note} All regimes take that value; for one regime, ask for {setting}[1]."
        );
    }

    private static string Text(Crossing crossing) =>
        Numbers.Short(crossing.Value) + (crossing.Error > 1e-6 * Math.Abs(crossing.Value) ? $" ± {Numbers.Digits(crossing.Error, 2)}" : "");

    private static IEnumerable<double> Grid((double From, double To)? between, PerRegime current, bool isExact)
    {
        if (between is var (from, to))
            return new SweepAxis("", from, to, isExact ? 401 : 13).Values;
        var (scale, perDecade) = (current.Magnitude > 0 ? current.Magnitude : 1, isExact ? 40 : 3);
        var positive = Enumerable
            .Range(-(isExact ? 4 : 2) * perDecade, (isExact ? 7 : 4) * perDecade + 1)
            .Select(k => scale * Math.Pow(10, (double)k / perDecade))
            .ToList();
        return positive.Append(0).Concat(current.Least < 0 ? positive.Select(value => -value) : []).Order();
    }
}
