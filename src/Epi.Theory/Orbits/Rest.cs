namespace Epi.Theory;

/// <summary>Where a noise-free system goes in the long run. Only <see cref="Settled"/> vouches for its point.</summary>
/// <param name="Point">A value for every variable.</param>
internal abstract record Rest(double[] Point)
{
    /// <summary>The time that it took to tell.</summary>
    public double Time { get; init; }

    /// <summary>The largest size on the way of each variable; the point's own where the way was not followed.</summary>
    public double[] Peaks { get; init; } = Point;

    /// <summary>Whether a state fell by many powers of ten and came back. A simulation might lose it there.</summary>
    public bool HadTrough { get; init; }

    /// <summary>The watched formulas tend to their values at the point, which are right to the relative <paramref name="Error"/>.</summary>
    public abstract record Settled(double[] Point, double Error) : Rest(Point);

    /// <summary>
    /// An equilibrium from which no mode grows. If it is not isolated it is one of a continuum, as in a closed population, and the start
    /// has picked it.
    /// </summary>
    public sealed record Reached(double[] Point, double Error, bool IsIsolated) : Settled(Point, Error);

    /// <summary>Some states grow or dwindle for ever, in proportions that no longer change what is watched.</summary>
    public sealed record Drifting(double[] Point, double Error) : Settled(Point, Error);

    /// <summary>A state grows without bound, and what is watched has no limit.</summary>
    public sealed record Unbounded(double[] Point, int State) : Rest(Point);

    /// <summary>It keeps moving, as predators and prey do, or could not be followed.</summary>
    public sealed record NotReached(double[] Point) : Rest(Point);
}
