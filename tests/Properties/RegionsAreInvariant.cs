using FsCheck.Fluent;

namespace Epi.Tests.Properties;

/// <summary>
/// The positive scheme keeps each region at any step size. Every case starts on the region's boundary, with a compartment at 0.
/// </summary>
public class RegionsAreInvariant
{
    private static readonly double[] Steps = [0.01, 0.3, 5, 200];

    [Fact]
    public void Gamma() => Check(Family.Siqs, model => new SiqsTheory((SwitchingSiqs)model).Region.Value);

    [Fact]
    public void Lambda() => Check(Family.Nonlinear, model => new NonlinearSirsTheory((NonlinearSirs)model).Region.Value);

    [Fact]
    public void Delta() => Check(Family.Hybrid, _ => HybridSirsTheory.Region);

    [Fact]
    public void S2() => Check(Family.SiqrReduced, model => new SiqrTheory((IgbmSiqr)model).Region.Value);

    [Fact]
    public void One_step_keeps_every_state_non_negative_whatever_the_noise() =>
        Search.ForAll(300, Arb.Zip(Cases.Any.Such(), Gen.Zip(Cases.Between(1e-4, 1e3), Gen.Choose(-40, 40)).ToArbitrary()), input =>
        {
            var (model, (dt, sigmas)) = (input.Item1.Model.ToModel(), input.Item2);
            var next = Solver.Step(model, Solver.Start(model), dt, [sigmas * Math.Sqrt(dt)]);
            Assert.All(next.Values, value => Assert.InRange(value, 0, double.MaxValue));
        });

    private static void Check(Family family, Func<ModelFamily, Region> regionOf) => Search.ForAll(25, Cases.Of(family).Such(), found =>
        {
            var (epidemic, region) = (Epidemic.From(found.Model), regionOf(found.Model));
            foreach (var dt in Steps)
            {
                var paths = new Simulator(epidemic.Dynamics, Scheme.Positive, dt).Measure(
                    new(RunPlan.Grid(100 * dt, dt), 8, Search.Options.Seed),
                    path => path
                );
                Assert.All(paths, path => Assert.True(path.IsFinite && !path.LeftRegion, $"dt = {dt}"));
                foreach (
                    var state in paths.SelectMany(path => Enumerable.Range(0, 101).Select(k => path.States.Select(values => values[k])))
                )
                    Assert.InRange(
                        epidemic.Bound.Evaluate(region.Total, 0, epidemic.Bound.Point(state)),
                        region.Lower * (1 - 1e-12),
                        region.Upper * (1 + 1e-12)
                    );
            }
        });
}
