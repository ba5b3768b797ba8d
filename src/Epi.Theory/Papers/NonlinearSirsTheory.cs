using Epi.Model;

namespace Epi.Theory;

/// <summary>The theory of the paper <c>sirs-nonlinear</c>, for one model.</summary>
public sealed class NonlinearSirsTheory : IPaperTheory
{
    private const int S = 0,
        I = 1,
        R = 2;

    private readonly NonlinearSirs model;
    private readonly OpenPopulation population;
    private readonly PerRegime exit;

    /// <summary>Checks the model's values.</summary>
    /// <exception cref="EpiException">A value is out of range.</exception>
    public NonlinearSirsTheory(NonlinearSirs model)
    {
        ArgumentNullException.ThrowIfNull(model);
        var bound = new BoundModel(model.ToModel());
        (this.model, exit) = (model, model.DeathRate.Plus(model.RecoveryRate).Plus(model.DiseaseDeathRate));
        population = new(bound, model.Recruitment, model.DeathRate, model.TransmissionRate, exit, model.Noise);
    }

    /// <summary>The paper's As₁ and As₂ on the incidence, checked on a grid over Λ.</summary>
    public IReadOnlyList<Hypothesis> Assumptions =>
        [
            population.Dies,
            population.NonNegative("As₁: f ≥ 0", population.PerInfected),
            population.NonNegative("As₁: f does not decrease with S", population.PerInfected.Derivative(S)),
            population.NonNegative("As₁: f does not increase with R", -population.PerInfected.Derivative(R)),
            population.NeedsInfected,
            population.NonNegative("As₂: f/I ≤ z̄", population.TopContact - population.PerInfected),
            Hypothesis.Less("As₂: z̄ > 0", 0, population.TopContact),
        ];

    /// <summary>R₀ of the deterministic model.</summary>
    public Quantity<double> R0 => new(population.ReproductionNumber, population.Dies, population.OneRegime);

    /// <summary>R̃₀, the threshold of the model with one regime.</summary>
    public Quantity<double> R0Tilde =>
        new(
            R0.Value
                - model.Chain.Mean(i => Math.Pow(model.Noise[i] * population.Contact(i, population.MeanSize), 2))
                    / (2 * model.Chain.Average(exit)),
            R0.Hypotheses
        );

    /// <summary>The paper's threshold. It has the exponent's sign under the hypotheses given.</summary>
    public Quantity<double> Rswt => new(population.Threshold, [.. Assumptions, SameSize]);

    /// <summary>The exact invasion exponent.</summary>
    public Quantity<double> Exponent => new(population.Exponent(), population.Dies, population.NeedsInfected);

    /// <summary>The disease-free equilibrium of the deterministic model.</summary>
    public Quantity<(double S, double I, double R)> DiseaseFreeEquilibrium => new((population.MeanSize, 0, 0), R0.Hypotheses);

    /// <summary>Λ.</summary>
    public Quantity<Region> Region => new(new("Λ", 0, population.Top, ("S", 1), ("I", 1), ("R", 1)), population.Dies);

    /// <summary>
    /// Lower bounds on the long-run time means, derived in docs/papers/sirs-nonlinear.md from the exact exponent.
    /// Where A/μ is the same in all regimes they are W₃, W₁ and W₂ times Rswt − 1.
    /// </summary>
    public Quantity<(double S, double I, double R)> MeanBounds
    {
        get
        {
            var (exponent, perInfected) = (Exponent.Value, population.PerInfected);
            var (floor, leaving) = (
                model.Recruitment.Zip(model.DeathRate.Plus(model.DiseaseDeathRate), (a, dying) => a / dying).Least,
                model.DeathRate.Plus(model.ImmunityLossRate)
            );
            double Lipschitz(int state) => population.Steepest(perInfected.Derivative(state), floor);
            var recovered = model.RecoveryRate.Greatest / leaving.Least;
            var steepness = model.TransmissionRate.Zip(model.Noise.Times(model.Noise).Times(population.TopContact), Math.Max).Greatest;
            var infected =
                exponent
                / (
                    steepness
                    * (
                        Lipschitz(S) * (1 + recovered + model.DiseaseDeathRate.Greatest / model.DeathRate.Least)
                        + Lipschitz(I)
                        + Lipschitz(R) * recovered
                    )
                );
            var removed = infected * model.RecoveryRate.Least / leaving.Greatest;
            var susceptible =
                (model.Recruitment.Least + model.ImmunityLossRate.Least * removed)
                / (
                    model.DeathRate.Greatest
                    + model.TransmissionRate.Greatest * population.Steepest(population.Incidence.DividedBy(S), floor)
                );
            return new(
                (susceptible, infected, removed),
                [.. Assumptions, Hypothesis.Less("exponent > 0 (which is Rswt > 1 where A/μ = max A/min μ throughout)", 0, exponent)]
            );
        }
    }

    private Hypothesis SameSize =>
        Hypothesis.AtMost("A/μ = max A/min μ in every regime", population.Top, model.Recruitment.Zip(model.DeathRate, (a, mu) => a / mu));

    /// <summary>The paper's statements, and the corrected form of the one that fails as printed.</summary>
    public IReadOnlyList<Statement> Statements()
    {
        var (region, assumptions, means, exponent, threshold) = (
            Region.Value,
            Assumptions,
            MeanBounds,
            Exponent.Value,
            population.Threshold
        );
        var (inside, infected) = (
            region.Contains(model.Start.S, model.Start.I, model.Start.R),
            Hypothesis.Less("I(0) > 0", 0, model.Start.I)
        );
        var (s, i, r) = means.Value;
        return
        [
            new(
                "Invariance of Λ",
                $"S + I + R stays at or below {Numbers.Short(region.Upper)}",
                [population.Dies, inside],
                new Conclusion.Always(region.Condition)
            ),
            new(
                "Theorem 2.1",
                "I and R tend to 0",
                [.. assumptions, inside, Hypothesis.Less("Rswt < 1", threshold, 1), population.NoiseIsWeak("z̄ ≤ β/σ² in every regime")],
                new Conclusion.RateAtMost(["I"], population.Denominator * (threshold - 1)),
                new Conclusion.DiesOut(["I", "R"])
            ),
            new(
                "Theorem 3.1",
                "the time means of S, I and R stay above positive bounds",
                [.. assumptions, inside, infected, Hypothesis.Less("Rswt > 1", 1, threshold)],
                new Conclusion.Persists()
            )
            {
                Objection =
                    exponent < -1e-8
                        ? $"the exact exponent is {Numbers.Short(exponent)}: Rswt puts max A/min μ in place of S, which S does not reach where A/μ differs by regime"
                        : null,
            },
            new(
                "Corrected Theorem 3.1",
                $"the time means of I, R and S stay above {Numbers.Digits(i, 4)}, {Numbers.Digits(r, 4)} and {Numbers.Digits(s, 4)}",
                [.. means.Hypotheses, inside, infected],
                new Conclusion.MeanAtLeast("I", i),
                new Conclusion.MeanAtLeast("R", r),
                new Conclusion.MeanAtLeast("S", s)
            ),
        ];
    }
}
