namespace Epi.Model;

internal readonly record struct Term(Monomial Monomial, PerRegime Coefficient);

/// <summary>
/// The normal form of a formula: a sum of distinct monomials in a fixed order, each with a number for every regime.
/// A formula typed factored and the same one typed expanded have one normal form.
/// </summary>
internal sealed class Polynomial : IEquatable<Polynomial>
{
    private static readonly Comparer<Term> ByMonomial = Comparer<Term>.Create(static (x, y) => Monomial.Compare(x.Monomial, y.Monomial));

    /// <summary>Worked out when first asked for. A large model asks for them often.</summary>
    private int[]? variables;

    private Polynomial(ImmutableArray<Term> terms) => Terms = terms;

    public static Polynomial Zero { get; } = new([]);

    public ImmutableArray<Term> Terms { get; }

    public bool IsZero => Terms.IsEmpty;

    public bool IsConstant => IsZero || Terms is [{ Monomial.IsOne: true }];

    public PerRegime ConstantTerm => !IsZero && Terms[0].Monomial.IsOne ? Terms[0].Coefficient : 0;

    /// <summary>Whether it is the same function in every regime.</summary>
    public bool IsUniform =>
        Terms.All(term => term.Coefficient.IsUniform && term.Monomial.Factors.All(factor => factor.Atom.Argument?.IsUniform ?? true));

    public static implicit operator Polynomial(double value) => Of(Monomial.One, value);

    public static implicit operator Polynomial(PerRegime value) => Of(Monomial.One, value);

    public static implicit operator Polynomial(Monomial monomial) => Of(monomial, 1);

    public static implicit operator Polynomial(Term term) => Of(term.Monomial, term.Coefficient);

    public static Polynomial operator +(Polynomial left, Polynomial right) =>
        left.IsZero ? right
        : right.IsZero ? left
        : Collect([.. left.Terms.AsSpan(), .. right.Terms.AsSpan()]);

    public static Polynomial operator -(Polynomial operand) => operand * -1;

    public static Polynomial operator -(Polynomial left, Polynomial right) => left + -right;

    public static Polynomial operator *(Polynomial left, Polynomial right)
    {
        if (left.IsZero || right.IsZero)
            return Zero;
        if (left.Terms is [var first] && right.Terms is [var second])
            return Of(first.Monomial * second.Monomial, first.Coefficient.Times(second.Coefficient));
        Limits.Require((double)left.Terms.Length * right.Terms.Length, 20 * Limits.Terms, "terms in one expanded product");
        var products = new List<Term>(left.Terms.Length * right.Terms.Length);
        foreach (var x in left.Terms)
        {
            foreach (var y in right.Terms)
                products.Add(new(x.Monomial * y.Monomial, x.Coefficient.Times(y.Coefficient)));
        }

        return Collect(products);
    }

    public static Polynomial Variable(int index) => Monomial.Of(index);

    public static Polynomial Of(Monomial monomial, PerRegime coefficient) => coefficient.IsZero ? Zero : new([new(monomial, coefficient)]);

    public static Polynomial Of(IEnumerable<Term> terms) => Collect([.. terms]);

    private static Polynomial Collect(List<Term> sorted)
    {
        sorted.Sort(static (x, y) => Monomial.Compare(x.Monomial, y.Monomial));
        var merged = ImmutableArray.CreateBuilder<Term>(sorted.Count);
        for (var i = 0; i < sorted.Count;)
        {
            var (monomial, coefficient) = sorted[i];
            while (++i < sorted.Count && sorted[i].Monomial.Equals(monomial))
                coefficient = coefficient.Plus(sorted[i].Coefficient);
            if (!coefficient.IsZero)
                merged.Add(new(monomial, coefficient));
        }

        Limits.Require(merged.Count, Limits.Terms, "terms in one expanded formula");
        return new(merged.DrainToImmutable());
    }

    public static Polynomial Sum(IEnumerable<Polynomial> parts) => Of(parts.SelectMany(part => part.Terms));

    public static int Compare(Polynomial left, Polynomial right)
    {
        var (x, y) = (left.Terms, right.Terms);
        var order = x.Length - y.Length;
        for (var i = 0; order == 0 && i < x.Length && left != right; i++)
        {
            order = Monomial.Compare(x[i].Monomial, y[i].Monomial);
            for (var regime = 0; order == 0 && regime < Math.Max(x[i].Coefficient.Count, y[i].Coefficient.Count); regime++)
                order = x[i].Coefficient[regime].CompareTo(y[i].Coefficient[regime]);
        }

        return order;
    }

    public PerRegime CoefficientOf(Monomial monomial) =>
        Terms.BinarySearch(new Term(monomial, 0), ByMonomial) is >= 0 and var place ? Terms[place].Coefficient : 0;

    public Polynomial Where(Func<Monomial, bool> keep) => new([.. Terms.Where(term => keep(term.Monomial))]);

    public Polynomial DividedBy(int variable) => this * Monomial.Of(variable, -1);

    public bool DependsOn(Func<int, bool> test)
    {
        foreach (var variable in Used)
        {
            if (test(variable))
                return true;
        }

        return false;
    }

    public bool DependsOn(int variable) => Used.AsSpan().Contains(variable);

    /// <summary>Every atom, those inside other atoms too.</summary>
    public IEnumerable<Atom> Atoms() =>
        Terms.SelectMany(term => term.Monomial.Factors).SelectMany(factor => (factor.Atom.Argument?.Atoms() ?? []).Prepend(factor.Atom));

    public IReadOnlyList<int> Variables() => Used;

    private int[] Used => variables ??= [.. Atoms().Where(atom => atom.Argument is null).Select(atom => atom.Variable).Distinct()];

    public double Evaluate(int regime, double[] point)
    {
        var sum = 0.0;
        foreach (var (monomial, coefficient) in Terms)
            sum += coefficient[regime] == 0 ? 0 : coefficient[regime] * monomial.Evaluate(regime, point);
        return sum;
    }

    /// <summary>The sum of its terms' sizes, to which its rounding error is in proportion.</summary>
    public double Size(int regime, double[] point)
    {
        var sum = 0.0;
        foreach (var (monomial, coefficient) in Terms)
            sum += coefficient[regime] == 0 ? 0 : Math.Abs(coefficient[regime] * monomial.Evaluate(regime, point));
        return sum;
    }

    public bool Equals(Polynomial? other) => other is not null && Compare(this, other) == 0;

    public override bool Equals(object? obj) => Equals(obj as Polynomial);

    public override int GetHashCode() => Terms.Aggregate(0, (hash, term) => HashCode.Combine(hash, term.Monomial));
}
