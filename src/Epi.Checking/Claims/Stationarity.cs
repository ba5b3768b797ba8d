using Epi.Model;
using Epi.Theory;
using MathNet.Numerics.Distributions;
using static MathNet.Numerics.SpecialFunctions;

namespace Epi;

/// <summary>Decides whether a process settles to one stationary law, and whether that is a named one.</summary>
internal sealed class Stationarity(Inquiry inquiry)
{
    /// <summary>Two laws are one within the first distance, and differ beyond the second. Between, rounded parameters may be the cause.</summary>
    private const double SameLaw = 10 * ScalarLaw.Error,
        OtherLaw = 5e-3;

    /// <summary>The step's share of the error in a probability.</summary>
    private const double StepError = 0.02;

    private static readonly double[] Levels = [0.1, 0.5, 0.9];

    private BoundModel Model => inquiry.Model;

    private Statistics Statistics => inquiry.Statistics;

    public Reading Read()
    {
        var fate = inquiry.Fates.Carriers.IsEmpty ? null : inquiry.Fates.Read([], Fate.Persists);
        if (fate is { Value.Truth.Holds: false })
            return fate;
        var states = inquiry.Dynamics.Recurring;
        if (LateForm.OfAny(inquiry.Dynamics.Only(states)) is not { } late)
            return Reading.None("a rate has neither a limit nor a period");
        var moving = states.FindAll(state => Statistics.End(Polynomial.Variable(state)) is null);
        if (
            late.Feeding(moving).Exists(state => late.Pulses.Any(pulse => !pulse.Change[state].IsZero))
            || late.Hazards.Any(rate => rate.DependsOn(late.States))
        )
            return Reading.None("events keep recurring or rates keep varying, so the law is at most periodic");
        if (moving.Exists(state => late.Feeding([state]).SelectMany(late.EquationOf).Any(part => part.DependsOn(late.States))))
            return Reading.Of(false, Route.Rest, "the rates keep varying with the time, and the law with them");
        var each = moving.ConvertAll(OfState);
        if (Reading.Unmet(each) is { } lacking)
            return lacking;
        var simulated = moving.Where((_, k) => each[k].Route == Route.Simulation).ToList();
        var settled =
            moving.Count == 0 ? AtRest()
            : simulated.Count == 0
                ? Reading.Of(true, Route.Density, "each state that keeps moving has a stationary density, which integrates to 1")
            : FromAnotherStart(simulated);
        return settled with
        {
            Why = $"{fate?.Why} {Finding.Sentence(settled.Why!)}".TrimStart(),
            Evidence = settled.Evidence ?? fate?.Evidence,
        };
    }

    public Reading Read(Query.HasLaw claimed)
    {
        var x = Model.Expand(claimed.Quantity);
        var first = Model.Value(claimed.Parameters[0]);
        var second = Model.Value(claimed.Parameters[1]);
        if (!first.IsUniform || !second.IsUniform || Distribution(claimed.Law, first[0], second[0]) is not { } below)
            return Reading.None("its values make no law");
        if (Statistics.End(x) is not null)
            return Reading.Of(false, Route.Rest, $"{claimed.Quantity} comes to rest");
        var seen = Levels
            .Select(level => (Level: level, Share: Statistics.Simulated(x, series => series.Map(below).Below(level).Mean())))
            .ToList();
        var (missed, share) = seen.Find(each => !each.Share.Value.Meets(new(each.Level - StepError, each.Level + StepError)));
        var against = share is null
            ? null
            : $"{claimed.Quantity} is below that law's {Numbers.Short(100 * missed)}% point for a share {Wording.Of(share.Value)} of the time";
        if (Statistics.Law(x)?.DistanceFrom(below) is not { } distance)
            return against is not null
                ? Reading.Of(false, Route.Simulation, $"in simulation, {against}") with
                {
                    Evidence = share!.Evidence,
                }
                : Reading.None(seen[1].Share.Why ?? "simulation agrees with it, but cannot tell it from a law close by");
        var byDensity =
            $"the largest gap between its distribution function and that of the stationary density is {Numbers.Digits(distance, 2)}";
        return distance > SameLaw ? Reading.Of(distance > OtherLaw ? false : null, Route.Density, byDensity)
            : against is null ? Reading.Of(true, Route.Density, byDensity) with { Evidence = seen[1].Share.Evidence }
            : Reading.None($"{byDensity}, but in simulation {against}");
    }

    /// <summary>Null if the values make no law.</summary>
    private static Func<double, double>? Distribution(NamedLaw law, double first, double second) =>
        !(second > 0 && double.IsFinite(first + second) && (first > 0 || law is NamedLaw.Normal or NamedLaw.Lognormal))
            ? null
            : law switch
            {
                NamedLaw.Normal => x => Normal.CDF(first, second, x),
                NamedLaw.Lognormal => x => x > 0 ? LogNormal.CDF(first, second, x) : 0,
                NamedLaw.Gamma => x => x > 0 ? GammaLowerRegularized(first, second * x) : 0,
                NamedLaw.InverseGamma => x => x > 0 ? GammaUpperRegularized(first, second / x) : 0,
                _ => x => BetaRegularized(first, second, Math.Clamp(x, 0, 1)),
            };

    private Reading OfState(int state)
    {
        var x = Polynomial.Variable(state);
        var name = Model.Symbols.Variables[state];
        if (Statistics.Law(x) is not null)
            return Reading.Of(true, Route.Density, "");
        var limit = Statistics.Limit(x);
        if (double.IsInfinity(limit.Value.Value) || (limit.Value.IsAbsent && Statistics.IsCalm(x)))
            return Reading.Of(false, Route.Simulation, $"{name} has no stationary law: {limit.Why}");
        return limit.Value.IsUnknown ? Reading.None($"{name} is not seen to settle: {limit.Why}") : Reading.Of(true, Route.Simulation, "");
    }

    private Reading AtRest() =>
        inquiry.Equilibria?.All.Count(point => point.IsStable != false) > 1
            ? Reading.None("it comes to rest, but from another start it may rest elsewhere")
            : Reading.Of(true, Route.Rest, "it comes to rest at one point");

    /// <summary>The other start has a hundredth of the infection, with the same totals.</summary>
    private Reading FromAnotherStart(List<int> states)
    {
        const double Share = 0.01;
        var own = inquiry.Sample!;
        var healthy = new Account(inquiry.Dynamics, inquiry.Fates.Carriers).HealthyStart();
        var other = new Sample(
            inquiry.Experiment,
            own.Trial.Until,
            [.. Model.Start.Zip(healthy, (sick, well) => Share * sick + (1 - Share) * well)]
        );
        var largest = 0.0;
        foreach (var state in states.Where(state => Statistics.Limit(Polynomial.Variable(state)).Value.IsAbsent))
        {
            var first = own.Of(Polynomial.Variable(state));
            var second = other.Of(Polynomial.Variable(state));
            var median = first.Quantile(0.5).Value;
            var one = first.Below(median).Mean();
            var two = second.Below(median).Mean();
            if (one.Value.IsUnknown || two.Value.IsUnknown || !one.Value.Meets(two.Value.Range))
                return Reading.None($"from a smaller outbreak {Model.Symbols.Variables[state]} is not seen to come to the same law");
            largest = Math.Max(largest, Math.Abs(one.Value.Value - two.Value.Value));
        }

        return Reading.Of(
            true,
            Route.Simulation,
            $"from two starts every state settles, and its shares of the time below one median differ by at most {Numbers.Digits(largest, 1)} ({own.Trial})"
        );
    }
}
