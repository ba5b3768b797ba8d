using System.Text.Json;
using System.Text.Json.Serialization;
using Epi.Inference;
using Epi.Model;

namespace Epi;

/// <summary>A fixed share of a fit's chains, to be stored and merged with the other shares.</summary>
public sealed class FitShard
{
    /// <summary>The names of the records are the keys of the stored body. To change one, raise the version and keep a reader for the old.</summary>
    private static readonly JsonSerializerOptions Stored = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    internal FitShard(Body contents, string? name = null)
    {
        Contents = contents;
        Name = name ?? Invariant($"shard {Index}/{Count}");
    }

    /// <summary>Which share this is, from 0.</summary>
    public int Index => Contents.Index;

    /// <summary>The number of shares.</summary>
    public int Count => Contents.Count;

    /// <summary>A hash of the model, the data and the options. Only shards that agree on it merge.</summary>
    public string Fingerprint => Contents.Fingerprint;

    /// <summary>Whether its chains were stopped early.</summary>
    public bool IsInterrupted => Contents.Chains.Any(chain => chain.Predicted is null);

    internal static Envelope Envelope { get; } = new("EPICHAIN", "fit shard", Version: 1);

    internal Body Contents { get; }

    private string Name { get; }

    /// <summary>Reads a file that <see cref="Save"/> wrote.</summary>
    /// <exception cref="EpiException">It is missing, truncated, damaged, or no shard of a fit.</exception>
    public static FitShard Load(string path) =>
        InputFile.Read(path, stream =>
            Envelope.Open(stream, path, (body, _) => new FitShard(Sound(JsonSerializer.Deserialize<Body>(body, Stored)), path))
        );

    /// <summary>The posterior of the whole fit, from all its shards in any order. It is the same as without shards.</summary>
    /// <exception cref="EpiException">A shard is missing, doubled, or of another fit.</exception>
    public static Posterior Merge(IEnumerable<FitShard> shards)
    {
        ArgumentNullException.ThrowIfNull(shards);
        var parts = new ShardSet<Body>();
        FitShard? first = null;
        foreach (var shard in shards)
        {
            first ??= shard;
            if (shard.Fingerprint != first.Fingerprint || shard.Count != first.Count)
                throw new EpiException(
                    Codes.Shard,
                    $"{shard.Name} is from another fit than {first.Name}: the model, the data, the options or the release of Epi differ"
                );
            parts.Add(shard.Index, shard.Count, shard.Name, shard.Contents);
        }

        var all = parts.InOrder();
        return new(all[0].Context, [.. all.SelectMany(part => part.Chains)]);
    }

    /// <summary>Writes the shard in the format that <see cref="Load"/> reads.</summary>
    public void Save(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        stream.Write(Envelope.Seal(JsonSerializer.SerializeToUtf8Bytes(Contents, Stored)));
    }

    /// <summary>Its place, and its chains.</summary>
    public override string ToString() =>
        Invariant(
            $"Shard {Index}/{Count} of a fit: {Contents.Chains.Length} chain(s), {Contents.Chains.Sum(chain => chain.Draws.Length)} draws"
        );

    private static Body Sound(Body? body)
    {
        var isSound =
            body is { Index: >= 0, Context: var context }
            && body.Index < body.Count
            && context.Data.Values.Length == context.Columns.Length
            && body.Chains.All(chain =>
                chain.LogLikelihoods.Length == chain.Draws.Length && chain.Draws.All(draw => draw.Length == context.Names.Length)
            );
        return isSound ? body! : throw new InvalidDataException();
    }

    internal sealed record Body(int Index, int Count, string Fingerprint, FitContext Context, ChainRun[] Chains);
}
