namespace Epi.Model;

/// <summary>The nearest values either side at which a noise on one state vanishes, and which it therefore cannot cross.</summary>
/// <param name="Low">The one below; −∞ without one.</param>
/// <param name="High">The one above; ∞ without one.</param>
internal readonly record struct Bounds(double Low, double High)
{
    /// <summary>A start lies on a bound within this share.</summary>
    private const double Slack = 1e-12;

    private const int HighestDegree = 8;

    /// <summary>At a rounded zero, a square root is still about this share of its size elsewhere.</summary>
    private const double Vanished = 1e-6;

    /// <param name="size">The noise on the state.</param>
    /// <param name="state">The state.</param>
    /// <param name="point">A value for every variable. If the state is on a bound, the side on which the noise has a value is taken.</param>
    /// <param name="regimes">The number of regimes. A bound holds in all of them.</param>
    public static Bounds Of(Polynomial size, int state, double[] point, int regimes)
    {
        var probe = (double[])point.Clone();
        double Largest(double x)
        {
            probe[state] = x;
            var sizes = Enumerable.Range(0, regimes).Select(regime => Math.Abs(size.Evaluate(regime, probe)));
            return sizes.Max(value => double.IsNaN(value) ? 0 : value);
        }

        var here = point[state];
        var candidates = Factors(size, state).SelectMany(factor => Roots(factor, state)).Append(0).Distinct().Order().ToList();
        var inside = candidates.Zip(candidates.Skip(1), (low, high) => (low + high) / 2).Append(here).Max(Largest);
        var zeros = candidates.FindAll(root => Largest(root) <= Vanished * inside);
        List<double> ends = [double.NegativeInfinity, .. zeros, double.PositiveInfinity];
        var slack = Slack * Math.Abs(here);
        return ends.Zip(ends.Skip(1), (low, high) => new Bounds(low, high))
            .Where(span => span.Low - slack <= here && here <= span.High + slack)
            .OrderByDescending(span => double.IsFinite(span.High - span.Low))
            .ThenByDescending(span => span.Low)
            .First();
    }

    /// <summary>The sums under its roots, and the sum that multiplies each combination of its other factors.</summary>
    private static IEnumerable<Polynomial> Factors(Polynomial size, int state)
    {
        var roots = size.Atoms().Where(atom => atom.Kind == AtomKind.Sum).Select(atom => atom.Argument!);
        var plain = size
            .Terms.GroupBy(term => term.Monomial.Where(factor => factor.Atom != Atom.Of(state)))
            .Select(group => Polynomial.Of(group) * group.Key.Pow(-1));
        return roots.Concat(plain).Distinct();
    }

    /// <summary>The real roots of a polynomial in the state alone; none for any other formula.</summary>
    private static IEnumerable<double> Roots(Polynomial factor, int state)
    {
        var powers = Enumerable.Range(0, HighestDegree + 1).Select(k => k == 0 ? Monomial.One : Monomial.Of(state, k)).ToList();
        if (factor.Terms.Length < 2 || !factor.Terms.All(term => powers.Contains(term.Monomial)))
            return [];
        var top = factor.Terms[^1].Coefficient;
        var regime = Enumerable.Range(0, top.Count).First(each => top[each] != 0);
        var coefficients = powers.Select(power => factor.CoefficientOf(power)[regime]).SkipWhile(coefficient => coefficient == 0);
        var sum = new MathNet.Numerics.Polynomial(coefficients);

        // Bounds are typed as round numbers, and the search leaves them a few digits off.
        return sum.Degree < 1 ? [] : sum.Roots().Where(root => root.Imaginary == 0).Select(root => Numbers.Round(root.Real, 13));
    }
}
