using Epi.Model;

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

    public Profile(Climber climber, ParticleFilter filter, Peak top, int unknown, int direction, Chance chance)
    {
        var centre = top.Point[unknown];
        var room = Prior.Reach - direction * centre;
        var inner = (Distance: 0.0, Root: 0.0, Peak: top);
        (double Distance, double Root, Peak Peak)? outer = null;
        var distance = Math.Min(FirstDistance, room);
        while (Points.Count < MostPoints && distance > inner.Distance)
        {
            // Along a ridge the others move in proportion, so they start where that would put them.
            var start =
                inner.Distance == 0
                    ? top.Point.Clone()
                    : (top.Point + (inner.Peak.Point - top.Point) * (distance / inner.Distance)).Map(Within);
            var kept = inner.Peak.Point.Clone();
            start[unknown] = kept[unknown] = centre + direction * distance;
            start = new[] { kept, start }.MaxBy(each => climber.Measure(filter, each, repeats: 2, chance).Height)!;
            var peak = climber.Climb(filter, start, unknown, isFine: true, chance);
            Points.Add(peak);

            var root = Math.Sqrt(2 * Math.Max(0, top.Height - peak.Height));
            if (root < Critical)
                inner = (distance, root, peak);
            else
                outer = (distance, root, peak);
            var isClose = Math.Abs(root - Critical) < (climber.Problem.IsRandom ? Roughly : Close);
            if (isClose && (outer is not null || distance < room))
            {
                End =
                    centre
                    + direction
                        * (outer is { } far ? Secant(inner.Distance, inner.Root, far.Distance, far.Root) : distance * Critical / root);
                AtEnd = peak;
                return;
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

    /// <summary>A point of the profile near the end.</summary>
    public Peak AtEnd { get; }

    private static double Within(double coordinate) => Math.Clamp(coordinate, -Prior.Reach, Prior.Reach);

    private static double Secant(double near, double low, double far, double high) =>
        double.IsFinite(high) ? near + (far - near) * (Critical - low) / (high - low) : (near + far) / 2;
}
