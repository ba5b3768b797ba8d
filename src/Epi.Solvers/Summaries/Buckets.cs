using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Epi.Solvers;

/// <summary>
/// A histogram of magnitudes by their leading bits, as fine as a fixed number of buckets allows.
/// Its final form depends only on the values counted, not on their order.
/// </summary>
/// <param name="capacity">The number of buckets, a power of two. They form a ring, so the range can grow either way.</param>
internal sealed class Buckets(int capacity)
{
    /// <summary>Bytes, then shorts, then ints, as the counts need: a run may have a million histograms.</summary>
    private Array counts = new byte[capacity];

    private long least = long.MaxValue,
        greatest;
    private int shift;

    public long Count()
    {
        var count = 0L;
        for (var bucket = least >> shift; bucket <= greatest >> shift; bucket++)
            count += At(Index(bucket << shift));
        return count;
    }

    /// <summary>The ends of the bucket with the value of a rank, counted from 0 for the smallest.</summary>
    public (double Low, double High) Holding(long rank)
    {
        var key = least >> shift << shift;
        while ((rank -= At(Index(key))) >= 0)
            key += 1L << shift;
        var last = key + (1L << shift) - 1;
        return (BitConverter.Int64BitsToDouble(Math.Max(least, key)), BitConverter.Int64BitsToDouble(Math.Min(greatest, last)));
    }

    /// <summary>Counts values whose magnitudes lie from <paramref name="low"/> to <paramref name="high"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> values, double low, double high)
    {
        Cover(BitConverter.DoubleToInt64Bits(low), BitConverter.DoubleToInt64Bits(high));
        var added = counts switch
        {
            byte[] ring => AddWhileRoom(ring, values),
            ushort[] ring => AddWhileRoom(ring, values),
            _ => AddWhileRoom((int[])counts, values),
        };
        foreach (var value in values[added..])
            Increase(Index(BitConverter.DoubleToInt64Bits(Math.Abs(value))), 1);
    }

    public void Merge(Buckets other)
    {
        Cover(other.least, other.greatest);
        foreach (var (key, count) in other.Entries())
            Increase(Index(key), count);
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
            var index = reader.Read7BitEncodedInt();
            var count = reader.Read7BitEncodedInt();
            Increase((uint)index < capacity && count > 0 ? index : throw new InvalidDataException(), count);
        }
    }

    /// <summary>Stops at the first value whose bucket is full, and gives the number that it counted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe int AddWhileRoom<T>(T[] ring, ReadOnlySpan<double> values)
        where T : unmanaged, IBinaryInteger<T>, IMinMaxValue<T>
    {
        var bits = shift;
        var mask = capacity - 1;
        fixed (T* first = ring)
        {
            // The histograms of a run outgrow the cache. Asked for together, their lines arrive in the time of one.
            for (var k = 0; Sse.IsSupported && k < values.Length; k++)
                Sse.Prefetch0(first + IndexOf(values[k], bits, mask));
            for (var k = 0; k < values.Length; k++)
            {
                var count = first + IndexOf(values[k], bits, mask);
                if (*count == T.MaxValue)
                    return k;
                ++*count;
            }
        }

        return values.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int IndexOf(double value, int bits, int mask) =>
        (int)((BitConverter.DoubleToInt64Bits(value) & long.MaxValue) >> bits) & mask;

    private int At(int index) =>
        counts switch
        {
            byte[] ring => ring[index],
            ushort[] ring => ring[index],
            _ => ((int[])counts)[index],
        };

    private void Increase(int index, int count)
    {
        var sum = At(index) + count;
        if ((sum > byte.MaxValue && counts is byte[]) || (sum > ushort.MaxValue && counts is ushort[]))
        {
            Array wider = sum > ushort.MaxValue ? new int[capacity] : new ushort[capacity];
            Array.Copy(counts, wider, capacity);
            counts = wider;
        }

        if (counts is byte[] bytes)
            bytes[index] = (byte)sum;
        else if (counts is ushort[] shorts)
            shorts[index] = (ushort)sum;
        else
            ((int[])counts)[index] = sum;
    }

    private int Index(long key) => (int)(key >> shift) & (capacity - 1);

    private IEnumerable<(long Key, int Count)> Entries()
    {
        for (var bucket = least >> shift; bucket <= greatest >> shift; bucket++)
        {
            if (At(Index(bucket << shift)) is > 0 and var count)
                yield return (bucket << shift, count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Cover(long low, long high)
    {
        low = Math.Min(low, least);
        high = Math.Max(high, greatest);
        if ((high >> shift) - (low >> shift) >= capacity)
            Coarsen(low, high);
        least = low;
        greatest = high;
    }

    /// <summary>Joins neighbouring buckets until the ring spans the range. It runs for every histogram, so it leaves no garbage.</summary>
    private void Coarsen(long low, long high)
    {
        var oldShift = shift;
        var first = least >> oldShift;
        Span<int> old = stackalloc int[least > greatest ? 0 : (int)((greatest >> oldShift) - first + 1)];
        for (var k = 0; k < old.Length; k++)
            old[k] = At(Index((first + k) << oldShift));
        Array.Clear(counts);
        while ((high >> shift) - (low >> shift) >= capacity)
            shift++;
        for (var k = 0; k < old.Length; k++)
            Increase(Index((first + k) << oldShift), old[k]);
    }
}
