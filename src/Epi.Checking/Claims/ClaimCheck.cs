using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>Checks the claims of a model at its own values.</summary>
internal sealed class ClaimCheck
{
    private readonly BoundModel model;
    private readonly Lazy<(Threshold? Found, string Lack)> threshold;
    private readonly Func<BoundModel, Experiment> experimentOn;
    private readonly Lazy<Experiment> experiment;
    private readonly Judge judge;

    public ClaimCheck(BoundModel model, string source, AnalysisOptions options, CancellationToken cancellation)
    {
        this.model = model;
        Source = source;
        experimentOn = values => new(values, options, cancellation);
        experiment = new(() => experimentOn(model));
        threshold = new(() =>
        {
            try
            {
                return (Thresholds.Of(model, options, cancellation), "");
            }
            catch (EpiException fault) when (fault.Diagnostics[0].Code == Codes.NoThreshold)
            {
                return (null, Finding.Sentence(fault.Diagnostics[0].Message));
            }
        });
        judge = new(model, () => Threshold);
    }

    /// <summary>The paper or the file that the findings name.</summary>
    public string Source { get; }

    public Experiment Experiment => experiment.Value;

    public Threshold? Threshold => threshold.Value.Found;

    public IEnumerable<Finding> All() => model.Model.Claims.Select(Check);

    public Finding Check(Claim claim)
    {
        var finding = Check(claim, judge);
        bool Uses(string builtIn) => claim.Formulas.Any(formula => judge.Uses(formula, builtIn));
        if (finding.Status == Status.Refuted && Uses(BoundModel.R0) && Threshold is { } found)
            return ByAnotherConvention(claim, finding, found.Reproduction);
        if (finding.Status != Status.Inconclusive || !(Uses(BoundModel.R0) || Uses(BoundModel.Exponent)))
            return finding;
        var why =
            Threshold is null ? threshold.Value.Lack
            : Uses(BoundModel.Exponent) && Threshold.Ground is Ground.NoExponent or Ground.Contested ? ThresholdNote.OnVerdict(Threshold)
            : double.IsNaN(Threshold.R0) ? Threshold.Reproduction.Reason!
            : "";
        return finding.Note.Contains(why, StringComparison.Ordinal) ? finding : finding with { Note = $"{finding.Note} {why}" };
    }

    public Finding Outcome(Finding finding, Fate claimed) =>
        model.Model.Infected.Count == 0
            ? finding with
            {
                Note = threshold.Value.Lack,
            }
            : FateCheck.Check(finding, claimed, Threshold, threshold.Value.Lack, Experiment);

    private Finding Check(Claim claim, Judge by)
    {
        var finding = new Finding(Source, claim.Label, claim.Text, Status.Inconclusive, "") { Hypotheses = by.Hypotheses(claim.Condition) };
        return finding.Unmet()
            ?? claim.Kind switch
            {
                ClaimKind.PrintedNumber => Printed(finding, claim, by),
                ClaimKind.Inequality => Inequality(finding, claim.Body!, by),
                ClaimKind.Always => finding.With(
                    RareBreach.Measure(ExperimentOn(by.Supplied(claim.Body!)), new(claim.Body!, StaysPositive: false))
                ),
                _ => Outcome(finding, claim.Kind == ClaimKind.Extinct ? Fate.DiesOut : Fate.Persists),
            };
    }

    private Experiment ExperimentOn(BoundModel values) => values == model ? Experiment : experimentOn(values);

    /// <summary>Papers define R₀ in more than one way, and a claim that is right by one of them is not refuted.</summary>
    private Finding ByAnotherConvention(Claim claim, Finding refuted, Reproduction r0)
    {
        IEnumerable<(double Value, string How)> conventions =
        [
            .. r0.HasTwoSteps
                ? [(r0.Value * r0.Value, "as the square, which papers on vectors also print")]
                : Array.Empty<(double, string)>(),
            .. r0.Otherwise.Select(other =>
                (
                    other.Value,
                    $"with {other.Choice.Transition.Rate} counted as {(other.Choice.Transition.IsInfection ? "no" : "a")} new infection"
                )
            ),
        ];
        foreach (var (value, how) in conventions)
        {
            var other = Check(claim, new(model, () => Threshold, value));
            if (other.Status != Status.Refuted)
                return other with
                {
                    Status = other.Status == Status.Confirmed ? Status.Confirmed : Status.Inconclusive,
                    Note = $"{other.Note} This takes R0 {how}: {Numbers.Short(value)}, where Epi's is {Numbers.Short(r0.Value)}.",
                };
        }

        return refuted;
    }

    private Finding Printed(Finding finding, Claim claim, Judge by)
    {
        if (claim.Printed!.Count(c => c == ',') is > 0 and var commas && commas + 1 != model.Regimes)
            return finding with { Note = $"The claim lists {commas + 1} values, but the model has {model.Regimes} regime(s)." };
        var (value, low, high) = by.IsZero(claim.Body!) ? (0, 0, 0) : by.Value(claim.Body!);
        return PrintedNumber.Check(finding, claim.Printed!, value, low, high);
    }

    private static Finding Inequality(Finding finding, Expr body, Judge by)
    {
        var standing = by.Test(body);
        var sides = body is Binary { IsComparison: true } comparison ? comparison : null;
        return finding with
        {
            Status =
                standing.Holds ? Status.Confirmed
                : standing.Fails ? Status.Refuted
                : Status.Inconclusive,
            Computed = sides is null ? null : (PerRegime?)by.Value(sides.Left is Number ? sides.Right : sides.Left).Value,
            Printed = sides is null ? null : (PerRegime?)by.Value(sides.Left is Number ? sides.Left : sides.Right).Value,
            Note = string.Join("; ", by.Hypotheses(body)) + ".",
        };
    }
}
