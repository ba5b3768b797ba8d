using Epi.Model;

namespace Epi.Inference;

/// <summary>The maximum of the likelihood within the priors' bounds, with a profile interval for each unknown.</summary>
internal sealed class MaximumSearch(Survey survey, FitOptions options, Crew crew, IProgress<double>? progress)
{
    /// <summary>Climbs and profiles take more particles than a chain, and at least so many.</summary>
    private const int ParticleFactor = 3,
        FewestParticles = 1024;

    /// <summary>A profile that rises above the peak sends the search on from there, up to so many times.</summary>
    private const int MostRounds = 4;

    /// <summary>Two heights without chance are the same within this; with it, within so many standard errors more.</summary>
    private const double Level = 1e-3,
        Errors = 3;

    /// <summary>Rough climbs that end within this of the highest have found the same peak.</summary>
    private const double SamePeak = 1.5;

    /// <summary>A coordinate past this is within a millionth of its bound.</summary>
    private const double OnBound = 14;

    /// <summary>Level points make a ridge if they span this share of an interval, without chance and with it, and another coordinate moves so far.</summary>
    private const double Ridge = 0.1,
        NoisyRidge = 0.55,
        Moved = 0.1;

    private readonly Problem problem = survey.Problem;
    private readonly Climber climber = new(
        survey.Problem,
        options.Particles ?? Math.Clamp(ParticleFactor * survey.Particles, FewestParticles, Survey.MostParticles),
        HasPrior: false
    );

    public MaximumFit Run(Chance chance)
    {
        var starts = survey.Peaks.Take(2).Select(peak => peak.Point).ToList();
        for (var round = 0; ; round++)
        {
            var drawn = chance.For(round);
            var reached = crew.Each(starts.Count, (k, filter) =>
                    climber.Climb(filter, starts[k], held: null, isFine: true, drawn.For(0).For(k))
                )
                .MaxBy(peak => peak.Height)!;

            // The highest of several estimates is too high, so it is measured afresh.
            var top = crew.One(filter => climber.Measure(filter, reached.Point, drawn.For(1)));
            if (!double.IsFinite(top.Height))
                throw new EpiException(
                    Codes.NoFit,
                    "the data are too rare for the filter even at the best values that were found",
                    "give more --particles"
                );
            var sides = Sides(top, drawn.For(2));
            var higher = sides.SelectMany(side => side.Points).Where(peak => IsAbove(peak, top)).MaxBy(peak => peak.Height);
            if (higher is null || round == MostRounds - 1)
                return Result(top, sides, isSettled: higher is null, drawn.For(3));
            starts = [higher.Point];
        }
    }

    /// <summary>Both sides of every profile. Any point bounds all profiles from below, so a side that another's point overtakes goes on from there.</summary>
    private Profile[] Sides(Peak top, Chance chance)
    {
        var done = 0;
        var sides = crew.Each(2 * problem.Priors.Length, (k, filter) =>
        {
            var side = new Profile(climber, filter, top, top, k, chance.For(0).For(k));
            progress?.Report((Interlocked.Increment(ref done) + 1.0) / (2 * problem.Priors.Length + 2));
            return side;
        });
        for (var round = 1; round < MostRounds; round++)
        {
            var reached = sides.SelectMany(side => side.Points).Concat(survey.Peaks).ToList();
            var earlier = sides;
            sides = crew.Each(sides.Length, (k, filter) =>
            {
                if (earlier[k].Overtaken(reached) is not { } further)
                    return earlier[k];
                var side = new Profile(climber, filter, top, further, k, chance.For(round).For(k));
                side.Points.AddRange(earlier[k].Points.Where(peak => !IsAbove(further, peak)));
                side.OtherPeak = earlier[k].OtherPeak ?? earlier[k].Overtaken(survey.Peaks);
                return side;
            });
        }

        return sides;
    }

    private bool IsAbove(Peak one, Peak other)
    {
        const double Climbable = 0.2;
        return one.Height - other.Height > (problem.IsRandom ? Climbable + Errors * double.Hypot(one.Error, other.Error) : Level);
    }

    private MaximumFit Result(Peak top, Profile[] sides, bool isSettled, Chance chance)
    {
        var values = problem.Values(top.Point);
        var remarks = new List<Remark>();
        var level = sides.SelectMany(side => side.Points).Concat(survey.Peaks).Where(peak => !IsAbove(top, peak)).ToList();
        var intervals = new OrderedDictionary<string, ProfileInterval>();
        foreach (var (k, prior) in problem.Priors.Index())
        {
            var (low, high) = (sides[2 * k], sides[2 * k + 1]);
            var bound = BoundOf(k, top, low, high);
            values[k] = bound is { } edge && double.IsFinite(edge) && Math.Abs(top.Point[k]) > OnBound ? edge : values[k];
            var least = low.End is { } from ? prior.Value(from) : prior.Low;
            var most = high.End is { } to ? prior.Value(to) : prior.High;
            var otherPeak = low.OtherPeak ?? high.OtherPeak;
            var holder = otherPeak is null ? Partner(k, level, most - least) : null;
            var isFlat = low.End is null && high.End is null;
            var points = low.Points.Concat(high.Points).Append(top).Select(peak => (prior.Value(peak.Point[k]), peak.Height));
            intervals[prior.Name] = new(least, most, [.. points.Order()])
            {
                IsOnBound = bound is not null,
                IsIdentified = !isFlat && holder is null,
            };
            if (OnInterval(prior, bound, holder, low, high) is { } remark)
                remarks.Add(remark);
            if (otherPeak is not null)
                remarks.Add(
                    Remark.Warning(
                        $"The likelihood is about as high near {prior.Name} = {Numbers.Digits(prior.Value(otherPeak.Point[k]), 3)}, beyond a dip. The interval spans both places."
                    )
                );
        }

        if (!isSettled)
            remarks.Add(
                Remark.Warning(
                    "The search did not settle: the profiles kept finding higher points. The maximum and the intervals are not reliable."
                )
            );
        var agreeing = survey.Peaks.Count(peak => peak.Height > survey.Peaks[0].Height - SamePeak);
        if (agreeing == 1)
            remarks.Add(
                Remark.Warning(
                    "Only one of the starts reached this peak, so a higher one may have been missed. Try another seed, or other values in the file."
                )
            );
        if (problem is { IsRandom: true, Lifted: null })
            remarks.Add(
                new(
                    "An unknown such as a delay cannot differ among particles, so a simplex on the filter's estimates stood in for iterated filtering. Its maximum is rougher."
                )
            );
        var best = new OrderedDictionary<string, double>(
            problem.Priors.Zip(values, (prior, value) => KeyValuePair.Create(prior.Name, value))
        );
        var predicted = crew.One(filter =>
            Predicted.Of(problem, filter, [.. Enumerable.Repeat(top.Point, Predicted.Runs)], survey.Particles, options.Forecast, chance)
        );
        return new(best, intervals, top, FitContext.Of(problem, options, [.. remarks, .. survey.Remarks]), predicted);
    }

    /// <summary>The bound at which the likelihood is as high as at the peak; null if neither is, or both are.</summary>
    private double? BoundOf(int unknown, Peak top, Profile low, Profile high)
    {
        bool Reaches(Profile side) => side.End is null && !IsAbove(top, side.AtEnd);
        return Reaches(low) == Reaches(high) ? null
            : Reaches(low) ? problem.Priors[unknown].Low
            : problem.Priors[unknown].High;
    }

    /// <summary>Where points as high as the peak span more of the interval than a single peak's would, the other unknown that moves most among them.</summary>
    private string? Partner(int unknown, List<Peak> level, double width)
    {
        var prior = problem.Priors[unknown];
        var first = level.MinBy(peak => peak.Point[unknown])!.Point;
        var last = level.MaxBy(peak => peak.Point[unknown])!.Point;
        var isRidge = prior.Value(last[unknown]) - prior.Value(first[unknown]) > (problem.IsRandom ? NoisyRidge : Ridge) * width;
        var others = problem
            .Priors.Index()
            .Where(other => other.Index != unknown && Math.Abs(last[other.Index] - first[other.Index]) > Moved);
        return isRidge
            ? others.OrderBy(other => Math.Abs(last[other.Index] - first[other.Index])).Select(other => other.Item.Name).LastOrDefault()
            : null;
    }

    private static Remark? OnInterval(Prior prior, double? bound, string? holder, Profile low, Profile high) =>
        low.End is null && high.End is null
            ? Remark.Warning(
                $"{prior.Name} is not identified: its profile is level over all of its prior, so its best value means little. If the data should tell it, a higher peak was missed: try another seed."
            )
        : holder is not null
            ? Remark.Warning(
                $"{prior.Name} is not identified by itself: it trades off against {holder}, so its interval owes much to the bounds of the priors."
            )
        : bound is { } edge
            ? Remark.Warning(
                double.IsFinite(edge)
                    ? $"{prior.Name} ends on its bound {Numbers.Short(edge)}, or cannot be told from it: the likelihood is as high there as anywhere. Widen the prior if it may lie beyond."
                    : $"{prior.Name} has no finite best value: the likelihood stays as high however far it goes."
            )
        : low.End is null || high.End is null
            ? new(
                $"The interval of {prior.Name} reaches the {(low.End is null ? "lower" : "upper")} end of its prior, so the data limit it on one side only."
            )
        : null;
}
