using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>Turns theory's analysis into a verdict. It simulates where theory asks for that, and to check the result.</summary>
internal static class Thresholds
{
    /// <summary>The steps of a path in the run that looks for a population that chance takes.</summary>
    private const double CourseBudget = 2e5;

    public static Threshold Of(BoundModel model, AnalysisOptions options, CancellationToken cancellation) =>
        Of(new InvasionAnalysis(Dynamics.Of(model).Checked()), isChecked: true, options, cancellation);

    /// <param name="analysis">The model.</param>
    /// <param name="isChecked">Whether to simulate the full model too. Sweeps and searches do so for some of their points.</param>
    /// <param name="options">How to simulate.</param>
    /// <param name="cancellation">Stops the runs.</param>
    public static Threshold Of(InvasionAnalysis analysis, bool isChecked, AnalysisOptions options, CancellationToken cancellation)
    {
        var exponent = ExponentOf(analysis, options, cancellation);
        if (exponent is not Exponent.Known known)
            return new(
                analysis,
                new(double.NaN, double.NaN, ThresholdMethod.ClosedForm),
                Ground.NoExponent,
                ((Exponent.Undefined)exponent).Reason
            );
        var check = isChecked ? new SecondRoute(analysis, analysis.Process!, options, cancellation).Check(known) : null;
        var heavy = analysis.Exponent is Exponent.Simulated run
            ? run.Linearised.Select(linear => Infection.HeavyTailedDriver(linear, 2)).FirstOrDefault(name => name is not null)
            : null;
        var ground =
            check is { Agrees: false } ? Ground.Contested
            : known.Sign == 0 ? Ground.Zero
            : heavy is not null ? Ground.HeavyTail
            : known.Sign < 0 ? Ground.Negative
            : CourseOf(analysis, isChecked, options, cancellation);
        return new(analysis, known, ground, heavy) { CheckedBy = check, IsChecked = isChecked };
    }

    /// <summary>The exponent alone: known, or undefined.</summary>
    public static Exponent ExponentOf(InvasionAnalysis analysis, AnalysisOptions options, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        return analysis.Exponent is Exponent.Simulated simulated
            ? MonteCarloExponent.Of(simulated, options, cancellation)
            : analysis.Exponent;
    }

    private static Ground CourseOf(InvasionAnalysis analysis, bool maySimulate, AnalysisOptions options, CancellationToken cancellation)
    {
        var course = Endurance.Of(analysis, analysis.Process!);
        if (course is Course.Lasts or Course.BurnsOut)
            return course == Course.Lasts ? Ground.Lasts : Ground.BurnsOut;
        if (course == Course.Likely && !maySimulate)
            return Ground.Lasts;
        var run = new Experiment(analysis.Full.Model, options, cancellation) { Budget = CourseBudget }.LongRun();
        return run.Fate == Fate.Persists || (course == Course.Likely && run.Fate == Fate.Unclear && !run.HasFallen)
            ? Ground.Lasts
            : Ground.MayBurnOut;
    }
}
