using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>The answer to one query.</summary>
/// <param name="Value">The number, or the truth.</param>
/// <param name="Route">How it was found.</param>
internal sealed record Reading(Bracket Value, Route Route)
{
    /// <summary>Why it is unknown, absent, true or false, as a clause; null where the value says all.</summary>
    public string? Why { get; init; }

    /// <summary>What a simulation showed, if one was run.</summary>
    public Evidence? Evidence { get; init; }

    /// <summary>For a query that is true or false, the number that decides it.</summary>
    public PerRegime? Computed { get; init; }

    /// <summary>Whether it is true or false by a long-run number, of which <see cref="Evidence"/> then speaks.</summary>
    public bool IsFromNumber { get; init; }

    public Basis Basis =>
        Route switch
        {
            Route.Simulation => Basis.Simulation,
            Route.Density or Route.Marks => Basis.Quadrature,
            _ => Basis.Theory,
        };

    public static Reading None(string why) => new(Bracket.Unknown, Route.Simulation) { Why = why };

    /// <summary>True, false, or null for unknown.</summary>
    public static Reading Of(bool? holds, Route route, string why) =>
        new(Bracket.Of(holds is { } known ? Standing.Of(known) : Standing.Unknown), route) { Why = why };

    public static Reading Simulated(Bracket value, Trial trial) =>
        new(value, Route.Simulation) { Evidence = new(Outcome.Inconclusive, value.Value, value.Low, value.High, trial.ToString()) };

    /// <summary>Of several truths, the one that keeps them from all holding: a failure before a doubt. Null if all hold.</summary>
    public static Reading? Unmet(List<Reading> each) =>
        each.Find(reading => reading.Value.Truth.Fails) ?? each.Find(reading => !reading.Value.Truth.Holds);

    public static Route RouteOf(ThresholdMethod method) => method == ThresholdMethod.MonteCarlo ? Route.Simulation : Route.Exponent;

    /// <summary>An exact answer beside a simulated one. If they differ by more than the errors and the allowance, neither counts.</summary>
    public Reading CheckedBy(Reading? simulated, double allowance)
    {
        if (simulated is null || simulated.Value.IsUnknown || simulated.Value.IsAbsent)
            return this;
        return Value.Meets(new(simulated.Value.Low - allowance, simulated.Value.High + allowance))
            ? this with
            {
                Evidence = simulated.Evidence,
            }
            : None($"theory gives {Wording.Of(Value)}, but simulation {Wording.Of(simulated.Value)}") with
            {
                Evidence = simulated.Evidence,
            };
    }
}
