using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;

namespace Epi.Tests.Properties;

/// <summary>Thresholds of generated models against linear algebra on their lists of moves, and against simulation.</summary>
public class GeneralModels
{
    [Fact]
    public void The_exponent_and_R0_are_those_of_the_moves() => Search.ForAll(150, Outlines.Of(Chance.None), outline =>
        {
            var found = FirstRoute(new(outline));
            Assert.NotEqual(ThresholdMethod.MonteCarlo, found.Method);
            Assert.InRange(found.Error, 0, 1e-6);

            // The reference multiplies the exponentials of 200 midpoint slices, and extrapolates from half as many.
            var slack = IsPeriodic(outline) ? 1e-6 : 1e-12;
            Assert.Equal(Exponent(outline, 1), found.Exponent, found.Error + slack);
            Assert.Equal(1, found.R0 / R0(outline), 100 * slack + 1e-7);
            Assert.Equal(found.Exponent > 0 ? Verdict.Persistent : Verdict.Extinct, found.Verdict);
            Assert.Equal(outline.Route == Route.Vector && !outline.HasInfectedBirths, found.Note.Contains("square"));
        });

    [Fact]
    public void R0_less_1_has_the_sign_of_the_exponent_without_noise() => Search.ForAll(150, Outlines.Of(Chance.None), outline =>
        {
            var found = FirstRoute(new(outline) { IsFactored = true });
            Assert.Equal(Math.Sign(found.Exponent), Math.Sign(found.R0 - 1));
        });

    [Theory]
    [InlineData(Chance.None)]
    [InlineData(Chance.Switching)]
    [InlineData(Chance.WhiteNoise)]
    public void The_exponent_agrees_with_the_full_simulation(Chance chance) => Search.ForAll(20, Outlines.Of(chance), outline =>
        {
            var found = Epidemic.Parse(outline.ToString()).Threshold(Search.Options with { Precision = 1e-2 });
            Assert.True(found.CheckedBy is { Error: < 0.1 }, found.Note);
            Assert.Equal(found.Exponent, found.CheckedBy.Exponent, found.Error + found.CheckedBy.Error);
            Assert.True(found.Verdict != Verdict.Undecided || Math.Abs(found.Exponent) <= found.Error, found.Note);
        });

    internal static Threshold FirstRoute(Spelt spelt) =>
        Thresholds.Of(new InvasionAnalysis(Dynamics.Of(Epidemic.Parse(spelt.Text).Bound)), isChecked: false, Search.Options, default);

    private static bool IsPeriodic(Outline outline) => outline.Timing is Timing.Seasonal or Timing.SchoolTerms;

    private static double R0(Outline outline)
    {
        var (births, losses) = outline.Linearised(1);
        var mean = Radius(births * losses.Inverse());
        return IsPeriodic(outline) ? Brent.FindRoot(r => Exponent(outline, r), mean / 3, mean * 3, 1e-10) : mean;
    }

    /// <summary>The exponent of F/r − V.</summary>
    private static double Exponent(Outline outline, double r)
    {
        var (idle, losses) = outline.Linearised(0);
        var perFactor = outline.Linearised(1).F - idle;
        Matrix<double> At(double factor) => (idle + perFactor * factor) / r - losses;
        if (!IsPeriodic(outline))
            return Math.Log(Radius(Exp(At(1))));
        var period = outline.Parameters.Single(parameter => parameter.Name == "T").Value;
        double Sliced(int slices)
        {
            var factors = Enumerable
                .Range(0, slices)
                .Select(k => (k + 0.5) / slices)
                .Select(phase =>
                    outline.Timing == Timing.Seasonal ? 1 + 0.8 * Math.Cos(Math.Tau * phase)
                    : phase < 0.5 ? 1.5
                    : 0.5
                );
            return Math.Log(Radius(factors.Select(factor => Exp(At(factor) * (period / slices))).Aggregate((early, late) => late * early)))
                / period;
        }

        return outline.Timing == Timing.SchoolTerms ? Sliced(2) : (4 * Sliced(200) - Sliced(100)) / 3;
    }

    /// <summary>The matrix has no negative entry, so squaring it finds its largest eigenvalue with no solver.</summary>
    private static double Radius(Matrix<double> matrix)
    {
        var (log, weight) = (0.0, 1.0);
        for (var squaring = 0; squaring < 60; squaring++, weight /= 2)
        {
            var size = matrix.InfinityNorm();
            log += weight * Math.Log(size);
            matrix = matrix / size * (matrix / size);
        }

        return Math.Exp(log);
    }

    private static Matrix<double> Exp(Matrix<double> matrix)
    {
        var halvings = Math.Max(0, Math.ILogB(matrix.InfinityNorm()) + 3);
        var term = Matrix<double>.Build.DenseIdentity(matrix.RowCount);
        var sum = term;
        for (var k = 1; k <= 12; k++)
            sum += term = term * matrix * (Math.ScaleB(1, -halvings) / k);
        return sum.Power(1 << halvings);
    }
}
