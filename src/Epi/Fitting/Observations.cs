using Epi.Inference;
using Epi.Model;

namespace Epi;

/// <summary>A table of data over time. A model's <c>observe</c> lines pick their columns from it, in any letter case.</summary>
public sealed class Observations
{
    private const string Unnamed = "the data";

    private readonly string source;
    private readonly Workbook? table;
    private readonly double[] times = [];
    private readonly ImmutableDictionary<string, double[]> columns = ImmutableDictionary.Create<string, double[]>(
        StringComparer.OrdinalIgnoreCase
    );

    private Observations(string source, Workbook table)
    {
        this.source = source;
        this.table = table;
    }

    private Observations(double[] times, ImmutableDictionary<string, double[]>? columns)
    {
        source = Unnamed;
        this.times = times;
        this.columns = columns ?? this.columns;
    }

    /// <summary>Reads a CSV or xlsx file.</summary>
    /// <exception cref="EpiException">It is missing, damaged or too large.</exception>
    public static Observations Load(string path) => InputFile.Read(path, stream =>
        {
            // A pipe has no length, so the limit is put on what is read.
            var bytes = new byte[Limits.TableBytes + 1];
            var count = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            Limits.Require(count, Limits.TableBytes, $"bytes in {path}");
            return new Observations(path, Workbook.Read(new MemoryStream(bytes, 0, count), path));
        });

    /// <summary>A table with these times, to which <see cref="With"/> adds the columns.</summary>
    public static Observations At(IEnumerable<double> times) => new([.. times], null);

    /// <summary>The table with a further column. NaN is a missing value.</summary>
    /// <exception cref="EpiException">There is not one value for each time, or the table is a file's.</exception>
    public Observations With(string column, IEnumerable<double> values)
    {
        double[] given = [.. values];
        return table is null && given.Length == times.Length && times.Length > 0
            ? new(times, columns.SetItem(column, given))
            : throw new EpiException(
                Codes.Table,
                table is null
                    ? $"{column} has {given.Length} values for {times.Length} times"
                    : $"{source} was read from a file, and takes no further column"
            );
    }

    /// <summary>The file, or the size of the table.</summary>
    public override string ToString() =>
        table is null ? Invariant($"{times.Length} rows of {string.Join(", ", columns.Keys.Order())}") : source;

    /// <exception cref="EpiException">The model observes nothing, or the table does not hold what it observes.</exception>
    internal DataRows For(EpidemicModel model)
    {
        var wanted = model.Observations.Select(each => each.Column).ToList();
        if (wanted.Count == 0)
            throw new EpiException(Codes.Missing, "the model observes nothing", "add a line such as: observe cases ~ poisson(change(C))");
        double[] Column(string name) =>
            columns.GetValueOrDefault(name) ?? throw new EpiException(Codes.Table, $"{source} have no column {name}");
        var series = table?.With(wanted[0]).Observed(wanted, model.Run.Origin)
            ?? new(source, [.. times.Select((_, k) => k + 1)], times, [.. wanted.Select(Column)]);
        Limits.Require(series.Times.Length, Limits.TableRows, $"rows in {source}");
        return series.Checked(model.Observations);
    }
}
