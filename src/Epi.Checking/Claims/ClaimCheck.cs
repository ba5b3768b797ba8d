using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>Checks the claims of a model at its own values.</summary>
internal sealed class ClaimCheck
{
    private readonly BoundModel model;
    private readonly Lazy<Threshold?> threshold;
    private readonly Func<BoundModel, Experiment> experimentOn;
    private readonly Lazy<Experiment> experiment;
    private readonly Judge judge;
    private string noThreshold = "";

    public ClaimCheck(BoundModel model, string source, AnalysisOptions options, CancellationToken cancellation)
    {
        (this.model, Source, experimentOn) = (model, source, values => new(values, options, cancellation));
        experiment = new(() => experimentOn(model));
        threshold = new(() =>
        {
            try
            {
                return Thresholds.Of(model, options, cancellation);
            }
            catch (EpiException fault) when (fault.Diagnostics[0].Code == Codes.NoThreshold)
            {
                noThreshold = Finding.Sentence(fault.Diagnostics[0].Message);
                return null;
            }
        });
        judge = new(model, () => threshold.Value);
    }

    /// <summary>The paper or the file that the findings name.</summary>
    public string Source { get; }

    public Experiment Experiment => experiment.Value;

    public Threshold? Threshold => threshold.Value;

    public IEnumerable<Finding> All() => model.Model.Claims.Select(Check);

    public Finding Check(Claim claim)
    {
        var finding = new Finding(Source, claim.Label, claim.Text, Status.Inconclusive, "")
        {
            Hypotheses = judge.Hypotheses(claim.Condition),
        };
        var result = finding.Unmet()
            ?? claim.Kind switch
            {
                ClaimKind.PrintedNumber => Printed(finding, claim),
                ClaimKind.Inequality => Inequality(finding, claim.Body!),
                ClaimKind.Always => finding.With(
                    (judge.Supplied(claim.Body!) == model ? Experiment : experimentOn(judge.Supplied(claim.Body!))).Measure(
                        new Conclusion.Always(claim.Body!, StaysPositive: false)
                    )
                ),
                _ => Outcome(finding, claim.Kind == ClaimKind.Extinct ? Fate.DiesOut : Fate.Persists),
            };
        return result.Status == Status.Inconclusive && !result.Note.Contains(noThreshold, StringComparison.Ordinal)
            ? result with
            {
                Note = $"{result.Note} {noThreshold}",
            }
            : result;
    }

    /// <summary>
    /// The exponent speaks of small outbreaks and the simulation of the model's own start. Where they disagree the model may be
    /// bistable, and noise may yet carry it across, so only a model without chance is then judged by its path.
    /// </summary>
    public Finding Outcome(Finding finding, Fate claimed)
    {
        var found = Threshold;
        if (model.Model.Infected.Count == 0)
            return finding with { Note = noThreshold };
        var run = Experiment.LongRun();
        var predicted = found?.Verdict switch
        {
            Verdict.Extinct => Fate.DiesOut,
            Verdict.Persistent => Fate.Persists,
            _ => Fate.Unclear,
        };
        var (fate, remark) = (predicted, run.Fate) switch
        {
            _ when predicted == run.Fate => (predicted, ""),
            (Fate.Unclear, _) => found is { Sign: 0, Exponent: not double.NaN } ? (Fate.Unclear, "") : (run.Fate, ""),
            (Fate.DiesOut, Fate.Persists) => (
                !Experiment.IsRandom && claimed == Fate.DiesOut ? Fate.Persists : Fate.Unclear,
                " Small outbreaks die out but this one lasts: the model appears to be bistable."
            ),
            (Fate.Persists, Fate.DiesOut) => (
                Fate.Unclear,
                " Small outbreaks grow but this one dies out: the population itself may be collapsing."
            ),
            _ => (
                predicted != claimed || (predicted == Fate.Persists && run.Fault is null) ? predicted : Fate.Unclear,
                " The simulation did not settle."
            ),
        };
        var theory =
            found is null ? noThreshold
            : double.IsNaN(found.Exponent) ? found.Note
            : $"The {(found.Method == ThresholdMethod.MonteCarlo ? "" : "exact ")}exponent is {found.ExponentText}"
                + (
                    found.Sign == 0 ? ", so the verdict is undecided."
                    : found.Verdict == Verdict.Undecided ? ". " + found.Note
                    : "."
                );
        var simulated = finding.With(claimed == Fate.DiesOut ? run.DiesOut() : run.Persists());
        return simulated with
        {
            Status =
                fate == Fate.Unclear ? Status.Inconclusive
                : fate == claimed ? Status.Confirmed
                : Status.Refuted,
            Computed = found?.Exponent,
            Note = $"{theory} {simulated.Note}{remark}",
        };
    }

    private Finding Printed(Finding finding, Claim claim)
    {
        var (value, low, high) = judge.Value(claim.Body!);
        return claim.Printed!.Count(c => c == ',') is > 0 and var commas && commas + 1 != model.Regimes
            ? finding with
            {
                Note = $"The claim lists {commas + 1} values, but the model has {model.Regimes} regime(s).",
            }
            : PrintedNumber.Check(finding, claim.Printed!, value, low, high);
    }

    private Finding Inequality(Finding finding, Expr body)
    {
        var (standing, sides) = (judge.Test(body), body as Binary is { IsComparison: true } comparison ? comparison : null);
        return finding with
        {
            Status =
                standing.Holds ? Status.Confirmed
                : standing.Fails ? Status.Refuted
                : Status.Inconclusive,
            Computed = sides is null ? null : (PerRegime?)judge.Value(sides.Left is Number ? sides.Right : sides.Left).Value,
            Printed = sides is null ? null : (PerRegime?)judge.Value(sides.Left is Number ? sides.Left : sides.Right).Value,
            Note = string.Join("; ", judge.Hypotheses(body)) + ".",
        };
    }
}
