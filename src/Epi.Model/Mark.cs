using MathNet.Numerics.Distributions;

namespace Epi.Model;

internal enum MarkLaw
{
    Uniform,
    Normal,
    Exponential,
}

/// <summary>A random number drawn afresh at each jump.</summary>
internal sealed record Mark(string Name, MarkLaw Law, Seq<Expr> Arguments);

/// <summary>A mark's law with its numbers filled in.</summary>
internal sealed record MarkDistribution(MarkLaw Law, PerRegime First, PerRegime Second)
{
    /// <summary>The value with the chance <paramref name="tail"/> above it if <paramref name="upper"/>, else below it.</summary>
    public double Quantile(int regime, double tail, bool upper) =>
        Law switch
        {
            MarkLaw.Uniform => upper ? Second[regime] - tail * Width(regime) : First[regime] + tail * Width(regime),
            MarkLaw.Normal => First[regime] + (upper ? -1 : 1) * Second[regime] * Normal.InvCDF(0, 1, tail),
            _ => -Math.Log(upper ? tail : 1 - tail) / First[regime],
        };

    /// <summary>Tanh-sinh nodes in probability, which tolerate an integrand that is singular at either end.</summary>
    public IEnumerable<(double Value, double Weight)> Nodes(int regime, int perUnit)
    {
        // At this reach the tail is 1e-37.
        const int Reach = 4;
        const double Indistinct = 1e-15;
        for (var k = -Reach * perUnit; k <= Reach * perUnit; k++)
        {
            var x = Math.Abs((double)k / perUnit);
            var tail = 1 / (1 + Math.Exp(Math.PI * Math.Sinh(x)));

            // A bounded law's far nodes would round to the end itself, where the integrand may be infinite.
            if (Law != MarkLaw.Uniform || tail > Indistinct)
                yield return (Quantile(regime, tail, k > 0), Math.PI * Math.Cosh(x) * tail * (1 - tail) / perUnit);
        }
    }

    private double Width(int regime) => Second[regime] - First[regime];
}
