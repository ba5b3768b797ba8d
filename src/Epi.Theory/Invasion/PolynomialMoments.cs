using Epi.Model;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Theory;

/// <summary>
/// The stationary mean of a polynomial in a process whose moment equations close, as they do for affine drift, noise and jumps.
/// The unknowns are E[monomial; regime].
/// </summary>
internal static class PolynomialMoments
{
    private const int MostUnknowns = 600;

    /// <summary>Null if the equations do not close or have no single solution.</summary>
    public static Exponent? Mean(Dynamics dynamics, Polynomial formula)
    {
        var (chain, regimes) = (dynamics.Model.Chain, dynamics.Model.Regimes);
        var monomials = formula.Terms.Select(term => term.Monomial).Where(monomial => !monomial.IsOne).ToList();
        var images = new List<Polynomial>();
        for (var k = 0; k < monomials.Count; k++)
        {
            if (Degree(monomials[k]) is not (<= 6 and var degree) || monomials.Count * regimes > MostUnknowns)
                return null;
            images.Add(Generator(dynamics, monomials[k]));
            if (images[k].Terms.Any(term => !(Degree(term.Monomial) <= degree)))
                return null;
            monomials.AddRange(
                images[k].Terms.Select(term => term.Monomial).Where(monomial => !monomial.IsOne && !monomials.Contains(monomial)).ToList()
            );
        }

        var size = monomials.Count * regimes;
        var (system, inflow) = (Matrix<double>.Build.Dense(size, size), Vector<double>.Build.Dense(size));
        for (var row = 0; row < size; row++)
        {
            var (k, regime) = Math.DivRem(row, regimes);
            inflow[row] = images[k].ConstantTerm[regime] * chain.Stationary[regime];
            for (var from = 0; from < regimes; from++)
                system[row, k * regimes + from] = chain[from, regime];
            foreach (var term in images[k].Terms.Where(term => !term.Monomial.IsOne))
                system[row, monomials.IndexOf(term.Monomial) * regimes + regime] += term.Coefficient[regime];
        }

        var (growth, scale) = (Spectrum.Abscissa(system), system.InfinityNorm());
        if (!(growth < -1e-13 * scale))
            return growth > 1e-13 * scale
                ? new Exponent.Undefined(
                    "The disease-free process has no finite stationary moments of the order that the growth rate needs, so the exponent is not finite."
                )
                : null;
        var moments = system.Solve(-inflow);
        var terms = Enumerable
            .Range(0, size)
            .Select(row => formula.CoefficientOf(monomials[row / regimes])[row % regimes] * moments[row])
            .Append(chain.Average(formula.ConstantTerm))
            .ToList();
        return Exponent.Known.Exact(terms.Sum(), terms.Sum(Math.Abs) * Math.Max(1, 1e-3 * scale / -growth));
    }

    /// <summary>NaN unless it is a product of whole, positive powers of variables.</summary>
    private static double Degree(Monomial monomial) =>
        monomial.Factors.Sum(factor =>
            factor is { Atom.Argument: null, Power: > 0 } && double.IsInteger(factor.Power) ? factor.Power : double.NaN
        );

    /// <summary>The rate of change of the monomial's mean within a regime, by Itô's formula.</summary>
    private static Polynomial Generator(Dynamics dynamics, Polynomial monomial)
    {
        var moved = monomial.Variables().ToList();
        var diffusion = dynamics.Noise.SelectMany(field =>
            moved.Where(i => !field[i].IsZero).Select(i => 0.5 * field[i] * monomial.Derivative(i).Along(field))
        );
        var jumps = dynamics.Jumps.Select(
            (jump, k) =>
                dynamics.Model.MeanOverMarks(monomial.Substitute(i => Polynomial.Variable(i) + jump[i]) - monomial)
                * dynamics.Model.JumpRates[k]
        );
        return Polynomial.Sum(diffusion.Concat(jumps).Append(monomial.Along(dynamics.Drift)));
    }
}
