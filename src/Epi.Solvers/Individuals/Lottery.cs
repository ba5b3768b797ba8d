using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Epi.Model;

namespace Epi.Solvers;

/// <summary>
/// Draws how often each reaction happens in a leap, or at an event, from the amounts that a tape has worked out. Those that take
/// single individuals from one state share them out by one multinomial draw, so none is taken twice.
/// </summary>
internal sealed class Lottery
{
    /// <summary>An amount is negative by more than rounding below this.</summary>
    private const double Rounding = -1e-9;

    private readonly bool isLeap;
    private readonly (int State, double Count)[][] changes;

    /// <summary>Each state with the reactions that compete for its individuals.</summary>
    private readonly (int State, int[] Exits)[] competing;
    private readonly int[] others;

    /// <param name="reactions">The reactions.</param>
    /// <param name="isLeap">
    /// Whether an amount is a rate times a step. If not it is a mean: a share of a state is drawn by head, and any other is rounded.
    /// </param>
    public Lottery(ImmutableArray<Reaction> reactions, bool isLeap)
    {
        this.isLeap = isLeap;
        changes = [.. reactions.Select(reaction => reaction.Changes.ToArray())];
        bool IsShare(Reaction reaction, int state) =>
            reaction.Rate.Terms.All(term => term.Monomial.PowerOf(state) >= 1)
            && !reaction.Rate.Atoms().Any(atom => atom.Kind == AtomKind.Cap);
        int? Donor(Reaction reaction) =>
            reaction.Donors.ToList() is [(var state, -1)] && (isLeap || IsShare(reaction, state)) ? state : null;
        var byDonor = Enumerable.Range(0, reactions.Length).ToLookup(number => Donor(reactions[number]));
        competing = [.. byDonor.Where(group => group.Key is not null).Select(group => (group.Key!.Value, group.ToArray()))];
        others = [.. byDonor[null]];
    }

    public int Count => changes.Length;

    /// <summary>Changes the counts of some lanes. An amount that is negative, or has no value, ends the path.</summary>
    /// <param name="memory">The block.</param>
    /// <param name="lanes">The lanes.</param>
    /// <param name="amounts">A row for each reaction. Each is overwritten with how often it happens, which is 0 in the other lanes.</param>
    /// <param name="first">The first of those rows.</param>
    /// <param name="binomials">The lanes' random numbers.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(LaneMemory memory, ulong lanes, LaneMemory amounts, int first, Binomials binomials)
    {
        var unsound = 0UL;
        for (var slot = first; slot < first + changes.Length; slot++)
            unsound |= amounts.Below(slot, Kernel.Lanes, Rounding) | ~amounts.Below(slot, Kernel.Lanes, Reactions.MostIndividuals);
        for (var each = unsound & lanes; each != 0; each &= each - 1)
            memory[0, BitOperations.TrailingZeroCount(each)] = double.NaN;
        lanes &= ~unsound;

        // All who leave are taken before anybody arrives, so nobody moves twice.
        foreach (var (state, exits) in competing)
            ShareOut(memory.Vectors(state), lanes, exits, amounts, first, binomials);
        foreach (var number in others)
            Take(memory, lanes, changes[number], amounts.Row(first + number), binomials);
        for (var number = 0; number < changes.Length; number++)
        {
            foreach (var (state, count) in changes[number])
            {
                if (count > 0)
                    Add(memory.Vectors(state), count, amounts.Vectors(first + number));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(Span<Vector512<double>> row, double factor, Span<Vector512<double>> other)
    {
        for (var k = 0; k < row.Length; k++)
            row[k] += other[k] * factor;
    }

    /// <summary>Draws how many leave, and then for each exit in turn how many of those that are left take it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ShareOut(Span<Vector512<double>> present, ulong lanes, int[] exits, LaneMemory amounts, int first, Binomials binomials)
    {
        var trials = binomials.Rows.Vectors(BinomialTapes.Trials);
        var chances = binomials.Rows.Vectors(BinomialTapes.Chance);
        var counts = binomials.Rows.Vectors(BinomialTapes.Count);

        // Each exit's row first holds its share of what is left for it and the later exits.
        chances.Clear();
        for (var exit = exits.Length - 1; exit >= 0; exit--)
        {
            var own = amounts.Vectors(first + exits[exit]);
            for (var k = 0; k < own.Length; k++)
            {
                var amount = Vector512.MaxNative(own[k], Vector512<double>.Zero);
                chances[k] += amount;
                if (exit < exits.Length - 1)
                    own[k] = Vector512.GreaterThan(amount, Vector512<double>.Zero) & (amount / chances[k]);
            }
        }

        for (var k = 0; k < trials.Length; k++)
        {
            trials[k] = present[k];
            chances[k] /= present[k];
        }

        binomials.Draw(lanes, isHazard: isLeap);
        Add(present, -1, counts);
        counts.CopyTo(trials);
        for (var exit = 0; exit < exits.Length - 1; exit++)
        {
            amounts.Vectors(first + exits[exit]).CopyTo(chances);
            binomials.Draw(lanes, isHazard: false);
            counts.CopyTo(amounts.Vectors(first + exits[exit]));
            Add(trials, -1, counts);
        }

        trials.CopyTo(amounts.Vectors(first + exits[^1]));
    }

    /// <summary>A birth, or a reaction that needs several individuals and can happen only as often as those are left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Take(LaneMemory memory, ulong lanes, (int State, double Count)[] change, Span<double> amounts, Binomials binomials)
    {
        var rows = binomials.Rows;
        var isBinomial = isLeap && Array.Exists(change, each => each.Count < 0);
        rows.Row(BinomialTapes.Count).Clear();
        for (var each = lanes; each != 0; each &= each - 1)
        {
            var lane = BitOperations.TrailingZeroCount(each);
            var amount = Math.Max(0, amounts[lane]);
            var most = double.PositiveInfinity;
            foreach (var (state, count) in change)
                most = count < 0 ? Math.Min(most, Math.Floor(memory[state, lane] / -count)) : most;
            rows[BinomialTapes.Trials, lane] = most;
            rows[BinomialTapes.Chance, lane] = amount / most;
            if (!isBinomial)
                rows[BinomialTapes.Count, lane] = isLeap
                    ? Variates.Poisson(amount, ref binomials.Streams[lane])
                    : Math.Min(most, Variates.Rounded(amount, ref binomials.Streams[lane]));
        }

        if (isBinomial)
            binomials.Draw(lanes, isHazard: true);
        rows.Row(BinomialTapes.Count).CopyTo(amounts);
        foreach (var (state, count) in change)
        {
            if (count < 0)
                Add(memory.Vectors(state), count, rows.Vectors(BinomialTapes.Count));
        }
    }
}
