namespace Epi.Model;

/// <summary>A flow of the drift, and whether it is a part of the new infections in a carrier.</summary>
/// <param name="Flow">The flow. An infection's <c>To</c> is the carrier, and its rate may be negative where it damps another.</param>
/// <param name="IsInfection">Whether it counts in F of the next-generation matrix.</param>
internal sealed record Movement(Flow Flow, bool IsInfection = false)
{
    /// <summary>Whether the equations leave it open if this is an infection, so that a paper may count it the other way.</summary>
    public bool IsChoice { get; init; }

    public Expr Rate => Fold.Sum(Flow.Entry!.Parts);
}

/// <summary>
/// The one place that infers transitions and infections from equations. A carrier's gain is an infection if it takes or needs an
/// uninfected population, if the infected crowd it out as in b·I·(1 − I), or if the carrier multiplies by itself or is born infected.
/// </summary>
internal sealed class Inference(Dynamics dynamics, ImmutableArray<int> carriers)
{
    private readonly Ledger ledger = new(dynamics.Model);

    /// <summary>The movements in the equations of the given populations.</summary>
    public List<Movement> Of(IEnumerable<int> states)
    {
        var entries = new Netting(ledger, carriers, [.. states.SelectMany(ledger.Of)]).Entries();
        entries = entries.ConvertAll(entry => entry with { IsBirth = HasBirthRate(entry) });

        // A reduced model has no susceptibles to take from, and its infections must not be paired with the recoveries.
        var crowded = entries.FindAll(entry => IsCrowded(entry, entries));
        var paired = new Pairing(dynamics, isNoise: false, carriers).Of(
            entries.Except(crowded, ReferenceEqualityComparer.Instance).Cast<Entry>()
        );
        List<Movement> movements =
        [
            .. crowded.Select(entry => new Movement(new(null, entry.State, 1, entry.Term) { Entry = entry }, IsInfection: true)),
            .. paired.Select(flow => Classify(flow, crowded)),
        ];
        movements = movements.ConvertAll(movement => FollowingItsRate(movement, movements));
        return movements.Exists(movement => movement.IsInfection) ? movements : movements.ConvertAll(each => AsLastResort(each, entries));
    }

    /// <summary>The flow of a stated transition, in a file that marks none as an infection.</summary>
    public Movement Classify(Flow flow) => Classify(flow, IsCrowded(flow.Entry!, ledger.Of(flow.To)) ? [flow.Entry!] : []);

    private Movement Classify(Flow flow, List<Entry> crowded)
    {
        if (!carriers.Contains(flow.To))
            return new(flow);
        if (flow.From is { } from)
            return carriers.Contains(from) ? new(flow) { IsChoice = IsReturn(flow) } : new(flow, IsInfection: true);
        var entry = flow.Entry!;
        if (
            crowded.Exists(gain =>
                gain == entry || (gain.State == flow.To && CrowdingBy(entry, gain) is not null && !IsDeathByDensity(entry, gain))
            )
        )
            return new(flow, IsInfection: true);
        if (!entry.IsGain)
            return new(flow)
            {
                IsChoice = ledger.Of(flow.To).Exists(gain => gain.IsGain && ledger.IsOwn(gain) && IsDeathByDensity(entry, gain)),
            };
        var needsUninfected = entry.Monomial.Factors.Any(factor => factor.Power > 0 && factor.Atom.DependsOn(IsUninfected));
        return needsUninfected
            ? new(flow, IsInfection: true)
            : new(flow, IsInfection: entry.IsBirth || entry.Monomial.VanishesWith(flow.To)) { IsChoice = true };
    }

    /// <summary>Whether the gain has the parameters of a rate at which the uninfected multiply.</summary>
    private bool HasBirthRate(Entry gain) =>
        gain.IsGain
        && Enumerable
            .Range(0, dynamics.States)
            .Where(IsUninfected)
            .SelectMany(ledger.Of)
            .Any(birth =>
                birth.IsGain && ledger.IsOwn(birth) && birth.Constants.OfType<Name>().Any() && gain.Constants.IsSupersetOf(birth.Constants)
            );

    /// <summary>Whether those who move can come back to the donor without a new infection, as in relapse or failed treatment.</summary>
    private bool IsReturn(Flow flow)
    {
        bool Progresses(int from, int to) => carriers.Contains(to) && dynamics.Drift[to].CoefficientOf(Monomial.Of(from)).Greatest > 0;
        bool IsEntrance(int state) =>
            dynamics.Drift[state].Terms.Any(term => term.Coefficient.Greatest > 0 && term.Monomial.DependsOn(IsUninfected));
        return IsEntrance(flow.To) && Graph.Reach(dynamics.States, [flow.To], Progresses).Contains(flow.From!.Value);
    }

    /// <summary>Whether a carrier's gain, with no uninfected factor, has a loss beside it that is the same times its source or its receiver.</summary>
    private bool IsCrowded(Entry gain, List<Entry> entries) =>
        carriers.Contains(gain.State)
        && gain.IsGain
        && !gain.Monomial.Factors.Any(factor => factor.Power > 0 && factor.Atom.DependsOn(IsUninfected))
        && entries.Exists(loss =>
            loss.State == gain.State
            && !loss.IsGain
            && CrowdingBy(loss, gain) is { } other
            && (other == gain.State || (carriers.Contains(other) && gain.Monomial.VanishesWith(other)))
            && loss.Monomial.Equals(gain.Monomial * Monomial.Of(other))
            && !BelongsToAnother(loss, gain, other)
            && !IsDeathByDensity(loss, gain)
        );

    /// <summary>
    /// In b·I − d·N·I the loss is a death, where the uninfected in N limit their own number too. In b·I·(1 − N/K) it has the gain's
    /// constants, and stands for births that do not happen.
    /// </summary>
    private bool IsDeathByDensity(Entry loss, Entry gain)
    {
        bool HasLoss(int state, Monomial heads) =>
            ledger.Of(state).Exists(entry => !entry.IsGain && ledger.Heads(entry.Monomial).Equals(heads));
        bool LimitsBoth(int other) =>
            HasLoss(other, Monomial.Of(other, 2)) && HasLoss(gain.State, ledger.Heads(gain.Monomial) * Monomial.Of(other));
        var isPartOfGain = !gain.Constants.IsEmpty && loss.Constants.IsSupersetOf(gain.Constants);
        return !isPartOfGain
            && CrowdingBy(loss, gain) is not null
            && Enumerable.Range(0, dynamics.States).Where(IsUninfected).Any(LimitsBoth);
    }

    /// <summary>
    /// In b·I·(1 − I − R) + h·R the loss b·I·R is the crowding of I's infections, as its likeness to b·I² shows, and the relapse h·R
    /// is not crowded at all.
    /// </summary>
    private bool BelongsToAnother(Entry loss, Entry gain, int other)
    {
        var drift = dynamics.Drift[gain.State];
        return drift.CoefficientOf(Monomial.Of(other, 2)).Plus(loss.Term.Coefficient.Times(-1)).IsZero
            && drift.CoefficientOf(gain.Monomial.Pow(2)).IsZero
            && !gain.Constants.OfType<Name>().Any(loss.Constants.Contains);
    }

    /// <summary>The population by which one entry's heads are a multiple of the other's; null if there is none.</summary>
    private int? CrowdingBy(Entry entry, Entry gain) =>
        (ledger.Heads(entry.Monomial) * ledger.Heads(gain.Monomial).Pow(-1)).Factors is [{ Atom.Argument: null, Power: 1 } factor]
            ? factor.Atom.Variable
            : null;

    /// <summary>In b·(1 + a·cos t)·S·I, the term with the cosine is of the same kind as the one without, whatever its sign.</summary>
    private Movement FollowingItsRate(Movement movement, List<Movement> all)
    {
        var flow = movement.Flow;
        var heads = ledger.Heads(flow.Rate.Monomial);
        if (heads.Equals(flow.Rate.Monomial))
            return movement;
        bool HasSameEnds(Flow other) => (other.From, other.To) == (flow.From, flow.To) || (other.From, other.To) == (flow.To, flow.From);
        var steady = all.Where(other => other.Flow.Rate.Monomial.Equals(heads) && HasSameEnds(other.Flow));
        var anchor = flow.From is null && ledger.IsOwn(flow.Entry!) ? OwnAnchor(flow.Entry!, [.. steady]) : steady.FirstOrDefault();
        if (anchor is null)
            return movement;
        var reversed = flow with
        {
            From = flow.To,
            To = anchor.Flow.To,
            Rate = flow.Rate with { Coefficient = flow.Rate.Coefficient.Times(-1) },
            Entry = flow.Entry! with { Parts = [.. flow.Entry.Parts.Select(Fold.Negate)] },
        };
        return anchor with { Flow = anchor.Flow.To == flow.To ? flow : reversed };
    }

    /// <summary>A state's own gain and own loss both have its monomial, so a term that varies must show to which it belongs.</summary>
    private Movement? OwnAnchor(Entry varying, List<Movement> steady)
    {
        var crowding = carriers.Select(other => dynamics.Drift[varying.State].CoefficientOf(varying.Monomial * Monomial.Of(other)));
        var isCrowded = crowding.Any(coefficient => coefficient.Times(varying.Term.Coefficient).Least < 0);
        var mayChangeSign = !dynamics.IsNonNegative(varying.Monomial);
        var byGain = steady.OrderByDescending(anchor => anchor.Flow.Entry!.IsGain).ToList();
        return byGain.Find(anchor =>
            anchor.Flow.Entry!.Constants.OfType<Name>().Any() && varying.Constants.IsSupersetOf(anchor.Flow.Entry.Constants)
        )
            ?? byGain.Find(anchor => varying.Origin is not null && anchor.Flow.Entry!.Origin == varying.Origin)
            ?? byGain.Find(anchor => anchor.IsInfection && isCrowded)
            ?? byGain.Find(anchor => mayChangeSign && anchor.Flow.Entry!.IsGain == varying.IsGain);
    }

    /// <summary>In a linear model nothing marks the infections, so they are the gains that no loss accounts for exactly.</summary>
    private Movement AsLastResort(Movement movement, List<Entry> entries)
    {
        var flow = movement.Flow;
        var sources = carriers.Where(state => state != flow.To && flow.Rate.Monomial.VanishesWith(state)).ToList();
        var isExact = entries.Exists(loss => loss.State == flow.From && (loss.Term + (Polynomial)flow.Rate).IsZero);
        var closesCycle = carriers.Contains(flow.To) && sources.Exists(source => dynamics.Feeding([source]).Contains(flow.To));
        var isLinear = carriers.All(state => !dynamics.Drift[state].DependsOn(IsUninfected));
        return isLinear && closesCycle && flow.Entry!.IsGain && !isExact ? new(flow, IsInfection: true) { IsChoice = true } : movement;
    }

    private bool IsUninfected(int variable) => dynamics.IsPopulation(variable) && !carriers.Contains(variable);
}
