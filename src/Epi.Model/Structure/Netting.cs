namespace Epi.Model;

/// <summary>
/// Decides which like terms of an equation are one rate, and which are a gain and a loss. (b − g)·I is two transitions, and R₀ needs
/// both; (1 − p)·b·S·I is one, however it is multiplied out.
/// </summary>
/// <param name="ledger">The model's ledger.</param>
/// <param name="carriers">The states that carry infection.</param>
/// <param name="typed">The entries of all equations.</param>
internal sealed class Netting(Ledger ledger, ImmutableArray<int> carriers, List<Entry> typed)
{
    private readonly ILookup<Monomial, Entry> like = typed.ToLookup(entry => entry.Monomial);
    private readonly ILookup<int, Entry> byState = typed.ToLookup(entry => entry.State);

    public List<Entry> Entries() =>
        [
            .. typed
                .GroupBy(entry => (entry.State, entry.Monomial))
                .SelectMany(group => Net([.. group]))
                .Where(entry => !entry.Term.Coefficient.IsZero),
        ];

    private List<Entry> Net(List<Entry> group)
    {
        var rates = WithPartsJoined(group);
        if (ledger.IsOwn(group[0]))
            return rates;
        var apart = rates.ToLookup(entry => IsDeathBesideInfection(entry, group));
        return [.. apart[true], .. apart[false].Any() ? [apart[false].Aggregate((sum, entry) => sum.Plus(entry))] : Array.Empty<Entry>()];
    }

    /// <summary>Adds each entry that only reduces another to that one, the smallest shares first.</summary>
    private List<Entry> WithPartsJoined(List<Entry> group)
    {
        var joined = group.ToArray<Entry?>();
        foreach (var k in Enumerable.Range(0, group.Count).OrderByDescending(k => group[k].Constants.Count))
        {
            var wholes = Enumerable.Range(0, group.Count).Where(j => joined[j] is not null && Reduces(group[k], group[j]));
            if (wholes.OrderByDescending(j => group[j].Constants.Count).FirstOrDefault(-1) is >= 0 and var whole)
            {
                joined[whole] = joined[whole]!.Plus(joined[k]!);
                joined[k] = null;
            }
        }

        return [.. joined.OfType<Entry>()];
    }

    private bool Reduces(Entry part, Entry whole)
    {
        var left = whole.Term.Coefficient.Zip(part.Term.Coefficient, (all, some) => Math.Abs(all) - Math.Abs(some));
        if (part.IsGain == whole.IsGain || left.Least < 0)
            return false;
        var isShare = !whole.Constants.IsEmpty && part.Constants.IsProperSupersetOf(whole.Constants);
        return isShare ? !IsGainOfItsOwn(part, whole) : IsCrowdedToo(part);
    }

    /// <summary>
    /// A carrier's share of one of its losses is a gain in its own right where it is the only gain, as in R·g·I − g·I, or where the
    /// uninfected have that rate too: then it is the infected share of the newborn.
    /// </summary>
    private bool IsGainOfItsOwn(Entry share, Entry whole)
    {
        bool IsBirthRate() =>
            typed.Exists(other => !carriers.Contains(other.State) && ledger.IsOwn(other) && other.Constants.SetEquals(whole.Constants));
        return share.IsGain
            && carriers.Contains(share.State)
            && ledger.IsOwn(share)
            && (byState[share.State].Count(entry => entry.IsGain) == 1 || IsBirthRate());
    }

    /// <summary>In (b − c)·I·(1 − I) the loss c·I comes with a gain c·I², as no recovery does.</summary>
    private bool IsCrowdedToo(Entry loss) =>
        !loss.IsGain
        && carriers
            .SelectMany(other => like[loss.Monomial * Monomial.Of(other)])
            .Any(gain => gain.State == loss.State && gain.IsGain && !gain.Constants.IsEmpty && gain.Constants.IsSubsetOf(loss.Constants));

    /// <summary>Deaths from crowding, c·S·I, have the monomial of the infections b·S·I. But those come from S, and these go nowhere.</summary>
    private bool IsDeathBesideInfection(Entry loss, List<Entry> group)
    {
        bool IsMirrored(Entry entry) =>
            like[entry.Monomial].Any(other => other.State != entry.State && other.Term.Coefficient.Plus(entry.Term.Coefficient).IsZero);
        return !loss.IsGain
            && carriers.Contains(loss.State)
            && loss.Monomial.VanishesWith(loss.State)
            && !IsMirrored(loss)
            && group.Exists(gain => gain.IsGain && IsMirrored(gain));
    }
}
