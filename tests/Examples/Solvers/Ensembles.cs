using MathNet.Numerics.Statistics;

namespace Epi.Tests.Examples;

/// <summary>Tolerances of random quantities are five standard errors.</summary>
public class Ensembles
{
    [Fact]
    public void At_a_coarse_step_only_the_positive_scheme_keeps_the_region_and_the_exponent()
    {
        var (model, options) = (
            Epidemic.Example("sirs-nonlinear/extinction"),
            new SimulationOptions
            {
                Paths = 4000,
                Until = 1000,
                Dt = 0.1,
            }
        );
        var (positive, milstein, euler) = (
            model.Simulate(options),
            model.Simulate(options with { Scheme = Scheme.Milstein }),
            model.Simulate(options with { Scheme = Scheme.Euler })
        );
        Assert.Equal(-0.238851, positive.Exponent.Mean, 5 * positive.Exponent.StandardError);
        Assert.InRange(5 * positive.Exponent.StandardError, 0, 0.01);
        Assert.Equal(0, positive.LeftDomain);
        Assert.True(milstein.Exponent.Mean > -0.238851 + 0.02);
        Assert.InRange(euler.LeftDomain, 3000, 4000);
        Assert.True(euler.States["I"].Min.Min() < 0 && euler.Notes.Count > 0);
    }

    [Theory]
    [InlineData("dI/dt = -3*I|I(0) = 1|infected = I", 0.5, -3)]
    [InlineData("dS/dt = 1 - S*I - S|dE/dt = S*I - 3*E|dI/dt = E - 3*I|S(0) = 1|E(0) = 0|I(0) = 1e-9|infected = E, I", 0.01, -2)]
    [InlineData("dS/dt = 1 - f - S|dI/dt = f - 3*I|f = S*(1 - exp(-I))|S(0) = 1|I(0) = 1e-9|infected = I", 0.5, -2)]
    [InlineData("dS/dt = 1 - f - S|dI/dt = f - 3*I|f = S*(1 - 1/(1 + I))|S(0) = 1|I(0) = 1e-9|infected = I", 0.5, -2)]
    [InlineData("dS/dt = 1 - f - S|dI/dt = f - 3*I|f = S*ln(1 + I)|S(0) = 1|I(0) = 1e-9|infected = I", 0.5, -2)]
    public void The_logarithm_is_right_far_below_the_smallest_double(string text, double dt, double rate)
    {
        var path = Typed(text).Path(new() { Until = 5000, Dt = dt });
        Assert.Equal(rate, (path.LogInfected[^1] - path.LogInfected[0]) / 5000, 1e-4);
        Assert.Equal(0, path.States["I"][^1]);
    }

    [Fact]
    public void An_infection_comes_back_from_the_depths_to_its_true_size()
    {
        // ln I = 1000(cos(t/100) − 1) falls to −2000 and returns; the midpoint rule's errors cancel over a period.
        var path = Typed("dI/dt = -10*sin(t/100)*I|I(0) = 0.5|infected = I")
            .Path(
                new()
                {
                    Until = 200 * Math.PI,
                    Dt = Math.PI / 50,
                    Every = 10 * Math.PI,
                }
            );
        Assert.Equal(Math.Log(0.5) - 2000, path.LogInfected[10], 1e-3);
        Assert.Equal(0.5, path.States["I"][^1], 1e-6);
    }

    [Fact]
    public void A_burst_of_transmission_leaves_the_population_alone_while_infection_is_rare()
    {
        var path = Typed("dS/dt = -b*S*I|dI/dt = b*S*I - I|b = 30*(t > 1000)*(t < 1020)|S(0) = 1|I(0) = 1|infected = I")
            .Path(new() { Until = 1100, Dt = 0.1 });
        Assert.Equal((1, 600 - 1100), (path.States["S"][^1], Math.Round(path.LogInfected[^1], 6)));
    }

    [Fact]
    public void A_step_that_outgrows_the_rescaling_still_loses_nobody()
    {
        var path = Typed("dS/dt = I - b*S*I|dI/dt = b*S*I - I|b = 3*(t > 600)|S(0) = 0.5|I(0) = 0.5|infected = I")
            .Path(new() { Until = 2000, Dt = 200 });
        Assert.All(path.States["S"].Zip(path.States["I"], (s, i) => s + i), total => Assert.Equal(1, total, 1e-12));
    }

    [Fact]
    public void Switches_outputs_and_the_end_are_hit_exactly()
    {
        var model = Typed("dX/dt = a|a = [0, 1]|X(0) = 0|generator = [[-1, 1], [2, -2]]|regime(0) = 2");
        var path = model.Path(
            new()
            {
                Until = 20.05,
                Dt = 0.37,
                Every = 3,
            }
        );
        Assert.Equal([0, 3, 6, 9, 12, 15, 18, 20.05], path.Times);
        Assert.Equal((0, 1), path.Switches[0]);
        foreach (var (k, time) in path.Times.Index())
        {
            var stays = path
                .Switches.Zip(path.Switches.Skip(1).Append((Time: 99.0, Regime: 0)))
                .Where(stay => stay.First.Time <= time)
                .ToList();
            Assert.Equal(
                stays.Sum(stay => stay.First.Regime * (Math.Min(time, stay.Second.Time) - stay.First.Time)),
                path.States["X"][k],
                1e-12
            );
            Assert.Equal(stays[^1].First.Regime, path.Regimes[k]);
        }

        // E X(t) = t/3 + (2/9)(1 − e⁻³ᵗ), even in a single step.
        var x = model
            .Simulate(
                new()
                {
                    Paths = 100_000,
                    Until = 2,
                    Dt = 5,
                }
            )
            .States["X"];
        Assert.Equal(2.0 / 3 + 2.0 / 9 * (1 - Math.Exp(-6)), x.Mean[^1], 5 * x.StandardDeviation[^1] / Math.Sqrt(100_000));
    }

    [Theory]
    [InlineData("dX = u dJ|J = poisson(3)|u = uniform(1, 3)|X(0) = 0", 1, 6, 13)]
    [InlineData("dX = u dJ|J = compensated_poisson(3)|u = exponential(2)|X(0) = 0|environment = X", 1, 0, 1.5)]
    [InlineData("dX = u dJ|J = poisson(2)|u = normal(1, 2)|X(0) = 0|environment = X", 1, 2, 10)]
    [InlineData("dX = 0.2*X dJ|J = compensated_poisson(2)|X(0) = 1", 1, 1, 0.0832870677)]
    [InlineData("dX = -X dt + dB|X(0) = 1|environment = X", 0.02, 0.3678794412, 0.4323323584)]
    [InlineData("dX = 0.8*sqrt(X) dB|X(0) = 0.3", 0.002, 0.3, 0.192)]
    [InlineData("dX = sqrt(X*(1 - X)) dB|X(0) = 0.3", 0.002, 0.3, 0.1327453174)]
    public void Jumps_and_diffusions_have_their_known_mean_and_variance(string text, double dt, double mean, double variance)
    {
        const int Paths = 40_000;
        var paths = new Simulator(Typed(text).Dynamics, Scheme.Positive, dt).Measure(new([0, 1], Paths, 1), path => path);
        var final = paths.ConvertAll(path => path.States[0][1]);
        Assert.Equal(mean, final.Mean(), 5 * Math.Sqrt(variance / Paths));
        Assert.Equal(variance, final.Variance(), 5 * final.Select(x => (x - mean) * (x - mean)).StandardDeviation() / Math.Sqrt(Paths));
        Assert.DoesNotContain(paths, path => path.LeftRegion);
    }

    [Theory]
    [InlineData("dI = (0.5*I*(100 - I) - 20*I) dt + 0.2*I*(100 - I) dB|I(0) = 90")]
    [InlineData("dI = (30*I - 0.5*I^2) dt + (20*I - 0.2*I^2) dB|I(0) = 100|infected = I")]
    public void A_reduced_model_keeps_the_compartment_that_it_leaves_out(string text)
    {
        var run = Typed(text)
            .Simulate(
                new()
                {
                    Until = 2,
                    Dt = 0.1,
                    Every = 0.1,
                }
            );
        Assert.Equal(0, run.LeftDomain);
        Assert.InRange(run.States["I"].Max.Max(), 0, 100 * (1 + 1e-13));
        Assert.True(
            Typed(text)
                .Simulate(
                    new()
                    {
                        Until = 2,
                        Dt = 0.1,
                        Scheme = Scheme.Euler,
                    }
                )
                .LeftDomain > 0
        );
    }

    [Fact]
    public void A_closed_population_keeps_its_size_over_a_million_steps()
    {
        var path = Example("seirs-switching").Path(new() { Until = 10_000, Dt = 0.01 });
        Assert.All(Enumerable.Range(0, path.Times.Count), k => Assert.Equal(1, path.States.Values.Sum(values => values[k]), 1e-12));
    }

    [Theory]
    [InlineData("sirs-nonlinear", "I")]
    [InlineData("sis-ou", "x")]
    [InlineData("sir-jumps", "I")]
    public void Summaries_are_those_of_the_paths(string name, string state)
    {
        var (model, options) = (
            Example(name),
            new SimulationOptions
            {
                Paths = 777,
                Until = 60,
                Every = 0.5,
            }
        );
        var (summary, paths) = (model.Simulate(options).States[state], new Run(model, options).Paths(0, 777, default));
        Assert.InRange(summary.QuantileError, 0, 0.01);
        foreach (var k in new[] { 0, 1, 60, 120 })
        {
            var sample = paths.ConvertAll(path => path.States[state][k]);
            Assert.Equal(sample.Mean(), summary.Mean[k], 1e-13 * Math.Abs(sample.Mean()));
            Assert.Equal(sample.StandardDeviation(), summary.StandardDeviation[k], 1e-12);
            Assert.Equal((sample.Min(), sample.Max()), (summary.Min[k], summary.Max[k]));
            foreach (var (level, values) in new[] { (0.05, summary.Q05), (0.5, summary.Median), (0.95, summary.Q95) })
                Assert.Equal(
                    sample.QuantileCustom(level, QuantileDefinition.R7),
                    values[k],
                    summary.QuantileError * Math.Abs(values[k]) + 1e-9
                );
        }
    }

    [Fact]
    public void The_time_mean_is_over_the_second_half() =>
        Assert.Equal(
            (Math.Exp(-1.5) - Math.Exp(-3)) / 1.5,
            Typed("dX/dt = -X|X(0) = 1")
                .Simulate(
                    new()
                    {
                        Until = 3,
                        Dt = 0.001,
                        Every = 2,
                        Paths = 1,
                    }
                )
                .States["X"]
                .TimeMean.Mean,
            1e-7
        );

    [Fact]
    public void A_path_that_fails_is_reported_and_ends_the_summaries()
    {
        // X moves only in regime 2, which about 63% of the paths reach; there it falls to 0, and its root then fails.
        var run = Typed("dX/dt = -a|dY/dt = sqrt(X)|a = [0, 1000]|generator = [[-1, 1], [1e-9, -1e-9]]|X(0) = 1|Y(0) = 0")
            .Simulate(new() { Until = 1, Dt = 0.01 });
        Assert.Equal(632, run.Failed, 5 * Math.Sqrt(1000 * 0.632 * 0.368));
        Assert.Equal(1, run.Survivors["Y"].Mean[^1], 1e-3);
        var all = run.States["Y"];
        Assert.Equal((0, double.NaN, double.NaN, double.NaN), (all.Mean[0], all.Mean[^1], all.Median[^1], all.TimeMean.Mean));
        Assert.Null(run.Exponent);
        Assert.Equal(5, run.Failures.Count);
        Assert.All(run.Failures, failure =>
            Assert.True(failure is { State: "Y", LastFinite.Regime: 1 } && failure.Time - failure.LastFinite.Time <= 0.0100001)
        );
    }

    [Fact]
    public void Allocation_does_not_grow_with_steps_and_hardly_with_paths()
    {
        var simulator = new Simulator(Example("sir-jumps").Dynamics, Scheme.Positive, 0.01);
        long Bytes(int paths, double until)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            simulator.Summarise(new([0, until], paths, 1) { Threads = 1 });
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        var small = Math.Min(Bytes(64, 1), Bytes(64, 1));
        Assert.InRange(Bytes(64, 100) - small, -100_000, 100_000);
        Assert.InRange(Bytes(64_000, 1) - small, -100_000, 500_000);
    }

    [Fact]
    public void Progress_rises_to_one_and_a_run_can_be_cancelled()
    {
        var (model, seen) = (Example("sirs-nonlinear"), new List<double>());
        model.Simulate(new() { Paths = 200, Threads = 1 }, new Told(seen.Add));
        Assert.True(seen.Count > 20 && seen.SequenceEqual(seen.Order()) && seen[^1] == 1);
        using var source = new CancellationTokenSource();
        Assert.ThrowsAny<OperationCanceledException>(() =>
            model.Simulate(new() { Paths = 100_000 }, new Told(_ => source.Cancel()), source.Token)
        );
    }

    private sealed class Told(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}
