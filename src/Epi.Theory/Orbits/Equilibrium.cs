using Epi.Model;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Theory;

/// <summary>Solves for an equilibrium, and checks that it attracts.</summary>
internal static class Equilibrium
{
    /// <summary>Gains and losses cancel to rounding.</summary>
    private const double Balanced = 1e-14;

    /// <summary>What is left of a state that tends to 0, as a share of its peak.</summary>
    private const double Gone = 1e-13;

    /// <summary>The first step, in units of the fastest time scale, and the factor from each step to the next.</summary>
    private const double FirstStep = 1e3,
        Lengthening = 30;

    private const int MostSteps = 20;

    /// <summary>
    /// Implicit Euler steps of growing length, which keep every conserved total where Newton's method would not. Null unless they come
    /// to rest at a point from which nothing grows, and about which nothing circles for ever.
    /// </summary>
    public static Rest.Reached? Near(VectorField field, double[] start)
    {
        if (field.States.Length == 0)
            return new(start, 0, IsIsolated: true);
        var point = start;
        var peaks = Array.ConvertAll(field.Read(start), Math.Abs);
        var jacobian = field.Jacobian(start);
        var length = FirstStep / (field.Speed(start) is > 0 and var speed ? speed : 1);
        for (var step = 0; !field.IsAtRest(point, Balanced); step++, length *= Lengthening)
        {
            var damped = Matrix<double>.Build.DenseDiagonal(field.States.Length, 1 / length) - jacobian;
            var values = (
                damped.Solve(Vector<double>.Build.Dense(field.Velocity(point))) + Vector<double>.Build.Dense(field.Read(point))
            ).AsArray();
            if (step == MostSteps || !Array.TrueForAll(values, double.IsFinite))
                return null;
            peaks = [.. peaks.Zip(values, (peak, value) => Math.Max(peak, Math.Abs(value)))];
            point = Emptied(field, field.With(point, values, 0), peaks);
            jacobian = field.IsAffine ? jacobian : field.Jacobian(point);
        }

        return Judged(field, point, Spectrum.Values(jacobian), isStart: ReferenceEquals(point, start));
    }

    /// <summary>The point with 0 for the states that are nearly gone and would stay at 0.</summary>
    private static double[] Emptied(VectorField field, double[] point, double[] peaks)
    {
        var values = field.Read(point);
        var gone = Enumerable.Range(0, values.Length).Where(i => Math.Abs(values[i]) < Gone * peaks[i]).ToList();
        while (gone.Count > 0)
        {
            var emptied = field.With(point, [.. values.Select((value, i) => gone.Contains(i) ? 0 : value)], 0);
            var velocity = field.Velocity(emptied);
            if (gone.RemoveAll(i => velocity[i] != 0) == 0)
                return emptied;
        }

        return point;
    }

    /// <summary>Long implicit steps also come to rest at a saddle and at the centre of a cycle, where the system itself never does.</summary>
    private static Rest.Reached? Judged(VectorField field, double[] point, System.Numerics.Complex[] modes, bool isStart)
    {
        // So many e-foldings of the slowest decay leave nothing of the start that a simulation could see.
        const double Forgetting = 12;
        var still = field.Stillness(point);
        var circles = modes.Any(mode => mode.Real >= -still && Math.Abs(mode.Imaginary) > still);
        if (!modes.All(mode => mode.Real <= still) || (circles && !isStart))
            return null;
        var decays = modes.Select(mode => -mode.Real).Where(rate => rate > still).ToList();
        return new(point, 0, IsIsolated: decays.Count == modes.Length) { Time = decays.Count == 0 ? 0 : Forgetting / decays.Min() };
    }
}
