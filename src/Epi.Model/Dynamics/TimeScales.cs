namespace Epi.Model;

/// <summary>The rates at which a model moves, from which steps and horizons are chosen.</summary>
/// <param name="Fastest">A bound on the rate per head of drift, noise and forcing.</param>
/// <param name="Typical">The mean turnover of the fastest infected state, or of any state where none is infected.</param>
/// <param name="Slowest">The slowest turnover of a state.</param>
/// <param name="Period">The common period of the forcing; 0 without one.</param>
internal sealed record TimeScales(double Fastest, double Typical, double Slowest, double Period)
{
    public static TimeScales Of(Dynamics dynamics)
    {
        var model = dynamics.Model;
        var states = Enumerable.Range(0, dynamics.States).ToList();
        var frequencies = dynamics.Fields.SelectMany(field => field).SelectMany(part => part.Atoms()).Where(atom => atom.Kind is AtomKind.Sin or AtomKind.Cos)
            .SelectMany(atom => atom.Argument!.CoefficientOf(Monomial.Of(dynamics.States))).Select(Math.Abs).Where(rate => rate > 0).Distinct().ToList();

        // Rates are read at the start, and where each population has reached the level that its own inflow sustains.
        var (infected, start) = (Infection.Declared(model), Array.ConvertAll(dynamics.Point(model.Start), value => value == 0 ? 1e-9 : value));
        double[] settled = [.. states.Select(state => Sustained(dynamics, state) ?? start[state]), .. start[dynamics.States..^dynamics.Complements.Length], .. dynamics.Complements.Select(rest => rest.Total)];
        var turnover = states.Select(state => Rate(dynamics, state, infected, settled, start)).ToList();
        var typical = (infected.IsEmpty ? states : [.. infected]).Max(state => model.Chain.Average(turnover[state]));

        // The infected are fastest once everyone has become susceptible again.
        var total = states.Where(model.IsPopulation).Sum(state => start[state]);
        var refilled = states.Except(infected).Where(state => model.IsPopulation(state) && dynamics.Drift.All(part => part.ConstantTerm.IsZero)).Take(8)
            .Select(state => (double[])[.. start[..state], total, .. start[(state + 1)..]]).Append(start).ToArray();
        var fastest = turnover.Concat(infected.Select(state => Rate(dynamics, state, infected, refilled))).Select(rate => rate.Greatest).Concat(frequencies).Max();
        var slowest = states.Select(state => model.Chain.Average(turnover[state])).Concat(frequencies).Where(rate => rate > 0).DefaultIfEmpty(1).Min();
        return new(fastest > 0 ? fastest : 1, typical > 0 ? typical : slowest, slowest, CommonPeriod(frequencies));
    }

    /// <summary>The shortest whole number of periods that covers the time.</summary>
    public double InPeriods(double time) => Period > 0 ? Math.Ceiling(time / Period) * Period : time;

    private static double? Sustained(Dynamics dynamics, int state)
    {
        var drift = dynamics.Drift[state];
        var level = drift.ConstantTerm.Zip(drift.CoefficientOf(Monomial.Of(state)), (inflow, loss) => loss < 0 ? -inflow / loss : 0).Greatest;
        return level > dynamics.Model.Start[state] ? level : null;
    }

    /// <summary>The larger of gain and loss per head, plus the variance per head, at the worse of two points.</summary>
    private static PerRegime Rate(Dynamics dynamics, int state, ImmutableArray<int> infected, params double[][] points) => PerRegime.Of(dynamics.Model.Regimes, regime => points.Max(point =>
    {
        var drift = PerHead(dynamics.Drift[state]).ToList();
        var variance = dynamics.Noise.Sum(field => Math.Pow(PerHead(field[state]).Sum(), 2));
        return Math.Max(drift.Where(rate => rate > 0).Sum(), -drift.Where(rate => rate < 0).Sum()) + variance;

        // A term that another state feeds counts by how fast it multiplies the infected, as βS does in E′ = βSI.
        IEnumerable<double> PerHead(Polynomial part) => part.Terms
            .Select(term => (term, Head: (infected.Contains(state) ? infected : []).Prepend(state).FirstOrDefault(head => term.Monomial.PowerOf(head) >= 1, -1)))
            .Where(entry => entry.Head >= 0).Select(entry => ((Polynomial)entry.term).DividedBy(entry.Head).Evaluate(regime, point)).Where(double.IsFinite);
    }));

    private static double CommonPeriod(List<double> frequencies)
    {
        if (frequencies.Count == 0)
            return 0;
        var cycles = Enumerable.Range(1, 400).FirstOrDefault(n => frequencies.Select(rate => n * rate / frequencies.Min()).All(turns => Math.Abs(turns - Math.Round(turns)) < 1e-9));
        return cycles * 2 * Math.PI / frequencies.Min();
    }
}
