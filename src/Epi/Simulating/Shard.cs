using Epi.Model;
using Epi.Solvers;

namespace Epi;

/// <summary>A fixed share of an ensemble's paths, to be stored and merged with the other shares.</summary>
public sealed class Shard
{
    private readonly Lazy<string> fingerprint;

    internal Shard(int index, int count, Func<string> fingerprint, RunHeader header, Summary summary)
    {
        Index = index;
        Count = count;
        this.fingerprint = new(fingerprint);
        Header = header;
        Summary = summary;
        Name = $"shard {index}/{count}";
    }

    /// <summary>Which share this is, from 0.</summary>
    public int Index { get; }

    /// <summary>The number of shares.</summary>
    public int Count { get; }

    /// <summary>A hash of the model and the options. Only shards that agree on it merge.</summary>
    public string Fingerprint => fingerprint.Value;

    internal RunHeader Header { get; }

    internal Summary Summary { get; }

    /// <summary>What messages call it: its file, if it came from one.</summary>
    internal string Name { get; set; }

    internal Simulation Result => new(Header, Summary);

    /// <summary>Reads a shard file.</summary>
    /// <exception cref="EpiException">The file is missing, truncated, damaged, or no shard.</exception>
    public static Shard Load(string path) => InputFile.Read(path, stream => Load(stream, path));

    /// <summary>Reads the bytes of a shard file. Messages call it <paramref name="source"/>.</summary>
    /// <exception cref="EpiException">The bytes are truncated, damaged, or no shard.</exception>
    public static Shard Load(Stream stream, string source)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return ShardFormat.Read(stream, source);
    }

    /// <summary>The result of the whole ensemble, from all its shards in any order. They are read one at a time, and not changed.</summary>
    /// <exception cref="EpiException">A shard is missing, doubled, or of another run.</exception>
    public static Simulation Merge(IEnumerable<Shard> shards)
    {
        ArgumentNullException.ThrowIfNull(shards);
        var parts = new ShardSet<(Tally Tally, List<PathFailure> Failures)>();
        Shard? first = null;
        Summary? total = null;
        foreach (var shard in shards)
        {
            first ??= shard;
            total ??= shard.Header.NewSummary();
            if (
                shard.Fingerprint != first.Fingerprint
                || shard.Count != first.Count
                || shard.Summary.Sketches.Length != total.Sketches.Length
                || shard.Summary.States != total.States
            )
                throw new EpiException(Codes.Shard, $"{shard.Name} is from another run than {first.Name}: {Difference(shard, first)}");
            parts.Add(shard.Index, shard.Count, shard.Name, (shard.Summary.Tally, shard.Summary.Failures));
            total.MergeSketches(shard.Summary.Sketches);
        }

        foreach (var (tally, failures) in parts.InOrder())
        {
            total!.Tally.Merge(tally);
            total.Failures.AddRange(failures.Take(Summary.FailuresShown - total.Failures.Count));
        }

        return new(first!.Header, total!);
    }

    /// <summary>Writes the shard in the format that <see cref="Load(Stream, string)"/> reads.</summary>
    public void Save(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ShardFormat.Write(this, stream);
    }

    /// <exception cref="EpiException">There is no such share.</exception>
    internal static void RequirePlace(int index, int count)
    {
        if (index < 0 || index >= count)
            throw new EpiException(Codes.Setting, $"shard {index}/{count}: the index runs from 0 to one less than the number of shards");
    }

    internal static (long First, long End) PathsOf(int index, int count, int paths) =>
        ((long)paths * index / count, paths * (index + 1L) / count);

    private static string Difference(Shard shard, Shard first)
    {
        static (string Name, string Value)[] Settings(int count, SimulationOptions options) =>
            [
                ("the number of shards", Invariant($"{count}")),
                ("paths", Invariant($"{options.Paths}")),
                ("seed", Invariant($"{options.Seed}")),
                ("scheme", options.Scheme.ToString().ToLowerInvariant()),
                ("until", Numbers.Exact(options.Until)),
                ("dt", Numbers.Exact(options.Dt!.Value)),
                ("every", Numbers.Exact(options.Every!.Value)),
            ];
        return Settings(shard.Count, shard.Header.Options)
            .Zip(Settings(first.Count, first.Header.Options))
            .Where(pair => pair.First != pair.Second)
            .Select(pair => $"{pair.First.Name} is {pair.First.Value}, not {pair.Second.Value}")
            .FirstOrDefault("the model, its values or the release of Epi differ");
    }

    /// <summary>Its place, and its paths.</summary>
    public override string ToString() =>
        Invariant($"Shard {Index}/{Count}: {Summary.Tally.Paths} of {Header.Options.Paths} paths, seed {Header.Options.Seed}");
}
