using Epi.Model;
using MathNet.Numerics;
using static Epi.Theory.Formula;

namespace Epi.Theory;

/// <summary>The theory of the paper <c>siqr-igbm</c>, for one model, full or reduced.</summary>
public sealed class SiqrTheory : IPaperTheory
{
    private static readonly Expr Beta = Named("beta"),
        Mean = Named("beta_mean"),
        Theta = Named("theta"),
        Sigma = Named("sigma"),
        Total = Named("Lambda") / Named("mu"),
        Leaving = Named("exit"),
        Square = Named("R0_square");

    private static readonly Premise Reverting = new("θ > 0", Theta.Above(0)),
        Renewing = new("Λ > 0 and μ > 0", new Binary(BinaryOp.Min, Named("Lambda"), Named("mu")).Above(0)),
        Recovering = new("some of the infected recover", IgbmSiqr.Scale.Above(0)),
        Shaking = new("σ > 0", Sigma.Above(0));

    private readonly IgbmSiqr model;
    private readonly Notation paper;

    /// <summary>Checks the model's values.</summary>
    /// <exception cref="EpiException">A value is out of range.</exception>
    public SiqrTheory(IgbmSiqr model)
    {
        ArgumentNullException.ThrowIfNull(model);
        this.model = model;
        Seq<Definition> names =
        [
            .. model.StartSusceptible is null ? [] : IgbmSiqr.Weights,
            Leaving.Is(Named("mu") + Named("r_I") + Named("nu") + Named("mu_I")),
            Square.Is(Mean / (Leaving + Of(Measure.Mean, new Unary(UnaryOp.Abs, Beta - Mean)) / 2)),
        ];
        paper = new(model.ToModel(), names, _ => MeanDeviation.Value);
    }

    /// <summary>α₁ of the paper's equation 4.</summary>
    public Quantity<double> Alpha1 => new(paper[Named("alpha1")], Recovers);

    /// <summary>α₂ of the paper's equation 4.</summary>
    public Quantity<double> Alpha2 => new(paper[Named("alpha2")], Recovers);

    /// <summary>R₀ = β̃/(μ + r_I + ν + μ_I).</summary>
    public Quantity<double> R0 => new(model.MeanTransmissionRate / Exit, Reverts);

    /// <summary>The shape and scale of the inverse-gamma law of β.</summary>
    public Quantity<(double Shape, double Scale)> TransmissionLaw =>
        new((1 + Sharpness, Sharpness * model.MeanTransmissionRate), Reverts, Noisy);

    /// <summary>E|β − β̃|, exactly.</summary>
    public Quantity<double> MeanDeviation => new(2 * model.MeanTransmissionRate * PoissonPeak(Sharpness), Reverts);

    /// <summary>R₀□ = β̃/(μ + r_I + ν + μ_I + ½E|β − β̃|).</summary>
    public Quantity<double> R0Square => new(paper[Square], Reverts);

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

    Seq<Definition> IPaperTheory.Definitions => paper.Definitions;

    private double Exit => paper[Leaving];

    private double Size => paper[Total];

    private double Sharpness => 2 * model.ReversionRate / (model.Noise * model.Noise);

    private Hypothesis Recovers => paper.Check(Recovering);

    private Hypothesis Reverts => paper.Check(Reverting);

    private Hypothesis Renews => paper.Check(Renewing);

    private Hypothesis Noisy => paper.Check(Shaking);

    /// <summary>The paper's statements, and the answer to its open question.</summary>
    public IReadOnlyList<Statement> Statements()
    {
        var weighted = I + (1 + Named("alpha1")) * Q + (1 + Named("alpha2")) * R;

        // In the reduced model S is what the others leave of Λ/μ.
        var whole = model.StartSusceptible is null ? weighted : S + weighted;
        Premise[] basic = [Renewing, Recovering, Reverting, new("start ∈ 𝒮₂", AtStart(weighted).AtMost(Total))];
        Premise[] endemic = [.. basic, Shaking, new("I(0) > 0", AtStart(I).Above(0))];
        var sharpness = 2 * Theta / Sigma.Squared();
        var (shape, scale) = (1 + sharpness, sharpness * Mean);
        return
        [
            paper.State(
                "Theorem 2.1",
                $"I + (1 + α₁)Q + (1 + α₂)R stays at or below {paper.Short(Total)}",
                [.. basic, new("S(0) + I(0) + (1 + α₁)Q(0) + (1 + α₂)R(0) ≤ Λ/μ", AtStart(whole).AtMost(Total))],
                Always(whole.AtMost(Total), I, Q, R)
            ),
            paper.State(
                "Equation 7",
                $"β is inverse-gamma with shape {paper.Short(shape)} and scale {paper.Short(scale)}",
                [Reverting, Shaking],
                new Query.HasLaw(Beta, NamedLaw.InverseGamma, [shape, scale])
            ),
            paper.State(
                "Theorem 3.1",
                "there is an ergodic stationary distribution",
                [.. endemic, new("R₀□ > 1", Square.Above(1))],
                new Query.Stationary()
            ),
            paper.State(
                "Theorem 4.1",
                $"limsup ln I(t)/t ≤ {paper.Short(Mean - Leaving)}",
                basic,
                Of(Measure.Rate, I).AtMost(Mean - Leaving)
            ),
            paper.State(
                "Open question",
                "the disease persists, with a stationary distribution, also where R₀□ ≤ 1 < R₀",
                [.. endemic, new("R₀□ ≤ 1", Square.AtMost(1)), new("R₀ > 1", (Mean / Leaving).Above(1))],
                new Query.Stationary()
            ),
        ];
    }

    /// <summary>
    /// xˣe⁻ˣ/Γ(x + 1), which equals Q(x + 1, x) − Q(x, x) without the cancellation. Stirling's series serves for large x.
    /// </summary>
    private static double PoissonPeak(double x) =>
        x > 1e4 ? Math.Exp(-1 / (12 * x)) / Math.Sqrt(2 * Math.PI * x) : Math.Exp(x * Math.Log(x) - x - SpecialFunctions.GammaLn(x + 1));

    /// <summary>The exponent.</summary>
    public override string ToString() => $"Exponent {Exponent}";
}
