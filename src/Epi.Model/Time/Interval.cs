namespace Epi.Model;

/// <summary>
/// Bounds on a formula while the time runs over a span: interval arithmetic, without directed rounding. They may be wider than the
/// true range, and NaN where nothing can be told.
/// </summary>
internal readonly record struct Interval(double Low, double High)
{
    private static Interval Everything => new(double.NegativeInfinity, double.PositiveInfinity);

    public double Magnitude => Math.Max(Math.Abs(Low), Math.Abs(High));

    /// <summary>Whether "greater than 0" has one answer throughout.</summary>
    public bool IsOneSided => Low > 0 || High <= 0;

    /// <summary>The range of a formula whose only variable is the time.</summary>
    public static Interval Of(Polynomial formula, int regime, Interval time)
    {
        var sum = new Interval(0, 0);
        foreach (var (monomial, coefficient) in formula.Terms)
        {
            var product = new Interval(coefficient[regime], coefficient[regime]);
            foreach (var (atom, power) in monomial.Factors)
                product = product.Times(Of(atom, regime, time).Pow(power));
            sum = new(sum.Low + product.Low, sum.High + product.High);
        }

        return sum;
    }

    private static Interval Of(Atom atom, int regime, Interval time)
    {
        if (atom.Argument is null)
            return time;
        var inner = Of(atom.Argument, regime, time);
        return atom.Kind switch
        {
            AtomKind.Sin => inner.Sin(),
            AtomKind.Cos => new Interval(inner.Low + Math.PI / 2, inner.High + Math.PI / 2).Sin(),

            // Every other function is monotone.
            _ => Between(Atom.Apply(atom.Kind, inner.Low), Atom.Apply(atom.Kind, inner.High)),
        };
    }

    private static Interval Between(double one, double other) => new(Math.Min(one, other), Math.Max(one, other));

    /// <summary>A branch that is not taken adds 0, however large its value.</summary>
    private static double Product(double x, double y) => x == 0 || y == 0 ? 0 : x * y;

    private Interval Times(Interval other)
    {
        var low = Between(Product(Low, other.Low), Product(Low, other.High));
        var high = Between(Product(High, other.Low), Product(High, other.High));
        return new(Math.Min(low.Low, high.Low), Math.Max(low.High, high.High));
    }

    private Interval Pow(double power)
    {
        var ends = Between(Math.Pow(Low, power), Math.Pow(High, power));
        if (!(Low < 0 && High > 0))
            return ends;
        return power < 0 ? Everything : ends with { Low = Math.Min(0, ends.Low) };
    }

    private Interval Sin()
    {
        var (low, high) = this;
        bool Passes(double angle) => Math.Floor((high - angle) / Math.Tau) > Math.Floor((low - angle) / Math.Tau);
        var ends = Between(Math.Sin(low), Math.Sin(high));
        return new(Passes(-Math.PI / 2) ? -1 : ends.Low, Passes(Math.PI / 2) ? 1 : ends.High);
    }
}
