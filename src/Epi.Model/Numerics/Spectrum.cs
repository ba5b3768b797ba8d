using MathNet.Numerics.LinearAlgebra;

namespace Epi.Model;

/// <summary>
/// Eigenvalues of real matrices. A matrix with an entry that is not finite gives NaN, where the library would not return.
/// </summary>
internal static class Spectrum
{
    public static IEnumerable<double> RealParts(Matrix<double> matrix) => Values(matrix).Select(value => value.Real);

    /// <summary>The largest real part.</summary>
    public static double Abscissa(Matrix<double> matrix) => RealParts(matrix).Max();

    /// <summary>The largest modulus.</summary>
    public static double Radius(Matrix<double> matrix) => Values(matrix).Max(value => value.Magnitude);

    /// <summary>Whether some mode grows, or circles without decaying.</summary>
    public static bool IsRestless(Matrix<double> matrix) =>
        1e-9 * matrix.InfinityNorm() is var small
        && Values(matrix).Any(value => value.Real > small || (value.Real > -small && Math.Abs(value.Imaginary) > small));

    private static System.Numerics.Complex[] Values(Matrix<double> matrix) =>
        !matrix.Enumerate().All(double.IsFinite) ? [double.NaN]
        : matrix.RowCount == 1 ? [matrix[0, 0]]
        : [.. matrix.Evd(Symmetricity.Asymmetric).EigenValues];
}
