using Epi.Model;
using MathNet.Numerics;

namespace Epi.Solvers;

/// <summary>eˣ, eˣ − 1 and (eˣ − 1)/x. The last two keep their digits where x is small.</summary>
internal readonly record struct Exponential(Value Exp, Value Growth, Value Ratio);

/// <summary>
/// The elementary functions, from exactly rounded operations.
/// The framework's vector functions are not used: their bits depend on the width and on the neighbouring lanes.
/// </summary>
internal static class Elementary
{
    /// <summary>The largest bound on |x| for which a plain series is used.</summary>
    public const double Small = 0.25;

    /// <summary>What a series may leave out of eˣ.</summary>
    private const double Rounding = 7e-16;

    private const double Ln2 = 0.6931471805599453,
        Ln2Rest = 2.3190468138462996e-17,
        PiRest = 1.2246467991473532e-16;

    /// <summary>Adding this rounds to a whole number and leaves it in the low bits.</summary>
    private const double Rounder = 6755399441055744;

    private const ulong One = 0x3FF0_0000_0000_0000,
        RootHalf = 0x3FE6_A09E_667F_3BCD,
        Mantissa = (1UL << 52) - 1;

    /// <summary>For |x| ≤ bound. Beyond ±600 it saturates, which leaves room to multiply by a population.</summary>
    public static Exponential Exponentiate(Value x, double bound = double.PositiveInfinity, double saturation = 600)
    {
        if (bound <= Small)
        {
            var ratio = RatioSeries(x, bound, Rounding / bound);
            return new(ratio * x + 1, ratio * x, ratio);
        }

        // x = whole × ln 2 + rest. The bias of 1023 lets a shift turn the whole number into its power of two.
        var limited = x.Within(saturation);
        var shifted = limited * (1 / Ln2) + (Rounder + 1023);
        var whole = shifted - (Rounder + 1023);
        var rest = limited - whole * Ln2 - whole * Ln2Rest;
        var power = shifted << 52;
        var excess = RatioSeries(rest, Ln2 / 2, Rounding) * rest;
        var growth = power - 1 + power * excess;
        return new(power + power * excess, growth, x.Abs().IfAbove(0, growth / x, x + 1));
    }

    public static Value Exp(Value x) =>
        x.IfBelow(-708, x.Tape.Constant(0), x.IfAbove(708, x.Tape.Constant(double.PositiveInfinity), Exponentiate(x, saturation: 708).Exp));

    public static Value Ln(Value x) =>
        x.IfAbove(0, x.IfBelow(double.PositiveInfinity, ScaledLn(x, 1, 10), x), x.Sqrt() - double.PositiveInfinity);

    /// <summary>ln(1 + x)/x.</summary>
    public static Value LogRatio(Value x)
    {
        var sum = x.Tape.Write(Op.Add, [x, x.Tape.Constant(1)]);
        return (sum - 1).Abs().IfAbove(0, Ln(sum) / (sum - 1), sum);
    }

    /// <summary>factor × ln x for a positive, normal x. Each term of the series gains 1.5 digits.</summary>
    public static Value ScaledLn(Value x, double factor, int terms)
    {
        // x = 2^power × mantissa, with the mantissa from √½ to √2. Its logarithm is 2 artanh s.
        var biased = x.AddWords(x.Tape.Word(One - RootHalf));
        var power = ((biased >> 52) | 0x4330_0000_0000_0000) - ((1L << 52) + 1023.0);
        var mantissa = (biased & Mantissa).AddWords(x.Tape.Word(RootHalf));
        var s = (mantissa - 1) / (mantissa + 1);
        return power * (factor * Ln2) + s * EvenSeries(s, 3 - 2 * Math.Sqrt(2), terms, k => 2 * factor / (2 * k + 1));
    }

    /// <summary>What Stirling's formula leaves of ln Γ(x), from 1/x. It is good to 2e-7 at x = 3, and to 3e-10 at 8.</summary>
    public static Value StirlingTail(Value reciprocal) =>
        reciprocal * (reciprocal * reciprocal).Series(3, k => new[] { 1.0 / 12, -1.0 / 360, 1.0 / 1260 }[k]);

    public static Value Sin(Value x) => Wave(x, 0);

    public static Value Cos(Value x) => Wave(x, 0.5);

    public static Value Tanh(Value x)
    {
        var growth = Exponentiate(x * 2).Growth;
        return growth / (growth + 2);
    }

    public static Value Atan(Value x)
    {
        // Beyond this the angle is a right one to the last digit, and the square would overflow.
        const double Steep = 1e100;
        const int Halvings = 3;
        const int Terms = 11;

        // tan(a/2) = tan a/(1 + √(1 + tan² a)) brings the angle below π/16, where the series is short.
        var tangent = x.Within(Steep);
        for (var i = 0; i < Halvings; i++)
            tangent /= (tangent * tangent + 1).Sqrt() + 1;
        return tangent * (1 << Halvings) * (tangent * tangent).Series(Terms, k => (k % 2 == 0 ? 1.0 : -1.0) / (2 * k + 1));
    }

    /// <summary>As <see cref="Arithmetic.Floor"/>.</summary>
    public static Value Floor(Value x)
    {
        var raised = x + x.Abs() * Arithmetic.FloorSlack;
        var nearest = x.Tape.Write(Op.Add, [raised, x.Tape.Constant(Rounder)]) - Rounder;
        return x.Abs().IfBelow(Arithmetic.FloorReach, (nearest - raised).IfAbove(0, nearest - 1, nearest), x);
    }

    /// <summary>sin(scale × x) for |x| ≤ reach.</summary>
    public static Value SinSeries(Value x, double reach, double scale, int terms) =>
        x * EvenSeries(x, reach, terms, k => Alternating(k, 2 * k + 1, scale));

    /// <summary>cos(scale × x) for |x| ≤ reach.</summary>
    public static Value CosSeries(Value x, double reach, double scale, int terms) =>
        EvenSeries(x, reach, terms, k => Alternating(k, 2 * k, scale));

    /// <summary>
    /// A series in x² that is nearly as good as with one term more: the first term left out is spread over the others by
    /// subtracting a Chebyshev polynomial, the smallest on |x| ≤ reach with that leading term.
    /// </summary>
    private static Value EvenSeries(Value x, double reach, int terms, Func<int, double> coefficient)
    {
        var chebyshev = new double[terms + 1];
        chebyshev[terms] = coefficient(terms);
        for (var k = terms; k > 0; k--)
            chebyshev[k - 1] = -chebyshev[k] * reach * reach * k * (2 * k - 1) / (2 * (terms + k - 1) * (terms - k + 1));
        return (x * x).Series(terms, k => coefficient(k) - chebyshev[k]);
    }

    private static double Alternating(int k, int power, double scale) =>
        Enumerable.Range(1, power).Aggregate(k % 2 == 0 ? 1.0 : -1.0, (product, n) => product * scale / n);

    /// <summary>sin(x + π × turns).</summary>
    private static Value Wave(Value x, double turns)
    {
        var shifted = x * (1 / Math.PI) + turns + Rounder;
        var whole = shifted - Rounder - turns;
        return SinSeries(x - whole * Math.PI - whole * PiRest, Math.PI / 2, 1, 10) ^ (shifted << 63);
    }

    /// <summary>(eˣ − 1)/x for |x| ≤ bound, up to the first term that is below the tolerance.</summary>
    private static Value RatioSeries(Value x, double bound, double tolerance)
    {
        var terms = 1;
        for (var next = bound / 2; next > tolerance; next *= bound / (terms + 1))
            terms++;
        return x.Series(terms, k => 1 / SpecialFunctions.Factorial(k + 1));
    }
}
