using Epi.Model;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Inference;

/// <summary>
/// One side of the profile likelihood of one unknown: the highest log likelihood over the others, as that one moves away from the peak.
/// The root of twice its fall is close to a straight line, so the end of the interval is found by secants on that.
/// </summary>
internal sealed class Profile
{
    /// <summary>The root at the end of a 95% interval.</summary>
    public const double Critical = 1.959964;

    /// <summary>How near to that the search must come: without chance, and with it.</summary>
    private const double Close = 2e-3,
        Roughly = 0.2;

    private const double FirstDistance = 0.1,
        LeastGrowth = 1.3,
        MostGrowth = 3;
    private const int MostPoints = 24;

    /// <summary>A climb that ends low goes on while it gains more than this, up to so many times.</summary>
    private const double Gain = 0.3;
    private const int MostClimbs = 4;

    private readonly int unknown,
        direction;
    private readonly Peak top;

    /// <summary>A bracket that has shrunk to this share of its width, and across which the root still rises by so much, is doubted.</summary>
    private const double Narrow = 0.3,
        Cliff = 0.5;

    /// <param name="climber">How to climb.</param>
    /// <param name="filter">The thread's.</param>
    /// <param name="top">The peak.</param>
    /// <param name="from">A point within the interval, from which to go outwards.</param>
    /// <param name="side">Twice the unknown's number; plus one for its upper end.</param>
    /// <param name="chance">Its random numbers.</param>
    public Profile(Climber climber, ParticleFilter filter, Peak top, Peak from, int side, Chance chance)
    {
        unknown = side / 2;
        direction = side % 2 == 0 ? -1 : 1;
        this.top = top;
        var centre = top.Point[unknown];
        var room = Prior.Reach - direction * centre;
        var inner = (Distance: DistanceOf(from), Root: RootOf(from), Peak: from);
        (double Distance, double Root, double ClimbedFrom)? outer = null;
        var behind = top;
        var distance = Math.Min(Math.Max(FirstDistance, LeastGrowth * inner.Distance), room);
        Points.Add(from);
        while (Points.Count <= MostPoints && distance > inner.Distance)
        {
            // Along a ridge the others move in proportion, so they start where that would put them.
            var kept = inner.Peak.Point.Clone();
            var stride = inner.Distance - DistanceOf(behind);
            var onward = stride > 0 ? (kept + (kept - behind.Point) * ((distance - inner.Distance) / stride)).Map(Within) : kept;
            onward[unknown] = kept[unknown] = centre + direction * distance;
            var peak = Climb(
                climber,
                filter,
                new[] { kept, onward }.MaxBy(each => climber.Measure(filter, each, repeats: 2, chance).Height)!,
                chance
            );
            Points.Add(peak);

            var root = RootOf(peak);
            if (root < Critical)
            {
                behind = distance - inner.Distance > Narrow * stride ? inner.Peak : behind;
                inner = (distance, root, peak);
            }
            else
            {
                outer = (distance, root, inner.Distance);
            }

            // From a point that has hardly fallen, a secant may cut across a bend.
            var isClose = Math.Abs(root - Critical) < (climber.Problem.IsRandom && inner.Root > Critical / 2 ? Roughly : Close);
            if (isClose && (outer is not null || distance < room))
            {
                End =
                    centre
                    + direction
                        * (outer is { } far ? Secant(inner.Distance, inner.Root, far.Distance, far.Root) : distance * Critical / root);
                AtEnd = peak;
                return;
            }

            // A climb can fall short but never overshoot. So a sheer drop to a point that was climbed to from afar is tried again from here.
            if (
                outer is { } drop
                && drop.Distance - inner.Distance < Narrow * (drop.Distance - drop.ClimbedFrom)
                && drop.Root - inner.Root > Cliff
                && Points.Count < MostPoints
            )
            {
                distance = drop.Distance;
                outer = null;
                continue;
            }

            // A secant can creep up from one side, so every third time the bracket is halved instead.
            distance = outer is var (beyond, high, _)
                ? (Points.Count % 3 == 0 ? (inner.Distance + beyond) / 2 : Secant(inner.Distance, inner.Root, beyond, high))
                : Math.Min(room, distance * Math.Clamp(Critical / root, LeastGrowth, MostGrowth));
        }

        // Either the bound was reached, or the likelihood falls off a cliff.
        End = outer is { } last ? centre + direction * Secant(inner.Distance, inner.Root, last.Distance, last.Root) : null;
        AtEnd = inner.Peak;
    }

    /// <summary>Every point that was tried.</summary>
    public List<Peak> Points { get; } = [];

    /// <summary>The coordinate of the interval's end; null if the likelihood does not fall far enough before the bound.</summary>
    public double? End { get; }

    /// <summary>Where a free climb ended as high, beyond a dip that had first been taken for the end.</summary>
    public Peak? OtherPeak { get; set; }

    /// <summary>A point of the profile near the end.</summary>
    public Peak AtEnd { get; }

    /// <summary>Of points that other searches have reached, the furthest which shows that the interval goes on past the end; null if none does.</summary>
    public Peak? Overtaken(IEnumerable<Peak> others) =>
        others
            .Where(peak => End is { } end && direction * (peak.Point[unknown] - end) > 0 && RootOf(peak) < Critical - Roughly)
            .MaxBy(DistanceOf);

    private double DistanceOf(Peak peak) => direction * (peak.Point[unknown] - top.Point[unknown]);

    private double RootOf(Peak peak) => Math.Sqrt(2 * Math.Max(0, top.Height - peak.Height));

    private Peak Climb(Climber climber, ParticleFilter filter, Vector<double> start, Chance chance)
    {
        var peak = climber.Climb(filter, start, unknown, isFine: true, chance);
        var mayFallShort = climber.Problem.IsRandom && start.Count > 1;
        for (var climbs = 1; mayFallShort && climbs < MostClimbs && RootOf(peak) > Critical - Roughly; climbs++)
        {
            var next = climber.Climb(filter, peak.Point, unknown, isFine: true, chance);
            if (!(next.Height > peak.Height + Gain))
                return next.Height > peak.Height ? next : peak;
            peak = next;
        }

        return peak;
    }

    private static double Within(double coordinate) => Math.Clamp(coordinate, -Prior.Reach, Prior.Reach);

    private static double Secant(double near, double low, double far, double high) =>
        double.IsFinite(high) ? near + (far - near) * (Critical - low) / (high - low) : (near + far) / 2;
}
