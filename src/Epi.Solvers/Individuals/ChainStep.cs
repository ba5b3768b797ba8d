using Epi.Model;

namespace Epi.Solvers;

/// <summary>
/// The part of a step that moves whole individuals. A leap leaves each reaction's amount in a slot, for the <see cref="Lottery"/>.
/// The exact scheme is Gillespie's direct method inside the compiled step: as with a <see cref="HazardClock"/>, a path spends an
/// exponential budget, and its step ends where that runs out.
/// </summary>
internal sealed class ChainStep
{
    /// <summary>A rate is negative by more than rounding below this.</summary>
    public const double Rounding = -1e-12;

    private readonly int firstSlot;

    public ChainStep(Reactions reactions, bool isExact, int firstSlot)
    {
        Reactions = reactions;
        this.firstSlot = firstSlot;
        Leap = isExact ? null : new(reactions.All, isLeap: true);
        OfEvents = [.. reactions.OfEvents.Select(each => new Lottery(each, isLeap: false))];
    }

    public Reactions Reactions { get; }

    /// <summary>Null for the exact scheme.</summary>
    public Lottery? Leap { get; }

    public ImmutableArray<Lottery> OfEvents { get; }

    public int Budget => firstSlot;

    /// <summary>The slot with the number of reactions so far.</summary>
    public int Fired => firstSlot + 1;

    /// <summary>The slot with the total rate.</summary>
    public int Total => firstSlot + 2;

    /// <summary>The first slot after its own.</summary>
    public int End => Leap is null ? Word(RandomStreams.StateWords) : Amount(Leap.Count);

    /// <summary>The slot with a word of the exact scheme's random stream.</summary>
    public int Word(int number) => firstSlot + 3 + number;

    /// <summary>The slot with a reaction's rate times the leap.</summary>
    public int Amount(int number) => firstSlot + 3 + number;

    /// <summary>The step, cut short at the next reaction.</summary>
    public Value Length(Value planned, ImmutableArray<Value> before)
    {
        var tape = planned.Tape;
        if (Leap is not null || Reactions.All.IsEmpty)
            return planned;

        // Without any rate the quotient is infinite or NaN, and the planned step stands.
        return (tape.Write(Op.Max, [tape.Load(Budget), tape.Constant(0)]) / Sums(Rates(before))[^1]).Min(planned);
    }

    /// <summary>The variables after any reaction at the end of the step.</summary>
    /// <param name="planned">The step without reactions or switches.</param>
    /// <param name="length">The step as it was taken.</param>
    /// <param name="before">The variables at its start.</param>
    /// <param name="drifted">The variables at its end.</param>
    public ImmutableArray<Value> React(Value planned, Value length, ImmutableArray<Value> before, ImmutableArray<Value> drifted)
    {
        var tape = planned.Tape;
        var (early, late) = (Rates(before), Rates(drifted));
        if (Leap is null && !Reactions.All.IsEmpty)
            return Fire(planned, length, before, drifted, late);
        foreach (var (number, rate) in early.Index())
            tape.Store(Amount(number), Mean(rate, late[number]) * length);
        return drifted;
    }

    private static Value Mean(Value early, Value late) => early == late ? early : (early + late) * 0.5;

    /// <summary>The running totals. A plain addition keeps them in step with the rates that are compared with them.</summary>
    private static List<Value> Sums(List<Value> rates)
    {
        List<Value> sums = [rates[0]];
        foreach (var rate in rates.Skip(1))
            sums.Add(sums[^1] + rate);
        return sums;
    }

    private ImmutableArray<Value> Fire(
        Value planned,
        Value length,
        ImmutableArray<Value> before,
        ImmutableArray<Value> drifted,
        List<Value> rates
    )
    {
        var tape = planned.Tape;
        var (no, yes) = (tape.Constant(0), tape.Constant(1));
        var sums = Sums(rates);
        var total = sums[^1];
        var own = Length(planned, before);
        var isCut = tape.Write(Op.IfLess, [own, planned, total.IfAbove(0, yes, no), no]);
        var fires = length == own ? isCut : tape.Write(Op.IfLess, [length, own, no, isCut]);

        Value[] words = [.. Enumerable.Range(0, RandomStreams.StateWords).Select(number => tape.Load(Word(number)))];
        var (wait, chance) = RandomStreams.WaitAndChance(words);
        var place = fires.IfAbove(0, chance * total, tape.Constant(double.PositiveInfinity));
        foreach (var (number, word) in words.Index())
            tape.Store(Word(number), fires.IfAbove(0, word, tape.Load(Word(number))));
        tape.Store(Budget, tape.Load(Budget) - Mean(Sums(Rates(before))[^1], total) * length + fires * wait);
        tape.Store(Fired, tape.Load(Fired) + fires);
        tape.Store(Total, total);

        var after = drifted.ToBuilder();
        var isEarlier = no;
        foreach (var (number, reaction) in Reactions.All.Index())
        {
            var isByNow = tape.Write(Op.IfLess, [place, sums[number], yes, no]);
            var happens = isByNow - isEarlier;
            foreach (var (state, count) in reaction.Changes)
                after[state] += happens * count;
            isEarlier = isByNow;
        }

        // A rate that is negative, or has no value, ends the path.
        var doubtful = rates.Where((_, number) => MayBeNegative(Reactions.All[number].Rate)).Append(total);
        after[0] = doubtful.Aggregate(after[0], (value, rate) => rate.IfAbove(Rounding, value, tape.Constant(double.NaN)));
        return after.ToImmutable();
    }

    private bool MayBeNegative(Polynomial rate) =>
        rate.Terms.Any(term => term.Coefficient.Least < 0 || !Reactions.Rest.IsNonNegative(term.Monomial));

    /// <summary>A reaction cannot happen without those whom it takes.</summary>
    private List<Value> Rates(ImmutableArray<Value> variables)
    {
        var tape = variables[0].Tape;
        var writer = new PolynomialWriter(tape, variables);
        Value Of(Reaction reaction) =>
            reaction
                .Donors.Where(donor => donor.Count < -1 || !reaction.Rate.Terms.All(term => IsProportional(term.Monomial, donor.State)))
                .Aggregate(writer.Write(reaction.Rate), (rate, donor) =>
                    variables[donor.State].IfBelow(-donor.Count, tape.Constant(0), rate)
                );
        return [.. Reactions.All.Select(Of)];
    }

    /// <summary>S·I/N has no value when everybody is gone.</summary>
    private static bool IsProportional(Monomial monomial, int state) =>
        monomial.PowerOf(state) > 0 && monomial.Factors.All(factor => factor.Power > 0);
}
