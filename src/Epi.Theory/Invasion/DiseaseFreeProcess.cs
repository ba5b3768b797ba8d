using Epi.Model;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Theory;

/// <summary>What the other states do while nobody is infected.</summary>
/// <param name="Linear">The linearised system, with each state that stays put replaced by its value.</param>
/// <param name="Rest">Where the averaged, noise-free process rests: a value for every variable.</param>
/// <param name="Origin">Where a simulation of the process should start.</param>
/// <param name="Constant">The states that stay at rest in every regime, whatever the noise does.</param>
/// <param name="IsFrozen">Whether some state that matters never moves at all, as the susceptibles of an epidemic without births.</param>
internal sealed record DiseaseFreeProcess(Dynamics Linear, double[] Rest, double[] Origin, ImmutableArray<int> Constant, bool IsFrozen)
{
    /// <param name="full">The model's dynamics.</param>
    /// <param name="linear">Its linearisation.</param>
    /// <param name="carriers">The states that carry infection.</param>
    public static DiseaseFreeProcess Of(Dynamics full, Dynamics linear, ImmutableArray<int> carriers)
    {
        var model = full.Model;
        int[] needed = [.. linear.Feeding(carriers).Except(carriers)];
        var drift = linear
            .Jumps.Index()
            .Aggregate(linear.Drift, (sum, jump) =>
                [
                    .. sum.Select(
                        (part, state) =>
                            needed.Contains(state) ? part + model.MeanOverMarks(jump.Item[state]) * model.JumpRates[jump.Index] : part
                    ),
                ]
            );
        var period = needed.Any(state => drift[state].DependsOn(linear.States)) ? TimeScales.Of(full).Period : 0;
        var start = model.Point(Infection.HealthyStart(full, carriers));
        double Mean(double[] point, Func<int, double> value) => OverSeason(period, point, linear.States, () => model.Chain.Mean(value));
        double[] Rest(bool slowly) => Equilibrium.Reach(needed, drift, start, Mean, slowly);
        var rest = Rest(slowly: false);

        // A ratio such as S/N has no value where all of the population has gone, so the proportions on the way there are used.
        if (
            carriers
                .SelectMany(linear.EquationOf)
                .SelectMany(part => part.Terms)
                .SelectMany(term => term.Monomial.Factors)
                .Any(factor => factor.Power < 0 && factor.Atom.Evaluate(0, rest) == 0)
        )
        {
            var (dwindled, gone) = (Rest(slowly: true), needed.Where(state => rest[state] == 0).ToList());
            var largest = gone.Select(state => dwindled[state]).DefaultIfEmpty().Max();
            gone.ForEach(state => rest[state] = dwindled[state] > 1e-12 * largest ? dwindled[state] / largest : 0);
        }

        // Long implicit steps also come to rest inside a cycle, as of predators and prey, where the process itself never does.
        int[] moved = [.. needed.Where(state => rest[state] != start[state] && rest[state] is > 0 and < 1e20)];
        double Slope(Polynomial derivative) => Mean(rest, regime => derivative.Evaluate(regime, rest));
        var isCycling =
            moved.Length > 1
            && Spectrum.IsRestless(
                Matrix<double>.Build.Dense(moved.Length, moved.Length, (i, j) => Slope(drift[moved[i]].Derivative(moved[j])))
            );
        var constant = needed.Except(isCycling ? moved : []).ToList();
        Polynomial? AtRest(int variable) => constant.Contains(variable) ? rest[variable] : null;
        while (constant.FindIndex(state => !linear.EquationOf(state).All(part => Vanishes(part, AtRest))) is >= 0 and var moving)
            constant.RemoveAt(moving);
        var reduced = linear.Map(field =>
            [
                .. field.Select(
                    (part, state) =>
                        part.IsZero || constant.Contains(state) || !(needed.Contains(state) || carriers.Contains(state))
                            ? Polynomial.Zero
                            : part.Substitute(AtRest)
                ),
            ]
        );
        return new(
            reduced,
            rest,
            isCycling ? start : rest,
            [.. constant.Order()],
            needed.Any(state => linear.IsPopulation(state) && linear.Drift[state].IsZero)
        );
    }

    /// <summary>The mean of a function of the point over one period of the forcing; without one, its value at time 0.</summary>
    public static double OverSeason(double period, double[] point, int time, Func<double> value)
    {
        const int Samples = 720;
        if (period == 0)
            return value();
        var sum = 0.0;
        for (var k = 0; k < Samples; k++)
        {
            point[time] = (k + 0.5) * period / Samples;
            sum += value();
        }

        return sum / Samples;
    }

    private static bool Vanishes(Polynomial part, Func<int, Polynomial?> replace)
    {
        if (part.IsZero)
            return true;
        var terms = part.Terms.SelectMany(term => term.Substitute(replace).Terms).ToList();
        return Polynomial
            .Of(terms)
            .Terms.All(left =>
                left.Coefficient.Magnitude
                <= 1e-11 * terms.Where(term => term.Monomial.Equals(left.Monomial)).Max(term => term.Coefficient.Magnitude)
            );
    }
}
