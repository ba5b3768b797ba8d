namespace Epi.Theory;

/// <summary>
/// Integrates against a density known through the slope of its logarithm. It marches outwards from the bulk with adaptive steps,
/// in a coordinate that turns power laws at the ends into exponential tails, and adds those tails in closed form.
/// </summary>
internal static class Density
{
    /// <summary>At x, the density is exp(∫ Slope) × Weight, and the integrand is exp(∫ Slope) × Weighted.</summary>
    public delegate (double Slope, double Weight, double Weighted) Local(double x);

    /// <summary>The mean over (low, high), either of which may be infinite; null unless two tolerances agree to 1e-6.</summary>
    public static Exponent.Known? Mean(double low, double high, double bulk, Local local)
    {
        var (place, origin, reach) = Coordinate(low, high, bulk);
        double With(double tolerance)
        {
            var (down, up) = (March(w => At(-w, -1), -origin, reach.Down, tolerance), March(w => At(w, 1), origin, reach.Up, tolerance));
            return (down.Integral + up.Integral) / (down.Mass + up.Mass);
        }

        (double, double, double) At(double w, int direction)
        {
            var (x, stretch) = place(w);
            var (slope, weight, weighted) = local(x);
            return (slope * stretch * direction, weight * stretch, weighted * stretch);
        }

        var (coarse, fine) = (With(1e-8), With(1e-10));
        var error = 3 * Math.Abs(coarse - fine) + 2e-8 * Math.Max(1, Math.Abs(fine));
        return error <= 1e-6 * Math.Max(1, Math.Abs(fine)) ? new(fine, error, ThresholdMethod.Quadrature) : null;
    }

    /// <summary>x and dx/dw by w, the w of the bulk, and how far each way x keeps its digits.</summary>
    private static (Func<double, (double X, double Stretch)> Place, double Origin, (double Down, double Up) Reach) Coordinate(
        double low,
        double high,
        double bulk
    )
    {
        if (!double.IsFinite(low))
            return (w => (bulk + Math.Sinh(w), Math.Cosh(w)), 0, (100, 100));
        if (!double.IsFinite(high))
            return (w => (Math.Exp(w), Math.Exp(w)), Math.Log(bulk), (100, 100));
        var origin = Math.Log((bulk - low) / (high - bulk));
        return (
            w => (low + (high - low) / (1 + Math.Exp(-w)), (high - low) / (2 + 2 * Math.Cosh(w))),
            origin,
            (low == 0 ? 100 : 16 + origin, 16 - origin)
        );
    }

    /// <summary>Simpson steps, checked by halving, on (log density, mass, integral). NaN if a tail does not decay.</summary>
    private static (double Mass, double Integral) March(
        Func<double, (double Slope, double Weight, double Weighted)> at,
        double start,
        double reach,
        double tolerance
    )
    {
        (double Log, double Mass, double Integral) Step(double w, double log, double h)
        {
            var (a, b, c) = (at(w), at(w + h / 2), at(w + h));
            var end = log + h * (a.Slope + 4 * b.Slope + c.Slope) / 6;
            var (ea, eb, ec) = (Math.Exp(log), 4 * Math.Exp((log + end) / 2 + h * (a.Slope - c.Slope) / 8), Math.Exp(end));
            return (
                end,
                h * (ea * a.Weight + eb * b.Weight + ec * c.Weight) / 6,
                h * (ea * a.Weighted + eb * b.Weighted + ec * c.Weighted) / 6
            );
        }

        var (w, log, h, mass, integral, size) = (start, 0.0, 1e-9, 0.0, 0.0, 0.0);
        for (var steps = 0; w < start + reach; steps++)
        {
            var (whole, first) = (Step(w, log, h), Step(w, log, h / 2));
            var second = Step(w + h / 2, first.Log, h / 2);
            var (moreMass, moreIntegral) = (first.Mass + second.Mass, first.Integral + second.Integral);
            var error =
                Math.Abs(whole.Mass - moreMass) / (mass + moreMass)
                + Math.Abs(whole.Integral - moreIntegral) / (size + Math.Abs(moreIntegral) + 1e-3 * (mass + moreMass))
                + Math.Abs(whole.Log - second.Log) * Math.Min(1, 1e3 * moreMass / (mass + moreMass));
            if (steps > 20_000)
                return (double.NaN, double.NaN);
            if (error <= tolerance)
            {
                (w, log) = (w + h, second.Log + (second.Log - whole.Log) / 15);
                (mass, integral, size) = (
                    mass + moreMass + (moreMass - whole.Mass) / 15,
                    integral + moreIntegral + (moreIntegral - whole.Integral) / 15,
                    size + Math.Abs(moreIntegral)
                );
                if (moreMass / h < 1e-30 * mass && Math.Abs(moreIntegral) / h <= 1e-30 * (size + mass))
                    return (mass, integral);
            }

            h = Math.Min(0.25, h * (double.IsNaN(error) ? 0.2 : Math.Clamp(0.8 * Math.Pow(tolerance / error, 0.2), 0.2, 2)));
        }

        var (last, earlier, rise) = (at(w), at(w - 0.25), log - Step(w, log, -0.25).Log);
        double Tail(double now, double before) =>
            now == 0 ? 0
            : -4 * (rise + Math.Log(now / before)) is > 1e-6 and var decay ? Math.Exp(log) * now / decay
            : double.NaN;
        return (mass + Tail(last.Weight, earlier.Weight), integral + Tail(last.Weighted, earlier.Weighted));
    }
}
