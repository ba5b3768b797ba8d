using Epi.Model;

namespace Epi.Theory;

/// <summary>A model's R₀, and what a reader must know to compare it with a paper's.</summary>
/// <param name="Value">NaN where there is none, and infinite where the infected never stop infecting.</param>
/// <param name="Reason">Why it is NaN, infinite or 0, as a sentence; else null.</param>
internal sealed record Reproduction(double Value, string? Reason = null)
{
    /// <summary>Whether the rates are periodic, so that it is the number of Wang and Zhao.</summary>
    public bool IsPeriodic { get; init; }

    /// <summary>Whether infection takes two generations to come round, as through a vector. Papers then also print the square.</summary>
    public bool HasTwoSteps { get; init; }

    /// <summary>The terms that the equations leave open and that change it, each with its value the other way.</summary>
    public ImmutableArray<(Choice Choice, double Value)> Otherwise { get; init; } = [];

    /// <summary>The lines that would state the new infections as they were counted.</summary>
    public ImmutableArray<string> Lines { get; init; } = [];
}
