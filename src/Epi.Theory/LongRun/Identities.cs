using Epi.Model;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Theory;

/// <summary>
/// In a stationary process the drift of each state, of each product of two bounded ones, and of the logarithm of each lasting population averages
/// to 0. These identities are linear in the means E[monomial; regime], and fix any mean that is a combination of them.
/// </summary>
internal static class Identities
{
    private const int MostUnknowns = 800;

    /// <summary>A combination that misses the formula by less than this share has met it.</summary>
    private const double Met = 1e-10;

    /// <param name="dynamics">The process, whose noise terms must be martingales.</param>
    /// <param name="states">Its states.</param>
    /// <param name="bounded">Those that are bounded. Only their products are taken, since another's may have no mean.</param>
    /// <param name="lasting">The populations whose logarithms do not drift.</param>
    /// <param name="typical">A point in the bulk of its law, which sets the size of each monomial.</param>
    /// <param name="formula">The formula whose mean is wanted.</param>
    public static Bracket? Mean(
        Dynamics dynamics,
        IReadOnlyList<int> states,
        IReadOnlyList<int> bounded,
        IEnumerable<int> lasting,
        double[] typical,
        Polynomial formula
    )
    {
        var chain = dynamics.Model.Chain;
        var products = formula.Terms.Select(term => term.Monomial).Where(IsQuadratic).Any()
            ? bounded.SelectMany((i, k) => bounded.Skip(k), (i, j) => Monomial.Of(i) * Monomial.Of(j))
            : [];

        // The function times the indicator of one regime gives an identity for each regime.
        IEnumerable<Polynomial> InEachRegime(Polynomial function)
        {
            var drift = Ito.Generator(dynamics, function);
            return Enumerable
                .Range(0, chain.Regimes)
                .Select(regime =>
                    drift * PerRegime.Of(chain.Regimes, own => own == regime ? 1 : 0)
                    + function * PerRegime.Of(chain.Regimes, from => chain[from, regime])
                );
        }

        var functions = states.Select(state => Monomial.Of(state)).Concat(products);
        List<Polynomial> zeros =
        [
            .. functions.SelectMany(function => InEachRegime(function)),
            .. lasting.Select(state => OfLogarithm(dynamics, state)).OfType<Polynomial>(),
        ];
        return Combine(chain, zeros.FindAll(zero => !zero.IsConstant && Dynamics.IsFinite(zero)), typical, formula);
    }

    private static bool IsQuadratic(Monomial monomial) =>
        monomial.Factors.Sum(factor => factor.Atom.Argument is null ? factor.Power : double.NaN) == 2;

    /// <summary>Null unless each jump multiplies the state by a factor that depends on no state.</summary>
    private static Polynomial? OfLogarithm(Dynamics dynamics, int state)
    {
        var growth = GrowthRate.Of(
            dynamics.Model,
            dynamics.Drift[state].DividedBy(state),
            dynamics.Noise.Select(field => field[state].DividedBy(state)),
            dynamics.Jumps.Select(field => field[state].DividedBy(state))
        );
        return growth.Sizes.Any(size => size.DependsOn(variable => variable < dynamics.States))
            ? null
            : growth.Smooth + growth.MeanOfJumps(dynamics.Point(dynamics.Model.Start)).Value;
    }

    private static Bracket? Combine(MarkovChain chain, List<Polynomial> zeros, double[] typical, Polynomial formula)
    {
        var monomials = zeros
            .Append(formula)
            .SelectMany(each => each.Terms)
            .Select(term => term.Monomial)
            .Where(monomial => !monomial.IsOne)
            .Distinct()
            .ToList();
        var size = monomials.Count * chain.Regimes;
        if (zeros.Count == 0 || size > MostUnknowns)
            return null;
        var scales = monomials.ConvertAll(monomial =>
            Math.Abs(monomial.Evaluate(0, typical)) is > 0 and < double.PositiveInfinity and var value ? value : 1
        );
        Vector<double> Column(Polynomial sum) =>
            Vector<double>.Build.Dense(size, row =>
                sum.CoefficientOf(monomials[row / chain.Regimes])[row % chain.Regimes] * scales[row / chain.Regimes]
            );

        // Gram and Schmidt's method, twice over, on each identity with its constant carried along.
        var basis = new List<(Vector<double> Direction, double Constant)>();
        (Vector<double> Left, double Constant, double Gross) Remainder(Polynomial sum)
        {
            var (left, constant) = (Column(sum), chain.Average(sum.ConstantTerm));
            var gross = Math.Abs(constant);
            foreach (var (direction, own) in basis.Concat(basis))
            {
                var share = left.DotProduct(direction);
                left -= share * direction;
                constant -= share * own;
                gross += Math.Abs(share * own);
            }

            return (left, constant, gross);
        }

        foreach (var zero in zeros)
        {
            var (left, constant, _) = Remainder(zero);
            if (left.L2Norm() is var length && length > Met * Column(zero).L2Norm())
                basis.Add((left / length, constant / length));
        }

        var (missed, mean, terms) = Remainder(formula);
        return missed.L2Norm() <= Met * Column(formula).L2Norm()
            ? Bracket.Exact(mean, 10 * Met * (terms + Column(formula).L1Norm()))
            : null;
    }
}
