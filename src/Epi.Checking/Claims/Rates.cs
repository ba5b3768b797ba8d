using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>The exponential rates of a formula: along a path, and of its moments.</summary>
internal sealed class Rates(Inquiry inquiry)
{
    /// <summary>An end within this share of the rest point is that point.</summary>
    private const double SamePoint = 1e-6;

    /// <summary>A simulated slope contradicts an exact rate only if it is off by this share of the typical rate, beyond its own error.</summary>
    private const double Allowance = 0.02;

    /// <summary>Bounds this close, as a share of the typical rate, have met.</summary>
    private const double Met = 1e-8;

    private Statistics Statistics => inquiry.Statistics;

    private double Typical => TimeScales.Of(inquiry.Dynamics).Typical;

    /// <summary>The populations of which the formula is a sum with positive weights; null if it is no such sum.</summary>
    public static Seq<string>? Total(BoundModel model, Polynomial x) =>
        !x.IsZero
        && x.Terms.All(term =>
            term.Coefficient.Least > 0
            && term.Monomial.Factors is [{ Atom.Argument: null, Power: 1 } factor]
            && model.IsPopulation(factor.Atom.Variable)
        )
            ? [.. x.Variables().Select(state => model.Symbols.Variables[state])]
            : null;

    /// <summary>limsup ln(x)/t.</summary>
    public Reading Of(Polynomial x)
    {
        x = AsTotal(x);
        var end = Statistics.End(x);
        if (end?.Any(each => each.Low > 0) == true)
            return new(Bracket.Exact(0), Route.Rest);
        if (Total(inquiry.Model, x) is { } states)
            return (end is null ? OfLasting(x) : Decay(x, states))?.CheckedBy(BySlope(x), Allowance * Typical) ?? BySlope(x);
        return ByFactors(x)
            ?? (end is null ? OfLasting(x) : null)
            ?? Statistics.Simulated(x, series =>
                IsLostInRounding(x, series) ? Reading.None("its terms cancel to within the step's error") : series.Rate()
            );
    }

    /// <summary>limsup ln E[xᵖ]/t.</summary>
    public Reading OfMoment(Polynomial x, double power)
    {
        if (!(power > 0))
            return Reading.None("its power is not positive");
        x = AsTotal(x);
        var path = Of(x);
        var byPath = Bracket.Apply(BinaryOp.Multiply, Bracket.Exact(power), path.Value);
        if (Statistics.IsCalm(x))
            return path with { Value = byPath, Evidence = null };

        // By Jensen's inequality a moment falls no faster than the paths do.
        var range = new Interval(byPath.Low, double.PositiveInfinity);
        var diesOut = Statistics.End(x) is [{ Value: 0 }];
        if (
            inquiry.Late is { } late
            && new MomentBounds(late, x) is { Applies: true } bounds
            && bounds.Of(power, diesOut ? Statistics.SystemOf(x) : null) is var known
        )
            range = new(
                double.IsNaN(known.Low) ? range.Low : Math.Max(known.Low, Math.Min(range.Low, known.High)),
                double.IsNaN(known.High) ? range.High : known.High
            );
        if (range.Low >= 0 && range.High > range.Low && Statistics.Mean(x.Pow(power)).Value is { IsSharp: true, Range.IsFinite: true })
            range = new(0, 0);
        var value =
            range.High - range.Low <= Met * Typical ? Bracket.Exact(range.High, Met * Typical) : Bracket.Between(range.Low, range.High);
        var reading = new Reading(value, Route.Bounds)
        {
            Why = value.IsSharp ? null : "rare paths carry a moment, so no simulation can narrow that",
        };
        if (inquiry.IsQuick || Total(inquiry.Model, x) is not { } states)
            return reading;
        var seen = MomentMeasure.Rate(inquiry.Experiment, states, power, range.High);
        return (
            diesOut && seen.Outcome == Outcome.Refuted ? Reading.None($"theory gives {Wording.Of(value)}, but {seen.Text}") : reading
        ) with
        {
            Evidence = double.IsNaN(seen.Estimate) ? null : seen,
        };
    }

    /// <summary>The slope of the logarithm of a total, which a simulation follows to any depth.</summary>
    public Reading BySlope(Polynomial total)
    {
        if (Statistics.WhyNotSimulated(total) is { } why)
            return Reading.None(why);
        var run = inquiry.Experiment.LongRun(Total(inquiry.Model, total)!.Value);
        var slope = run.Slope();
        if (run.Fault is not null || run.Paths.Exists(path => !double.IsFinite(path.Slope)) || !double.IsFinite(slope.High))
            return Reading.None(slope.Text);
        var seen = Bracket.About(slope.Estimate, slope.High - slope.Estimate + run.SlopeBias);

        // A total that has not gone far may only be on its way to a level.
        return Reading.Simulated(
            run.Fate == Fate.DiesOut || run.HasSoared ? seen : seen with { Range = seen.Range.Hull(new(0, 0)) },
            run.Trial
        );
    }

    /// <summary>Where S + I + R = 1, a paper's 1 − S is I + R, which keeps its digits as it dies out.</summary>
    private Polynomial AsTotal(Polynomial x)
    {
        if (Total(inquiry.Model, x) is not null)
            return x;
        var healthy = inquiry.Model.Point(inquiry.Model.Start.Select((value, state) => inquiry.Fates.Carriers.Contains(state) ? 0 : value));
        var rewritten = new Domain(inquiry.Dynamics, x.Variables(), isLate: false).FixedTotals(healthy).Of(x);
        var rounding = Hypothesis.Rounding * x.ConstantTerm.Magnitude;
        var cleaned = rewritten.Where(monomial => !monomial.IsOne || rewritten.ConstantTerm.Magnitude > rounding);
        return Total(inquiry.Model, cleaned) is null ? x : cleaned;
    }

    /// <summary>A distance from a level shrinks only until it is the step's error in that level.</summary>
    private bool IsLostInRounding(Polynomial x, Series series)
    {
        const double StepError = 1e-2;
        var cancels = x.Terms.Any(term => term.Coefficient.Least < 0);
        var size = x.Size(inquiry.Model.Model.StartRegime, inquiry.Model.Point(inquiry.Model.Start));
        return cancels && series.Size < StepError * size;
    }

    /// <summary>0 for what stays away from both 0 and infinity.</summary>
    private Reading? OfLasting(Polynomial x)
    {
        var isBounded = new Domain(inquiry.Dynamics, x.Variables(), isLate: true).IsBounded(x);
        if (isBounded && Total(inquiry.Model, x) is not null && x.Variables().Any(inquiry.Fates.IsLasting))
            return new(Bracket.Exact(0), Route.Exponent);
        return Statistics.Mean(x) is { Value: { Low: > 0, Range.IsFinite: true } } mean ? new(Bracket.Exact(0), mean.Route) : null;
    }

    /// <summary>A total that dies out does so at its own exponent, provided that the others end where that exponent takes them to.</summary>
    private Reading? Decay(Polynomial total, Seq<string> states)
    {
        if (Statistics.CalmEnd(total) is { } calm)
            return calm.Rate(total.Variables()) is { } rate ? new(rate, Route.Equilibrium) : null;
        if (inquiry.Fates.ThresholdOf(states).Found is not { Ground: Ground.Negative, Analysis.Process: { } process } threshold)
            return null;
        bool EndsThere(int state) =>
            Statistics.End(Polynomial.Variable(state)) is [var end]
            && Hypothesis.Difference(end.Value, process.Rest.Point[state], SamePoint) == 0;
        var isKnown = process.Rest is Rest.Reached { IsIsolated: true } || (process.Moving.IsEmpty && process.Constant.All(EndsThere));
        return isKnown ? new(Bracket.Of(threshold.Known), Reading.RouteOf(threshold.Method)) : null;
    }

    /// <summary>The rate of a product is the sum of its factors', and that of a positive sum the largest of its terms'.</summary>
    private Reading? ByFactors(Polynomial x)
    {
        bool IsPlain(Factor factor) =>
            factor.Atom.Argument is null ? inquiry.Model.IsPopulation(factor.Atom.Variable) : factor.Atom.Kind == AtomKind.Sum;
        if (x.IsZero || !x.Terms.All(term => term.Coefficient.Least > 0 && term.Monomial.Factors.All(IsPlain)))
            return null;
        var parts = x.Atoms()
            .Where(atom => IsPlain(new(atom, 1)))
            .Distinct()
            .ToDictionary(atom => atom, atom => Of(atom.Argument ?? Monomial.Of(atom)));
        Bracket OfTerm(Term term) =>
            term.Monomial.Factors.Aggregate(Bracket.Exact(0), (sum, factor) =>
                Bracket.Apply(BinaryOp.Add, sum, Bracket.Apply(BinaryOp.Multiply, Bracket.Exact(factor.Power), parts[factor.Atom].Value))
            );
        var rate = x.Terms.Select(OfTerm).Aggregate((one, other) => Bracket.Apply(BinaryOp.Max, one, other));
        return rate.Range.IsFinite ? new(rate, parts.Values.Select(part => part.Route).DefaultIfEmpty().Max()) : null;
    }
}
