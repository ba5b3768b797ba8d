using Epi.Model;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Theory;

/// <summary>Where a noise-free system comes to rest.</summary>
internal static class Equilibrium
{
    /// <summary>
    /// Follows y′ = drift with implicit Euler steps of growing length. These keep every conserved total, as Newton's method would not,
    /// and are held short while a direction is unstable. A system that never rests gives a far point along its way.
    /// </summary>
    /// <param name="states">The variables that move.</param>
    /// <param name="drift">The drift of each variable.</param>
    /// <param name="start">A value for every variable.</param>
    /// <param name="mean">Averages a function of the regime; it may also move the point's time.</param>
    /// <param name="slowly">
    /// Keeps the steps short and lets nothing round to 0, to find the proportions in which a population dwindles.
    /// </param>
    public static double[] Reach(
        int[] states,
        ImmutableArray<Polynomial> drift,
        double[] start,
        Func<double[], Func<int, double>, double> mean,
        bool slowly = false
    )
    {
        var point = (double[])start.Clone();
        if (states.Length == 0)
            return point;
        var slopes = Array.ConvertAll(states, row =>
            Array.ConvertAll(states, column => drift[row].DependsOn(column) ? drift[row].Derivative(column) : Polynomial.Zero)
        );
        var isAffine = slopes.All(row => row.All(slope => !slope.DependsOn(states.Contains)));
        var (scale, peak) = (states.Max(state => Math.Abs(point[state])) + 1e-300, new double[states.Length]);
        var (jacobian, unstable, step) = (Jacobian(), 0.0, 0.0);
        for (var iteration = 0; iteration < 600 && states.All(state => Math.Abs(point[state]) < 1e30 * Math.Max(1, scale)); iteration++)
        {
            var velocity = Vector<double>.Build.Dense(states.Length, i => Mean(drift[states[i]]));
            if (
                Enumerable
                    .Range(0, states.Length)
                    .All(i => Math.Abs(velocity[i]) <= 1e-14 * drift[states[i]].Terms.Sum(term => Math.Abs(Mean(term))))
            )
                break;
            if (iteration == 0 || !isAffine)
                unstable = Spectrum.Abscissa(jacobian = iteration == 0 ? jacobian : Jacobian());
            var rate = jacobian.InfinityNorm() is > 0 and var norm ? norm : 1;
            step = iteration == 0 ? (isAffine ? 1e4 : 0.05) / rate : Math.Min(step * (isAffine ? 30 : 1.3), 1e14 / rate);
            step =
                slowly ? 1 / rate
                : unstable > 1e-12 * rate ? Math.Min(step, 0.5 / unstable)
                : step;
            var change = (Matrix<double>.Build.DenseDiagonal(states.Length, 1 / step) - jacobian).Solve(velocity);
            if (!change.All(double.IsFinite))
                break;
            for (var i = 0; i < states.Length; i++)
            {
                peak[i] = Math.Max(peak[i], Math.Abs(point[states[i]]));
                point[states[i]] = !slowly && Math.Abs(point[states[i]] + change[i]) < 1e-13 * peak[i] ? 0 : point[states[i]] + change[i];
            }
        }

        return point;

        double Mean(Polynomial formula) => formula.IsZero ? 0 : mean(point, regime => formula.Evaluate(regime, point));

        Matrix<double> Jacobian() => Matrix<double>.Build.Dense(states.Length, states.Length, (i, j) => Mean(slopes[i][j]));
    }
}
