using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>Searches a model's ranges for a counterexample to one claim, shrinks it, and confirms it by simulation.</summary>
internal sealed class Falsifier(string source, SearchSpace space, Claim claim, AnalysisOptions options, CancellationToken cancellation)
{
    /// <summary>A failure by this share of the typical rate is plain enough for a short simulation to confirm.</summary>
    private const double Plain = 0.05;

    /// <summary>How many tries by formula take the time of one by simulation.</summary>
    private const int SimulationCost = 40;

    private int simulations;

    public static List<Finding> Run(
        BoundModel model,
        string source,
        int tries,
        AnalysisOptions options,
        IProgress<double>? progress,
        CancellationToken cancellation
    )
    {
        AnalysisOptions.RequireAtLeastOne(tries, "tries");
        var (space, claims) = (new SearchSpace(model), model.Model.Claims);
        return
        [
            .. claims.Select(
                (claim, k) =>
                    new Falsifier(source, space, claim, options, cancellation).Search(tries, share =>
                        progress?.Report((k + share) / claims.Count)
                    )
            ),
        ];
    }

    private Finding Search(int tries, Action<double> report)
    {
        var none = new Finding(source, claim.Label, claim.Text, Status.Inconclusive, "");
        if (claim.Kind == ClaimKind.PrintedNumber)
            return none with
            {
                Status = Status.Inapplicable,
                Note = "A printed number speaks of the model's own values only; validate checks it.",
            };
        var random = new Random((int)(options.Seed ^ (options.Seed >> 32)));
        var (suspects, limit) = (new List<(double[] Point, double Score)>(), space.Variation.Settings.IsEmpty ? 1 : tries);
        (double[] Point, double Score) best = (space.Own, double.NegativeInfinity);
        var (tried, applicable, rejected) = (0, 0, 0);
        for (; tried < limit && simulations * SimulationCost <= tries + SimulationCost && rejected < 5; tried++)
        {
            // Half of the tries start from the nearest miss so far.
            var point =
                tried == 0 ? space.Own
                : tried % 2 == 0 && best.Score is not (double.NegativeInfinity or -1) ? space.Vary(best.Point, random)
                : space.Draw(random);
            var score = Score(point, tried < 20);
            applicable += double.IsNaN(score) ? 0 : 1;
            best = score > best.Score ? (point, score) : best;
            if (score > 0)
                suspects.Add((point, score));
            if (
                suspects.Count > 0
                && (score >= Plain || suspects.Count == 50 || tried == limit - 1 || simulations * SimulationCost > tries)
            )
            {
                if (Confirm(suspects.MaxBy(suspect => suspect.Score), tried + 1) is { } found)
                    return found;
                (suspects, best, rejected) = ([], (point, double.NegativeInfinity), rejected + 1);
            }

            report(Math.Min(1, (double)Math.Max(tried, simulations * SimulationCost) / tries));
        }

        return none with
        {
            Note =
                $"Inconclusive: none in {tried} {(tried == 1 ? "try" : "tries")}, of which {applicable} met the hypotheses{(claim.Kind == ClaimKind.Always ? " and started inside the region" : "")}."
                + (rejected > 0 ? $" Simulation did not confirm {rejected} that looked like counterexamples." : "")
                + (space.Variation.Settings.IsEmpty ? " The model has no range to search: add a line such as range beta = 0.1 .. 1." : ""),
        };
    }

    private Finding? Confirm((double[] Point, double Score) suspect, int tried)
    {
        var values = space.Values(
            space.Shrink(suspect.Point, point => Score(point, suspect.Score == 1) >= Math.Min(suspect.Score / 2, Plain))
        );
        var model = space.Variation.At(values);
        var check = new ClaimCheck(model, source, options, cancellation);
        var finding = check.Check(claim);
        if (
            finding.Status == Status.Refuted
            && claim.Kind == ClaimKind.Inequality
            && new Judge(model, () => null).Uses(claim.Body!, BoundModel.Exponent)
        )
        {
            // The claim fails by the exponent alone, so the second route must bear the exponent out.
            if (check.Threshold?.CheckedBy is not { Agrees: true, Error: < double.PositiveInfinity } second)
                return null;
            var text = $"the growth rate of a tiny outbreak is {second}";
            finding = finding with
            {
                Evidence = new(Outcome.Refuted, second.Exponent, second.Exponent - second.Error, second.Exponent + second.Error, text),
                Note = $"{finding.Note} In simulation, {text}.",
            };
        }

        return finding is { Status: Status.Refuted, Evidence: null or { Outcome: Outcome.Refuted } }
            ? finding with
            {
                Counterexample = new OrderedDictionary<string, PerRegime>(
                    space.Variation.Settings.Zip(values, (setting, value) => KeyValuePair.Create(setting.ToString(), value))
                ),
                Note = $"Found at try {tried}. {finding.Note}",
            }
            : null;
    }

    /// <summary>
    /// Positive by as much as the claim seems to fail; NaN where it does not apply. A region is plainly left if half the paths
    /// leave it; a bistable model scores 1.
    /// </summary>
    private double Score(double[] point, bool lookForBistability)
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            var model = space.Variation.At(space.Values(point));
            var threshold = new Lazy<Threshold>(() => space.Variation.ThresholdOf(model, options.ForMany, isChecked: false, cancellation));
            var judge = new Judge(model, () => threshold.Value);
            var score =
                claim.Condition is not null && !judge.Test(claim.Condition).Holds
                    ? double.NaN
                    : Score(model, judge, threshold, lookForBistability);
            simulations += threshold is { IsValueCreated: true, Value.Method: ThresholdMethod.MonteCarlo } ? 1 : 0;
            return score;
        }
        catch (EpiException)
        {
            // The ranges may hold values that make no model.
            return double.NaN;
        }
    }

    private double Score(BoundModel model, Judge judge, Lazy<Threshold> threshold, bool lookForBistability)
    {
        switch (claim.Kind)
        {
            case ClaimKind.Inequality:
                var standing = judge.Test(claim.Body!);
                return standing.Fails ? Math.Max(1e-300, -standing.Margin) : -standing.Margin;
            case ClaimKind.Always:
                // A start outside the region would refute even a true theorem of invariance.
                return RegionMeasure.AtStart(judge.Supplied(claim.Body!), claim.Body!).Holds
                    ? Simulated(judge.Supplied(claim.Body!), new Conclusion.Always(claim.Body!, StaysPositive: false))
                    : double.NaN;
            default:
                var dynamics = Dynamics.Of(model);
                if (claim.Kind == ClaimKind.Persistent && threshold.Value.Ground == Ground.BurnsOut)
                    return Plain;
                var score =
                    ((claim.Kind == ClaimKind.Extinct ? 1 : -1) * threshold.Value.Exponent - threshold.Value.Error)
                    / TimeScales.Of(dynamics).Typical;
                if (score > 0 && claim.Kind == ClaimKind.Extinct && threshold.Value.Verdict != Verdict.Persistent)
                    return -1;
                return
                    score < 0
                    && lookForBistability
                    && !dynamics.IsRandom
                    && claim.Kind == ClaimKind.Extinct
                    && Simulated(model, new Conclusion.DiesOut(model.Model.Infected)) > 0
                    ? 1
                    : Math.Min(score, 0.99);
        }
    }

    private double Simulated(BoundModel model, Conclusion conclusion)
    {
        simulations++;
        var evidence = new Experiment(model, options, cancellation) { Budget = 1e5 }.Measure(conclusion);
        return evidence.Outcome != Outcome.Refuted ? -1
            : conclusion is Conclusion.Always ? 2 * Plain * evidence.Estimate
            : 1;
    }
}
