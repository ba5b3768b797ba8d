namespace Epi.Model;

/// <summary>
/// One term of a vector field as a movement. A transfer takes <c>Rate</c> from <c>From</c> and gives <c>Yield × Rate</c> to <c>To</c>;
/// the yield is 1 except among the weighted members of a <see cref="Complement"/>. A birth or a death has no <c>From</c>.
/// </summary>
internal sealed record Flow(int? From, int To, double Yield, Term Rate)
{
    /// <summary>
    /// Pairs each term that leaves a compartment with the same term arriving in others. What is left is a birth or a death.
    /// </summary>
    /// <param name="dynamics">The system.</param>
    /// <param name="field">Its drift or one of its noises.</param>
    /// <param name="isNoise">Whether the terms move people either way.</param>
    public static IEnumerable<Flow> Of(Dynamics dynamics, ImmutableArray<Polynomial> field, bool isNoise)
    {
        var entries = dynamics.Moving.SelectMany(state => field[state].Terms.Select(term => (State: state, Term: term)));
        foreach (var group in entries.GroupBy(entry => entry.Term.Monomial))
        {
            var monomial = group.Key;
            var left = group.ToDictionary(entry => entry.State, entry => entry.Term.Coefficient.Times(Weight(entry.State)));
            var states = left.Keys.Where(dynamics.IsPopulation).ToList();
            var pairs = states
                .Where(from => monomial.PowerOf(from) > 0)
                .SelectMany(from => states.Where(to => to != from && Closure(to) == Closure(from)).Select(to => (from, to)))
                .OrderByDescending(pair => left[pair.from].Plus(left[pair.to]).IsZero)
                .ToList();
            foreach (var (from, to) in pairs)
            {
                var eitherWay = isNoise || !dynamics.IsNonNegative(monomial);
                var moved = left[from]
                    .Zip(left[to], (loss, gain) => loss * gain < 0 && (eitherWay || gain > 0) ? Math.MinMagnitude(-loss, gain) : 0);
                if (moved.IsZero)
                    continue;
                (left[from], left[to]) = (left[from].Plus(moved), left[to].Plus(moved.Times(-1)));
                yield return new(from, to, Weight(from) / Weight(to), new(monomial, moved.Map(rate => rate / Weight(from))));
            }

            foreach (var (state, rest) in left.Where(entry => !entry.Value.IsZero))
                yield return new(null, state, 1, new(monomial, rest.Map(rate => rate / Weight(state))));
        }

        Complement? Closure(int state) =>
            dynamics.Complements.FirstOrDefault(complement => complement.Variable == state || complement.Weights.ContainsKey(state));

        double Weight(int state) => Closure(state)?.Weights.GetValueOrDefault(state, 1) ?? 1;
    }
}
