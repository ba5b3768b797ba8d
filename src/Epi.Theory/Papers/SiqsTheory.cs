using Epi.Model;
using static Epi.Theory.Formula;

namespace Epi.Theory;

/// <summary>The theory of the paper <c>siqs-switching</c>, for one model.</summary>
public sealed class SiqsTheory : IPaperTheory
{
    /// <summary>A rate is past a bound by more than its numerical error from this on.</summary>
    private const double Clearly = 1e-8;

    private static readonly Expr Chi = Named("chi"),
        Lambda = Named("lambda"),
        Mu = Named("mu"),
        Rho = Named("rho"),
        Eta = Named("eta");

    private static readonly Expr Top = Named("top"),
        Exit = Named("exit"),
        Z = Named("z"),
        Losses = Named("losses"),
        Threshold = Named("Rst"),
        PrintedFloor = Max(Chi) / (Min(Mu) + Min(Rho)),
        Floor = Min(Chi) / (Max(Mu) + Max(Rho));

    private static readonly Premise WeakNoise = new("z̄ ≤ λ/η² in every regime", All(Z.AtMost(Lambda / Eta.Squared())));

    private readonly SwitchingSiqs model;
    private readonly OpenPopulation population;
    private readonly Notation paper;

    /// <summary>Checks the model's values.</summary>
    /// <exception cref="EpiException">A value is out of range.</exception>
    public SiqsTheory(SwitchingSiqs model)
    {
        ArgumentNullException.ThrowIfNull(model);
        var bound = new BoundModel(model.ToModel());
        var exit = model.DeathRate.Plus(model.DiseaseDeathRate).Plus(model.QuarantineRate).Plus(model.RecoveryRate);
        this.model = model;
        population = new(bound, model.Recruitment, model.DeathRate, model.TransmissionRate, exit, model.Noise);
        paper = new(
            bound.Model,
            [
                Top.Is(Max(Chi) / Min(Mu)),
                Exit.Is(Mu + Rho + Named("vartheta") + Named("gamma")),
                Z.Is(population.ContactAt(Top)),
                Losses.Is(Avg(Exit + Eta.Squared() * Z.Squared() / 2)),
                Threshold.Is(Avg(Lambda * Z) / Losses),
            ]
        );
    }

    /// <summary>R₀ of the deterministic model.</summary>
    public Quantity<double> R0 => new(population.ReproductionNumber, Dies, population.OneRegime);

    /// <summary>The paper's threshold. Below 1 it shows extinction only under the hypotheses given.</summary>
    public Quantity<double> Rst => new(paper[Threshold], paper.Check([.. Assumptions, WeakNoise]));

    /// <summary>The exact invasion exponent.</summary>
    public Quantity<double> Exponent => new(population.Exponent(), Dies, population.NeedsInfected);

    /// <summary>E₀ of the deterministic model.</summary>
    public Quantity<(double S, double I, double Q)> DiseaseFreeEquilibrium => new((population.MeanSize, 0, 0), Dies, population.OneRegime);

    /// <summary>E* of the deterministic model with bilinear incidence.</summary>
    public Quantity<(double S, double I, double Q)> EndemicEquilibrium
    {
        get
        {
            var mean = (Func<PerRegime, double>)model.Chain.Average;
            var r0 = R0.Value;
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
            Dies,
            Hypothesis.AtMost("no regime can take the total below the lower bound", paper[PrintedFloor], paper.ByRegime(Chi / (Mu + Rho)))
        );

    /// <summary>Γ with the lower bound min χ/(max μ + max ρ), which is always invariant.</summary>
    public Quantity<Region> Region => new(Gamma("the corrected Γ", Floor), Dies);

    Seq<Definition> IPaperTheory.Definitions => paper.Definitions;

    private Hypothesis Dies => paper.Check(OpenPopulation.Dies);

    private Premise[] Assumptions =>
        [
            OpenPopulation.Dies,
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
        var assumptions = Assumptions;
        var exponent = Exponent.Value;
        static Expr Inside(Expr floor) => And(floor.AtMost(S + I + Q), (S + I + Q).AtMost(Top));
        var inPrinted = new Premise("start ∈ Γ", AtStart(Inside(PrintedFloor)));
        var inCorrected = new Premise("start ∈ the corrected Γ", AtStart(Inside(Floor)));
        var below = new Premise("Rst < 1", Threshold.Below(1));
        var bound = Losses * (Threshold - 1);
        var decay = $"limsup ln I(t)/t ≤ {paper.Short(bound)}";
        var peak = Avg(Lambda.Squared() / (2 * Eta.Squared()));
        var drained = Min(Chi / Mu);
        return
        [
            paper.State(
                "Theorem 2.1",
                $"S + I + Q stays in Γ = [{paper.Short(PrintedFloor)}, {paper.Short(Top)}]",
                [OpenPopulation.Dies, inPrinted],
                Always(Inside(PrintedFloor), S, I, Q),
                Hypothesis.Less("", paper[drained], paper[PrintedFloor]).Holds
                    ? $"one regime draws S + I + Q down to χ/μ = {paper.Short(drained)} or less, below the printed bound {paper.Short(PrintedFloor)}"
                    : null
            ),
            paper.State(
                "Corrected Theorem 2.1",
                $"S + I + Q stays in [min χ/(max μ + max ρ), max χ/min μ] = [{paper.Short(Floor)}, {paper.Short(Top)}]",
                [OpenPopulation.Dies, inCorrected],
                Always(Inside(Floor), S, I, Q)
            ),
            paper.State(
                "Theorem 3.1(a)",
                decay,
                [.. assumptions, inPrinted, below],
                Of(Measure.Rate, I).AtMost(bound),
                exponent > paper[bound] + Clearly
                    ? $"the exact exponent is {Numbers.Short(exponent)}; the proof needs z̄ ≤ λ/η² in every regime, which the statement omits"
                    : null
            ),
            paper.State(
                "Corrected Theorem 3.1(a)",
                decay,
                [.. assumptions, inCorrected, below, WeakNoise],
                Of(Measure.Rate, I).AtMost(bound)
            ),
            paper.State(
                "Theorem 3.1(b)",
                "the disease dies out",
                [
                    .. assumptions,
                    inPrinted,
                    new("⟨λ²/2η²⟩ < ⟨μ + ρ + ϑ + γ⟩ (the paper has ≤, but its proof covers only <)", peak.Below(Avg(Exit))),
                ],
                Of(Measure.Rate, I).AtMost(peak - Avg(Exit))
            ),
        ];
    }

    private Region Gamma(string name, Expr lower) => new(name, paper[lower], paper[Top], ("S", 1), ("I", 1), ("Q", 1));

    /// <summary>The exponent.</summary>
    public override string ToString() => $"Exponent {Exponent}";
}
