using Epi.Model;
using MathNet.Numerics.Statistics;

namespace Epi.Inference;

/// <summary>The data that a model observes.</summary>
/// <param name="Source">What messages call the table.</param>
/// <param name="Rows">The number of each row in it.</param>
/// <param name="Times">The time of each row.</param>
/// <param name="Values">By observation and then by row; NaN where a value is missing.</param>
internal sealed record DataRows(string Source, int[] Rows, double[] Times, double[][] Values)
{
    /// <summary>The usual time from one row to the next.</summary>
    public double Spacing() => Times.Length == 1 ? Times[0] : Times.Zip(Times.Skip(1), (early, late) => late - early).Median();

    /// <exception cref="EpiException">A time is out of order or before the start, or a value is none that its law can give.</exception>
    public DataRows Checked(IReadOnlyList<Observation> observations)
    {
        EpiException Error(int row, string message, string? suggestion = null) =>
            new(Codes.Table, $"{Source}, row {Rows[row]}: {message}", suggestion);
        for (var row = 0; row < Times.Length; row++)
        {
            if (!(Times[row] >= 0 && double.IsFinite(Times[row])))
                throw Error(
                    row,
                    $"its time is {Numbers.Short(Times[row])}, but the model starts at t = 0",
                    "leave the row out, or move the origin"
                );
            if (row > 0 && Times[row] <= Times[row - 1])
                throw Error(
                    row,
                    $"its time is {(Times[row] == Times[row - 1] ? "the same as" : "before")} that of row {Rows[row - 1]}",
                    "the times must increase"
                );
            foreach (var (observation, column) in observations.Zip(Values))
            {
                if (Fault(observation, column[row]) is { } fault)
                    throw Error(
                        row,
                        $"{observation.Column} is {Numbers.Exact(column[row])}, which is {fault}",
                        $"{observation.Law} cannot give that; a missing value is NA"
                    );
            }
        }

        if (Array.TrueForAll(Values, column => Array.TrueForAll(column, double.IsNaN)))
            throw new EpiException(Codes.Table, $"{Source}: every observed value is missing");
        return Times[^1] > 0 ? this : throw Error(0, "the only time is 0, at which the model starts");
    }

    /// <summary>With further rows at the usual spacing, and without values, that cover so much more time.</summary>
    public DataRows Extended(double forecast)
    {
        const double Rounding = 1e-9;
        var spacing = Spacing();
        var count = Math.Ceiling(forecast / spacing - Rounding);
        Limits.Require(Times.Length + count, 2 * Limits.TableRows, "rows of data and forecast");
        var more = Enumerable.Range(1, (int)Math.Max(0, count)).ToList();
        return new(
            Source,
            [.. Rows, .. more.Select(_ => 0)],
            [.. Times, .. more.Select(k => Numbers.Round(Times[^1] + k * spacing, 15))],
            Array.ConvertAll(Values, double[] (column) => [.. column, .. more.Select(_ => double.NaN)])
        );
    }

    private static string? Fault(Observation observation, double value) =>
        double.IsNaN(value) ? null
        : double.IsInfinity(value) ? "not finite"
        : observation.IsCount && value < 0 ? "negative"
        : observation.IsCount && !double.IsInteger(value) ? "not a whole number"
        : observation.Kind == ObservationLaw.Lognormal && value <= 0 ? "not positive"
        : null;
}
