using MathNet.Numerics.LinearAlgebra;

namespace Epi.Model;

/// <summary>The rates at which a model moves, from which steps and horizons are chosen. None depends on the units of a state.</summary>
/// <param name="Fastest">The largest rate per head of drift, noise and forcing.</param>
/// <param name="Typical">The mean turnover of the fastest infected state, or of any state where none is infected.</param>
/// <param name="Slowest">The slowest turnover of a state.</param>
/// <param name="Period">The common period of the forcing; 0 without one.</param>
internal sealed record TimeScales(double Fastest, double Typical, double Slowest, double Period)
{
    public static TimeScales Of(Dynamics dynamics)
    {
        var (model, states) = (dynamics.Model, Enumerable.Range(0, dynamics.States).ToList());
        var frequencies = dynamics
            .Fields.SelectMany(field => field)
            .SelectMany(part => part.Atoms())
            .Where(atom => atom.Kind is AtomKind.Sin or AtomKind.Cos)
            .SelectMany(atom => atom.Argument!.CoefficientOf(Monomial.Of(dynamics.States)))
            .Select(Math.Abs)
            .Where(rate => rate > 0)
            .Distinct()
            .ToList();

        // Rates are read at the start, and where each population has reached the level that its own inflow sustains.
        var (infected, start) = (
            Infection.Carriers(dynamics) ?? Infection.Declared(model),
            Array.ConvertAll(dynamics.Point(model.Start), value => value == 0 ? 1e-9 : value)
        );
        double[] settled =
        [
            .. states.Select(state => Sustained(dynamics, state) ?? start[state]),
            .. start[dynamics.States..^dynamics.Complements.Length],
            .. dynamics.Complements.Select(rest => rest.Total),
        ];
        var turnover = states.Select(state => Rate(dynamics, state, state, [settled, start])).ToList();
        var typical = (infected.IsEmpty ? states : [.. infected]).Max(state => model.Chain.Average(turnover[state]));
        var slowest = turnover.Select(model.Chain.Average).Concat(frequencies).Where(rate => rate > 0).DefaultIfEmpty(1).Min();

        // The infected multiply through one another, and fastest once everyone in a closed population is susceptible again.
        var total = states.Where(model.IsPopulation).Sum(state => start[state]);
        double[][] points =
        [
            settled,
            start,
            .. states
                .Except(infected)
                .Where(state => model.IsPopulation(state) && dynamics.Drift.All(part => part.ConstantTerm.IsZero))
                .Take(8)
                .Select(state => (double[])[.. start[..state], total, .. start[(state + 1)..]]),
        ];
        var outbreak = infected.IsEmpty
            ? 0
            : Spectrum.Radius(
                Matrix<double>.Build.Dense(infected.Length, infected.Length, (i, j) =>
                    Rate(dynamics, infected[i], infected[j], points).Greatest
                )
            );
        var fastest = turnover.Select(rate => rate.Greatest).Concat(frequencies).Append(outbreak).Max();
        return new(fastest > 0 ? fastest : 1, typical > 0 ? typical : slowest, slowest, CommonPeriod(frequencies));
    }

    /// <summary>The shortest whole number of periods that covers the time.</summary>
    public double InPeriods(double time) => Period > 0 ? Math.Ceiling(time / Period) * Period : time;

    private static double? Sustained(Dynamics dynamics, int state)
    {
        var drift = dynamics.Drift[state];
        var level = drift
            .ConstantTerm.Zip(drift.CoefficientOf(Monomial.Of(state)), (inflow, loss) => loss < 0 ? -inflow / loss : 0)
            .Greatest;
        return level > dynamics.Model.Start[state] ? level : null;
    }

    /// <summary>
    /// For each head of <paramref name="per"/>: the larger of the state's gain and loss, plus its own variance, at the worst of the
    /// points.
    /// </summary>
    private static PerRegime Rate(Dynamics dynamics, int state, int per, double[][] points)
    {
        Polynomial PerHead(Polynomial part) =>
            part.Where(monomial => monomial.PowerOf(per) >= 1 && (per == state || monomial.PowerOf(state) < 1)).DividedBy(per);
        var (drift, noise) = (
            PerHead(dynamics.Drift[state]),
            dynamics.Noise.Where(field => per == state && !field[state].IsZero).Select(field => PerHead(field[state])).ToList()
        );
        return drift.IsZero && noise.Count == 0 ? 0 : PerRegime.Of(dynamics.Model.Regimes, regime => points.Max(point =>
                {
                    var rates = drift
                        .Terms.Select(term => term.Coefficient[regime] * term.Monomial.Evaluate(regime, point))
                        .Where(double.IsFinite)
                        .ToList();
                    return Math.Max(rates.Where(rate => rate > 0).Sum(), -rates.Where(rate => rate < 0).Sum())
                        + noise.Select(size => Math.Pow(size.Evaluate(regime, point), 2)).Where(double.IsFinite).Sum();
                }));
    }

    private static double CommonPeriod(List<double> frequencies)
    {
        if (frequencies.Count == 0)
            return 0;
        var cycles = Enumerable
            .Range(1, 400)
            .FirstOrDefault(n =>
                frequencies.Select(rate => n * rate / frequencies.Min()).All(turns => Math.Abs(turns - Math.Round(turns)) < 1e-9)
            );
        return cycles * 2 * Math.PI / frequencies.Min();
    }
}
