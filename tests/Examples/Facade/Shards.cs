using Epi.Reports;

namespace Epi.Tests.Examples;

public class Shards
{
    private static readonly SimulationOptions Options = new()
    {
        Paths = 300,
        Until = 10,
        Every = 2.5,
    };

    [Theory]
    [InlineData("sirs-nonlinear", 7, 300)]
    [InlineData("sis-ou", 2, 300)]
    [InlineData("sir-jumps", 5, 3)]
    public void Merged_in_any_order_they_give_the_unsharded_result(string name, int count, int paths)
    {
        var (model, options) = (Example(name), Options with { Paths = paths });
        var shards = Enumerable.Range(0, count).Select(index => Read(Bytes(model.SimulateShard(index, count, options)))).ToList();
        var (whole, merged) = (model.Simulate(options), Shard.Merge(shards));
        Assert.Equal(Json.Of(merged), Json.Of(Shard.Merge(Enumerable.Reverse(shards))));
        Assert.Equal(whole.Exponent.Mean, merged.Exponent.Mean, 1e-12);
        foreach (var (expected, actual) in whole.States.Values.Zip(merged.States.Values))
        {
            Assert.Equal(
                [.. expected.Min, .. expected.Q05, .. expected.Median, .. expected.Q95, .. expected.Max],
                (double[])[.. actual.Min, .. actual.Q05, .. actual.Median, .. actual.Q95, .. actual.Max]
            );
            Assert.Equal<double>(
                [.. expected.Mean, .. expected.StandardDeviation, expected.TimeMean.Mean],
                [.. actual.Mean, .. actual.StandardDeviation, actual.TimeMean.Mean],
                (x, y) => Math.Abs(x - y) <= 1e-12 * Math.Abs(x)
            );
        }
    }

    [Fact]
    public void Missing_doubled_foreign_and_truncated_shards_are_refused_by_name()
    {
        var model = Example("sirs-hybrid");
        var (first, second) = (Bytes(model.SimulateShard(0, 2, Options)), Bytes(model.SimulateShard(1, 2, Options)));
        string Refusal(byte[] other) => Assert.Throws<EpiException>(() => Shard.Merge([Read(first), Read(other, "other.shard")])).Message;
        Assert.Contains("1/2", Assert.Throws<EpiException>(() => Shard.Merge([Read(first)])).Message);
        Assert.Matches("twice.*other.shard", Refusal(first));
        Assert.Matches("other.shard.*seed", Refusal(Bytes(model.SimulateShard(1, 2, Options with { Seed = 2 }))));
        Assert.Matches("other.shard.*model", Refusal(Bytes(model.With("mu", 0.02).SimulateShard(1, 2, Options))));
        Assert.Contains("other.shard is truncated", Refusal(second[..^1]));
        Assert.Contains("other.shard is damaged", Refusal([.. second[..99], (byte)~second[99], .. second[100..]]));
        Assert.Contains("format 99", Refusal([.. second[..8], 99, .. second[9..]]));
    }

    [Fact]
    public void Stored_shards_of_format_1_still_open()
    {
        // dX/dt = −X from X(0) = 1, five paths to t = 2; the failing paths of a second state are in the files too.
        var merged = Shard.Merge(Directory.GetFiles(At("tests/Examples/Stored"), "format1-*.shard").Select(Shard.Load));
        Assert.Equal((5, 5), (merged.Paths, merged.Failures.Count));
        Assert.Equal(Math.Exp(-1), merged.States["X"].Median[1], 1e-12);
        Assert.Equal(Math.Exp(-1), merged.States["X"].Mean[1], 1e-12);
    }

    [Fact]
    public void Mutated_shards_are_read_or_refused_but_never_crash()
    {
        var (random, good) = (
            new Random(1),
            Bytes(
                Typed("dX = -X^3 dt + 2*sqrt(X) dB|X(0) = 1|infected = X")
                    .SimulateShard(0, 1, Options with { Paths = 9, Until = 0.5, Every = 0.25, Scheme = Scheme.Euler })
            )
        );
        var accepted = 0;
        for (var round = 0; round < 20_000; round++)
        {
            // Sealing again gets the damage past the checksum, to the reader proper.
            var body = good[16..^32];
            for (var edits = random.Next(1, 4); edits > 0; edits--)
                body[random.Next(body.Length)] = (byte)(random.Next(3) == 0 ? 255 * random.Next(2) : random.Next(256));
            var bytes =
                round % 10 == 0
                    ? good[..random.Next(good.Length)]
                    : ShardFormat.Envelope.Seal(round % 10 == 1 ? body[..random.Next(body.Length)] : body);
            var fault = Record.Exception(() => accepted += Math.Sign(Json.Of(Shard.Merge([Read(bytes)])).Length));
            Assert.True(fault is null or EpiException, $"round {round}: {fault}");
        }

        Assert.InRange(accepted, 100, 15_000);
    }

    private static byte[] Bytes(Shard shard)
    {
        using var stream = new MemoryStream();
        shard.Save(stream);
        return stream.ToArray();
    }

    private static Shard Read(byte[] bytes, string name = "a.shard") => Shard.Load(new MemoryStream(bytes), name);
}
