using Epi.Model;

namespace Epi.Language;

/// <summary>Finds where the equations themselves take a population below 0, by trying states at which it is empty.</summary>
internal static class Boundary
{
    /// <summary>The share that stands for an empty compartment, and the chance of a mark that is too rare to count.</summary>
    private const double Trace = 1e-9;

    /// <summary>A rate or a size is not 0 from this on.</summary>
    private const double Rounding = 1e-12;

    private const string Consequence = "so the equations themselves can make it negative";

    public static IEnumerable<Diagnostic> Leaks(Dynamics dynamics)
    {
        var model = dynamics.Model;
        var points = Points(dynamics);
        foreach (var state in Enumerable.Range(0, dynamics.States).Where(model.IsPopulation))
        {
            var name = model.Symbols.Variables[state];
            bool WhenEmpty(Polynomial part, Func<double, bool> test) =>
                part.Where(monomial => monomial.PowerOf(state) <= 0) is { IsZero: false } rest
                && Anywhere(points.Select(point => With(point, state, 0)), (regime, point) => test(rest.Evaluate(regime, point)));
            if (WhenEmpty(dynamics.Drift[state], drift => drift < -Rounding))
                yield return new(
                    Codes.Outflow,
                    $"{name} has an outflow that does not vanish with {name}, {Consequence}",
                    $"is a factor {name} missing, or can a rate be negative?"
                )
                {
                    Subject = "d" + name,
                };
            if (dynamics.Noise.Any(field => WhenEmpty(field[state], noise => Math.Abs(noise) > Rounding)))
                yield return new(
                    Codes.Noise,
                    $"the noise on {name} does not vanish with {name}, {Consequence}",
                    $"if {name} is no population, add: environment = {name}"
                )
                {
                    Subject = "d" + name,
                };
            if (
                dynamics
                    .Jumps.Where((_, k) => !dynamics.JumpRate(k).Without(other => other == state).IsZero)
                    .Any(jump =>
                        !jump[state].IsZero
                        && Anywhere(points, (regime, point) =>
                            MarkEnds
                                .Of(model, regime, point, tail: Trace)
                                .Any(marked => marked[state] + jump[state].Evaluate(regime, marked) < -Rounding)
                        )
                    )
            )
                yield return new(Codes.Jump, $"a jump can take more from {name} than it has, {Consequence}") { Subject = "d" + name };
            foreach (var (pulse, happening) in dynamics.Pulses.Zip(model.Model.Events).Where(each => !each.First.Change[state].IsZero))
            {
                if (
                    Anywhere(points.Select(point => With(point, dynamics.States, pulse.Timing.First)), (regime, point) =>
                        point[state] + pulse.Change[state].Evaluate(regime, point) < -Rounding
                    )
                )
                    yield return new(Codes.Jump, $"the event {happening.When} can take more from {name} than it has, {Consequence}")
                    {
                        Subject = happening.When,
                    };
            }
        }

        bool Anywhere(IEnumerable<double[]> where, Func<int, double[], bool> test) =>
            where.Any(point => Enumerable.Range(0, model.Regimes).Any(regime => test(regime, point)));
    }

    /// <summary>
    /// The start, an even spread, and everyone in one compartment; each also with the signs of free environment states reversed.
    /// </summary>
    private static List<double[]> Points(Dynamics dynamics)
    {
        var start = dynamics.Point(dynamics.Model.Start);
        var populations = dynamics.Moving.Where(dynamics.IsPopulation).ToList();
        var total = populations.Sum(state => start[state]);
        var free = Enumerable.Range(0, dynamics.States).Where(state => !dynamics.IsGuarded(state)).ToList();
        double[] Spread(Func<int, double> size) =>
            [.. start.Select((value, variable) => populations.Contains(variable) ? size(variable) : value)];
        List<double[]> points =
        [
            start,
            Spread(_ => total / populations.Count),
            .. populations.Take(12).Select(full => Spread(state => state == full ? total : total * Trace)),
        ];
        return free.Count == 0
            ? points
            :
            [
                .. points,
                .. points.Select(point => free.Aggregate(point, (flipped, state) => With(flipped, state, -1 - Math.Abs(point[state])))),
            ];
    }

    private static double[] With(double[] point, int variable, double value) => [.. point[..variable], value, .. point[(variable + 1)..]];
}
