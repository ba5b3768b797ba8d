using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>
/// Which infections die out. It weighs two sources of evidence: the exponent speaks of small outbreaks, and the simulation of the
/// model's own start.
/// </summary>
internal sealed class Fates
{
    private readonly Inquiry inquiry;
    private readonly Dictionary<Seq<string>, (Threshold? Found, string Lack)> thresholds = [];
    private readonly Lazy<ImmutableArray<int>> carriers;
    private readonly Lazy<List<(ImmutableArray<int> States, Fate Fate)>> ofStrains;

    public Fates(Inquiry inquiry)
    {
        this.inquiry = inquiry;
        carriers = new(() => Infection.Carriers(inquiry.Dynamics) ?? []);
        ofStrains = new(FindStrains);
    }

    /// <summary>None where there is no disease-free state.</summary>
    public ImmutableArray<int> Carriers => carriers.Value;

    /// <summary>The length of run that it took to tell the fate of the infected.</summary>
    public double TimeToTell =>
        Carriers.IsEmpty || inquiry.Experiment.LongRun() is not { Fate: not Fate.Unclear } run ? 0 : run.Trial.Until;

    /// <summary>The threshold of the given states against all others; of the model's infected if none are given. Or why there is none.</summary>
    public (Threshold? Found, string Lack) ThresholdOf(Seq<string> infected)
    {
        var model = inquiry.Model;
        var key = infected.ToHashSet().SetEquals(model.Model.Infected) ? [] : infected;
        if (thresholds.TryGetValue(key, out var known))
            return known;
        try
        {
            Threshold Fresh() =>
                Thresholds.Of(
                    new(key.Count == 0 ? inquiry.Dynamics : Redeclared(key)),
                    !inquiry.IsQuick,
                    inquiry.Options,
                    inquiry.Cancellation
                );
            known = (key.Count == 0 && inquiry.OwnThreshold is { } own ? own() : Fresh(), "");
        }
        catch (EpiException fault) when (fault.Diagnostics[0].Code == Codes.NoThreshold)
        {
            known = (null, Finding.Sentence(fault.Diagnostics[0].Message));
        }

        return thresholds[key] = known;
    }

    /// <summary>The carriers among the given states that die out; null if that is not known of each.</summary>
    public List<int>? VanishedAmong(IReadOnlyList<int> states)
    {
        var relevant = states.Intersect(Carriers).Any() ? ofStrains.Value.FindAll(strain => strain.States.Intersect(states).Any()) : [];
        return relevant.Exists(strain => strain.Fate == Fate.Unclear)
            ? null
            : [.. relevant.Where(strain => strain.Fate == Fate.DiesOut).SelectMany(strain => strain.States).Distinct()];
    }

    /// <summary>Whether the state is one that an infection which persists cannot do without.</summary>
    public bool IsLasting(int state) =>
        Carriers.Contains(state)
        && ofStrains.Value.Exists(strain =>
            strain.Fate == Fate.Persists
            && strain.States.Contains(state)
            && strain.States.All(other => inquiry.Dynamics.Only(strain.States).Feeding([state]).Contains(other))
        );

    /// <summary>Whether the given states, or the model's infected if none are given, meet the claimed fate together.</summary>
    public Reading Read(Seq<string> infected, Fate claimed)
    {
        var (threshold, lack) = ThresholdOf(infected);
        if (inquiry.Model.Model.Infected.Count + infected.Count == 0)
            return Reading.Of(null, Route.Exponent, lack);
        var (fate, remark) = Weigh(infected, claimed);
        var run = inquiry.IsQuick ? null : inquiry.Experiment.LongRun(infected);
        var evidence = claimed == Fate.DiesOut ? run?.DiesOut() : run?.Persists();
        var isByTheory =
            threshold?.Ground is Ground.Negative or Ground.Lasts or Ground.BurnsOut
            && !(threshold.Ground == Ground.Negative && fate == Fate.Persists);
        var why = $"{(threshold is null ? lack : Theory(threshold))} {Wording.InSimulation(evidence)} {remark}".TrimEnd();
        return Reading.Of(
            fate == Fate.Unclear ? null : fate == claimed,
            isByTheory ? Reading.RouteOf(threshold!.Method) : Route.Simulation,
            why
        ) with
        {
            Evidence = evidence,
            Computed = threshold?.Exponent,
        };
    }

    /// <summary>The fate that the long run of the other states can be built on.</summary>
    public Fate Of(Seq<string> infected) => Weigh(infected, Fate.DiesOut).Fate;

    private Dynamics Redeclared(Seq<string> infected) =>
        inquiry.Dynamics.WithInfected(infected.Select(name => inquiry.Model.Symbols.Variables.IndexOf(name)));

    private List<(ImmutableArray<int> States, Fate Fate)> FindStrains()
    {
        var whole = Of([]);
        if (whole != Fate.Persists || Strains.Of(inquiry.Dynamics) is not [_, ..] strains)
            return [(Carriers, whole)];
        return strains.ConvertAll(strain =>
        {
            Seq<string> names = [.. strain.Select(state => inquiry.Model.Symbols.Variables[state])];
            var own = Infection.Carriers(Redeclared(names))!.Value;
            return (own, own.All(state => inquiry.Model.Start[state] == 0) ? Fate.DiesOut : Of(names));
        });
    }

    private (Fate Fate, string Remark) Weigh(Seq<string> infected, Fate claimed)
    {
        const string Unsettled = "The simulation did not settle.";
        var threshold = ThresholdOf(infected).Found;
        var ground = threshold?.Ground ?? Ground.NoExponent;
        if (inquiry.IsQuick)
            return (
                ground is Ground.Negative or Ground.BurnsOut ? Fate.DiesOut
                : ground == Ground.Lasts ? Fate.Persists
                : Fate.Unclear,
                ""
            );
        var run = inquiry.Experiment.LongRun(infected);
        var isRandom = inquiry.Experiment.IsRandom;
        return (ground, run.Fate) switch
        {
            (Ground.Contested or Ground.Zero, _) => (Fate.Unclear, ""),
            (Ground.NoExponent, Fate.Persists) when isRandom && threshold?.Analysis.Carriers.Any(inquiry.Dynamics.CanEmpty) == true => (
                Fate.Unclear,
                "But chance can empty the infected in finite time, and would do so in a long enough run."
            ),
            (Ground.NoExponent or Ground.HeavyTail or Ground.MayBurnOut, var seen) => (seen, ""),
            (Ground.Negative or Ground.BurnsOut, Fate.DiesOut) or (Ground.Lasts, Fate.Persists) => (run.Fate, ""),

            // A path without chance that lasts is a fact about this start, unless rates that still change will end it.
            (Ground.Negative, Fate.Persists) when !threshold!.Analysis.Process!.HasTransient => (
                !isRandom && claimed == Fate.DiesOut ? Fate.Persists : Fate.Unclear,
                "Small outbreaks die out but this one lasts: the model appears to be bistable."
            ),
            (_, not Fate.Unclear) => (Fate.Unclear, "The two disagree."),
            (Ground.Lasts, _) => (run.Fault is null ? Fate.Persists : Fate.Unclear, Unsettled),

            // Once the outbreak is small, the exponent speaks for it.
            _ => (run.HasFallen ? Fate.DiesOut : Fate.Unclear, Unsettled),
        };
    }

    private static string Theory(Threshold threshold)
    {
        var value = $"The {(threshold.Method == ThresholdMethod.MonteCarlo ? "" : "exact ")}exponent is {threshold.ExponentText}";
        return threshold.Ground switch
        {
            Ground.NoExponent or Ground.Contested => ThresholdNote.OnVerdict(threshold),
            Ground.Zero => $"{value}, so the verdict is undecided.",
            Ground.Negative or Ground.Lasts => $"{value}.",
            _ => $"{value}. {ThresholdNote.OnVerdict(threshold)}",
        };
    }
}
