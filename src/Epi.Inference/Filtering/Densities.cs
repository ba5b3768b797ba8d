using Epi.Model;
using Epi.Solvers;
using MathNet.Numerics;

namespace Epi.Inference;

/// <summary>The logarithm of each observation law's density, on a tape. It is NaN where the law's arguments are out of range.</summary>
internal static class Densities
{
    /// <summary>A difference of two large counters may be below 0, or below a whole number, by this through rounding alone.</summary>
    private const double Rounding = 1e-7;

    /// <summary>The value as the tape takes it, and the part of the logarithm that depends on nothing else.</summary>
    public static (double Value, double Constant) Prepared(ObservationLaw law, double value) =>
        law switch
        {
            _ when double.IsNaN(value) => (value, 0),
            ObservationLaw.Normal => (value, -Constants.LogSqrt2Pi),
            ObservationLaw.Lognormal => (Math.Log(value), -Constants.LogSqrt2Pi - Math.Log(value)),
            _ => (value, -SpecialFunctions.GammaLn(value + 1)),
        };

    /// <summary>Without that constant.</summary>
    public static Value Log(ObservationLaw law, Value value, Value first, Value second) =>
        law switch
        {
            ObservationLaw.Poisson => TimesLn(value, NotNegative(first)) - NotNegative(first),
            ObservationLaw.Negbin => NegativeBinomial(value, NotNegative(first), second.IfAbove(0, second, Undefined(second))),
            ObservationLaw.Binomial => Binomial(
                value,
                NotNegative(first),
                second.IfAbove(1 + Rounding, Undefined(second), second.Tape.Constant(1).Min(NotNegative(second)))
            ),
            _ => Normal(value - first, second),
        };

    private static Value Undefined(Value any) => any.Tape.Constant(double.NaN);

    private static Value Impossible(Value any) => any.Tape.Constant(double.NegativeInfinity);

    private static Value NotNegative(Value x) => x.IfAbove(0, x, x.IfAbove(-Rounding, x.Tape.Constant(0), Undefined(x)));

    /// <summary>0 × ln 0 is 0.</summary>
    private static Value TimesLn(Value count, Value x) => count.IfAbove(0, count * Elementary.Ln(x), x.Tape.Constant(0));

    private static Value LnOfOnePlus(Value x) => x * Elementary.LogRatio(x);

    private static Value NegativeBinomial(Value count, Value mean, Value size) =>
        LogRising(size, count) - size * LnOfOnePlus(mean / size) + TimesLn(count, mean / (size + mean));

    /// <summary>Trials that are not whole, as an equation gives them, count through the gamma function.</summary>
    private static Value Binomial(Value count, Value trials, Value chance)
    {
        var failures = trials - count;
        var ofFailures = failures.IfAbove(
            Rounding,
            failures * LnOfOnePlus(chance * -1),
            chance.IfBelow(double.PositiveInfinity, chance.Tape.Constant(0), chance)
        );
        return failures.IfBelow(-Rounding, Impossible(count), LogRising(failures + 1, count) + TimesLn(count, chance) + ofFailures);
    }

    /// <summary>Without any spread, all but the mean is impossible.</summary>
    private static Value Normal(Value gap, Value deviation)
    {
        var score = gap / deviation;
        var degenerate = (NotNegative(deviation) + gap.Abs()).IfAbove(0, Impossible(gap), Undefined(gap));
        return deviation.IfAbove(0, score * score * -0.5 - Elementary.Ln(deviation), degenerate);
    }

    /// <summary>
    /// ln Γ(x + steps) − ln Γ(x), by Stirling's series with its large terms cancelled beforehand. The recurrence of Γ first moves x to
    /// where that series is good.
    /// </summary>
    private static Value LogRising(Value x, Value steps)
    {
        const int Shift = 12;
        const double Far = 1e15;
        Value Product(Value from) => Enumerable.Range(0, Shift).Select(k => from + k).Aggregate((product, factor) => product * factor);

        // So far out, the product would overflow, and the shift is of no account.
        var near = x.Min(x.Tape.Constant(Far));
        var low = x + Shift;
        var high = low + steps;
        var series = (low - 0.5) * LnOfOnePlus(steps / low) + steps * (Elementary.Ln(high) - 1);
        return series
            + Elementary.StirlingTail(1 / high)
            - Elementary.StirlingTail(1 / low)
            - Elementary.Ln(Product(near + steps) / Product(near));
    }
}
