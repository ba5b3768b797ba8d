using Epi.Model;

namespace Epi;

/// <summary>How the simulations behind a threshold or a check are run.</summary>
public sealed record AnalysisOptions
{
    /// <summary>Fixes every random number.</summary>
    public ulong Seed { get; init; } = 1;

    /// <summary>The most threads to use; all cores unless given. It does not change any result.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>
    /// The error sought in a Monte Carlo exponent, as a share of the model's typical rate. Unless given: 1e-3, or 1e-2 where many
    /// exponents are needed.
    /// </summary>
    public double? Precision { get; init; }

    internal AnalysisOptions ForMany => this with { Precision = Precision ?? 1e-2 };

    internal static void RequireAtLeastOne(long value, string name)
    {
        if (value < 1)
            throw new EpiException(Codes.Setting, Invariant($"{name} = {value} must be at least 1"));
    }

    internal AnalysisOptions Checked()
    {
        RequireAtLeastOne(Threads, "threads");
        Solvers.RunPlan.RequirePositive(Precision ?? 1, "precision");
        return this;
    }
}
