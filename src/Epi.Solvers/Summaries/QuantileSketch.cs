using System.Runtime.CompilerServices;
using Epi.Model;

namespace Epi.Solvers;

/// <summary>
/// Quantiles in fixed memory. Negative and positive values, and of each the tiny and the ordinary, have histograms of their own,
/// so that paths that have died out do not blur those that have not.
/// </summary>
internal sealed class QuantileSketch(int capacity)
{
    /// <summary>Magnitudes below this are tiny.</summary>
    public const double Ordinary = 1e-9;

    /// <summary>The zones in increasing order are negative, tiny negative, zero, tiny positive and positive.</summary>
    private const int Zero = 2,
        Positive = 4;

    /// <summary>Most sketches have no other zone, and there may be half a million.</summary>
    private Buckets? positive;

    private Buckets?[]? others;

    /// <summary>Whether all values are whole numbers. A bucket that has room for only one of those then gives it exactly.</summary>
    public bool IsWhole { get; set; } = true;

    public long Count => Zones.Sum(zone => zone?.Count() ?? 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> values, double min, double max)
    {
        if (values.IsEmpty)
            return;
        for (var i = 0; IsWhole && i < values.Length; i++)
            IsWhole = double.IsInteger(values[i]);
        if (ZoneOf(min) is var zone && zone == ZoneOf(max))
        {
            Zone(zone).Add(values, Math.Abs(zone < Zero ? max : min), Math.Abs(zone < Zero ? min : max));
            return;
        }

        for (var i = 0; i < values.Length; i++)
            Add(values.Slice(i, 1), values[i], values[i]);
    }

    public void Merge(QuantileSketch other)
    {
        IsWhole &= other.IsWhole;
        for (var zone = 0; zone <= Positive; zone++)
        {
            if (other.Existing(zone) is { } more)
                Zone(zone).Merge(more);
        }
    }

    /// <summary>A quantile, interpolated between order statistics, with a bound on its error. NaN for an empty sample.</summary>
    /// <exception cref="EpiException">The level is not from 0 to 1.</exception>
    public (double Value, double Error) Quantile(double level)
    {
        if (level is not (>= 0 and <= 1))
            throw new EpiException(Codes.Setting, $"level = {Numbers.Exact(level)} must lie from 0 to 1");
        Span<long> counts = stackalloc long[Positive + 1];
        var total = 0L;
        for (var zone = 0; zone <= Positive; zone++)
            total += counts[zone] = Existing(zone)?.Count() ?? 0;
        if (total == 0)
            return (double.NaN, double.NaN);
        var rank = level * (total - 1);
        var below = OfRank((long)rank, counts);
        var above = OfRank((long)Math.Ceiling(rank), counts);
        return (below.Middle + rank % 1 * (above.Middle - below.Middle), below.Radius + rank % 1 * (above.Radius - below.Radius));
    }

    public void Write(BinaryWriter writer)
    {
        foreach (var zone in Zones)
        {
            writer.Write(zone is not null);
            zone?.Write(writer);
        }
    }

    public void Read(BinaryReader reader)
    {
        for (var zone = 0; zone <= Positive; zone++)
        {
            if (reader.ReadBoolean())
                Zone(zone).Read(reader);
        }
    }

    private (double Middle, double Radius) OfRank(long rank, ReadOnlySpan<long> counts)
    {
        var zone = 0;
        while (rank >= counts[zone])
            rank -= counts[zone++];

        // A histogram holds magnitudes, so a negative zone is read backwards.
        var (low, high) = Zone(zone).Holding(zone < Zero ? counts[zone] - 1 - rank : rank);
        if (zone < Zero)
            (low, high) = (-high, -low);
        if (IsWhole)
            (low, high) = (Math.Ceiling(low), Math.Floor(high));
        return (low + (high - low) / 2, (high - low) / 2);
    }

    private IEnumerable<Buckets?> Zones => Enumerable.Range(0, Positive + 1).Select(Existing);

    private Buckets? Existing(int zone) => zone == Positive ? positive : others?[zone];

    private Buckets Zone(int zone) =>
        zone == Positive ? positive ??= new(capacity) : (others ??= new Buckets?[Positive])[zone] ??= new(zone == Zero ? 1 : capacity);

    private static int ZoneOf(double value) =>
        value >= Ordinary ? 4
        : value > 0 ? 3
        : value == 0 ? 2
        : value > -Ordinary ? 1
        : 0;
}
