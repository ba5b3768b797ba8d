using System.Runtime.CompilerServices;

namespace Epi.Solvers;

/// <summary>
/// A histogram of magnitudes by their leading bits, as fine as a fixed number of buckets allows.
/// Its final form depends only on the values counted, not on their order.
/// </summary>
/// <param name="capacity">The number of buckets, a power of two. They form a ring, so the range can grow either way.</param>
internal sealed class Buckets(int capacity)
{
    private readonly int[] counts = new int[capacity];
    private long least = long.MaxValue,
        greatest;
    private int shift;

    /// <summary>The occupied buckets, smallest first.</summary>
    public IEnumerable<(double Low, double High, int Count)> Occupied() =>
        Entries()
            .Select(entry =>
                (
                    BitConverter.Int64BitsToDouble(Math.Max(least, entry.Key)),
                    BitConverter.Int64BitsToDouble(Math.Min(greatest, entry.Key + (1L << shift) - 1)),
                    entry.Count
                )
            );

    /// <summary>Counts values whose magnitudes lie from <paramref name="low"/> to <paramref name="high"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> values, double low, double high)
    {
        Cover(BitConverter.DoubleToInt64Bits(low), BitConverter.DoubleToInt64Bits(high));
        var (ring, bits) = (counts, shift);
        foreach (var value in values)
            ring[(int)((BitConverter.DoubleToInt64Bits(value) & long.MaxValue) >> bits) & (ring.Length - 1)]++;
    }

    public void Merge(Buckets other)
    {
        Cover(other.least, other.greatest);
        foreach (var (key, count) in other.Entries())
            counts[Index(key)] += count;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(least);
        writer.Write(greatest);
        var entries = Entries().ToList();
        writer.Write7BitEncodedInt(entries.Count);
        foreach (var (key, count) in entries)
        {
            writer.Write7BitEncodedInt(Index(key));
            writer.Write7BitEncodedInt(count);
        }
    }

    /// <exception cref="InvalidDataException">The bytes are not what <see cref="Write"/> wrote.</exception>
    public void Read(BinaryReader reader)
    {
        var (low, high) = (reader.ReadInt64(), reader.ReadInt64());
        if (low < 0 || high < low || !double.IsFinite(BitConverter.Int64BitsToDouble(high)))
            throw new InvalidDataException();
        Cover(low, high);
        for (var entries = reader.Read7BitEncodedInt(); entries > 0; entries--)
        {
            var (index, count) = (reader.Read7BitEncodedInt(), reader.Read7BitEncodedInt());
            counts[(uint)index < capacity && count > 0 ? index : throw new InvalidDataException()] = count;
        }
    }

    private int Index(long key) => (int)(key >> shift) & (capacity - 1);

    private IEnumerable<(long Key, int Count)> Entries()
    {
        for (var bucket = least >> shift; bucket <= greatest >> shift; bucket++)
        {
            if (counts[Index(bucket << shift)] is > 0 and var count)
                yield return (bucket << shift, count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Cover(long low, long high)
    {
        (low, high) = (Math.Min(low, least), Math.Max(high, greatest));
        if ((high >> shift) - (low >> shift) >= capacity)
            Coarsen(low, high);
        (least, greatest) = (low, high);
    }

    private void Coarsen(long low, long high)
    {
        var entries = Entries().ToList();
        entries.ForEach(entry => counts[Index(entry.Key)] = 0);
        while ((high >> shift) - (low >> shift) >= capacity)
            shift++;
        entries.ForEach(entry => counts[Index(entry.Key)] += entry.Count);
    }
}
