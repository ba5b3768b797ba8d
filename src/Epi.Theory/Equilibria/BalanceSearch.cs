using Epi.Model;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Theory;

/// <summary>
/// Looks for equilibria at which the given states are present. It solves ln(gains) = ln(losses) for the logarithms of the populations,
/// by the method of Levenberg and Marquardt. So no unit matters, and no search falls into an equilibrium with fewer states.
/// </summary>
/// <param name="field">The equations of the states that are present.</param>
/// <param name="totals">Forms that must be 0.</param>
/// <param name="start">The model's start.</param>
internal sealed class BalanceSearch(VectorField field, IReadOnlyList<Polynomial> totals, double[] start)
{
    /// <summary>The search starts close to Newton's method.</summary>
    private const double FirstDamping = 1e-3;

    /// <summary>The imbalance at which a point is accepted, and the one at which the search stops.</summary>
    private const double Balanced = 1e-11,
        Rounding = 1e-15;

    private const double Nudge = 1e-7,
        LongestStep = 3;

    /// <summary>A step that takes less than this share off the imbalance has come to a minimum, or is running off towards a face.</summary>
    private const double Stuck = 1e-7;

    private const int MostSteps = 60;

    private readonly int[] states = field.States;

    /// <summary>The size of a state that is no population, and of its drift.</summary>
    private double Unit(int state) => Math.Max(1, Math.Abs(start[state]));

    /// <summary>The equilibrium that the search comes to from a point; null if none.</summary>
    public double[]? From(double[] guess)
    {
        if (states.Length == 0)
            return totals.All(total => total.Evaluate(0, guess) == 0) ? guess : null;
        var place = Vector<double>.Build.Dense([
            .. states.Select(state => field.Model.IsPopulation(state) ? Math.Log(guess[state]) : guess[state] / Unit(state)),
        ]);
        var imbalance = Imbalance(guess, place);
        var damping = FirstDamping;
        for (var step = 0; step < MostSteps && imbalance.L2Norm() > Rounding && double.IsFinite(imbalance.L2Norm()); step++)
        {
            var slopes = Slopes(guess, place, imbalance);
            if (Improved(guess, place, imbalance, slopes, ref damping) is not var (next, left))
                break;
            var isStuck = left.L2Norm() > (1 - Stuck) * imbalance.L2Norm();
            (place, imbalance) = (next, left);
            if (isStuck)
                break;
        }

        return imbalance.L2Norm() <= Balanced ? PointAt(guess, place) : null;
    }

    /// <summary>By differences, in the rows that each state stands in.</summary>
    private Matrix<double> Slopes(double[] guess, Vector<double> place, Vector<double> imbalance)
    {
        var slopes = Matrix<double>.Build.Dense(imbalance.Count, states.Length);
        var point = PointAt(guess, place);
        foreach (var (column, state) in states.Index())
        {
            var here = point[state];
            point[state] = ValueOf(state, place[column] + Nudge);
            for (var row = 0; row < imbalance.Count; row++)
                slopes[row, column] = FormOf(row).DependsOn(state) ? (Imbalance(row, point) - imbalance[row]) / Nudge : 0;
            point[state] = here;
        }

        return slopes;
    }

    /// <summary>The first of ever more damped steps that lessens the imbalance.</summary>
    private (Vector<double>, Vector<double>)? Improved(
        double[] guess,
        Vector<double> place,
        Vector<double> imbalance,
        Matrix<double> slopes,
        ref double damping
    )
    {
        const double LeastDamping = 1e-18,
            MostDamping = 1e4;
        for (; damping < MostDamping; damping *= 30)
        {
            // Solved as least squares, since the normal equations would lose a slow rate beside a fast one.
            var damped = slopes.Stack(Matrix<double>.Build.DenseDiagonal(states.Length, Math.Sqrt(damping)));
            var change = damped.QR().Solve(Vector<double>.Build.Dense([.. -imbalance, .. new double[states.Length]]));
            var next = place + change * Math.Min(1, LongestStep / change.InfinityNorm());
            if (Imbalance(guess, next) is var left && left.L2Norm() < imbalance.L2Norm())
            {
                damping = Math.Max(LeastDamping, damping / 100);
                return (next, left);
            }
        }

        return null;
    }

    private double ValueOf(int state, double place) => field.Model.IsPopulation(state) ? Math.Exp(place) : place * Unit(state);

    private double[] PointAt(double[] guess, Vector<double> place) =>
        field.With(guess, [.. states.Select((state, i) => ValueOf(state, place[i]))], 0);

    /// <summary>The rows are the states' equations, and then the totals.</summary>
    private Polynomial FormOf(int row) => row < states.Length ? field.Drift[states[row]] : totals[row - states.Length];

    private Vector<double> Imbalance(double[] guess, Vector<double> place)
    {
        var point = PointAt(guess, place);
        return Vector<double>.Build.Dense(states.Length + totals.Count, row => Imbalance(row, point));
    }

    private double Imbalance(int row, double[] point) =>
        row >= states.Length || field.Model.IsPopulation(states[row])
            ? LogRatio(FormOf(row), point)
            : field.Mean(FormOf(row), point) / Scale(states[row]);

    private double Scale(int state)
    {
        var beside = (double[])start.Clone();
        beside[state] = Unit(state);
        return field.Size(field.Drift[state], beside) is > 0 and var size ? size : 1;
    }

    private static double LogRatio(Polynomial sum, double[] point)
    {
        var (gains, losses) = (0.0, 0.0);
        foreach (var (monomial, coefficient) in sum.Terms)
        {
            var value = coefficient[0] * monomial.Evaluate(0, point);
            gains += Math.Max(0, value);
            losses += Math.Max(0, -value);
        }

        return gains == losses ? 0 : Math.Log(gains / losses);
    }
}
