namespace Epi.Theory;

/// <summary>At one place, the density is exp(∫ Slope) × Weight, and the integrand is exp(∫ Slope) × Weighted.</summary>
internal readonly record struct Local(double Slope, double Weight, double Weighted);

/// <summary>
/// Integrates against a density known through the slope of its logarithm. It marches outwards from the bulk with adaptive steps,
/// in a coordinate that turns power laws at the ends into exponential tails, and adds those tails in closed form.
/// </summary>
internal static class Density
{
    /// <summary>The error allowed in a step of the rough and of the fine integration.</summary>
    private const double Rough = 1e-8,
        Fine = 1e-10;

    /// <summary>The error that is stated at least, and the one beyond which the route declines, for a function of size 1.</summary>
    private const double LeastError = 2e-8,
        MostError = 1e-6;

    /// <summary>How far the coordinate goes towards 0 or infinity, and towards any other end, beside which x keeps fewer digits.</summary>
    private const double OpenReach = 100,
        ClosedReach = 16;

    private const double FirstStep = 1e-9,
        LongestStep = 0.25;

    /// <summary>A tail that has fallen to this share is left out.</summary>
    private const double Negligible = 1e-30;

    private const int MostSteps = 20_000;

    /// <summary>The mean over (low, high), either of which may be infinite; null unless two tolerances agree.</summary>
    public static Exponent.Known? Mean(double low, double high, double bulk, Func<double, Local> local)
    {
        var coordinate = Coordinate.Over(low, high, bulk);
        double With(double tolerance)
        {
            var down = March(w => coordinate.At(local, -w, -1), -coordinate.Origin, coordinate.Down, tolerance);
            var up = March(w => coordinate.At(local, w, 1), coordinate.Origin, coordinate.Up, tolerance);
            return (down.Integral + up.Integral) / (down.Mass + up.Mass);
        }

        var fine = With(Fine);
        var scale = Math.Max(1, Math.Abs(fine));
        var error = 3 * Math.Abs(With(Rough) - fine) + LeastError * scale;
        return error <= MostError * scale ? new(fine, error, ThresholdMethod.Quadrature) : null;
    }

    /// <summary>The law itself, at the places where the steps end; null if the density cannot be integrated.</summary>
    public static ScalarLaw? Law(double low, double high, double bulk, Func<double, Local> local)
    {
        var coordinate = Coordinate.Over(low, high, bulk);
        var nodes = new List<(double W, double Mass, double Log)> { (coordinate.Origin, 0, 0) };
        var down = March(
            w => coordinate.At(local, -w, -1),
            -coordinate.Origin,
            coordinate.Down,
            Fine,
            (w, sums) => nodes.Add((-w, -sums.Mass, sums.Log))
        );
        var up = March(
            w => coordinate.At(local, w, 1),
            coordinate.Origin,
            coordinate.Up,
            Fine,
            (w, sums) => nodes.Add((w, sums.Mass, sums.Log))
        );
        var mass = down.Mass + up.Mass;
        var table =
            from node in nodes
            let x = coordinate.Place(node.W).X
            orderby x
            select new ScalarLaw.Node(x, (down.Mass + node.Mass) / mass, Math.Exp(node.Log) * local(x).Weight / mass);
        return double.IsFinite(mass) ? new(new(low, high), [.. table.DistinctBy(node => node.X)]) : null;
    }

    /// <summary>Simpson steps, checked by halving. NaN if a tail does not decay.</summary>
    private static Sums March(Func<double, Local> at, double start, double reach, double tolerance, Action<double, Sums>? record = null)
    {
        var w = start;
        var length = FirstStep;
        var total = new Sums(0, 0, 0);
        var size = 0.0;
        for (var steps = 0; w < start + reach; steps++)
        {
            if (steps > MostSteps)
                return new(double.NaN, double.NaN, double.NaN);
            var whole = Step(at, w, total.Log, length);
            var first = Step(at, w, total.Log, length / 2);
            var halves = first.Then(Step(at, w + length / 2, first.Log, length / 2));
            var error = Error(whole, halves, total.Mass, size);
            if (error <= tolerance)
            {
                w += length;
                total = total.Then(halves.Improved(whole));
                size += Math.Abs(halves.Integral);
                record?.Invoke(w, total);
                if (
                    halves.Mass / length < Negligible * total.Mass
                    && Math.Abs(halves.Integral) / length <= Negligible * (size + total.Mass)
                )
                    return total;
            }

            // The error of a step goes as the fifth power of its length.
            var factor = double.IsNaN(error) ? 0 : 0.8 * Math.Pow(tolerance / error, 0.2);
            length = Math.Min(LongestStep, length * Math.Clamp(factor, 0.2, 2));
        }

        return total.Then(Tail(at, w, total.Log));
    }

    private static Sums Step(Func<double, Local> at, double w, double log, double length)
    {
        var a = at(w);
        var b = at(w + length / 2);
        var c = at(w + length);
        var end = log + length * (a.Slope + 4 * b.Slope + c.Slope) / 6;

        // The logarithm in the middle is that of the cubic through both ends.
        var middle = (log + end) / 2 + length * (a.Slope - c.Slope) / 8;
        double Simpson(Func<Local, double> part) =>
            length * (Math.Exp(log) * part(a) + 4 * Math.Exp(middle) * part(b) + Math.Exp(end) * part(c)) / 6;
        return new(end, Simpson(here => here.Weight), Simpson(here => here.Weighted));
    }

    /// <summary>The relative errors of mass, integral and logarithm. The last counts only while the density still adds much.</summary>
    private static double Error(Sums whole, Sums halves, double massBefore, double sizeBefore)
    {
        const double Small = 1e-3;
        var mass = massBefore + halves.Mass;
        return Math.Abs(whole.Mass - halves.Mass) / mass
            + Math.Abs(whole.Integral - halves.Integral) / (sizeBefore + Math.Abs(halves.Integral) + Small * mass)
            + Math.Abs(whole.Log - halves.Log) * Math.Min(1, halves.Mass / (Small * mass));
    }

    /// <summary>What lies beyond, if each integrand goes on decaying at its rate over the last step.</summary>
    private static Sums Tail(Func<double, Local> at, double w, double log)
    {
        const double SlowestDecay = 1e-6;
        var rise = log - Step(at, w, log, -LongestStep).Log;
        double Beyond(Func<Local, double> part)
        {
            var now = part(at(w));
            var decay = -(rise + Math.Log(now / part(at(w - LongestStep)))) / LongestStep;
            return now == 0 ? 0
                : decay > SlowestDecay ? Math.Exp(log) * now / decay
                : double.NaN;
        }

        return new(log, Beyond(here => here.Weight), Beyond(here => here.Weighted));
    }

    /// <summary>Over a stretch: ∫ Slope up to its end, and the integrals of the density and of the integrand.</summary>
    private readonly record struct Sums(double Log, double Mass, double Integral)
    {
        public Sums Then(Sums next) => new(next.Log, Mass + next.Mass, Integral + next.Integral);

        /// <summary>Richardson's rule for a method of order 4.</summary>
        public Sums Improved(Sums whole) =>
            new(Log + (Log - whole.Log) / 15, Mass + (Mass - whole.Mass) / 15, Integral + (Integral - whole.Integral) / 15);
    }

    /// <summary>x and dx/dw by w, the w of the bulk, and how far each way x keeps its digits.</summary>
    private sealed record Coordinate(Func<double, (double X, double Stretch)> Place, double Origin, double Down, double Up)
    {
        /// <summary>The local values in this coordinate, for a march in the given direction.</summary>
        public Local At(Func<double, Local> local, double w, int direction)
        {
            var (x, stretch) = Place(w);
            var here = local(x);
            return new(here.Slope * stretch * direction, here.Weight * stretch, here.Weighted * stretch);
        }

        public static Coordinate Over(double low, double high, double bulk)
        {
            static double Reach(double end) => end == 0 ? OpenReach : ClosedReach;
            if (!double.IsFinite(low) && !double.IsFinite(high))
                return new(w => (bulk + Math.Sinh(w), Math.Cosh(w)), 0, OpenReach, OpenReach);
            if (!double.IsFinite(high))
                return new(w => (low + Math.Exp(w), Math.Exp(w)), Math.Log(bulk - low), Reach(low), OpenReach);
            if (!double.IsFinite(low))
                return new(w => (high - Math.Exp(-w), Math.Exp(-w)), -Math.Log(high - bulk), OpenReach, Reach(high));
            var origin = Math.Log((bulk - low) / (high - bulk));
            var width = high - low;
            return new(
                w => (low + width / (1 + Math.Exp(-w)), width / (2 + 2 * Math.Cosh(w))),
                origin,
                Reach(low) + origin,
                ClosedReach - origin
            );
        }
    }
}
