using Epi.Model;

namespace Epi.Theory;

/// <summary>
/// The drift of ln x for dx = x(a dt + Σ b dB + Σ c dJ), as a function of the disease-free process, and its long-run mean.
/// </summary>
internal sealed class GrowthRate(BoundModel model, Polynomial drift, Polynomial[] noise, Polynomial[] jumps)
{
    private Polynomial smooth = drift - 0.5 * Polynomial.Sum(noise.Select(size => size * size));
    private Polynomial[] sizes = jumps;

    /// <summary>The mean by the most exact route that applies; null if only simulation can give it.</summary>
    public Exponent? Mean(DiseaseFreeProcess free)
    {
        var (linear, time, point) = (free.Linear, free.Linear.States, (double[])free.Rest.Clone());
        var random = linear.Feeding(sizes.Append(smooth).SelectMany(part => part.Variables()).Where(variable => variable < time));
        if (random is [var kept, var other] && linear.Fields.All(field => (field[kept] + field[other]).IsZero))
        {
            // Two states with a fixed sum are one.
            var complement = point[kept] + point[other] - Polynomial.Variable(kept);
            Polynomial Reduce(Polynomial part) => part.Substitute(variable => variable == other ? complement : null);
            (linear, smooth, sizes, random) = (
                linear.Map(field => [.. field.Select(Reduce)]),
                Reduce(smooth),
                Array.ConvertAll(sizes, Reduce),
                [kept]
            );
        }

        if (random.SelectMany(linear.EquationOf).Concat(sizes).Append(smooth).Any(part => part.DependsOn(time)))
            return random.Count == 0 ? OverPeriod(linear, point) : null;
        if (sizes.All(size => !size.DependsOn(variable => variable < time)))
        {
            var mean =
                random.Count == 0
                    ? Exponent.Known.Exact(model.Chain.Average(smooth.ConstantTerm), Size(point))
                    : PolynomialMoments.Mean(linear, smooth);
            if (mean is Exponent.Known known)
                return known + MeanOfJumps(point) + Exponent.Known.Exact(0, Size(point));
            if (mean is not null)
                return mean;
        }

        return random is [var state] && linear.Jumps.All(jump => jump[state].IsZero) ? ScalarProcess.Mean(linear, state, point, At) : null;
    }

    private double At(int regime, double[] point) => smooth.Evaluate(regime, point) + Jumps(regime, point, 16);

    /// <summary>The size of the terms that were summed, for the rounding error.</summary>
    private double Size(double[] point) =>
        drift.Terms.Concat(smooth.Terms).Sum(term => term.Coefficient.Magnitude * Math.Abs(term.Monomial.Evaluate(0, point))) + 1e-3;

    private double Jumps(int regime, double[] point, int perUnit)
    {
        var sum = 0.0;
        foreach (var k in Enumerable.Range(0, sizes.Length).Where(k => !sizes[k].IsZero && model.JumpRates[k][regime] > 0))
        {
            int[] marks = [.. sizes[k].Variables().Where(variable => variable > model.Symbols.Time)];
            sum +=
                model.JumpRates[k][regime]
                * model.OverMarks(
                    marks,
                    regime,
                    point,
                    () => Math.Log(Math.Abs(1 + sizes[k].Evaluate(regime, point))),
                    marks.Length > 1 ? Math.Min(perUnit, 16 + perUnit / 8) : perUnit
                );
        }

        return sum;
    }

    private Exponent.Known MeanOfJumps(double[] point)
    {
        double With(int perUnit) => model.Chain.Mean(regime => Jumps(regime, point, perUnit));
        if (sizes.All(size => size.IsConstant))
            return sizes.Length == 0 ? Exponent.Known.Exact(0, 0) : Exponent.Known.Exact(With(1), Math.Abs(With(1)));
        var fine = With(256);
        return new(fine, 2 * (Math.Abs(fine - With(100)) + Math.Abs(fine - With(157))) + 1e-10, ThresholdMethod.Quadrature);
    }

    private Exponent.Known? OverPeriod(Dynamics linear, double[] point)
    {
        const int Panels = 64;
        var (time, period) = (linear.States, TimeScales.Of(linear).Period);
        double Rate(double t)
        {
            point[time] = t;
            return model.Chain.Mean(regime => At(regime, point));
        }

        // A trend beside the seasons would make one period unlike another.
        if (period == 0 || sizes.Append(smooth).Any(part => !IsPeriodic(part, time)))
            return null;
        var (sum, shifted) = (0.0, 0.0);
        for (var panel = 0; panel < Panels; panel++)
        {
            sum += MathNet.Numerics.Integrate.GaussKronrod(
                Rate,
                panel * period / Panels,
                (panel + 1) * period / Panels,
                out _,
                out _,
                1e-11,
                22
            );
            shifted += MathNet.Numerics.Integrate.GaussKronrod(
                Rate,
                (panel + 0.37) * period / Panels,
                (panel + 1.37) * period / Panels,
                out _,
                out _,
                1e-11,
                22
            );
        }

        return new(sum / period, 2 * Math.Abs(sum - shifted) / period + 1e-8 * Size(point), ThresholdMethod.Quadrature);
    }

    private static bool IsPeriodic(Polynomial part, int time) =>
        part
            .Terms.SelectMany(term => term.Monomial.Factors)
            .All(factor =>
                factor.Atom switch
                {
                    { Argument: null } atom => atom.Variable != time,
                    { Kind: AtomKind.Sin or AtomKind.Cos, Argument: { } angle } => IsPeriodic(
                        angle.Where(monomial => !monomial.Equals(Monomial.Of(time))),
                        time
                    ),
                    { Argument: { } inner } => IsPeriodic(inner, time),
                }
            );
}
