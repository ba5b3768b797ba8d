namespace Epi.Model;

/// <summary>
/// Infers who moves where from gains and losses: a loss and a gain with the same monomial are a transfer, and what is left is a birth
/// or a death. No choice depends on the order of the equations.
/// </summary>
/// <param name="dynamics">The system.</param>
/// <param name="isNoise">Whether the terms move people either way.</param>
/// <param name="carriers">The states that carry infection, where it matters whether they receive people or only produce something.</param>
internal sealed class Pairing(Dynamics dynamics, bool isNoise, IReadOnlyCollection<int>? carriers = null)
{
    /// <summary>More ends than this with one monomial are not searched for counters.</summary>
    private const int MostEnds = 6;

    /// <summary>The states that some other state's equation reads. The others are ends: counters, or those who have left for good.</summary>
    private readonly HashSet<int> read =
    [
        .. dynamics.Moving.SelectMany(state =>
            dynamics.EquationOf(state).SelectMany(part => part.Variables()).Where(other => other != state)
        ),
    ];

    public List<Flow> Of(IEnumerable<Entry> entries) => [.. entries.GroupBy(entry => entry.Monomial).SelectMany(like => Pair([.. like]))];

    private List<Flow> Pair(List<Entry> entries)
    {
        var slots = entries.ConvertAll(entry => new Slot(entry, Weight(entry.State)));
        var people = slots.FindAll(slot => dynamics.IsPopulation(slot.State) && !IsStatedCounter(slot.State));
        var balanced = BalancedPart(people);
        var flows = new List<Flow>();
        foreach (var (donor, receiver) in Candidates(balanced ?? people))
        {
            if (Transfer(donor, receiver, mustPair: balanced is not null) is { } flow)
                flows.Add(flow);
        }

        foreach (var slot in slots.Where(slot => !slot.Left.IsZero))
        {
            var carrying = IsEnd(slot.State) ? flows.FindIndex(flow => ShareOf(slot, flow) is not null) : -1;
            if (carrying >= 0)
            {
                var flow = flows[carrying];
                flows[carrying] = flow with { Riders = [.. flow.Riders, new(slot.State, ShareOf(slot, flow)!.Value)] };
            }
            else
            {
                flows.Add(new(null, slot.State, 1, slot.Rest.Term) { Entry = slot.Rest });
            }
        }

        return flows;
    }

    /// <summary>The entries, without the fewest ends whose removal makes gains equal losses; null if no removal does.</summary>
    private List<Slot>? BalancedPart(List<Slot> slots)
    {
        if (slots.Count < 2)
            return null;
        var ends = slots.Where(slot => IsEnd(slot.State)).OrderBy(slot => dynamics.Drift[slot.State].DependsOn(slot.State)).ThenBy(NameOf);
        var optional = ends.Take(MostEnds).ToList();
        return Enumerable
            .Range(0, 1 << optional.Count)
            .OrderBy(int.PopCount)
            .Select(dropped => slots.Except(optional.Where((_, k) => (dropped >> k & 1) != 0)).ToList())
            .FirstOrDefault(kept => kept.Count > 1 && Balances(kept));
    }

    private static bool Balances(List<Slot> slots)
    {
        PerRegime Total(Func<double, double, double> side) =>
            slots.Aggregate((PerRegime)0, (sum, slot) => sum.Plus(slot.Left.Map(value => side(value, 0))));
        return Total(Math.Max).Plus(Total(Math.Min)).IsZero;
    }

    /// <summary>Each donor with each receiver, the likeliest pairs first.</summary>
    private List<(Slot Donor, Slot Receiver)> Candidates(List<Slot> slots) =>
        [
            .. from donor in slots
            from receiver in slots
            where donor.State != receiver.State && ClosureOf(donor.State) == ClosureOf(receiver.State)
            orderby donor.Vanishes descending, donor.Matches(receiver) descending, donor.Rest.IsAkinTo(receiver.Rest) descending, IsEnd(
                receiver.State
            ), IsCarrier(donor.State), IsCarrier(receiver.State), donor.Left.Greatest > 0, NameOf(donor), NameOf(receiver)
            select (donor, receiver),
        ];

    /// <summary>Moves what it can from a loss to a gain. Where they must all pair, nothing else stands in the way.</summary>
    private Flow? Transfer(Slot donor, Slot receiver, bool mustPair)
    {
        // Shedding and births are in proportion to the infected, as their death is, but take none of them.
        var isProduct = (IsCarrier(receiver.State) || receiver.Rest.IsBirth) && !donor.Rest.IsAkinTo(receiver.Rest);
        if (!mustPair && !donor.Matches(receiver) && (!donor.Vanishes || isProduct))
            return null;
        var eitherWay = isNoise || !dynamics.IsNonNegative(donor.Rest.Monomial);
        var moved = donor.Left.Zip(receiver.Left, (loss, gain) =>
            loss * gain < 0 && (eitherWay || gain > 0) && (mustPair || !IsCarrier(receiver.State) || Covers(loss, gain))
                ? Math.MinMagnitude(-loss, gain)
                : 0
        );
        if (moved.IsZero)
            return null;
        var rate = new Term(donor.Rest.Monomial, moved.Map(value => value / donor.Weight));
        var parts = PartsOf(rate, moved, donor, receiver);
        var flow = new Flow(donor.State, receiver.State, donor.Weight / receiver.Weight, rate)
        {
            Entry = receiver.Rest with { Term = rate, Parts = parts },
        };
        donor.Add(moved, parts);
        receiver.Add(moved.Times(-1), [.. parts.Select(Fold.Negate)]);
        return flow;
    }

    private static bool Covers(double loss, double gain) => ((PerRegime)Math.Abs(loss)).Plus(-Math.Abs(gain))[0] >= 0;

    /// <summary>The rate in the words of whichever side it uses up.</summary>
    private ImmutableArray<Expr> PartsOf(Term rate, PerRegime moved, Slot donor, Slot receiver) =>
        receiver.Rest.Parts.IsEmpty ? []
        : receiver.Left.Plus(moved.Times(-1)).IsZero ? receiver.Rest.Parts
        : donor.Left.Plus(moved).IsZero ? [.. donor.Rest.Parts.Select(Fold.Negate)]
        : [rate.ToFormula(dynamics.Model.Symbols)];

    /// <summary>What an end gains for each unit that the flow moves; null unless that is a positive number in every regime.</summary>
    private static PerRegime? ShareOf(Slot end, Flow flow)
    {
        var share = end.Left.Zip(flow.Rate.Coefficient, (gain, rate) => gain / rate);
        return flow.From is not null && flow.From != end.State && share.All(each => each > 0 && double.IsFinite(each)) ? share : null;
    }

    private bool IsCarrier(int state) => carriers?.Contains(state) == true;

    private bool IsStatedCounter(int state) => state < dynamics.States && dynamics.Model.Model.Counters.Contains(NameOf(state));

    private bool IsEnd(int state) =>
        IsStatedCounter(state) || (dynamics.IsPopulation(state) && !read.Contains(state) && !IsCarrier(state) && ClosureOf(state) is null);

    private string NameOf(Slot slot) => NameOf(slot.State);

    private string NameOf(int state) => state < dynamics.States ? dynamics.Model.Symbols.Variables[state] : "";

    private Complement? ClosureOf(int state) =>
        dynamics.Complements.FirstOrDefault(complement => complement.Variable == state || complement.Weights.ContainsKey(state));

    /// <summary>What one of the state counts for in the total of a reduced model.</summary>
    private double Weight(int state) => ClosureOf(state)?.Weights.GetValueOrDefault(state, 1) ?? 1;

    /// <summary>An entry, and how much of it is still unpaired.</summary>
    private sealed class Slot(Entry entry, double weight)
    {
        public int State => Rest.State;

        public double Weight => weight;

        public bool Vanishes { get; } = entry.Monomial.VanishesWith(entry.State);

        public Entry Rest { get; private set; } = entry;

        /// <summary>The unpaired coefficient, in units of the total.</summary>
        public PerRegime Left => Rest.Term.Coefficient.Times(weight);

        public bool Matches(Slot other) => Left.Plus(other.Left).IsZero;

        public void Add(PerRegime amount, ImmutableArray<Expr> parts) =>
            Rest = Rest.Plus(new(State, Rest.Term with { Coefficient = amount.Map(value => value / weight) }) { Parts = parts });
    }
}
