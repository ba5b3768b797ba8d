using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using System.Text.Unicode;
using Epi.Model;

namespace Epi.Reports;

/// <summary>How a <see cref="JsonShapes">shape</see> is spelt. A list of numbers takes one line.</summary>
internal static class JsonText
{
    private static readonly JsonSerializerOptions Options = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { LeaveOutAbsent } },
        Converters =
        {
            new Raw<double>(Number),
            new Raw<PerRegime>(values => values.Count == 1 ? Number(values[0]) : $"[{string.Join(", ", values.Select(Number))}]"),
            new NumberList(),
            new Raw<Enum>(word => $"\"{Words.Of(word)}\""),
        },
    };

    /// <summary>The value of a key that is not printed.</summary>
    public static object Absent { get; } = new();

    public static string Of(object shape) => JsonSerializer.Serialize(shape, Options) + "\n";

    public static void Write(Stream stream, object shape)
    {
        JsonSerializer.Serialize(stream, shape, Options);
        stream.Write("\n"u8);
    }

    private static void LeaveOutAbsent(JsonTypeInfo type)
    {
        foreach (var property in type.Properties.Where(property => property.PropertyType == typeof(object)))
            property.ShouldSerialize = (_, value) => value != Absent;
    }

    private static string Number(double value) => double.IsFinite(value) ? Numbers.Exact(value) : "null";

    /// <summary>A list can have 250,000 numbers, so its text goes into a buffer that is used again.</summary>
    private sealed class NumberList : JsonConverter<IReadOnlyList<double>>
    {
        private const int LongestNumber = 26;

        public override bool CanConvert(Type typeToConvert) => typeToConvert.IsAssignableTo(typeof(IReadOnlyList<double>));

        public override IReadOnlyList<double> Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException();

        public override void Write(Utf8JsonWriter writer, IReadOnlyList<double> value, JsonSerializerOptions options)
        {
            using var buffer = MemoryPool<byte>.Shared.Rent(LongestNumber * (value.Count + 1));
            var length = 0;
            var pieces = value.Select((number, k) => (k == 0 ? "" : ", ") + Number(number));
            foreach (var piece in pieces.Prepend("[").Append("]"))
                length += Encoding.ASCII.GetBytes(piece, buffer.Memory.Span[length..]);
            writer.WriteRawValue(buffer.Memory.Span[..length], skipInputValidation: true);
        }
    }

    /// <summary>Writes every kind of T as the given text.</summary>
    private sealed class Raw<T>(Func<T, string> text) : JsonConverter<T>
    {
        public override bool CanConvert(Type typeToConvert) => typeToConvert.IsAssignableTo(typeof(T));

        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException();

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            writer.WriteRawValue(text(value), skipInputValidation: true);
    }
}
