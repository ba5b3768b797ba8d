using Epi.Model;

namespace Epi.Theory;

/// <summary>The mean of a formula over the marks of a jump.</summary>
internal static class MarkMean
{
    /// <summary>Rules that agree to this share of the formula's size have found the mean.</summary>
    private const double Settled = 1e-3;

    /// <summary>The chance left beyond the place at which a tail is looked at, and the share of the mean that it may carry.</summary>
    private const double Tail = 1e-14,
        Negligible = 1e-4;

    /// <summary>Unknown if the formula has no value for some marks, or its mean does not converge.</summary>
    public static Bracket Of(BoundModel model, Expr formula, int regime)
    {
        var inlined = model.Symbols.Inline(formula);
        int[] marks = [.. inlined.Names().Select(name => model.Symbols.Variables.IndexOf(name)).Where(index => index > model.Symbols.Time)];
        var point = model.Point(model.Start);
        double Value() => model.Evaluate(inlined, regime, point);

        // Two marks square the number of nodes.
        int[] rules = marks.Length > 1 ? [48, 29, 37] : [1024, 400, 631];
        var means = Array.ConvertAll(rules, perUnit => model.OverMarks(marks, regime, point, Value, perUnit));
        var size = model.OverMarks(marks, regime, point, () => Math.Abs(Value()), rules[1]);
        double AtTail(bool upper)
        {
            foreach (var mark in marks)
                point[mark] = model.Marks[mark - model.Symbols.Time - 1].Quantile(regime, Tail, upper);
            return Tail * Math.Abs(Value());
        }

        var beyond = AtTail(upper: false) + AtTail(upper: true);
        var error = 2 * means.Sum(mean => Math.Abs(mean - means[0])) + 10 * beyond + Hypothesis.Rounding * size;
        return error <= Settled * size && beyond <= Negligible * size ? Bracket.Exact(means[0], error) : Bracket.Unknown;
    }
}
