using Epi.Theory;

namespace Epi;

/// <summary>
/// Weighs the two sources of evidence on extinction and persistence. The exponent speaks of small outbreaks, and the simulation of the
/// model's own start.
/// </summary>
internal static class FateCheck
{
    /// <param name="finding">The claim.</param>
    /// <param name="claimed">What it says.</param>
    /// <param name="threshold">Null where the model has none.</param>
    /// <param name="noThreshold">Why, as a sentence.</param>
    /// <param name="experiment">The simulations.</param>
    public static Finding Check(Finding finding, Fate claimed, Threshold? threshold, string noThreshold, Experiment experiment)
    {
        var run = experiment.LongRun();
        var (fate, remark) = Weigh(claimed, threshold, run, experiment.IsRandom);
        var simulated = finding.With(claimed == Fate.DiesOut ? run.DiesOut() : run.Persists());
        return simulated with
        {
            Status =
                fate == Fate.Unclear ? Status.Inconclusive
                : fate == claimed ? Status.Confirmed
                : Status.Refuted,
            Computed = threshold?.Exponent,
            Note = $"{(threshold is null ? noThreshold : Theory(threshold))} {simulated.Note} {remark}".TrimEnd(),
        };
    }

    private static (Fate Fate, string Remark) Weigh(Fate claimed, Threshold? threshold, LongRun run, bool isRandom)
    {
        const string Unsettled = "The simulation did not settle.";
        return (threshold?.Ground ?? Ground.NoExponent, run.Fate) switch
        {
            (Ground.Contested or Ground.Zero, _) => (Fate.Unclear, ""),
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
