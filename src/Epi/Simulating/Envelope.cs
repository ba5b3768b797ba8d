using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Epi.Model;

namespace Epi;

/// <summary>What a stored body stands in: a magic word, the version and the body's length before it, and its hash after it.</summary>
/// <param name="Magic">Eight letters.</param>
/// <param name="Kind">What messages call such a file.</param>
/// <param name="Version">The version that is written. All from 1 on are read.</param>
internal sealed record Envelope(string Magic, string Kind, int Version)
{
    private const int HeaderBytes = 16,
        HashBytes = 32,
        MostBytes = 1 << 30;

    public byte[] Seal(byte[] body) =>
        [
            .. Encoding.ASCII.GetBytes(Magic),
            .. BitConverter.GetBytes(Version),
            .. BitConverter.GetBytes(body.Length),
            .. body,
            .. SHA256.HashData(body),
        ];

    /// <summary>Whether the bytes could be the start of such a file.</summary>
    public bool Begins(ReadOnlySpan<byte> head) =>
        Encoding.ASCII.GetBytes(Magic).AsSpan().StartsWith(head[..Math.Min(head.Length, Magic.Length)]);

    /// <param name="stream">The file.</param>
    /// <param name="source">What messages call it.</param>
    /// <param name="read">Reads the body of a version.</param>
    /// <exception cref="EpiException">It is truncated, damaged, or of another kind or a later version.</exception>
    public T Open<T>(Stream stream, string source, Func<Stream, int, T> read)
    {
        EpiException Refused(string why) => new(Codes.Shard, $"{source} {why}");
        var head = new byte[HeaderBytes];
        var got = stream.ReadAtLeast(head, HeaderBytes, throwOnEndOfStream: false);
        if (!Begins(head.AsSpan(0, got)))
            throw Refused($"is not a {Kind} file");
        var version = BitConverter.ToInt32(head, 8);
        var length = BitConverter.ToInt32(head, 12);
        if (got == HeaderBytes && (version < 1 || version > Version))
            throw Refused(Invariant($"has {Kind} format {version}, and this release reads formats 1 to {Version}"));

        // The stated length is not trusted with an allocation: only bytes that are really there are kept.
        using var rest = new MemoryStream();
        var expected = (long)length + HashBytes;
        var buffer = new byte[1 << 16];
        while (rest.Length <= Math.Min(expected, MostBytes) && stream.Read(buffer) is > 0 and var count)
            rest.Write(buffer, 0, count);
        if (got < HeaderBytes || rest.Length < expected)
            throw Refused("is truncated");
        var bytes = rest.GetBuffer();
        if (
            length < 0
            || rest.Length > expected
            || !SHA256.HashData(bytes.AsSpan(0, length)).AsSpan().SequenceEqual(bytes.AsSpan(length, HashBytes))
        )
            throw Refused("is damaged: its checksum does not match");
        try
        {
            return read(new MemoryStream(bytes, 0, length), version);
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException or FormatException or JsonException)
        {
            throw Refused("is damaged: its contents do not fit together");
        }
    }
}
