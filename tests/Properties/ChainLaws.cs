using FsCheck;
using FsCheck.Fluent;

namespace Epi.Tests.Properties;

public class ChainLaws
{
    /// <summary>Chains of 1 to 6 regimes whose rates differ by up to 10⁸.</summary>
    private static readonly Arbitrary<Case> Stiff = (
        from found in Cases.Of(Family.Hybrid)
        from factors in Cases.Between(1e-4, 1e4).ArrayOf(36)
        select found with
        {
            Rates = [.. found.Rates.Select((row, i) => row.Select((rate, j) => rate > 0 ? factors[6 * i + j] : 0).ToArray())],
        }
    ).Such();

    [Fact]
    public void Pi_balances_every_regime_to_full_relative_precision() => Search.ForAll(500, Stiff, found =>
        {
            var (chain, regimes) = (found.Chain, Enumerable.Range(0, found.Regimes));
            Assert.Equal(1, chain.Stationary.Sum(), 1e-14);
            foreach (var to in regimes)
            {
                var leaving = -chain.Stationary[to] * chain[to, to];
                Assert.Equal(
                    leaving,
                    regimes.Where(from => from != to).Sum(from => chain.Stationary[from] * chain[from, to]),
                    1e-14 * leaving
                );
            }
        });

    [Fact]
    public void Transitions_form_a_semigroup_that_keeps_pi() => Search.ForAll(200, Stiff, found =>
        {
            var (chain, regimes) = (found.Chain, Enumerable.Range(0, found.Regimes));
            var (first, second, both) = (chain.Transition(0.3), chain.Transition(1.1), chain.Transition(1.4));
            foreach (var j in regimes)
            {
                Assert.Equal(chain.Stationary[j], regimes.Sum(i => chain.Stationary[i] * both[i][j]), 1e-11);
                Assert.All(regimes, i => Assert.Equal(both[i][j], regimes.Sum(k => first[i][k] * second[k][j]), 1e-11));
            }
        });

    [Fact]
    public void The_Poisson_system_is_solved() => Search.ForAll(200, Cases.Of(Family.Hybrid).Such(), found =>
        {
            var (chain, values) = (found.Chain, found["beta"]);
            var solution = chain.SolvePoisson(values);
            Assert.Equal(0, chain.Average([.. solution]), 1e-9);
            Assert.All(Enumerable.Range(0, found.Regimes), i =>
                Assert.Equal(chain.Average(values) - values[i], solution.Select((a, j) => chain[i, j] * a).Sum(), 1e-9)
            );
        });

    [Fact]
    public void Simulated_regimes_follow_the_transition_matrix_at_any_step() =>
        Search.ForAll(30, Cases.Of(Family.Hybrid).Such(found => found.Regimes > 1), found =>
        {
            const int Paths = 20_000;
            var time = -1 / found.Chain[0, 0];
            var regimes = new Simulator(Epidemic.From(found.Model).Dynamics, Scheme.Positive, time).Measure(
                new([0, time], Paths, Search.Options.Seed),
                path => path.Regimes[1]
            );
            foreach (var (regime, chance) in found.Chain.Transition(time)[0].Index())
                Assert.Equal(chance * Paths, regimes.Count(reached => reached == regime), 5 * Math.Sqrt(chance * (1 - chance) * Paths) + 4);
        });
}
