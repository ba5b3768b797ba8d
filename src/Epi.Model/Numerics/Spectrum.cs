using System.Numerics;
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

    /// <summary>
    /// All of them, group by group of the rows that reach one another. A chain of stages with equal rates has a repeated
    /// eigenvalue, of which the library would lose most digits, and on a matrix of zeros it throws.
    /// </summary>
    public static Complex[] Values(Matrix<double> matrix) =>
        !matrix.Enumerate().All(double.IsFinite) ? [double.NaN]
        : matrix.RowCount == 1 ? [matrix[0, 0]]
        : [.. Graph.Components(matrix.RowCount, (i, j) => matrix[i, j] != 0).SelectMany(group => OfIrreducible(matrix, group))];

    private static Complex[] OfIrreducible(Matrix<double> matrix, int[] group)
    {
        if (group is [var only])
            return [matrix[only, only]];
        var block = Balanced(Matrix<double>.Build.Dense(group.Length, group.Length, (i, j) => matrix[group[i], group[j]]));

        // The library's tests of smallness are absolute in places, so it is given entries of about 1.
        var size = block.InfinityNorm();
        return [.. (block / size).Evd(Symmetricity.Asymmetric).EigenValues.Select(value => value * size)];
    }

    /// <summary>A similar matrix whose rows and columns are of like size, as they are not where states have different units.</summary>
    private static Matrix<double> Balanced(Matrix<double> matrix)
    {
        const int MostSweeps = 20;
        var isBalanced = false;
        for (var sweep = 0; sweep < MostSweeps && !isBalanced; sweep++)
        {
            isBalanced = true;
            for (var i = 0; i < matrix.RowCount; i++)
            {
                var others = Enumerable.Range(0, matrix.RowCount).Where(j => j != i).ToList();
                var row = others.Sum(j => Math.Abs(matrix[i, j]));
                var column = others.Sum(j => Math.Abs(matrix[j, i]));

                // Powers of two change no digit.
                var shift = (Math.ILogB(row) - Math.ILogB(column)) / 2;
                isBalanced &= shift == 0;
                foreach (var j in others)
                {
                    matrix[i, j] = Math.ScaleB(matrix[i, j], -shift);
                    matrix[j, i] = Math.ScaleB(matrix[j, i], shift);
                }
            }
        }

        return matrix;
    }
}
