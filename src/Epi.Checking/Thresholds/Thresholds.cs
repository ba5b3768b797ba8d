using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>Turns theory's analysis into a verdict, and simulates where theory asks for it.</summary>
internal static class Thresholds
{
    public static Threshold Of(BoundModel model, AnalysisOptions options, CancellationToken cancellation) =>
        Of(model, new(Dynamics.Of(model).Checked()), options, cancellation);

    public static Threshold Of(BoundModel model, InvasionAnalysis analysis, AnalysisOptions options, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var exponent = analysis.Exponent is Exponent.Simulated simulated
            ? MonteCarloExponent.Of(simulated.Linearised, options, cancellation)
            : analysis.Exponent;
        if (exponent is not Exponent.Known known)
            return new(
                model,
                new(double.NaN, double.NaN, ThresholdMethod.ClosedForm),
                Verdict.Undecided,
                ((Exponent.Undefined)exponent).Reason,
                () => null
            );
        var (verdict, note) =
            !(Math.Abs(known.Value) > known.Error) ? (Verdict.Undecided, "The exponent is 0 within its error, so it decides nothing.")
            : analysis.Exponent is Exponent.Simulated run && Infection.HeavyTailedDriver(run.Linearised, 2) is { } heavy
                ? (Verdict.Undecided, $"{heavy} has infinite variance, so the true error may be much larger than the one given.")
            : known.Value < 0
                ? (
                    Verdict.Extinct,
                    "Small outbreaks die out at this rate. That does not cover a large one, which can last if the model is bistable."
                )
            : analysis.BurnsOut
                ? (Verdict.Undecided, "A small outbreak grows at this rate, but nobody becomes susceptible again, so it cannot persist.")
            : (Verdict.Persistent, "A small outbreak grows at this rate, so the disease comes back whenever it is rare.");
        var added = analysis.Linearisation.Names.Except(model.Model.Infected).ToList();
        return new(
            model,
            known,
            verdict,
            added.Count == 0 ? note : $"{note} {string.Join(" and ", added)} can pass the infection back, and counts as infected here.",
            analysis.Formula
        );
    }
}
