using Epi.Model;

namespace Epi.Solvers;

/// <summary>Which paths to run, and when to look at them.</summary>
/// <param name="Times">The output times: increasing, from 0 to the end.</param>
/// <param name="Paths">The number of paths.</param>
/// <param name="Seed">With a path's number, it fixes the path.</param>
internal sealed record RunPlan(ImmutableArray<double> Times, long Paths, ulong Seed)
{
    /// <summary>An output within this share of the end is the end.</summary>
    private const double Rounding = 1e-12;

    public long FirstPath { get; init; }

    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>How many blocks each thread may run ahead of the oldest unfinished one. It bounds memory.</summary>
    public int Lead { get; init; } = 4;

    /// <summary>Holds the infection infinitely rare, so that its logarithm grows at the invasion exponent for ever.</summary>
    public bool TinyOutbreak { get; init; }

    /// <summary>Draws each path's first regime from π.</summary>
    public bool StationaryRegime { get; init; }

    /// <summary>Gives each odd path the opposite normals of the path before it; their switches and jumps stay independent.</summary>
    public bool Antithetic { get; init; }

    /// <summary>Whether time means and slopes are wanted. They need a stop halfway, which may cut a step in two.</summary>
    public bool HasSecondHalf { get; init; } = true;

    /// <summary>The groups of states whose totals are summarised; each state alone unless given.</summary>
    public IReadOnlyList<int[]>? Series { get; init; }

    /// <summary>The outputs and outcomes, if there are any. The simulator must have its probe.</summary>
    public Observer? Observer { get; init; }

    /// <summary>Given each path's number and outcomes, in order.</summary>
    public Action<long, double[]>? OnOutcomes { get; init; }

    public CancellationToken Cancellation { get; init; }

    public IProgress<double>? Progress { get; init; }

    public double Until => Times[^1];

    /// <summary>0, every, 2·every and so on, and the end.</summary>
    public static ImmutableArray<double> Grid(double until, double every) =>
        [
            .. Enumerable
                .Range(0, (int)Math.Max(1, Math.Ceiling(until / every * (1 - Rounding))))
                .Select(k => Numbers.Round(k * every, 15)),
            until,
        ];

    public static void RequirePositive(double value, string name)
    {
        if (!(value > 0 && double.IsFinite(value)))
            throw new EpiException(Codes.Setting, $"{name} = {Numbers.Exact(value)} must be a positive, finite number");
    }
}
