using Epi.Solvers;

namespace Epi;

/// <summary>What to simulate.</summary>
public sealed record SimulationOptions
{
    /// <summary>The number of paths.</summary>
    public int Paths { get; init; } = 1000;

    /// <summary>The end time.</summary>
    public double Until { get; init; } = 100;

    /// <summary>The longest step. Unless given, one that is chosen for a <see cref="Simulation.StepError"/> of 0.2% or less.</summary>
    public double? Dt { get; init; }

    /// <summary>The time between outputs. Unless given, the whole number of steps nearest to a hundredth of the run.</summary>
    public double? Every { get; init; }

    /// <summary>Fixes every path, to the bit, on any number of threads and at any vector width.</summary>
    public ulong Seed { get; init; } = 1;

    /// <summary>The most threads to use; all cores unless given.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Whether to show the total of an indexed state, such as S for S_1 and S_2, in place of its members.</summary>
    public bool Totals { get; init; }

    /// <summary>The scheme.</summary>
    public Scheme Scheme { get; init; } = Scheme.Positive;

    /// <summary>What differs from the usual, as a <c>run</c> line.</summary>
    internal Model.RunDefaults AsDefaults()
    {
        var usual = new SimulationOptions();
        return new()
        {
            Paths = Paths == usual.Paths ? null : Paths,
            Until = Until,
            Dt = Dt,
            Every = Every,
            Seed = Seed == usual.Seed ? null : Seed,
            Scheme = Scheme == usual.Scheme ? null : Scheme.ToString().ToLowerInvariant(),
        };
    }

    internal static SimulationOptions Of(Model.RunDefaults run)
    {
        var usual = new SimulationOptions();
        return new()
        {
            Paths = run.Paths ?? usual.Paths,
            Until = run.Until ?? usual.Until,
            Dt = run.Dt,
            Every = run.Every,
            Seed = run.Seed ?? usual.Seed,
            Scheme = run.Scheme is null ? usual.Scheme : Enum.Parse<Scheme>(run.Scheme, ignoreCase: true),
        };
    }
}
