namespace Epi.Model;

/// <summary>The most that the marks of a jump can do.</summary>
internal static class MarkEnds
{
    /// <summary>The point with all marks very low, and with all very high.</summary>
    /// <param name="model">The model.</param>
    /// <param name="regime">The regime.</param>
    /// <param name="point">A value for every variable.</param>
    /// <param name="tail">The chance of a mark beyond.</param>
    public static IEnumerable<double[]> Of(BoundModel model, int regime, double[] point, double tail = 1e-300)
    {
        var first = model.Symbols.Time + 1;
        double[] At(bool upper) =>
            [
                .. point[..first],
                .. model.Marks.Select(mark => mark.Quantile(regime, tail, upper)),
                .. point[(first + model.Marks.Length)..],
            ];
        return [At(upper: false), At(upper: true)];
    }
}
