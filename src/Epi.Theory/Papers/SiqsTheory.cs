using Epi.Model;

namespace Epi.Theory;

/// <summary>The theory of the paper <c>siqs-switching</c>, for one model.</summary>
public sealed class SiqsTheory : IPaperTheory
{
    private readonly SwitchingSiqs model;
    private readonly OpenPopulation population;
    private readonly PerRegime exit;

    /// <summary>Checks the model's values.</summary>
    /// <exception cref="EpiException">A value is out of range.</exception>
    public SiqsTheory(SwitchingSiqs model)
    {
        ArgumentNullException.ThrowIfNull(model);
        var bound = new BoundModel(model.ToModel());
        (this.model, exit) = (model, model.DeathRate.Plus(model.DiseaseDeathRate).Plus(model.QuarantineRate).Plus(model.RecoveryRate));
        population = new(bound, model.Recruitment, model.DeathRate, model.TransmissionRate, exit, model.Noise);
    }

    /// <summary>R₀ of the deterministic model.</summary>
    public Quantity<double> R0 => new(population.ReproductionNumber, population.Dies, population.OneRegime);

    /// <summary>The paper's threshold. Below 1 it shows extinction only under the hypotheses given.</summary>
    public Quantity<double> Rst => new(population.Threshold, [.. Assumptions, WeakNoise]);

    /// <summary>The exact invasion exponent.</summary>
    public Quantity<double> Exponent => new(population.Exponent(), population.Dies, population.NeedsInfected);

    /// <summary>E₀ of the deterministic model.</summary>
    public Quantity<(double S, double I, double Q)> DiseaseFreeEquilibrium =>
        new((population.MeanSize, 0, 0), population.Dies, population.OneRegime);

    /// <summary>E* of the deterministic model with bilinear incidence.</summary>
    public Quantity<(double S, double I, double Q)> EndemicEquilibrium
    {
        get
        {
            var (mean, r0) = ((Func<PerRegime, double>)model.Chain.Average, R0.Value);
            var dying = mean(model.DeathRate) + mean(model.DiseaseDeathRate);
            var quarantined = mean(model.QuarantineRate) / (dying + mean(model.ReleaseRate));
            var infected = mean(model.Recruitment) * (1 - 1 / r0) / (dying * (1 + quarantined));
            return new(
                (population.MeanSize / r0, infected, quarantined * infected),
                [
                    .. R0.Hypotheses,
                    Hypothesis.Less("R₀ > 1", 1, r0),
                    population.Vanishes("the incidence is bilinear", population.PerInfected - Polynomial.Variable(0)),
                ]
            );
        }
    }

    /// <summary>Γ as printed, whose lower bound is max χ/(min μ + min ρ). It is invariant only under the hypothesis given.</summary>
    public Quantity<Region> PrintedRegion =>
        new(
            Gamma("Γ", PrintedFloor),
            population.Dies,
            Hypothesis.AtMost("no regime can take the total below the lower bound", PrintedFloor, Floors)
        );

    /// <summary>Γ with the lower bound min χ/(max μ + max ρ), which is always invariant.</summary>
    public Quantity<Region> Region =>
        new(
            Gamma("the corrected Γ", model.Recruitment.Least / (model.DeathRate.Greatest + model.DiseaseDeathRate.Greatest)),
            population.Dies
        );

    private double PrintedFloor => model.Recruitment.Greatest / (model.DeathRate.Least + model.DiseaseDeathRate.Least);

    /// <summary>χ/(μ + ρ): above this total, a regime can make the population shrink.</summary>
    private PerRegime Floors => model.Recruitment.Zip(model.DeathRate.Plus(model.DiseaseDeathRate), (chi, dying) => chi / dying);

    private Hypothesis WeakNoise => population.NoiseIsWeak("z̄ ≤ λ/η² in every regime");

    private Hypothesis[] Assumptions =>
        [
            population.Dies,
            population.NeedsInfected,
            population.Vanishes(
                "the incidence is S Ψ(I)",
                population.Incidence.DividedBy(0).Along(state => state is 0 or 2 ? Polynomial.Variable(state) * (state + 1) : 0)
            ),
            population.NonNegative("Ψ ≥ 0", population.PerInfected),
            population.NonNegative("Ψ(I)/I does not increase", -population.PerInfected.Derivative(1)),
        ];

    /// <summary>The paper's statements, and the corrected form of each that fails as printed.</summary>
    public IReadOnlyList<Statement> Statements()
    {
        var (printed, corrected, assumptions, exponent) = (PrintedRegion.Value, Region.Value, Assumptions, Exponent.Value);
        var (inPrinted, inCorrected) = (
            printed.Contains(model.Start.S, model.Start.I, model.Start.Q),
            corrected.Contains(model.Start.S, model.Start.I, model.Start.Q)
        );
        var (below, bound) = (Hypothesis.Less("Rst < 1", population.Threshold, 1), population.Denominator * (population.Threshold - 1));
        var peak = model.Chain.Mean(i => Math.Pow(model.TransmissionRate[i] / model.Noise[i], 2) / 2);
        var (drained, decay) = (
            model.Recruitment.Zip(model.DeathRate, (chi, mu) => chi / mu).Least,
            $"limsup ln I(t)/t ≤ {Numbers.Short(bound)}"
        );
        return
        [
            new(
                "Theorem 2.1",
                $"S + I + Q stays in Γ = [{Numbers.Short(printed.Lower)}, {Numbers.Short(printed.Upper)}]",
                [population.Dies, inPrinted],
                new Conclusion.Always(printed.Condition)
            )
            {
                Objection = Hypothesis.Less("", drained, printed.Lower).Holds
                    ? $"one regime draws S + I + Q down to χ/μ = {Numbers.Short(drained)} or less, below the printed bound {Numbers.Short(printed.Lower)}"
                    : null,
            },
            new(
                "Corrected Theorem 2.1",
                $"S + I + Q stays in [min χ/(max μ + max ρ), max χ/min μ] = [{Numbers.Short(corrected.Lower)}, {Numbers.Short(corrected.Upper)}]",
                [population.Dies, inCorrected],
                new Conclusion.Always(corrected.Condition)
            ),
            new("Theorem 3.1(a)", decay, [.. assumptions, inPrinted, below], new Conclusion.RateAtMost(["I"], bound))
            {
                Objection =
                    exponent > bound + 1e-8
                        ? $"the exact exponent is {Numbers.Short(exponent)}; the proof needs z̄ ≤ λ/η² in every regime, which the statement omits"
                        : null,
            },
            new(
                "Corrected Theorem 3.1(a)",
                decay,
                [.. assumptions, inCorrected, below, WeakNoise],
                new Conclusion.RateAtMost(["I"], bound)
            ),
            new(
                "Theorem 3.1(b)",
                "the disease dies out",
                [
                    .. assumptions,
                    inPrinted,
                    Hypothesis.Less(
                        "⟨λ²/2η²⟩ < ⟨μ + ρ + ϑ + γ⟩ (the paper has ≤, but its proof covers only <)",
                        peak,
                        model.Chain.Average(exit)
                    ),
                ],
                new Conclusion.RateAtMost(["I"], peak - model.Chain.Average(exit))
            ),
        ];
    }

    private Region Gamma(string name, double lower) => new(name, lower, population.Top, ("S", 1), ("I", 1), ("Q", 1));
}
