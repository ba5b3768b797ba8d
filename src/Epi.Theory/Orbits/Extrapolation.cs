using MathNet.Numerics.LinearAlgebra;

namespace Epi.Theory;

/// <summary>
/// One step of order 6 for y′ = f(t, y): Euler's rule in 1 to 6 parts, extrapolated to parts of length 0. Given the Jacobian, the
/// parts are linearly implicit, and a step may be far longer than the fastest decay. Either way it keeps every linear total.
/// </summary>
internal static class Extrapolation
{
    private const int Order = 6;

    /// <summary>The state after the step, and an estimate of each component's error.</summary>
    public static (double[] Next, double[] Error) Step(
        Func<double, double[], double[]> field,
        Matrix<double>? jacobian,
        double time,
        double[] state,
        double length
    )
    {
        var first = field(time, state);
        var table = new double[Order][];
        for (var parts = 1; parts <= Order; parts++)
        {
            table[parts - 1] = Change(parts);

            // Neville's scheme, in place: entry 0 ends with the highest order, and entry 1 with one less.
            for (var k = parts - 1; k > 0; k--)
            {
                var weight = (double)k / (parts - k);
                for (var i = 0; i < state.Length; i++)
                    table[k - 1][i] = table[k][i] + weight * (table[k][i] - table[k - 1][i]);
            }
        }

        return (Sum(state, table[0], 1), Sum(table[0], table[1], -1));

        double[] Change(int parts)
        {
            var part = length / parts;
            var implicitly = jacobian is null ? null : (Matrix<double>.Build.DenseIdentity(state.Length) - part * jacobian).LU();
            var change = new double[state.Length];
            for (var k = 0; k < parts; k++)
            {
                var velocity = k == 0 ? first : field(time + k * part, Sum(state, change, 1));
                change = Sum(change, implicitly?.Solve(Vector<double>.Build.Dense(velocity)).AsArray() ?? velocity, part);
            }

            return change;
        }
    }

    /// <summary>The factor for the next step's length, given this one's error over the error allowed.</summary>
    public static double Growth(double error)
    {
        const double Safety = 0.85,
            Least = 0.2,
            Most = 4;
        return double.IsNaN(error) ? Least : Math.Clamp(Safety * Math.Pow(error, -1.0 / Order), Least, Most);
    }

    private static double[] Sum(double[] left, double[] right, double weight)
    {
        var sum = new double[left.Length];
        for (var i = 0; i < sum.Length; i++)
            sum[i] = left[i] + weight * right[i];
        return sum;
    }
}
