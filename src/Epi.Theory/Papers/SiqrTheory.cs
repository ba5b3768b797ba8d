using Epi.Model;
using MathNet.Numerics;

namespace Epi.Theory;

/// <summary>The theory of the paper <c>siqr-igbm</c>, for one model, full or reduced.</summary>
public sealed class SiqrTheory : IPaperTheory
{
    private readonly IgbmSiqr model;

    /// <summary>Checks the model's values.</summary>
    /// <exception cref="EpiException">A value is out of range.</exception>
    public SiqrTheory(IgbmSiqr model)
    {
        ArgumentNullException.ThrowIfNull(model);
        model.ToModel();
        this.model = model;
    }

    /// <summary>α₁ of the paper's equation 4.</summary>
    public Quantity<double> Alpha1 =>
        new((model.QuarantinedRecoveryRate * model.InfectedDeathRate - model.RecoveryRate * model.QuarantinedDeathRate) / Scale, Recovers);

    /// <summary>α₂ of the paper's equation 4.</summary>
    public Quantity<double> Alpha2 =>
        new(
            (
                model.QuarantineRate * model.QuarantinedDeathRate
                + model.InfectedDeathRate * (model.QuarantinedRecoveryRate + model.QuarantinedDeathRate)
            ) / Scale,
            Recovers
        );

    /// <summary>R₀ = β̃/(μ + r_I + ν + μ_I).</summary>
    public Quantity<double> R0 => new(model.MeanTransmissionRate / Exit, Reverts);

    /// <summary>The shape and scale of the inverse-gamma law of β.</summary>
    public Quantity<(double Shape, double Scale)> TransmissionLaw =>
        new((1 + Sharpness, Sharpness * model.MeanTransmissionRate), Reverts, Noisy);

    /// <summary>E|β − β̃|, exactly.</summary>
    public Quantity<double> MeanDeviation => new(2 * model.MeanTransmissionRate * PoissonPeak(Sharpness), Reverts);

    /// <summary>R₀□ = β̃/(μ + r_I + ν + μ_I + ½E|β − β̃|).</summary>
    public Quantity<double> R0Square => new(model.MeanTransmissionRate / (Exit + MeanDeviation.Value / 2), Reverts);

    /// <summary>The exact invasion exponent, β̃ − (μ + r_I + ν + μ_I).</summary>
    public Quantity<double> Exponent => new(model.MeanTransmissionRate - Exit, Reverts, Renews);

    /// <summary>The disease-free equilibrium of the deterministic model.</summary>
    public Quantity<(double S, double I, double Q, double R)> DiseaseFreeEquilibrium => new((Size, 0, 0, 0), Renews);

    /// <summary>The endemic equilibrium of the deterministic model.</summary>
    public Quantity<(double S, double I, double Q, double R)> EndemicEquilibrium
    {
        get
        {
            // Each compartment is a multiple of I; S/N = 1/R₀ fixes that of S, and Λ = μS + (exit rate)I fixes I.
            var quarantined = model.QuarantineRate / (model.DeathRate + model.QuarantinedRecoveryRate + model.QuarantinedDeathRate);
            var recovered = (model.RecoveryRate + model.QuarantinedRecoveryRate * quarantined) / model.DeathRate;
            var susceptible = (1 + quarantined + recovered) / (R0.Value - 1);
            var infected = model.Recruitment / (model.DeathRate * susceptible + Exit);
            return new(
                (susceptible * infected, infected, quarantined * infected, recovered * infected),
                Renews,
                Hypothesis.Less("R₀ > 1", 1, R0.Value)
            );
        }
    }

    /// <summary>𝒮₂.</summary>
    public Quantity<Region> Region =>
        new(new("𝒮₂", 0, Size, ("I", 1), ("Q", 1 + Alpha1.Value), ("R", 1 + Alpha2.Value)), Renews, Recovers);

    private double Exit => model.DeathRate + model.RecoveryRate + model.QuarantineRate + model.InfectedDeathRate;

    private double Size => model.Recruitment / model.DeathRate;

    private double Scale =>
        model.QuarantineRate * model.QuarantinedRecoveryRate
        + model.RecoveryRate * (model.QuarantinedRecoveryRate + model.QuarantinedDeathRate);

    private double Sharpness => 2 * model.ReversionRate / (model.Noise * model.Noise);

    private Hypothesis Recovers => Hypothesis.Less("some of the infected recover", 0, Scale);

    private Hypothesis Reverts => Hypothesis.Less("θ > 0", 0, model.ReversionRate);

    private Hypothesis Renews => Hypothesis.Less("Λ > 0 and μ > 0", 0, Math.Min(model.Recruitment, model.DeathRate));

    private Hypothesis Noisy => Hypothesis.Less("σ > 0", 0, model.Noise);

    /// <summary>The paper's statements, and the answer to its open question.</summary>
    public IReadOnlyList<Statement> Statements()
    {
        var (region, (shape, scale), (beta, i, q, r)) = (Region.Value, TransmissionLaw.Value, model.Start);
        Hypothesis[] basic = [Renews, Recovers, Reverts, region.Contains(i, q, r)];
        Hypothesis[] endemic = [.. basic, Noisy, Hypothesis.Less("I(0) > 0", 0, i)];
        var (rest, other) = (Size - i - (1 + Alpha1.Value) * q - (1 + Alpha2.Value) * r, Size / 2);
        Conclusion[] stationary =
        [
            new Conclusion.Persists(),
            new Conclusion.OneLaw(model.StartSusceptible is null ? [2 * beta, other, 0, 0] : [2 * beta, other, other, 0, 0]),
        ];
        return
        [
            new(
                "Theorem 2.1",
                $"I + (1 + α₁)Q + (1 + α₂)R stays at or below {Numbers.Short(Size)}",
                [.. basic, Hypothesis.AtMost("S(0) + I(0) + (1 + α₁)Q(0) + (1 + α₂)R(0) ≤ Λ/μ", model.StartSusceptible ?? rest, rest)],
                new Conclusion.Always(region.Condition)
            ),
            new(
                "Equation 7",
                $"β is inverse-gamma with shape {Numbers.Short(shape)} and scale {Numbers.Short(scale)}",
                TransmissionLaw.Hypotheses,
                new Conclusion.InverseGamma("beta", shape, scale, model.ReversionRate)
            ),
            new(
                "Theorem 3.1",
                "there is an ergodic stationary distribution",
                [.. endemic, Hypothesis.Less("R₀□ > 1", 1, R0Square.Value)],
                stationary
            ),
            new(
                "Theorem 4.1",
                $"limsup ln I(t)/t ≤ {Numbers.Short(Exponent.Value)}",
                basic,
                new Conclusion.RateAtMost(["I"], Exponent.Value)
            ),
            new(
                "Open question",
                "the disease persists, with a stationary distribution, also where R₀□ ≤ 1 < R₀",
                [.. endemic, Hypothesis.AtMost("R₀□ ≤ 1", R0Square.Value, 1), Hypothesis.Less("R₀ > 1", 1, R0.Value)],
                stationary
            ),
        ];
    }

    /// <summary>
    /// xˣe⁻ˣ/Γ(x + 1), which equals Q(x + 1, x) − Q(x, x) without the cancellation. Stirling's series serves for large x.
    /// </summary>
    private static double PoissonPeak(double x) =>
        x > 1e4 ? Math.Exp(-1 / (12 * x)) / Math.Sqrt(2 * Math.PI * x) : Math.Exp(x * Math.Log(x) - x - SpecialFunctions.GammaLn(x + 1));
}
