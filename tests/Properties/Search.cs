using FsCheck;
using FsCheck.Fluent;

namespace Epi.Tests.Properties;

/// <summary>
/// Runs properties: from a fixed seed, or, with EPI_SEARCH=N in the environment, on N times as many cases from fresh seeds.
/// </summary>
public static class Search
{
    private static readonly int? Factor = int.TryParse(Environment.GetEnvironmentVariable("EPI_SEARCH"), out var factor) ? factor : null;

    /// <summary>EPI_SEED repeats a search that failed; the failure prints its seed.</summary>
    private static readonly ulong Seed =
        ulong.TryParse(Environment.GetEnvironmentVariable("EPI_SEED"), out var seed) ? seed
        : Factor is null ? 1
        : (ulong)Random.Shared.NextInt64();

    /// <summary>One thread for each simulation, since the test classes already run side by side.</summary>
    public static AnalysisOptions Options { get; } = new() { Seed = Seed, Threads = 1 };

    public static void ForAll<T>(int cases, Arbitrary<T> arbitrary, Action<T> property) =>
        FsCheck.Check.One(
            Config.QuickThrowOnFailure.WithMaxTest(cases * (Factor ?? 1)).WithQuietOnSuccess(true).WithReplay(Seed, 0x9E37_79B9_7F4A_7C15),
            Prop.ForAll(arbitrary, property).Label($"EPI_SEED={Seed}")
        );

    /// <summary>The first case that FsCheck finds to fail, and what it shrinks to.</summary>
    public static (Case First, Case Shrunk) Counterexample(int cases, Arbitrary<Case> arbitrary, Func<Case, bool> fails)
    {
        var failures = new List<Case>();
        var falsified = Assert.ThrowsAny<Exception>(() => ForAll(cases, arbitrary, found =>
            {
                if (!fails(found))
                    return;
                failures.Add(found);
                throw new InvalidOperationException("refuted");
            }));
        Assert.True(failures.Count > 0, falsified.Message);
        return (failures[0], failures[^1]);
    }

    /// <summary>A fifth of the usual budget keeps each case short; it makes a few more runs inconclusive, never wrong.</summary>
    internal static Inquiry Inquiry(EpidemicModel model) => new(new(model), Options, default) { Budget = 4e5 };

    internal static Experiment Experiment(ModelFamily model) => Inquiry(model.ToModel()).Experiment;

    internal static ClaimCheck Check(ModelFamily model) => new(Inquiry(model.ToModel()), "");
}
