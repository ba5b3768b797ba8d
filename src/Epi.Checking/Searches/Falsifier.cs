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

    /// <summary>And of one by theory's routes to the long run.</summary>
    private const int AnalysisCost = 8;

    /// <summary>The steps of a path in the simulation of one try.</summary>
    private const double Budget = 1e5;

    private int simulations,
        analyses;

    private int Spent => simulations * SimulationCost + analyses * AnalysisCost;

    /// <summary>The parts of the conclusion that can be wrong at other values. A printed number cannot, unless it is a theorem's limit.</summary>
    private List<Expr> Attacked =>
        [
            .. claim
                .Conclusion.Operands(BinaryOp.And)
                .Where(part =>
                    part is not Query.Printed printed
                    || (
                        (claim.Condition is not null || PrintedNumber.Values(printed.Digits).IsZero)
                        && printed.Quantity.Nodes().Any(node => node is Query.Statistic { Measure: < Measure.Endemic })
                    )
                ),
        ];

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
        if (Attacked.Count == 0)
            return none with
            {
                Status = Status.Inapplicable,
                Note = "A printed number speaks of the model's own values only; validate checks it.",
            };
        var random = new Random((int)(options.Seed ^ (options.Seed >> 32)));
        var suspects = new List<(double[] Point, double Score)>();
        var limit = space.Variation.Settings.IsEmpty ? 1 : tries;
        (double[] Point, double Score) best = (space.Own, double.NegativeInfinity);
        var tried = 0;
        var applicable = 0;
        var rejected = 0;
        for (; tried < limit && Spent <= tries + SimulationCost && rejected < 5; tried++)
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
            if (suspects.Count > 0 && (score >= Plain || suspects.Count == 50 || tried == limit - 1 || Spent > tries))
            {
                if (Confirm(suspects.MaxBy(suspect => suspect.Score), tried + 1) is { } found)
                    return found;
                suspects = [];
                best = (point, double.NegativeInfinity);
                rejected = rejected + 1;
            }

            report(Math.Min(1, (double)Math.Max(tried, Spent) / tries));
        }

        return none with
        {
            Note =
                $"Inconclusive: none in {tried} {(tried == 1 ? "try" : "tries")}, of which {applicable} met the hypotheses{(Attacked.Exists(part => part is Query.Always) ? " and started inside the region" : "")}."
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
        var inquiry = new Inquiry(model, options, cancellation);
        var finding = new ClaimCheck(inquiry, source).Check(claim with { Conclusion = Formula.And([.. Attacked]) });
        if (
            finding is { Status: Status.Refuted, Evidence: null }
            && model.Symbols.Questions(claim.Conclusion).Contains(new Name(BoundModel.Exponent))
        )
        {
            // The claim fails by the exponent alone, so the second route must bear the exponent out.
            if (inquiry.Threshold?.CheckedBy is not { Agrees: true, Error: < double.PositiveInfinity } second)
                return null;
            var text = $"the growth rate of a tiny outbreak is {second}";
            finding = finding with
            {
                Evidence = new(Outcome.Refuted, second.Exponent, second.Exponent - second.Error, second.Exponent + second.Error, text),
                Note = $"{finding.Note} In simulation, {text}.",
            };
        }

        // Where a simulation alone can tell, it must; the boundary of a region is checked by one already.
        var isBorneOut = finding.Evidence is null or { Outcome: Outcome.Refuted } || Attacked.Exists(part => part is Query.Always);
        return finding.Status == Status.Refuted && isBorneOut
            ? finding with
            {
                Counterexample = new OrderedDictionary<string, PerRegime>(
                    space.Variation.Settings.Zip(values, (setting, value) => KeyValuePair.Create(setting.ToString(), value))
                ),
                Note = $"Found at try {tried}. {finding.Note}",
            }
            : null;
    }

    /// <summary>Positive by as much as the claim seems to fail; NaN where it does not apply. A bistable model scores 1.</summary>
    private double Score(double[] point, bool lookForBistability)
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            var model = space.Variation.At(space.Values(point));
            var threshold = new Lazy<Threshold>(() => space.Variation.ThresholdOf(model, options.ForMany, isChecked: false, cancellation));
            var inquiry = new Inquiry(model, options.ForMany, cancellation) { IsQuick = true, OwnThreshold = () => threshold.Value };
            var judge = inquiry.Judge();
            var slow = new Lazy<Judge>(() =>
            {
                simulations++;
                return new Inquiry(model, options.ForMany, cancellation) { Budget = Budget, OwnThreshold = () => threshold.Value }.Judge();
            });
            bool Holds(Expr condition) =>
                judge.Test(condition) is var standing
                && double.IsNaN(standing.Margin)
                && model.Symbols.Questions(condition).Any(each => each is Query)
                    ? slow.Value.Test(condition).Holds
                    : standing.Holds;
            var applies = claim.Condition?.Operands(BinaryOp.And).All(Holds) != false;
            var scores = applies ? Attacked.ConvertAll(part => Score(part, judge, slow, threshold, lookForBistability)) : [double.NaN];
            simulations += threshold is { IsValueCreated: true, Value.Method: ThresholdMethod.MonteCarlo } ? 1 : 0;
            analyses +=
                applies && Attacked.Exists(part => part is not Query.Fate && model.Symbols.Questions(part).Any(each => each is Query))
                    ? 1
                    : 0;
            return scores.Max();
        }
        catch (EpiException)
        {
            // The ranges may hold values that make no model.
            return double.NaN;
        }
    }

    private static double Score(Expr part, Judge quick, Lazy<Judge> slow, Lazy<Threshold> threshold, bool lookForBistability)
    {
        if (part is Query.Fate { States.Count: 0 } or Query.Stationary)
        {
            var byFate = OfFate(part is not Query.Fate { Persists: false }, quick.Model, threshold.Value, slow, lookForBistability);
            if (part is Query.Fate || byFate > 0 || !lookForBistability)
                return byFate;
        }

        // A start outside the region would refute even a true theorem of invariance.
        if (part is Query.Always always && !RegionMeasure.AtStart(quick.Model, quick.Resolve(always.Condition, value => value.Value)).Holds)
            return double.NaN;
        var judge =
            double.IsNaN(quick.Test(part).Margin) && quick.Model.Symbols.Questions(part).Any(each => each is Query) ? slow.Value : quick;
        var standing = judge.Test(part);

        // Near the threshold no simulation can bear out what rests on the fate of the infection.
        var restsOnFate =
            threshold.IsValueCreated
            && quick.Model.Symbols.Questions(part).Any(each => each is Query)
            && double.IsFinite(threshold.Value.Exponent);
        var most = restsOnFate
            ? Math.Min(0.99, Math.Abs(threshold.Value.Exponent) / TimeScales.Of(threshold.Value.Analysis.Full).Typical)
            : 0.99;
        if (!double.IsFinite(standing.Margin))
            return standing.Fails ? Math.Min(Plain, most) : -1;

        // A margin counts beside the sizes that it is between.
        var size = part is Binary { IsComparison: true } sides
            ? Math.Max(judge.Value(sides.Left).Magnitude, judge.Value(sides.Right).Magnitude)
            : 1;
        var share = -standing.Margin / (size > 0 && double.IsFinite(size) ? 2 * size : 1);
        return standing.Fails ? Math.Max(double.Epsilon, Math.Min(share, most)) : share;
    }

    private static double OfFate(bool persists, BoundModel model, Threshold threshold, Lazy<Judge> slow, bool lookForBistability)
    {
        var dynamics = Dynamics.Of(model);
        if (persists && threshold.Ground == Ground.BurnsOut)
            return Plain;
        var score = ((persists ? -1 : 1) * threshold.Exponent - threshold.Error) / TimeScales.Of(dynamics).Typical;
        if (score > 0 && !persists && threshold.Verdict != Verdict.Persistent)
            return -1;
        var mayBeBistable = score < 0 && lookForBistability && !dynamics.IsRandom && !persists;
        return mayBeBistable && slow.Value.Test(new Query.Fate(Persists: false, [])).Fails ? 1 : Math.Min(score, 0.99);
    }
}
