using Epi.Model;

namespace Epi;

/// <summary>A model's ranges as a box of numbers: one coordinate for each range and regime.</summary>
internal sealed class SearchSpace
{
    private readonly (int Setting, double Low, double High, double Own)[] coordinates;

    public SearchSpace(BoundModel bound)
    {
        var model = bound.Model;
        Variation = new(bound, model.Ranges.Select(range => range.Name));

        // The generator and the starts take single numbers, so what they use cannot differ by regime.
        var single = bound.Symbols.Dependencies(
            model.Generator.SelectMany(row => row).Concat(model.Equations.Select(equation => equation.Start))
        );
        coordinates =
        [
            .. Variation.Settings.SelectMany(
                (setting, k) =>
                    Enumerable
                        .Range(
                            0,
                            setting.Regime is null
                            && !single.Contains(setting.Name)
                            && model.Definitions.Any(definition => definition.Name == setting.Name)
                                ? bound.Regimes
                                : 1
                        )
                        .Select(regime => (k, model.Ranges[k].Low, model.Ranges[k].High, Variation.Current[k][regime]))
            ),
        ];
    }

    public Variation Variation { get; }

    /// <summary>The model's own values, brought into the ranges.</summary>
    public double[] Own => [.. coordinates.Select(coordinate => Math.Clamp(coordinate.Own, coordinate.Low, coordinate.High))];

    public PerRegime[] Values(double[] point) =>
        [
            .. point
                .Zip(coordinates)
                .GroupBy(entry => entry.Second.Setting, entry => entry.First)
                .Select(group => PerRegime.Of(group.Count(), group.ElementAt)),
        ];

    public double[] Draw(Random random) => [.. Enumerable.Range(0, coordinates.Length).Select(k => Draw(random, k))];

    /// <summary>The point with about two coordinates drawn afresh.</summary>
    public double[] Vary(double[] point, Random random) =>
        [.. point.Select((value, k) => random.Next(point.Length) < 2 ? Draw(random, k) : value)];

    /// <summary>The shortest, roundest point near the given one that still passes the test.</summary>
    public double[] Shrink(double[] point, Func<double[], bool> passes)
    {
        var own = Own;
        var groups = coordinates
            .Index()
            .GroupBy(entry => entry.Item.Setting, entry => entry.Index)
            .Select(group => group.ToArray())
            .ToList();
        bool Try(int[] which, Func<int, double> value)
        {
            double[] next = [.. point.Select((old, k) => which.Contains(k) ? value(k) : old)];
            var isAccepted =
                next.SequenceEqual(point)
                || (which.All(k => next[k] >= coordinates[k].Low && next[k] <= coordinates[k].High) && passes(next));
            point = isAccepted ? next : point;
            return isAccepted;
        }

        foreach (var digits in new[] { 2, 1 })
        {
            foreach (var group in groups.Where(group => !Try(group, k => own[k])))
            {
                var isShared = group.Length > 1 && group.Any(donor => point[donor] is var value && Try(group, _ => value));
                foreach (var which in isShared || group.Length == 1 ? [group] : group.Select(k => new[] { k }))
                    _ = Enumerable
                        .Range(digits, 6)
                        .SelectMany(count => Roundings(point[which[0]], count))
                        .Any(value => Try(which, _ => value));
            }
        }

        return point;
    }

    /// <summary>The nearest number with so many digits, then its neighbour on the other side.</summary>
    private static double[] Roundings(double value, int digits)
    {
        var nearest = Numbers.Round(value, digits);
        return nearest == value
            ? [value]
            :
            [
                nearest,
                Numbers.Round(
                    nearest + Math.Sign(value - nearest) * Math.Pow(10, Math.Floor(Math.Log10(Math.Abs(value))) + 1 - digits),
                    digits
                ),
            ];
    }

    /// <summary>Theorems tend to fail at extremes, so the ends and small values get more than their share.</summary>
    private double Draw(Random random, int k)
    {
        var ((_, low, high, own), u) = (coordinates[k], random.NextDouble());
        return random.Next(10) switch
        {
            0 => low,
            1 => high,
            2 => Math.Clamp(own, low, high),
            < 6 when low > 0 => low * Math.Pow(high / low, u),
            _ => low + u * (high - low),
        };
    }
}
