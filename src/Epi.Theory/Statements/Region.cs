using Epi.Model;

namespace Epi.Theory;

/// <summary>The non-negative states in which a weighted total lies between two bounds.</summary>
public sealed record Region
{
    private readonly Seq<(string State, double Weight)> weights;

    internal Region(string name, double lower, double upper, params (string State, double Weight)[] weights)
    {
        Name = name;
        Lower = lower;
        Upper = upper;
        this.weights = [.. weights];
    }

    /// <summary>The paper's symbol.</summary>
    public string Name { get; }

    /// <summary>The least total.</summary>
    public double Lower { get; }

    /// <summary>The greatest total.</summary>
    public double Upper { get; }

    /// <summary>The total, as a formula in the states.</summary>
    public Expr Total => Fold.Sum(weights.Select(entry => Fold.Multiply(entry.Weight, new Name(entry.State))));

    /// <summary>Whether a start lies in the region, given the states in the order of <see cref="Total"/>.</summary>
    public Hypothesis Contains(params double[] states)
    {
        var total = weights.Zip(states, (entry, value) => entry.Weight * value).Sum();
        var margin = Math.Min(Hypothesis.Difference(Lower, total), Hypothesis.Difference(total, Upper));
        return states.Min() < 0 ? new($"start ∈ {Name}", states.Min(), false) : new($"start ∈ {Name}", margin, margin >= 0);
    }

    /// <summary>The bounds on the total.</summary>
    public override string ToString() => $"{Name}: {Numbers.Short(Lower)} ≤ {Total} ≤ {Numbers.Short(Upper)}";
}
