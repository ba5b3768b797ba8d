using Epi.Inference;
using FsCheck;
using FsCheck.Fluent;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace Epi.Tests.Properties;

/// <summary>The filter against the forward algorithm and the Kalman filter. A bias would be largest with few particles, so there are few.</summary>
public class FiltersAreUnbiased
{
    private const int People = 6,
        Particles = 12,
        Runs = 3000,
        Rows = 5;

    private const double Sigmas = 4.5;

    [Fact]
    public void With_hidden_regimes_against_the_forward_algorithm() =>
        Search.ForAll(15, Problems(Cases.Between(0.3, 2), Gen.Elements(0, 1, 1, 2, 3, double.NaN)), found =>
        {
            var (rates, times, counts) = found;
            counts[0] = 1;
            var generator = Matrix<double>.Build.Dense(2 * (People + 1), 2 * (People + 1));
            for (var from = 0; from < generator.RowCount; from++)
            {
                var (infected, regime) = Math.DivRem(from, 2);
                generator[from, from ^ 1] = rates[2 + regime];
                if (infected is > 0 and < People)
                    generator[from, from + 2] = rates[regime] * infected * (People - infected) / People;
                if (infected > 0)
                    generator[from, from - 2] = rates[4] / 2 * infected;
                generator[from, from] = -generator.Row(from).Sum();
            }

            var law = Vector<double>.Build.Dense(generator.RowCount, state => state == 4 ? 1 : 0);
            for (var row = 0; row < Rows; row++)
            {
                // The exponential, as 2²⁴ of Euler's steps.
                var step =
                    Matrix<double>.Build.DenseIdentity(law.Count)
                    + generator * (times[row] - times.ElementAtOrDefault(row - 1)) / (1 << 24);
                law *= step.Power(1 << 24);
                law = law.MapIndexed(
                    (state, mass) => double.IsNaN(counts[row]) ? mass : mass * Poisson.PMF(0.1 + 0.6 * (state >> 1), (int)counts[row])
                );
            }

            AssertUnbiased(
                $"S -> I : b*S*I/{People}|I -> S : {rates[4] / 2}*I|S(0) = {People - 2}|I(0) = 2|b = [{rates[0]}, {rates[1]}]|generator = [[-{rates[2]}, {rates[2]}], [{rates[3]}, -{rates[3]}]]|observe y ~ poisson(0.1 + 0.6*I)",
                Scheme.Exact,
                null,
                times,
                counts,
                Math.Log(law.Sum())
            );
        });

    [Fact]
    public void With_leaps_and_incidence_against_the_forward_algorithm() =>
        Search.ForAll(15, Problems(Cases.Between(0.5, 2), Gen.Elements(0, 0, 1, double.NaN)), found =>
        {
            const double Dt = 0.25;
            var (rates, times, counts) = found;
            counts[0] = 0;
            var law = new Dictionary<(int S, int I, int New), double> { [(People, 2, 0)] = 1 };
            for (var row = 0; row < Rows; row++)
            {
                for (var time = times.ElementAtOrDefault(row - 1); time < times[row]; time += Dt)
                {
                    var moves =
                        from each in law
                        from caught in Enumerable.Range(0, each.Key.S + 1)
                        from cured in Enumerable.Range(0, each.Key.I + 1)
                        let chance = Binomial.PMF(1 - Math.Exp(-rates[0] * each.Key.I / People * Dt), each.Key.S, caught)
                            * Binomial.PMF(1 - Math.Exp(-rates[1] * Dt), each.Key.I, cured)
                        select (To: (each.Key.S - caught, each.Key.I + caught - cured, each.Key.New + caught), Mass: each.Value * chance);
                    law = moves.AggregateBy(move => move.To, 0.0, (sum, move) => sum + move.Mass).ToDictionary();
                }

                double Density(int fresh) => double.IsNaN(counts[row]) ? 1 : Binomial.PMF(0.4, fresh, (int)counts[row]);
                law = law.AggregateBy(each => (each.Key.S, each.Key.I, 0), 0.0, (sum, each) => sum + each.Value * Density(each.Key.New))
                    .ToDictionary();
            }

            AssertUnbiased(
                $"S -> I + C : {rates[0]}*S*I/{People}|I -> : {rates[1]}*I|counter = C|S(0) = {People}|I(0) = 2|C(0) = 0|observe y ~ binomial(change(C), 0.4)",
                Scheme.Leap,
                Dt,
                times,
                counts,
                Math.Log(law.Values.Sum())
            );
        });

    [Theory]
    [InlineData(Scheme.Positive)]
    [InlineData(Scheme.Milstein)]
    [InlineData(Scheme.Euler)]
    public void With_white_noise_against_the_Kalman_filter(Scheme scheme) =>
        Search.ForAll(5, Problems(Cases.Between(0.4, 1), Cases.Between(0.5, 1.5)), found =>
        {
            const double Dt = 1.0 / 128;
            var (rates, times, values) = found;
            var (mean, variance, logLikelihood) = (0.5, 0.0, 0.0);
            for (var row = 0; row < Rows; row++)
            {
                var decay = Math.Exp(-rates[0] * (times[row] - times.ElementAtOrDefault(row - 1)));
                mean = 1 + (mean - 1) * decay;
                variance = variance * decay * decay + rates[1] * rates[1] * (1 - decay * decay) / (2 * rates[0]);
                var total = variance + rates[2] * rates[2];
                logLikelihood += Normal.PDFLn(mean, Math.Sqrt(total), values[row]);
                mean += variance / total * (values[row] - mean);
                variance *= 1 - variance / total;
            }

            // A step of order 1 changes each row's variance by at most the rate times the step, and its density by half of that.
            AssertUnbiased(
                $"dX = {rates[0]}*(1 - X) dt + {rates[1]} dW|environment = X|X(0) = 0.5|observe y ~ normal(X, {rates[2]})",
                scheme,
                Dt,
                times,
                values,
                logLikelihood,
                allowance: Rows * rates[0] * Dt / 2
            );
        });

    private static Arbitrary<(double[] Rates, double[] Times, double[] Values)> Problems(Gen<double> rate, Gen<double> value) =>
        (
            from rates in rate.ArrayOf(5)
            from gaps in Gen.Elements(0.25, 0.5, 1).ArrayOf(Rows)
            from values in value.ArrayOf(Rows)
            select (rates, gaps.Select((_, row) => gaps[..(row + 1)].Sum()).ToArray(), values)
        ).ToArbitrary();

    private static void AssertUnbiased(
        FormattableString text,
        Scheme scheme,
        double? dt,
        double[] times,
        double[] values,
        double exact,
        double allowance = 0
    )
    {
        var model = Epidemic.Parse(FormattableString.Invariant(text).Replace('|', '\n'));
        var problem = new Problem(model.Bound, Observations.At(times).With("y", values).For(model.Model), scheme, dt);
        var candidate = problem.Plain(null, problem.Dt);
        var filter = new ParticleFilter(default);
        var chance = new Inference.Chance(Search.Options.Seed);
        var ratios = Enumerable
            .Range(0, Runs)
            .Select(_ => Math.Exp(filter.Run(candidate, problem.Data, Particles, chance).LogLikelihood - exact))
            .ToList();
        Assert.Equal(1, ratios.Mean(), Sigmas * ratios.StandardDeviation() / Math.Sqrt(Runs) + allowance);
    }
}
