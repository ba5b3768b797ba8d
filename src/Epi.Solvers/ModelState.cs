using Epi.Model;

namespace Epi.Solvers;

/// <summary>Where a path is at one time.</summary>
public sealed record ModelState
{
    private readonly Seq<double> values;

    /// <summary>A state with one value for each of the model's states, in their order.</summary>
    public ModelState(IEnumerable<double> values, int regime = 0, double time = 0)
    {
        this.values = [.. values];
        Regime = regime;
        Time = time;
    }

    /// <summary>The value of each state.</summary>
    public IReadOnlyList<double> Values => values;

    /// <summary>The regime, counted from 0.</summary>
    public int Regime { get; init; }

    /// <summary>The time.</summary>
    public double Time { get; init; }

    /// <summary>The time, the regime and the values.</summary>
    public override string ToString() =>
        Invariant($"At t = {Numbers.Short(Time)} in regime {Regime}: {string.Join(", ", Values.Select(Numbers.Short))}");
}
