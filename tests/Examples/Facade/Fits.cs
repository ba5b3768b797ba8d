using Epi.Inference;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Epi.Tests.Examples;

/// <summary>Likelihoods, maxima and posteriors against closed forms.</summary>
public class Fits
{
    private const string Level = "dX/dt = 0|X(0) = 1|m = 2|";

    private const string Deaths =
        "I -> : g*I|I(0) = 30|g = 1|infected = I|run scheme = exact|observe y ~ binomial(I, 0.5)|estimate g ~ uniform(0.05, 2)";

    /// <summary>The fall of a profile at the ends of a 95% interval.</summary>
    private const double Fall = 1.920729;

    private static readonly double[] Counts = [3, 5, 0, 4, 6, 2];

    private static readonly FitOptions Short = new()
    {
        Threads = 1,
        Chains = 2,
        Draws = 2000,
    };

    public static TheoryData<string, double, double> Laws =>
        new()
        {
            { "poisson(2.5)", 4, Poisson.PMFLn(2.5, 4) },
            { "poisson(0)", 0, 0 },
            { "poisson(1e6)", 1_001_000, Poisson.PMFLn(1e6, 1_001_000) },
            { "negbin(7, 0.3)", 20, NegativeBinomial.PMFLn(0.3, 0.3 / 7.3, 20) },
            { "negbin(7, 1e12)", 5, Poisson.PMFLn(7, 5) },
            { "negbin(0, 2)", 0, 0 },
            { "binomial(12, 0.3)", 5, Binomial.PMFLn(0.3, 12, 5) },
            { "binomial(100000, 0.3)", 30_100, Binomial.PMFLn(0.3, 100_000, 30_100) },
            { "binomial(12, 1)", 12, 0 },
            { "binomial(4, 0.3)", 5, double.NegativeInfinity },
            { "normal(-1, 0.4)", -0.3, Normal.PDFLn(-1, 0.4, -0.3) },
            { "lognormal(0.5, 2)", 30, LogNormal.PDFLn(0.5, 2, 30) },
        };

    [Theory]
    [MemberData(nameof(Laws))]
    public void Each_law_has_its_density(string law, double value, double expected)
    {
        var found = Typed($"{Level}observe y ~ {law}").Likelihood(Data(value));
        Assert.Equal(expected, found.LogLikelihood, 1e-7);
        Assert.Equal(1, found.Particles);
    }

    [Fact]
    public void Incidence_counts_from_the_start_and_a_missing_value_ends_its_interval() =>
        Assert.Equal(
            Poisson.PMFLn(4, 3) + Poisson.PMFLn(25 - 9, 15),
            Typed("dC/dt = 2*t|C(0) = 100|observe y ~ poisson(change(C))")
                .Likelihood(Observations.At([2, 3, 5]).With("Y", [3, double.NaN, 15]))
                .LogLikelihood,
            1e-4
        );

    [Fact]
    public void A_row_that_no_particle_can_give_is_named()
    {
        var found = Typed(Deaths).Likelihood(Data(5, 31), new() { Particles = 1000 });
        Assert.Equal(2, found.FailedRow);
        Assert.Contains("y is 31, which no particle can give", found.Notes[0]);
        Assert.Equal(
            Codes.NoFit,
            Assert
                .Throws<EpiException>(() => Typed(Level + "observe y ~ binomial(3, m/4)|estimate m ~ uniform(0, 4)").FitMaximum(Data(5)))
                .Diagnostics[0]
                .Code
        );
    }

    [Fact]
    public void The_maximum_of_a_mean_and_a_spread_has_its_profile_intervals()
    {
        var fit = Typed(Level + "s = 1|observe y ~ normal(m, s)|estimate m ~ normal(0, 10)|estimate s ~ exponential(1)")
            .FitMaximum(Data(Counts));
        var mean = Counts.Average();
        var spread = Math.Sqrt(Counts.Average(count => Math.Pow(count - mean, 2)));
        var reach = spread * Math.Sqrt(Math.Exp(2 * Fall / Counts.Length) - 1);
        Assert.Equal(
            [mean, spread, mean - reach, mean + reach],
            [fit.Best["m"], fit.Best["s"], fit.Intervals["m"].Low, fit.Intervals["m"].High],
            (x, y) => Math.Abs(x - y) < 2e-3
        );
        Assert.Empty(fit.Notes);
    }

    [Fact]
    public void A_bound_a_ridge_and_a_misfit_are_reported()
    {
        var bounded = Typed(Level + "observe y ~ poisson(m)|estimate m ~ uniform(1, 3)").FitMaximum(Data(Counts));
        Assert.Equal((3, true), (bounded.Best["m"], bounded.Intervals["m"].IsOnBound));
        var ridge = Typed(Level + "k = 1|observe y ~ poisson(k*m)|estimate m ~ uniform(0.1, 10)|estimate k ~ uniform(0.5, 2)")
            .FitMaximum(Data(Counts));
        Assert.Equal(Counts.Average(), ridge.Best["k"] * ridge.Best["m"], 1e-3);
        Assert.All(ridge.Intervals.Values, interval => Assert.False(interval.IsIdentified));
        var narrow = Typed(Level + "observe y ~ normal(m, 0.1)|estimate m ~ uniform(0, 9)").FitMaximum(Data(Counts));
        Assert.Contains("6 of 6 values of y lie outside", Assert.Single(narrow.Notes));
    }

    [Theory]
    [InlineData("estimate m ~ uniform(0.1, 1)|estimate k ~ uniform(0.1, 1)", "3.2 + m - k")]
    [InlineData("estimate m ~ normal(1, 0.01)", "m")]
    [InlineData("estimate m ~ uniform(-4, 4)", "m^2")]
    public void The_best_values_have_the_highest_likelihood(string unknowns, string mean)
    {
        var model = Typed($"{Level}k = 0.5|observe y ~ poisson({mean})|{unknowns}");
        var best = model.FitMaximum(Data(Counts)).Best.Aggregate(model, (changed, each) => changed.With(each.Key, each.Value));
        Assert.Equal(Counts.Sum(count => Poisson.PMFLn(Counts.Average(), (int)count)), best.Likelihood(Data(Counts)).LogLikelihood, 1e-4);
    }

    [Fact]
    public void A_search_leaves_the_plateau_on_which_a_change_has_no_effect()
    {
        var model = Typed(
            Level
                + "k = 1|when = 19|observe y ~ normal(m*(1 + (k - 1)*(1 + tanh(t - when))/2), 0.1)|estimate m ~ uniform(0, 9)|estimate k ~ uniform(0, 1)|estimate when ~ uniform(0, 300)"
        );
        var data = Data([.. Enumerable.Range(1, 12).Select(time => 5 * (1 - 0.6 * (1 + Math.Tanh(time - 6.5)) / 2))]);
        Assert.All([1UL, 2UL, 3UL], seed =>
            Assert.Equal(6.5, model.With("when", 250).FitMaximum(data, Short with { Seed = seed }).Best["when"], 1e-3)
        );
    }

    [Fact]
    public void Two_peaks_are_both_in_the_interval_and_keep_the_chains_apart()
    {
        var model = Typed(Level + "observe y ~ normal(m^2, 0.01)|estimate m ~ uniform(-4, 4)");
        var fit = model.FitMaximum(Data(4));
        Assert.Equal(-Math.Sqrt(4.0196), fit.Intervals["m"].Low, 1e-3);
        Assert.Equal(Math.Sqrt(4.0196), fit.Intervals["m"].High, 1e-3);
        Assert.Contains(fit.Notes, note => note.Contains("beyond a dip"));
        Assert.False(model.Fit(Data(4), Short with { Draws = 200 }).HasConverged);
    }

    [Fact]
    public void A_step_that_moves_the_peak_is_reported()
    {
        // Euler's steps of 1 and of 1/2 give a mean of 1 + r and of (1 + r/2)² at t = 1.
        var model = Typed("dX = r*X dt + 0.01 dW|environment = X|X(0) = 1|r = 1|observe y ~ normal(X, 0.1)|estimate r ~ uniform(0, 2)");
        var coarse = Short with { Scheme = Scheme.Euler, Dt = 1, Draws = 50 };
        Assert.Contains(model.Fit(Data(1.35), coarse).Notes, note => note.StartsWith("Halving the step", StringComparison.Ordinal));
        Assert.Contains(model.Likelihood(Data(2), coarse).Notes, note => note.StartsWith("Halving the step", StringComparison.Ordinal));
    }

    [Fact]
    public void A_start_that_leaves_another_negative_is_impossible_even_if_it_rounds_to_0()
    {
        var model = Typed(
            "S -> I : 2*S*I/5|I -> S : I|S(0) = 5 - I(0)|I(0) = 2|infected = I|run scheme = exact|observe y ~ poisson(I)|estimate I(0) ~ uniform(1, 9)"
        );
        var posterior = model.Fit(Data(5), Short with { Draws = 200 });
        Assert.InRange(posterior.Parameters["I(0)"].Draws.SelectMany(chain => chain).Max(), 4.5, 5);
        Assert.Equal(1, posterior.Persistence);
    }

    [Fact]
    public void Iterated_filtering_reaches_the_maximum()
    {
        // Each of the 30 is alive and seen at t = 1 with the chance e⁻ᵍ/2.
        static double Exact(double rate) => Binomial.PMFLn(Math.Exp(-rate) / 2, 30, 7);
        var fit = Typed(Deaths.Replace("uniform(0.05, 2)", "uniform(0.01, 4)")).FitMaximum(Data(7), Short);
        var top = Exact(Math.Log(15.0 / 7));
        Assert.InRange(top - Exact(fit.Best["g"]), 0, 0.1);
        Assert.All([fit.Intervals["g"].Low, fit.Intervals["g"].High], end => Assert.Equal(Fall, top - Exact(end), 0.3));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_profile_with_chance_follows_a_curved_ridge_to_its_end(ulong seed)
    {
        // The data tell only p·e⁻ᵍ. So p can fall until g is on its lower bound, and then until that product is too small.
        var model = Typed(Deaths.Replace("I(0) = 30", "I(0) = 100").Replace("0.5)", "p)|p = 0.9|estimate p ~ uniform(0.01, 1)"));
        var interval = model.FitMaximum(Data(25), Short with { Seed = seed }).Intervals["p"];
        Assert.False(interval.IsIdentified);
        Assert.Equal(Fall, Binomial.PMFLn(0.25, 100, 25) - Binomial.PMFLn(interval.Low * Math.Exp(-0.05), 100, 25), 0.6);
    }

    [Theory]
    [InlineData("gamma(2, 1.5)")]
    [InlineData("exponential(0.5)")]
    [InlineData("uniform(1, 3.5)")]
    [InlineData("lognormal(0.5, 0.3)")]
    [InlineData("normal(2, 0.4)")]
    [InlineData("beta(2, 6)")]
    public void Each_prior_gives_its_posterior(string prior)
    {
        IContinuousDistribution law = prior[0] switch
        {
            'g' => new Gamma(2, 1.5),
            'e' => new Gamma(1, 0.5),
            'u' => new ContinuousUniform(1, 3.5),
            'l' => new LogNormal(0.5, 0.3),
            'n' => new Normal(2, 0.4),
            _ => new Beta(2, 6),
        };
        double Moment(int power) =>
            Integrate.GaussLegendre(
                m => Math.Pow(m, power + Counts.Sum()) * Math.Exp(-Counts.Length * m) * law.Density(m),
                Math.Max(0, law.Minimum),
                Math.Min(12, law.Maximum),
                128
            );
        var mean = Moment(1) / Moment(0);
        var spread = Math.Sqrt(Moment(2) / Moment(0) - mean * mean);
        var posterior = Typed($"{Level}observe y ~ poisson(m)|estimate m ~ {prior}").Fit(Data(Counts), Short);
        var found = posterior.Parameters["m"];
        Assert.True(posterior.HasConverged);
        Assert.Equal(mean, found.Mean, 4 * spread / Math.Sqrt(found.EffectiveSize));
        Assert.Equal(spread, found.StandardDeviation, 4 * spread / Math.Sqrt(found.EffectiveSize));
    }

    [Fact]
    public void The_probability_of_persistence_is_that_of_a_positive_exponent()
    {
        // The posterior of b is normal, with the mean of the data and a variance of 1/4.
        var posterior = Typed("dI/dt = b*I*(1 - I) - 3*I|I(0) = 0.1|b = 2|infected = I|observe y ~ normal(b, 1)|estimate b ~ uniform(0, 9)")
            .Fit(Data(3, 4, 2, 4), Short);
        Assert.Equal(1 - Normal.CDF(3.25, 0.5, 3), posterior.Persistence, 4 * posterior.PersistenceError);
        Assert.Equal(3.25 / 3, posterior.R0.Mean, 4 * 0.5 / 3 / Math.Sqrt(posterior.R0.EffectiveSize));
        Assert.Contains("probability of persistence", posterior.ToString());
    }

    [Fact]
    public void An_outbreak_that_burns_out_is_not_called_persistent()
    {
        var posterior = Typed(
                "S -> I : b*S*I|I -> R : I|S(0) = 0.99|I(0) = 0.01|R(0) = 0|b = 2|infected = I|observe y ~ normal(b, 0.5)|estimate b ~ uniform(0, 9)"
            )
            .Fit(Data(3), Short with { Draws = 100 });
        Assert.True(posterior.MayBurnOut);
        Assert.DoesNotContain("probability of persistence", posterior.ToString());
    }

    [Fact]
    public void Hidden_regimes_have_their_smoothed_probabilities_and_a_forecast()
    {
        var model = Typed(
            "dX/dt = 0|X(0) = 1|level = [1, 5]|generator = [[-0.3, 0.3], [0.3, -0.3]]|k = 1|observe y ~ poisson(k*level)|estimate k ~ uniform(0.9999, 1.0001)"
        );
        var stays = (1 + Math.Exp(-0.6)) / 2;
        double Weight(int first, int second) =>
            (first == 0 ? stays : 1 - stays)
            * Poisson.PMF(1 + 4 * first, 2)
            * (first == second ? stays : 1 - stays)
            * Poisson.PMF(1 + 4 * second, 5);
        var total = Weight(0, 0) + Weight(0, 1) + Weight(1, 0) + Weight(1, 1);
        var last = (Weight(0, 1) + Weight(1, 1)) / total;
        var found = model.Fit(Data(2, 5), Short with { Draws = 100, Forecast = 1 }).Prediction;
        Assert.Equal([1, 2, 3], found.Times);

        // There are 120 runs of 256 particles, of which a fifth count.
        Assert.Equal([(Weight(1, 0) + Weight(1, 1)) / total, last, last * stays + (1 - last) * (1 - stays)], found.Regimes[1], (x, y) =>
            Math.Abs(x - y) < 0.025
        );
    }

    [Fact]
    public void A_delay_is_estimated_by_compiling_each_value()
    {
        // Up to the delay X falls as 1 − t; after it, by (t − τ)²/2 less.
        var fit = Typed("dX/dt = -X(t - tau)|environment = X|X(0) = 1|tau = 0.9|observe y ~ normal(X, 0.01)|estimate tau ~ uniform(0.5, 1)")
            .FitMaximum(Data(0.08), Short);
        Assert.Equal(0.6, fit.Best["tau"], 1e-3);
    }

    [Fact]
    public void Threads_and_shards_change_no_draw()
    {
        var (model, data) = (Typed(Deaths), Data(7, 4, 1));
        var options = Short with { Chains = 3, Draws = 50 };
        var whole = Reports.Json.Of(model.Fit(data, options));
        Assert.Equal(whole, Reports.Json.Of(model.Fit(data, options with { Threads = 3 })));
        Assert.Equal(whole, Reports.Json.Of(FitShard.Merge([model.FitShare(1, 2, data, options), model.FitShare(0, 2, data, options)])));
        Assert.Equal(model.Likelihood(data, options).LogLikelihood, model.Likelihood(data, options with { Threads = 3 }).LogLikelihood);
        Assert.Equal(model.FitMaximum(data, options).Best, model.FitMaximum(data, options with { Threads = 3 }).Best);
    }

    [Fact]
    public void An_interrupted_fit_keeps_the_draws_that_it_had()
    {
        using var stop = new CancellationTokenSource();
        var model = Typed(Level + "observe y ~ poisson(m)|estimate m ~ uniform(0, 9)");
        var options = Short with { Chains = 1, Draws = 5000 };
        var kept = Assert
            .Throws<FitInterruptedException>(() => model.Fit(Data(Counts), options, new StopHalfway(stop), stop.Token))
            .Partial.Parameters["m"]
            .Draws[0];
        Assert.InRange(kept.Count, 1000, 1500);
        Assert.Equal(model.Fit(Data(Counts), options).Parameters["m"].Draws[0].Take(kept.Count), kept);
    }

    [Fact]
    public void Mixing_sees_correlation_and_chains_that_stay_apart()
    {
        const double Memory = 0.8;
        var random = new Random(1);
        double[] Chain(double centre)
        {
            var at = 0.0;
            return [.. Enumerable.Range(0, 20_000).Select(_ => centre + (at = Memory * at + Normal.Sample(random, 0, 1)))];
        }

        var mixed = Mixing.Of([Chain(0), Chain(0)]);
        Assert.Equal(1, mixed.EffectiveSize / (40_000 * (1 - Memory) / (1 + Memory)), 0.2);
        Assert.InRange(mixed.RHat, 0.999, 1.005);
        Assert.InRange(Mixing.Of([Chain(0), Chain(2)]).RHat, 1.15, 1.3);
    }

    private static Observations Data(params double[] values) => Observations.At(values.Select((_, row) => row + 1.0)).With("y", values);

    private sealed class StopHalfway(CancellationTokenSource stop) : IProgress<double>
    {
        public void Report(double value)
        {
            if (value >= 0.5)
                stop.Cancel();
        }
    }
}
