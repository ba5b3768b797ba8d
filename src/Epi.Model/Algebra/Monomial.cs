namespace Epi.Model;

internal readonly record struct Factor(Atom Atom, double Power);

/// <summary>A product of real powers of distinct atoms, in a fixed order.</summary>
internal sealed class Monomial(ImmutableArray<Factor> factors) : IEquatable<Monomial>
{
    public static Monomial One { get; } = new([]);

    public ImmutableArray<Factor> Factors => factors;

    public bool IsOne => factors.IsEmpty;

    public static Monomial Of(Atom atom, double power = 1) => new([new(atom, power)]);

    public static Monomial Of(int variable, double power = 1) => Of(Atom.Of(variable), power);

    public static Monomial operator *(Monomial left, Monomial right)
    {
        if (left.IsOne || right.IsOne)
            return left.IsOne ? right : left;
        var (x, y) = (left.Factors, right.Factors);
        var merged = ImmutableArray.CreateBuilder<Factor>(x.Length + y.Length);
        for (int i = 0, j = 0; i < x.Length || j < y.Length;)
        {
            var order =
                i == x.Length ? 1
                : j == y.Length ? -1
                : Atom.Compare(x[i].Atom, y[j].Atom);
            var next =
                order < 0 ? x[i++]
                : order > 0 ? y[j++]
                : new(x[i].Atom, x[i++].Power + y[j++].Power);
            if (next.Power != 0)
                merged.Add(next);
        }

        return new(merged.DrainToImmutable());
    }

    public static int Compare(Monomial left, Monomial right)
    {
        var (x, y) = (left.Factors, right.Factors);
        var order = x.Length - y.Length;
        for (var i = 0; order == 0 && i < x.Length; i++)
            order = Atom.Compare(x[i].Atom, y[i].Atom) is not 0 and var atoms ? atoms : x[i].Power.CompareTo(y[i].Power);
        return order;
    }

    public Monomial Pow(double power) => new([.. factors.Select(factor => factor with { Power = factor.Power * power })]);

    public Monomial Where(Func<Factor, bool> keep) => new([.. factors.Where(keep)]);

    public double PowerOf(Atom atom) => factors.FirstOrDefault(factor => Atom.Compare(factor.Atom, atom) == 0).Power;

    /// <summary>The power to which the variable itself is a factor; what atoms hide does not count.</summary>
    public double PowerOf(int variable)
    {
        foreach (var factor in factors)
        {
            if (factor.Atom.Argument is null && factor.Atom.Variable == variable)
                return factor.Power;
        }

        return 0;
    }

    public bool DependsOn(Func<int, bool> variables)
    {
        foreach (var factor in factors)
        {
            if (factor.Atom.DependsOn(variables))
                return true;
        }

        return false;
    }

    public double Evaluate(int regime, double[] point)
    {
        var product = 1.0;
        foreach (var (atom, power) in factors)
        {
            var value = atom.Evaluate(regime, point);
            product *= power switch
            {
                1 => value,
                2 => value * value,
                -1 => 1 / value,
                _ => Math.Pow(value, power),
            };
        }

        return product;
    }

    public bool Equals(Monomial? other) => other is not null && Compare(this, other) == 0;

    public override bool Equals(object? obj) => Equals(obj as Monomial);

    public override int GetHashCode() => factors.Aggregate(0, HashCode.Combine);
}
