using Epi.Model;

namespace Epi;

/// <summary>The shares of one run, as they come in.</summary>
internal sealed class ShardSet<T>
{
    private const int MostNamed = 20;

    private readonly SortedDictionary<int, (string Name, T Part)> parts = [];
    private int total;

    /// <exception cref="EpiException">That share has come already.</exception>
    public void Add(int index, int count, string name, T part)
    {
        total = count;
        if (!parts.TryAdd(index, (name, part)))
            throw new EpiException(Codes.Shard, $"shard {index}/{count} is given twice: {parts[index].Name} and {name}");
    }

    /// <exception cref="EpiException">Some are missing.</exception>
    public List<T> InOrder()
    {
        if (parts.Count == 0)
            throw new EpiException(Codes.Shard, "there is no shard to merge");
        var lacking = total - parts.Count;
        var missing = Enumerable
            .Range(0, total)
            .Where(index => !parts.ContainsKey(index))
            .Take(MostNamed)
            .Select(index => $"{index}/{total}");
        return lacking == 0
            ? [.. parts.Values.Select(each => each.Part)]
            : throw new EpiException(
                Codes.Shard,
                $"{lacking} of {total} shards missing: {string.Join(", ", missing)}{(lacking > MostNamed ? ", …" : "")}"
            );
    }
}
