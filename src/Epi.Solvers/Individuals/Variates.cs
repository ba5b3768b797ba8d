using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace Epi.Solvers;

/// <summary>
/// Poisson numbers at a cost that does not grow with their mean: by inversion where that is small, and else by Hörmann's
/// transformed rejection with squeeze.
/// </summary>
internal static class Variates
{
    /// <summary>The mean from which the constants of the rejection hold.</summary>
    private const double Large = 10;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Poisson(double mean, ref ulong stream)
    {
        if (mean <= 0)
            return 0;
        if (mean >= Large)
            return PoissonByRejection(mean, ref stream);
        var mass = Math.Exp(-mean);
        var left = RandomStreams.Uniform(ref stream);
        var count = 0.0;
        for (; left > mass && mass > 0; count++)
        {
            left -= mass;
            mass *= mean / (count + 1);
        }

        return count;
    }

    /// <summary>The whole number below or above, with the amount as its mean.</summary>
    public static double Rounded(double amount, ref ulong stream) => Math.Floor(amount + RandomStreams.Uniform(ref stream));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double PoissonByRejection(double mean, ref ulong stream)
    {
        var b = 0.931 + 2.53 * Math.Sqrt(mean);
        var a = -0.059 + 0.02483 * b;
        var squeeze = 0.9277 - 3.6224 / (b - 2);
        while (true)
        {
            var u = RandomStreams.Uniform(ref stream) - 0.5;
            var v = RandomStreams.Uniform(ref stream);
            var inside = 0.5 - Math.Abs(u);
            var count = Math.Floor((2 * a / inside + b) * u + mean + 0.43);
            if (inside >= 0.07 && v <= squeeze)
                return count;
            if (count < 0 || (inside < 0.013 && v > inside))
                continue;
            var height = v * (1.1239 + 1.1328 / (b - 3.4)) / (a / (inside * inside) + b);
            if (Math.Log(height) <= -LogFactorialAbout(count, mean))
                return count;
        }
    }

    /// <summary>ln(k!) − k ln m + m, arranged so that its large terms cancel before they are rounded.</summary>
    private static double LogFactorialAbout(double k, double m)
    {
        const double StirlingFrom = 30;
        if (k < StirlingFrom)
            return SpecialFunctions.FactorialLn((int)k) - k * Math.Log(m) + m;
        var tail = (1.0 / 12 - (1.0 / 360 - 1.0 / 1260 / (k * k)) / (k * k)) / k;
        return k * LnOfOnePlus((k - m) / m) - (k - m) + 0.5 * Math.Log(Math.Tau * k) + tail;
    }

    /// <summary>The framework's LogP1 rounds 1 + x first.</summary>
    private static double LnOfOnePlus(double x) => 1 + x == 1 ? x : x * Math.Log(1 + x) / (1 + x - 1);
}
