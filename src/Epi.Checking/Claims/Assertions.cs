using System.Diagnostics;
using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>Decides the queries that are true or false.</summary>
internal sealed class Assertions(Inquiry inquiry)
{
    private BoundModel Model => inquiry.Model;

    public Reading Read(Query query) =>
        query switch
        {
            Query.Always always => Always(always.Condition),
            Query.Fate { States.Count: 0 } fate => inquiry.Fates.Read([], Claimed(fate)),
            Query.Fate fate => Together([.. fate.States.Select(state => Fate(state, Claimed(fate)))]),
            Query.Recurrent recurrent => Recurrent(recurrent.Region),
            Query.Stationary => new Stationarity(inquiry).Read(),
            Query.HasLaw law => new Stationarity(inquiry).Read(law),
            Query.Stable stable => new LocalStability(inquiry).Read(stable),
            _ => throw new UnreachableException(),
        };

    /// <summary>Where the disease neither fails to spread nor burns out, an endemic equilibrium is likelier missed than absent.</summary>
    public static Reading NoEndemic(Equilibria equilibria) =>
        equilibria.DiseaseFree is { Growth.Low: <= 0 } || equilibria.EndsHealthy
            ? new(Bracket.Absent, Route.Equilibrium) { Why = "the noise-free model has no endemic equilibrium" }
            : Reading.None("no endemic equilibrium was found");

    private static Fate Claimed(Query.Fate fate) => fate.Persists ? Epi.Fate.Persists : Epi.Fate.DiesOut;

    /// <summary>The one that decides: a failure before a doubt. Where all hold, their reasons are joined.</summary>
    private static Reading Together(List<Reading> each) =>
        Reading.Unmet(each)
        ?? each[0] with
        {
            Why = string.Join(' ', each.Select(reading => Finding.Sentence(reading.Why!)).Distinct()),
            Route = each.Max(reading => reading.Route),
        };

    private Reading Fate(string name, Fate claimed)
    {
        var state = Model.Symbols.Variables.IndexOf(name);
        var x = Polynomial.Variable(state);

        // The one path of a model without chance speaks for its start, where an exponent speaks only of small outbreaks.
        var isCarrier = inquiry.Fates.Carriers.Contains(state) && inquiry.Statistics.CalmEnd(x)?.Limit is null;
        if (isCarrier && inquiry.Fates.Read([name], claimed) is { Value.IsSharp: true } byExponent)
            return byExponent with { Why = $"For {name}: {byExponent.Why}" };
        var mean = inquiry.Statistics.Mean(x);
        var isGone = mean.Value.IsSharp && mean.Value.Range.Contains(0) && inquiry.Statistics.Limit(x).Value.IsSharp;
        bool? persists =
            isGone ? false
            : mean.Value.Low > 0 ? true
            : null;
        var why = isGone ? $"{name} tends to 0" : Wording.Of($"the time mean of {name}", mean);
        return Reading.Of(persists == null ? null : persists == (claimed == Epi.Fate.Persists), mean.Route, why) with
        {
            Evidence = mean.Evidence,
            IsFromNumber = true,
        };
    }

    /// <summary>A process that has settled returns in finite mean time to just those regions in which it spends a share of its time.</summary>
    private Reading Recurrent(Expr region)
    {
        var inside = Model.Expand(region);
        var share = inquiry.Statistics.Mean(inside);
        var isNever = inquiry.Statistics.End(inside)?.All(end => end.Value == 0) == true;
        return Reading.Of(
            isNever ? false
                : share.Value.Low > 0 ? true
                : null,
            share.Route,
            Wording.Of("the share of the time spent there", share)
        ) with
        {
            Evidence = share.Evidence,
            IsFromNumber = true,
        };
    }

    private Reading Always(Expr condition)
    {
        var startsInside = RegionMeasure.AtStart(Model, condition).Holds;
        var boundary = startsInside ? RegionBoundary.Of(inquiry.Dynamics, condition) : new Tightness.Untested();
        const string Tight = "On the region's boundary the drift points inwards, and neither noise nor jumps cross it.";
        if (inquiry.IsQuick)
            return Reading.Of(boundary is Tightness.Tight ? true : null, Route.Boundary, Tight);
        var experiment = inquiry.Experiment;
        var seen = RegionMeasure.Always(experiment, condition, isBrief: boundary is Tightness.Tight);
        Reading With(bool? holds, Route route, string before = "", string after = "") =>
            Reading.Of(holds, route, $"{before} {Wording.InSimulation(seen)} {after}".Trim()) with
            {
                Evidence = seen,
            };
        if (boundary is Tightness.Tight)
            return seen.Outcome == Outcome.Supported || seen.Estimate == 0
                ? With(true, Route.Boundary, Tight)
                : With(null, Route.Boundary, Tight, "The two disagree.");
        if (seen.Outcome == Outcome.Refuted || !experiment.IsRandom)
            return With(seen.Outcome == Outcome.Inconclusive ? null : seen.Outcome == Outcome.Supported, Route.Simulation);

        // "Always" is false as soon as a breach is possible, however rare.
        if (boundary is Tightness.Leak { IsReached: true } open)
            return With(
                false,
                Route.Boundary,
                $"The noise can take the model from its start to {Wording.Point(Model, open.Point)}, and there break {open.Wall}."
            );
        var breaking = RareBreach.Exaggerated(experiment, condition);
        if (boundary is Tightness.Leak leak)
        {
            var way = $"The {leak.Cause} can break {leak.Wall} from {Wording.Point(Model, leak.Point)}.";
            return breaking is null
                ? With(null, Route.Boundary, way, "It is not known whether a path can come there.")
                : With(false, Route.Boundary, way, $"With {breaking}, which makes no impossible path possible, paths do break it.");
        }

        return breaking is not null
                ? With(null, Route.Simulation, after: $"But with {breaking} it is broken, so it probably fails on rare paths.")
            : RareBreach.IsAtAnEdge(experiment, condition)
                ? With(
                    null,
                    Route.Simulation,
                    after: "But a square-root noise takes paths nearer to its edge than any step does, and there it is broken."
                )
            : With(seen.Outcome == Outcome.Supported ? true : null, Route.Simulation);
    }
}
