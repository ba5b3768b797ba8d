using Epi.Model;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Theory;

/// <summary>
/// The covariance of a model linearised about a stable equilibrium, with its noise as it is there: the C of JC + CJᵀ + Q = 0. Jumps
/// add their second moments to Q. Switching adds the effect of each regime's own drift at the equilibrium.
/// </summary>
internal static class NormalApproximation
{
    private const int MostUnknowns = 1000;

    /// <summary>By state and state, with NaN for one that only accumulates. Null if noise moves a total that nothing pulls back.</summary>
    /// <param name="late">The model in the long run.</param>
    /// <param name="equilibria">Those of its noise-free form.</param>
    /// <param name="rest">A stable one.</param>
    public static Matrix<double>? Of(Dynamics late, Equilibria equilibria, RestPoint rest)
    {
        var model = late.Model;
        var reduction = equilibria.Reduction;
        int[] free = [.. equilibria.States.Where(state => !reduction.Has(state))];
        var leaks = reduction.Values.Any(fixedOne =>
            late.Fields.Skip(1).Any(field => !(fixedOne.Value.Along(field) - field[fixedOne.Key]).IsZero)
        );
        if (leaks || free.Length == 0 || free.Length * model.Regimes > MostUnknowns)
            return null;
        var point = rest.PointIn(model);
        var jacobian = equilibria.Jacobian(point);
        double Driving(int i, int j) =>
            model.Chain.Mean(regime =>
                late.Noise.Sum(field => field[i].Evaluate(regime, point) * field[j].Evaluate(regime, point))
                + late.Jumps.Select((jump, k) => model.JumpRates[k][regime] * MeanOverMarks(model, jump[i] * jump[j], regime, point)).Sum()
            );
        var driving =
            Matrix<double>.Build.Dense(free.Length, free.Length, (i, j) => Driving(free[i], free[j]))
            + BySwitching(late, free, point, jacobian);
        var onFree = Lyapunov(jacobian, driving, rest);
        var spread = Matrix<double>.Build.Dense(late.States, free.Length, (state, k) =>
            equilibria.States.Contains(state) ? reduction.Of(Polynomial.Variable(state)).CoefficientOf(Monomial.Of(free[k]))[0] : double.NaN
        );
        return spread * onFree * spread.Transpose();
    }

    private static double MeanOverMarks(BoundModel model, Polynomial formula, int regime, double[] point) =>
        model.OverMarks([.. formula.Variables().Where(variable => variable > model.Symbols.Time)], regime, point, () =>
            formula.Evaluate(regime, point)
        );

    /// <summary>Σ (m hᵀ + h mᵀ) over the regimes, where h is a regime's drift less the mean one, and m = E[departure; regime].</summary>
    private static Matrix<double> BySwitching(Dynamics late, int[] free, double[] point, Matrix<double> jacobian)
    {
        var chain = late.Model.Chain;
        var drift = DiseaseFreeProcess.MeanDrift(late, free);
        double Push(int regime, int k) =>
            drift[free[k]].Evaluate(regime, point) - chain.Mean(other => drift[free[k]].Evaluate(other, point));
        var pushes = Matrix<double>.Build.Dense(free.Length, chain.Regimes, (k, regime) => Push(regime, k));
        var system =
            Matrix<double>.Build.DenseIdentity(chain.Regimes).KroneckerProduct(jacobian)
            + chain.Generator().Transpose().KroneckerProduct(Matrix<double>.Build.DenseIdentity(free.Length));
        var inflow = Vector<double>.Build.Dense(
            pushes.MapIndexed((_, regime, push) => -chain.Stationary[regime] * push).ToColumnMajorArray()
        );
        var half = Matrix<double>.Build.Dense(free.Length, chain.Regimes, system.Solve(inflow).AsArray()) * pushes.Transpose();
        return half + half.Transpose();
    }

    /// <summary>Smith's (1968) method: a Cayley transform makes it a sum of powers, and each squaring doubles the terms.</summary>
    private static Matrix<double> Lyapunov(Matrix<double> jacobian, Matrix<double> driving, RestPoint rest)
    {
        const int Squarings = 60;
        var shift = Math.Sqrt(rest.Eigenvalues.Min(mode => mode.Magnitude) * rest.Eigenvalues.Max(mode => mode.Magnitude));
        var shifted = Matrix<double>.Build.DenseDiagonal(jacobian.RowCount, shift);
        var inverse = (shifted - jacobian).Inverse();
        var power = inverse * (shifted + jacobian);
        var sum = 2 * shift * inverse * driving * inverse.Transpose();
        for (var k = 0; k < Squarings && power.InfinityNorm() > 0; k++)
        {
            sum += power * sum * power.Transpose();
            power *= power;
        }

        return (sum + sum.Transpose()) / 2;
    }
}
