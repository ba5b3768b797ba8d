using Epi.Model;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Theory;

/// <summary>A linear system along an orbit.</summary>
/// <param name="Order">Its order.</param>
/// <param name="Rates">The A of x′ = A x, at a point.</param>
internal sealed record LinearSystem(int Order, Func<double[], Matrix<double>> Rates)
{
    /// <summary>The C by which an event adds C x, at the point just before it; null if events leave x alone.</summary>
    public Func<Pulse, double[], Matrix<double>>? Changes { get; init; }
}

/// <summary>An attracting periodic solution of a noise-free system with periodic rates, and Floquet exponents along it.</summary>
internal sealed class Cycle
{
    /// <summary>The error of an exponent, as a share of the system's rates. It allows for thousands of steps and a rough orbit.</summary>
    public const double Error = 1e-8;

    private const double Tolerance = 1e-11;

    /// <summary>The orbit has closed when a correction moves no state by more than this share.</summary>
    private const double Closed = 1e-9;

    private const int MostSteps = 200_000;

    private readonly VectorField field;
    private readonly Season season;

    private Cycle(VectorField field, Season season, double[] start)
    {
        this.field = field;
        this.season = season;
        Start = start;
    }

    /// <summary>The orbit's point at the beginning of each period.</summary>
    public double[] Start { get; }

    /// <summary>
    /// Shoots for the orbit, with the damped Newton steps of <see cref="Equilibrium.Near"/> on the map over one period. Null unless it
    /// closes and attracts.
    /// </summary>
    public static Cycle? Near(VectorField field, Season season, double[] guess)
    {
        const int WarmUp = 8,
            MostCorrections = 30;
        const double FirstStep = 1e2,
            Lengthening = 10,
            LongestStep = 1e7;
        var cycle = new Cycle(field, season, field.With(guess, field.Read(guess), 0));
        if (field.States.Length == 0)
            return cycle;
        var slopes = field.Pulses.ToDictionary(pulse => pulse, pulse => new VectorField(field.Model, field.States, pulse.Change));
        var departures = new LinearSystem(field.States.Length, field.Jacobian)
        {
            Changes = (pulse, point) => slopes[pulse].Jacobian(point),
        };
        var identity = Matrix<double>.Build.DenseIdentity(field.States.Length);
        var length = FirstStep;
        for (var round = field.IsAffine ? 0 : -WarmUp; round < MostCorrections; round++)
        {
            if (cycle.Round(departures) is not var (end, monodromy, logScale))
                return null;
            var start = Vector<double>.Build.Dense(field.Read(cycle.Start));
            var gap = Vector<double>.Build.Dense(end) - start;
            var change = round < 0 ? gap : (identity * (1 + 1 / length) - monodromy * Math.Exp(logScale)).Solve(gap);
            cycle = new(field, season, field.With(cycle.Start, (start + change).AsArray(), 0));
            if (length == LongestStep && change.Zip(start).All(entry => Math.Abs(entry.First) <= Closed * Math.Abs(entry.Second)))
                return Math.Log(Spectrum.Radius(monodromy)) + logScale <= Closed ? cycle : null;
            length = round < 0 ? length : Math.Min(LongestStep, length * Lengthening);
        }

        return null;
    }

    /// <summary>The system's top Floquet exponent; NaN if the period could not be crossed.</summary>
    public double Exponent(LinearSystem system) =>
        Round(system) is var (_, monodromy, logScale) ? (Math.Log(Spectrum.Radius(monodromy)) + logScale) / season.Period : double.NaN;

    /// <summary>The states after one period, and the fundamental matrix of x′ = A x as a matrix times e^LogScale.</summary>
    private (double[] End, Matrix<double> Monodromy, double LogScale)? Round(LinearSystem system)
    {
        var (order, matrix) = system;
        var count = field.States.Length;
        double[] Velocity(double time, double[] at)
        {
            var point = field.With(Start, at.AsSpan(0, count), time);
            return
            [
                .. field.Velocity(point),
                .. (matrix(point) * Matrix<double>.Build.Dense(order, order, at[count..])).AsColumnMajorArray(),
            ];
        }

        double[] state = [.. field.Read(Start), .. Matrix<double>.Build.DenseIdentity(order).AsColumnMajorArray()];
        var time = 0.0;
        var logScale = 0.0;
        var steps = 0;
        var length = season.Period;

        // The period is a quotient, and may fall short of an event at its end by rounding.
        var events = new Queue<(double Time, Pulse Pulse)>(Pulse.Between(field.Pulses, 0, season.Period * (1 + Tolerance)));
        foreach (var edge in season.Edges)
        {
            while (time < edge)
            {
                if (++steps > MostSteps)
                    return null;
                var step = Math.Min(length, edge - time);
                var (next, errors) = Extrapolation.Step(Velocity, null, time, state, step);
                var error = RelativeError(state, next, errors, count) / Tolerance;
                length = Math.Max(error <= 1 && step < length ? length : 0, step * Extrapolation.Growth(error));
                if (!(error <= 1))
                    continue;
                time = step == edge - time ? edge : time + step;
                state = next;

                // The matrix is kept near 1, since an infection can change by more in a period than a double holds.
                var largest = state[count..].Max(Math.Abs) is > 0 and var size ? size : 1;
                for (var i = count; i < state.Length; i++)
                    state[i] /= largest;
                logScale += Math.Log(largest);
            }

            while (events.TryPeek(out var next) && (next.Time <= edge || edge == season.Period))
            {
                var point = field.With(Start, state.AsSpan(0, count), edge);
                var fundamental = Matrix<double>.Build.Dense(order, order, state[count..]);
                var pulse = events.Dequeue().Pulse;
                if (system.Changes is { } changes)
                    fundamental += changes(pulse, point) * fundamental;
                state = [.. field.After(pulse, point), .. fundamental.AsColumnMajorArray()];
            }
        }

        return (state[..count], Matrix<double>.Build.Dense(order, order, state[count..]), logScale);
    }

    private static double RelativeError(double[] before, double[] after, double[] errors, int count)
    {
        // An entry of the matrix starts at 0, with no size of its own. Beside the largest, which is 1, this much is nothing in any units.
        const double Negligible = 1e-14,
            Least = 1e-300;
        var worst = 0.0;
        for (var i = 0; i < errors.Length; i++)
            worst = Math.Max(
                worst,
                Math.Abs(errors[i]) / (Math.Max(Math.Abs(before[i]), Math.Abs(after[i])) + (i < count ? Least : Negligible))
            );
        return worst;
    }
}
