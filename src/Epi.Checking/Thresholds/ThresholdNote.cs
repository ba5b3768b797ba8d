using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>Words what a threshold rests on.</summary>
internal static class ThresholdNote
{
    public static string Of(Threshold threshold) =>
        string.Join(
            ' ',
            new[] { OnVerdict(threshold), OnCheck(threshold), OnStrains(threshold), OnCarriers(threshold.Analysis) }
                .OfType<string>()
                .Concat(OnR0(threshold.Reproduction))
        );

    public static string OnVerdict(Threshold threshold) =>
        threshold.Ground switch
        {
            Ground.NoExponent => threshold.Detail!,
            Ground.Contested =>
                $"The two routes disagree: the exponent is {threshold.ExponentText}, but a simulation of the full model with the infection held rare gives {threshold.CheckedBy}.",
            Ground.Zero => "The exponent is 0 within its error, so it decides nothing.",
            Ground.HeavyTail => $"{threshold.Detail} has infinite variance, so the true error may be much larger than the one given.",
            Ground.Negative when threshold.OtherRest is { } rest =>
                $"Small outbreaks die out at this rate, but the model is bistable: without noise, a large one can settle at {Wording.Point(threshold.Analysis.Full.Model, rest.State)}.",
            Ground.Negative =>
                "Small outbreaks die out at this rate. That does not cover a large one, which can last if the model is bistable.",
            Ground.BurnsOut =>
                "A small outbreak grows at this rate, but it does not persist: deaths or immunity use up the susceptibles faster than they are replaced, and it burns out.",
            Ground.MayBurnOut =>
                "A small outbreak grows at this rate, but in simulation the population or the disease is not seen to last.",
            _ => "A small outbreak grows at this rate, so the disease comes back whenever it is rare.",
        };

    public static string? OnCarriers(InvasionAnalysis analysis)
    {
        var names = analysis.Linearisation.Names;
        var added = names.Except(analysis.Full.Model.Model.Infected).ToList();
        return added.Count == 0
            ? null
            : $"{string.Join(" and ", added)} can pass the infection on, and {(added.Count == 1 ? "counts" : "count")} as infected here; to say so, write: infected = {string.Join(", ", names)}.";
    }

    public static IEnumerable<string> OnR0(Reproduction r0)
    {
        if (r0.Reason is not null)
            yield return r0.Reason;
        if (r0.HasTwoSteps)
            yield return $"Infection takes two steps to come round, as through a vector. R0 counts each as a generation; papers also print its square, {Numbers.Short(r0.Value * r0.Value)}.";
        foreach (var (choice, value) in r0.Otherwise)
        {
            var counted = choice.Transition.IsInfection ? "as" : "not as";
            var state = choice.Transition.To.Concat(choice.Transition.From).First().State;
            yield return $"R0 counts {choice.Transition.Rate} in the equation of {state} {counted} a new infection; the other way it would be {Numbers.Short(value)}.";
        }

        if (!r0.Otherwise.IsEmpty)
            yield return $"To settle that, state the new infections. As counted here: {string.Join("; ", r0.Lines)}.";
    }

    private static string? OnStrains(Threshold threshold) =>
        threshold.Verdict == Verdict.Persistent
        && threshold.Strains.Count > 0
        && threshold.Strains.All(strain => strain.Threshold.Verdict == Verdict.Extinct)
            ? "No strain can invade the others, so the start picks the winner."
            : null;

    private static string? OnCheck(Threshold threshold) =>
        threshold switch
        {
            { IsChecked: true, CheckedBy: null } =>
                "No second route confirms the exponent: a simulation of the full model left the range of numbers.",
            { CheckedBy.Error: double.PositiveInfinity } =>
                "No second route confirms the exponent: the model is too slow, or a rate too heavy-tailed, for a short simulation to tell.",
            _ => null,
        };
}
