using FsCheck;
using FsCheck.Fluent;

namespace Epi.Tests.Properties;

/// <summary>
/// Generates models with 1 to 6 regimes, slow to fast switching and no to strong noise, and shrinks them to few regimes and round
/// numbers.
/// </summary>
public static class Cases
{
    /// <summary>Each value is drawn evenly in its logarithm, to two digits. The simplest is what shrinking tries first.</summary>
    public static readonly (string Name, double Low, double High, double Simplest)[] Ranges =
    [
        ("size", 0.2, 4, 1),
        ("mu", 0.05, 3, 0.1),
        ("beta", 0.1, 3, 1),
        ("sigma", 0.03, 1.5, 0.1),
        ("gamma", 0.03, 0.8, 0.1),
        ("alpha", 0.01, 0.4, 0.1),
        ("delta", 0.03, 0.8, 0.1),
        ("nu", 0.02, 0.5, 0.1),
        ("k1", 0.1, 2, 1),
        ("k2", 0.05, 1, 0.1),
    ];

    public static Gen<Case> Of(params Family[] families) =>
        from family in Gen.Elements(families)
        from contact in Gen.Elements(Enum.GetValues<Contact>())
        from regimes in family is Family.SiqrReduced or Family.SiqrFull ? Gen.Constant(1) : Gen.Elements(1, 2, 2, 2, 3, 3, 4, 5, 6)
        from rates in Switching(regimes)
        from values in Gen.CollectToArray(Ranges.Select(range => Values(range.Name, range.Low, range.High, regimes)))
        select new Case(family, contact, rates, Ranges.Zip(values).ToImmutableDictionary(entry => entry.First.Name, entry => entry.Second));

    public static Gen<Case> Any => Of(Enum.GetValues<Family>());

    public static Gen<double> Between(double low, double high) =>
        Gen.Choose(0, 1000).Select(k => Numbers.Round(low * Math.Pow(high / low, k / 1000.0), 2));

    /// <summary>A ring keeps the chain irreducible; any other rate may be 0.</summary>
    public static Gen<double[][]> Switching(int regimes) =>
        from speed in Gen.Elements(0.03, 0.1, 1, 1, 10)
        from rates in Between(0.3 * speed, 3 * speed).ArrayOf(regimes * regimes)
        from absent in Gen.Elements(false, true).ArrayOf(regimes * regimes)
        select Enumerable
            .Range(0, regimes)
            .Select(i =>
                Enumerable
                    .Range(0, regimes)
                    .Select(j => absent[i * regimes + j] && j != (i + 1) % regimes ? 0 : rates[i * regimes + j])
                    .ToArray()
            )
            .ToArray();

    /// <summary>Only the cases that pass the filter, when generating and when shrinking.</summary>
    public static Arbitrary<Case> Such(this Gen<Case> cases, Func<Case, bool>? filter = null) =>
        Arb.From(cases.Where(filter ?? (_ => true)), found => Shrink(found).Where(filter ?? (_ => true)));

    private static Gen<double[]> Values(string name, double low, double high, int regimes)
    {
        // High turnover is kept rare, or hardly any disease would persist.
        var value = name == "mu" ? Gen.Frequency((4, Between(low, 0.3)), (1, Between(low, high))) : Between(low, high);
        var shared = (name is "sigma" or "alpha" ? Gen.Frequency((1, Gen.Constant(0.0)), (2, value)) : value).Select(x =>
            Enumerable.Repeat(x, regimes).ToArray()
        );
        return Gen.Frequency((2, value.ArrayOf(regimes)), (1, shared));
    }

    /// <summary>Every candidate is strictly simpler, so shrinking ends.</summary>
    private static IEnumerable<Case> Shrink(Case found)
    {
        static double[] Without(double[] items, int gone) => [.. items.Where((_, k) => k != gone)];
        foreach (var gone in Enumerable.Range(0, found.Regimes > 1 ? found.Regimes : 0))
        {
            double[][] rates =
            [
                .. found
                    .Rates.Where((_, k) => k != gone)
                    .Select(row => Without(row, gone).Select(rate => rate > 0 ? rate : found.Rates.Max(all => all.Max())).ToArray()),
            ];
            yield return found with
            {
                Rates = rates,
                Values = found.Values.ToImmutableDictionary(entry => entry.Key, entry => Without(entry.Value, gone)),
            };
        }

        if (found.Contact != Contact.Bilinear)
            yield return found with
            {
                Contact = Contact.Bilinear,
            };
        foreach (var simpler in Simpler([.. found.Rates.SelectMany(row => row)], 1).Where(rates => rates.Max() > 0))
            yield return found with
            {
                Rates = [.. simpler.Chunk(found.Regimes)],
            };
        foreach (
            var (name, simpler) in Ranges.SelectMany(range =>
                Simpler(found.Values[range.Name], range.Simplest).Select(values => (range.Name, values))
            )
        )
            yield return found with
            {
                Values = found.Values.SetItem(name, simpler),
            };
    }

    private static IEnumerable<double[]> Simpler(double[] values, double simplest) =>
        values
            .Prepend(simplest)
            .Take(values.Distinct().Count() > 1 ? int.MaxValue : 1)
            .Select(shared => Array.ConvertAll(values, _ => shared))
            .Append(Array.ConvertAll(values, value => Numbers.Round(value, 1)))
            .Where(simpler => !simpler.SequenceEqual(values));
}
