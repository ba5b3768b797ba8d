using Epi.Model;

namespace Epi.Solvers;

/// <summary>
/// Collects the terms of a step under keys, and adds them up once. Each term will cost an operation, so a step that is past the limit
/// is refused here, before all of it has been worked out.
/// </summary>
internal sealed class Amounts<TKey>
    where TKey : notnull
{
    private readonly OrderedDictionary<TKey, (HashSet<Monomial> Distinct, List<Term> Terms)> parts = [];
    private int distinct;

    public IEnumerable<(TKey Key, Polynomial Sum)> Sums => parts.Select(each => (each.Key, Polynomial.Of(each.Value.Terms)));

    public void Add(TKey key, Polynomial amount)
    {
        if (!parts.TryGetValue(key, out var part))
            parts[key] = part = ([], []);
        part.Terms.AddRange(amount.Terms);
        distinct += amount.Terms.Count(term => part.Distinct.Add(term.Monomial));

        // The two ends of a transfer may share their operations.
        Limits.Require(distinct / 2, Limits.Operations, "operations in one step");
    }
}
