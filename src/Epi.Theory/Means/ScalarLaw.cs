using Epi.Model;
using MathNet.Numerics.Interpolation;
using MathNet.Numerics.RootFinding;

namespace Epi.Theory;

/// <summary>A stationary law on the line, as a table from the quadrature of its density.</summary>
/// <param name="Support">Where it lives.</param>
/// <param name="Nodes">In increasing order.</param>
internal sealed record ScalarLaw(Interval Support, ImmutableArray<ScalarLaw.Node> Nodes)
{
    /// <summary>As a share of the cell in which the quantile lies.</summary>
    private const double QuantileAccuracy = 1e-12;

    /// <summary>A bound on the error of a probability that is interpolated in the table.</summary>
    public const double Error = 1e-6;

    /// <summary>The law of a function of the variable, given with its derivative; null unless it only rises or only falls.</summary>
    public ScalarLaw? Mapped(Func<double, double> function, Func<double, double> slope)
    {
        var rises = Nodes.Any(node => slope(node.X) > 0);
        if (!Nodes.All(node => rises ? slope(node.X) >= 0 : slope(node.X) <= 0))
            return null;
        var one = function(Support.Low);
        var other = function(Support.High);
        var nodes = Nodes.Select(node => new Node(
            function(node.X),
            rises ? node.Below : 1 - node.Below,
            node.Density / Math.Abs(slope(node.X))
        ));
        return double.IsNaN(one) || double.IsNaN(other)
            ? null
            : new(new(Math.Min(one, other), Math.Max(one, other)), [.. nodes.OrderBy(node => node.X).DistinctBy(node => node.X)]);
    }

    public double Quantile(double level)
    {
        var above = Nodes.TakeWhile(node => node.Below < level).Count();
        if (above == 0 || above == Nodes.Length)
            return above == 0 ? Nodes[0].X : Nodes[^1].X;

        // Between two nodes, the cubic with their probabilities and densities, on a scale from 0 to 1.
        var (left, right) = (Nodes[above - 1], Nodes[above]);
        var width = right.X - left.X;
        var cubic = CubicSpline.InterpolateHermiteSorted([0, 1], [left.Below, right.Below], [left.Density * width, right.Density * width]);
        return left.X
            + width
                * (Bisection.TryFindRoot(share => cubic.Interpolate(share) - level, 0, 1, QuantileAccuracy, 100, out var root) ? root : 1);
    }

    /// <summary>Between two nodes, on the straight line.</summary>
    public double DensityAt(double x)
    {
        var above = Nodes.TakeWhile(node => node.X < x).Count();
        if (above == 0 || above == Nodes.Length)
            return 0;
        var (left, right) = (Nodes[above - 1], Nodes[above]);
        return left.Density + (right.Density - left.Density) * (x - left.X) / (right.X - left.X);
    }

    /// <summary>The Kolmogorov–Smirnov distance from another distribution function.</summary>
    public double DistanceFrom(Func<double, double> below) =>
        Nodes.Select(node => Math.Abs(node.Below - below(node.X))).Aggregate(Math.Max);

    /// <summary>A place, the chance of a lower value, and the density there.</summary>
    internal readonly record struct Node(double X, double Below, double Density);
}
