using Epi.Model;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Theory;

/// <summary>
/// The stationary mean of a polynomial in a process whose moment equations close, as they do for affine drift, noise and jumps.
/// The unknowns are E[monomial; regime].
/// </summary>
internal static class PolynomialMoments
{
    /// <summary>Rounding grows once the moments settle more slowly than this share of the fastest rate.</summary>
    private const double Stiff = 1e-3;

    private const int MostUnknowns = 600,
        HighestDegree = 6;

    /// <summary>A mode this slow beside the fastest neither grows nor decays.</summary>
    private const double Neutral = 1e-13;

    /// <summary>Null if a premise fails, or the equations do not close or have no single solution.</summary>
    /// <param name="dynamics">The process.</param>
    /// <param name="formula">The polynomial.</param>
    /// <param name="states">The states that it depends on, directly or not.</param>
    public static Exponent? Mean(Dynamics dynamics, Polynomial formula, IEnumerable<int> states)
    {
        if (!states.All(state => HasTameNoise(dynamics, state)) || Equations(dynamics, formula) is not var (monomials, system, inflow))
            return null;
        var chain = dynamics.Model.Chain;
        var regimes = dynamics.Model.Regimes;
        var size = inflow.Count;

        // The diagonal has the rates; the other entries also have the units of the states.
        var growth = Spectrum.Abscissa(system);
        var fastest = system.Diagonal().AbsoluteMaximum();
        if (growth > Neutral * fastest)
            return new Exponent.Undefined(
                "The disease-free process has no finite stationary moments of the order that the growth rate needs, as where a population grows without bound, so the exponent is not finite."
            );
        if (!(growth < -Neutral * fastest))
            return null;
        var moments = system.Solve(-inflow);
        var terms = Enumerable
            .Range(0, size)
            .Select(row => formula.CoefficientOf(monomials[row / regimes])[row % regimes] * moments[row])
            .Append(chain.Average(formula.ConstantTerm))
            .ToList();

        // The allowance for rounding covers a thousandfold spread of the rates, and grows with any more.
        var conditioning = Math.Max(1, Stiff * fastest / -growth);
        return Exponent.Known.Exact(terms.Sum(), terms.Sum(Math.Abs) * conditioning);
    }

    /// <summary>The rate at which the polynomial's mean grows or settles, in a linear system; null if it has too many unknowns.</summary>
    public static double? Growth(Dynamics linear, Polynomial formula) =>
        Equations(linear, formula) is var (_, system, _) ? Spectrum.Abscissa(system) : null;

    /// <summary>
    /// Whether noise and jumps grow at most linearly with the states. Beyond that the noise term can be a local martingale whose mean
    /// is not 0, and the equations have a solution that is not the moment.
    /// </summary>
    public static bool HasTameNoise(Dynamics dynamics, int state) =>
        dynamics
            .EquationOf(state)
            .Skip(1)
            .SelectMany(part => part.Terms)
            .Select(term => term.Monomial.Where(factor => factor.Atom.DependsOn(variable => variable < dynamics.States)).Factors)
            .All(factors =>
                factors.All(factor => factor is { Atom.Argument: null, Power: > 0 }) && factors.Sum(factor => factor.Power) <= 1
            );

    /// <summary>The unknowns change at the rate System × unknowns + Inflow.</summary>
    private static (List<Monomial> Monomials, Matrix<double> System, Vector<double> Inflow)? Equations(
        Dynamics dynamics,
        Polynomial formula
    )
    {
        if (Closure(dynamics, formula) is not var (monomials, images))
            return null;
        var (chain, regimes) = (dynamics.Model.Chain, dynamics.Model.Regimes);
        var size = monomials.Count * regimes;
        var system = Matrix<double>.Build.Dense(size, size);
        var inflow = Vector<double>.Build.Dense(size);
        for (var row = 0; row < size; row++)
        {
            var (k, regime) = Math.DivRem(row, regimes);
            inflow[row] = images[k].ConstantTerm[regime] * chain.Stationary[regime];
            for (var from = 0; from < regimes; from++)
                system[row, k * regimes + from] = chain[from, regime];
            foreach (var term in images[k].Terms.Where(term => !term.Monomial.IsOne))
                system[row, monomials.IndexOf(term.Monomial) * regimes + regime] += term.Coefficient[regime];
        }

        return (monomials, system, inflow);
    }

    /// <summary>The monomials whose means are needed, and the rate of change of each; null if there is no end to them.</summary>
    private static (List<Monomial> Monomials, List<Polynomial> Images)? Closure(Dynamics dynamics, Polynomial formula)
    {
        static IEnumerable<Monomial> Of(Polynomial sum) => sum.Terms.Select(term => term.Monomial).Where(monomial => !monomial.IsOne);
        var monomials = Of(formula).ToList();
        var images = new List<Polynomial>();
        for (var k = 0; k < monomials.Count; k++)
        {
            if (Degree(monomials[k]) is not (<= HighestDegree and var degree) || monomials.Count * dynamics.Model.Regimes > MostUnknowns)
                return null;
            images.Add(Ito.Generator(dynamics, monomials[k]));
            if (!Of(images[k]).All(monomial => Degree(monomial) <= degree))
                return null;
            monomials.AddRange([.. Of(images[k]).Except(monomials)]);
        }

        return monomials.Count == 0 ? null : (monomials, images);
    }

    /// <summary>NaN unless it is a product of whole, positive powers of variables.</summary>
    private static double Degree(Monomial monomial) =>
        monomial.Factors.Sum(factor =>
            factor is { Atom.Argument: null, Power: > 0 } && double.IsInteger(factor.Power) ? factor.Power : double.NaN
        );
}
