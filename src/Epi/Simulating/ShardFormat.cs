using Epi.Model;
using Epi.Solvers;

namespace Epi;

/// <summary>
/// The bytes of a shard, as docs/performance.md describes them. Files that users have stored must stay readable:
/// a change here, or to the sketches' layout, needs a new version number and a reader for the old one.
/// </summary>
internal static class ShardFormat
{
    private const int FirstVersion = 1;

    public static Envelope Envelope { get; } = new("EPISHARD", "shard", Version: 3);

    public static void Write(Shard shard, Stream stream)
    {
        using var body = new MemoryStream();
        using var writer = new BinaryWriter(body);
        var header = shard.Header;
        var options = shard.Header.Options;
        var tally = shard.Summary.Tally;
        void Integers(params long[] values) => Array.ForEach(values, writer.Write);
        void Reals(params IEnumerable<double> values) => values.ToList().ForEach(writer.Write);
        void Texts(params IEnumerable<string> values) => values.ToList().ForEach(writer.Write);
        Integers(
            shard.Index,
            shard.Count,
            options.Paths,
            (long)options.Seed,
            (long)options.Scheme,
            header.States.Length,
            header.Infected.Length,
            header.Times.Length,
            tally.LeftRegion,
            shard.Summary.Failures.Count
        );

        // Format 3 adds these, and the moments and histograms of the outputs and outcomes among those of the states,
        // and whether each histogram holds whole numbers.
        Integers(header.Outputs.Length, header.Outcomes.Length, tally.Events);
        Texts([.. header.Outputs, .. header.Outcomes]);
        Texts([shard.Fingerprint, header.Title, header.OrderNote ?? "", .. header.States, .. header.Infected]);
        Reals([options.Dt!.Value, options.Every!.Value, header.StrongOrder, .. header.Times]);
        foreach (var moments in tally.Cells.Concat(tally.TimeMeans).Append(tally.Slope))
        {
            Integers(moments.Count);
            Reals(moments.Mean, moments.Squares, moments.Min, moments.Max);
        }

        Array.ForEach(shard.Summary.Sketches, sketch => sketch.Write(writer));
        Array.ForEach(shard.Summary.Sketches, sketch => writer.Write(sketch.IsWhole));
        foreach (var failure in shard.Summary.Failures)
        {
            Integers(failure.Path, failure.LastFinite.Regime);
            Texts(failure.State);
            Reals([failure.Time, failure.LastFinite.Time, .. failure.LastFinite.Values]);
        }

        // Format 2 adds what follows.
        Reals(header.StepError.Value());
        Texts(shard.Summary.Failures.Select(failure => failure.Cause));
        stream.Write(Envelope.Seal(body.ToArray()));
    }

    public static Shard Read(Stream stream, string source)
    {
        var shard = Envelope.Open(stream, source, (body, version) =>
        {
            using var reader = new BinaryReader(body);
            return Read(reader, version);
        });
        shard.Name = source;
        return shard;
    }

    private static Shard Read(BinaryReader reader, int version)
    {
        int Integer(long least, long most) =>
            reader.ReadInt64() is var value && value >= least && value <= most ? (int)value : throw new InvalidDataException();
        ImmutableArray<T> Many<T>(int count, Func<T> read) => [.. Enumerable.Range(0, count).Select(_ => read())];
        var index = Integer(0, int.MaxValue - 1);
        var count = Integer(index + 1, int.MaxValue);
        var paths = Integer(1, int.MaxValue);
        var seed = reader.ReadUInt64();
        var scheme = (Scheme)Integer(0, (long)Enum.GetValues<Scheme>().Max());
        var (states, (first, end)) = (Integer(1, Limits.States), Shard.PathsOf(index, count, paths));
        var infected = Integer(0, states);
        var times = Integer(2, Limits.OutputCells / states);
        var left = Integer(0, end - first);
        var failures = Integer(0, Summary.FailuresShown);
        var (outputs, outcomes, events) =
            version < 3 ? (0, 0, 0) : (Integer(0, Limits.OutputCells / times - states), Integer(0, Limits.Statements), reader.ReadInt64());
        var outputNames = Many(outputs, reader.ReadString);
        var outcomeNames = Many(outcomes, reader.ReadString);
        var series = states + outputs;
        var cells = series * times + outcomes;
        var fingerprint = reader.ReadString();
        var title = reader.ReadString();
        var note = reader.ReadString();
        var names = Many(states, reader.ReadString);
        var infectedNames = Many(infected, reader.ReadString);
        var dt = reader.ReadDouble();
        var every = reader.ReadDouble();
        var order = reader.ReadDouble();
        var grid = Many(times, reader.ReadDouble);
        var moments = Many(cells + series + 1, () =>
            new Moments(Integer(0, end - first), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble())
        );
        var summary = new Summary(series, times, outcomes)
        {
            Tally =
            {
                Events = events,
                Paths = end - first,
                LeftRegion = left,
                Slope = moments[^1],
            },
        };
        moments.CopyTo(0, summary.Tally.Cells, 0, cells);
        moments.CopyTo(cells, summary.Tally.TimeMeans, 0, series);
        Array.ForEach(summary.Sketches, sketch => sketch.Read(reader));
        Array.ForEach(summary.Sketches, sketch => sketch.IsWhole = version >= 3 && reader.ReadBoolean());
        summary.Failures.AddRange(Many(failures, () =>
            {
                var path = Integer(first, end);
                var regime = Integer(0, Limits.Regimes);
                var state = reader.ReadString();
                var time = reader.ReadDouble();
                var before = reader.ReadDouble();
                return new PathFailure(path, time, state, new(Many(states, reader.ReadDouble), regime, before));
            }));
        var stepError = version == FirstVersion ? double.NaN : reader.ReadDouble();
        for (var k = 0; version > FirstVersion && k < failures; k++)
            summary.Failures[k] = summary.Failures[k] with { Cause = reader.ReadString() };
        string[] all = [.. names, .. outputNames, .. outcomeNames];
        if (
            all.Distinct().Count() < all.Length
            || all.Any(name => name is "" || !(char.IsLetter(name, 0) || name[0] == '_'))
            || summary.Sketches.Where((sketch, cell) => sketch.Count != moments[cell].Count).Any()
        )
            throw new InvalidDataException();
        var options = new SimulationOptions
        {
            Paths = paths,
            Until = grid[^1],
            Dt = dt,
            Every = every,
            Seed = seed,
            Scheme = scheme,
        };
        return new(
            index,
            count,
            () => fingerprint,
            new(title, names, infectedNames, options, grid, order, note == "" ? null : note, new(_ => stepError))
            {
                Outputs = outputNames,
                Outcomes = outcomeNames,
            },
            summary
        );
    }
}
