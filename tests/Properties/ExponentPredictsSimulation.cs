using FsCheck.Fluent;

namespace Epi.Tests.Properties;

/// <summary>The central property. Theory and the solvers share only the model, so their agreement is evidence for both.</summary>
public abstract class ExponentPredictsSimulation
{
    public static TheoryData<Contact> Incidences => [.. Enum.GetValues<Contact>()];

    /// <summary>
    /// Half of the cases are drawn from each side of 0. One that lies within its run's resolution of 0 has its size checked, but
    /// not its sign.
    /// </summary>
    protected static void Check(Family family, Contact contact, int count)
    {
        foreach (var side in new[] { -1, 1 })
        {
            var (cases, resolved) = (0, 0);
            Search.ForAll(
                count,
                Cases
                    .Of(family)
                    .Select(found => found with { Contact = contact, StartsAtTop = false })
                    .Such(found => side * Theorems.Exponent(found.Model).Value > 0),
                found =>
                {
                    var (exponent, experiment) = (Theorems.Exponent(found.Model).Value, Search.Experiment(found.Model));
                    var measured = side > 0 ? TinyOutbreak(experiment) : Slope(found with { Infected = 1e-90 });

                    // The interval is four standard errors; a search makes thousands of comparisons, so five are allowed.
                    var resolution = 1.25 * (measured.High - measured.Estimate);
                    Assert.True(Math.Abs(measured.Estimate - exponent) <= resolution, $"the exponent is {exponent}, but {measured.Text}");
                    cases++;
                    if (Math.Abs(exponent) < 2 * resolution)
                        return;
                    resolved++;
                    Assert.Equal(side, Math.Sign(measured.Estimate));
                    if (side > 0)
                        Assert.True(
                            experiment.LongRun() is var run && run.Fate != Fate.DiesOut && run.Persists().Low > 0,
                            experiment.LongRun().Persists().Text
                        );
                }
            );
            Assert.True(2 * resolved >= cases, $"only {resolved} of {cases} cases on side {side} were resolved");
        }
    }

    /// <summary>The growth rate of an outbreak that is held infinitely small, in the model's own equations.</summary>
    private static Evidence TinyOutbreak(Experiment experiment)
    {
        var analysis = new InvasionAnalysis(Dynamics.Of(experiment.Model));
        var half = Math.Min(Numbers.RoundDown(5 * experiment.SettlingTime), experiment.TimeOf(experiment.Budget / 2));
        var trial = new Trial(2 * half, 1)
        {
            Start = [.. analysis.Account.HealthyStart().Select((value, state) => analysis.Carriers.Contains(state) ? 1e-50 : value)],
            TinyOutbreak = true,
            Stream = 8,
        };
        return experiment.Rate("the growth rate of a tiny outbreak", Moments.Of(experiment.Run(trial, path => path.Slope)), trial);
    }

    /// <summary>The slope of ln I in the model as it is, with nothing held small.</summary>
    private static Evidence Slope(Case found)
    {
        var experiment = Search.Experiment(found.Model);
        var trial = new Trial(Math.Min(4 * experiment.SettlingTime, experiment.TimeOf(experiment.Budget)), 1);
        return experiment.Rate("the slope of ln I", Moments.Of(experiment.Run(trial, path => path.Slope)), trial);
    }

    public class Siqs : ExponentPredictsSimulation
    {
        [Theory]
        [MemberData(nameof(Incidences))]
        public void In_sign_and_size(Contact contact) => Check(Family.Siqs, contact, 15);
    }

    public class NonlinearSirs : ExponentPredictsSimulation
    {
        [Theory]
        [MemberData(nameof(Incidences))]
        public void In_sign_and_size(Contact contact) => Check(Family.Nonlinear, contact, 15);
    }

    public class FixedIncidence : ExponentPredictsSimulation
    {
        [Theory]
        [InlineData(Family.Hybrid)]
        [InlineData(Family.SiqrReduced)]
        [InlineData(Family.SiqrFull)]
        public void In_sign_and_size(Family family) => Check(family, Contact.Bilinear, 40);
    }
}
