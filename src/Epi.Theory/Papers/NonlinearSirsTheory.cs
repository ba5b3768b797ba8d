using Epi.Model;
using static Epi.Theory.Formula;

namespace Epi.Theory;

/// <summary>The theory of the paper <c>sirs-nonlinear</c>, for one model.</summary>
public sealed class NonlinearSirsTheory : IPaperTheory
{
    /// <summary>A rate is past a bound by more than its numerical error from this on.</summary>
    private const double Clearly = 1e-8;

    private const int Susceptible = 0,
        Infected = 1,
        Recovered = 2;

    private static readonly Expr A = Named("A"),
        Beta = Named("beta"),
        Mu = Named("mu"),
        Alpha = Named("alpha"),
        Gamma = Named("gamma"),
        Delta = Named("delta"),
        Sigma = Named("sigma");

    private static readonly Expr Top = Named("top"),
        Z = Named("z"),
        Losses = Named("losses"),
        Threshold = Named("Rswt"),
        Invasion = Named(BoundModel.Exponent),
        Floor = Min(A / (Mu + Alpha)),
        LeastI = Named("W_I"),
        LeastR = Named("W_R"),
        LeastS = Named("W_S");

    private static readonly Premise Grows = new("exponent > 0 (which is Rswt > 1 where A/μ = max A/min μ throughout)", Invasion.Above(0));

    private readonly NonlinearSirs model;
    private readonly OpenPopulation population;
    private readonly PerRegime exit;
    private readonly Lazy<double> exponent;
    private readonly Notation paper;

    /// <summary>The same with the bounds on the time means, which take a grid to work out.</summary>
    private readonly Lazy<Notation> withMeans;

    /// <summary>Checks the model's values.</summary>
    /// <exception cref="EpiException">A value is out of range.</exception>
    public NonlinearSirsTheory(NonlinearSirs model)
    {
        ArgumentNullException.ThrowIfNull(model);
        var bound = new BoundModel(model.ToModel());
        this.model = model;
        exit = model.DeathRate.Plus(model.RecoveryRate).Plus(model.DiseaseDeathRate);
        population = new(bound, model.Recruitment, model.DeathRate, model.TransmissionRate, exit, model.Noise);
        exponent = new(population.Exponent);
        Seq<Definition> names =
        [
            Top.Is(Max(A) / Min(Mu)),
            Z.Is(population.ContactAt(Top)),
            Losses.Is(Avg(Mu + Gamma + Alpha + Sigma.Squared() * Z.Squared() / 2)),
            Threshold.Is(Avg(Beta * Z) / Losses),
        ];
        paper = new(bound.Model, names, _ => exponent.Value);
        withMeans = new(() => new(bound.Model, [.. names, .. MeanDefinitions(paper[Floor])], _ => exponent.Value));
    }

    /// <summary>The paper's As₁ and As₂ on the incidence, checked on a grid over Λ.</summary>
    public IReadOnlyList<Hypothesis> Assumptions => paper.Check(Premises);

    /// <summary>R₀ of the deterministic model.</summary>
    public Quantity<double> R0 => new(population.ReproductionNumber, Dies, population.OneRegime);

    /// <summary>R̃₀, the threshold of the model with one regime.</summary>
    public Quantity<double> R0Tilde =>
        new(
            R0.Value
                - model.Chain.Mean(i => Math.Pow(model.Noise[i] * population.Contact(i, population.MeanSize), 2))
                    / (2 * model.Chain.Average(exit)),
            R0.Hypotheses
        );

    /// <summary>The paper's threshold. It has the exponent's sign under the hypotheses given.</summary>
    public Quantity<double> Rswt => new(paper[Threshold], [.. Assumptions, SameSize]);

    /// <summary>The exact invasion exponent.</summary>
    public Quantity<double> Exponent => new(exponent.Value, Dies, population.NeedsInfected);

    /// <summary>The disease-free equilibrium of the deterministic model.</summary>
    public Quantity<(double S, double I, double R)> DiseaseFreeEquilibrium => new((population.MeanSize, 0, 0), R0.Hypotheses);

    /// <summary>Λ.</summary>
    public Quantity<Region> Region => new(new("Λ", 0, population.Top, ("S", 1), ("I", 1), ("R", 1)), Dies);

    /// <summary>
    /// Lower bounds on the long-run time means, derived in docs/papers/sirs-nonlinear.md from the exact exponent.
    /// Where A/μ is the same in all regimes they are W₃, W₁ and W₂ times Rswt − 1.
    /// </summary>
    public Quantity<(double S, double I, double R)> MeanBounds =>
        new((withMeans.Value[LeastS], withMeans.Value[LeastI], withMeans.Value[LeastR]), paper.Check([.. Premises, Grows]));

    Seq<Definition> IPaperTheory.Definitions => withMeans.Value.Definitions;

    private Hypothesis Dies => paper.Check(OpenPopulation.Dies);

    private Premise[] Premises =>
        [
            OpenPopulation.Dies,
            population.NonNegative("As₁: f ≥ 0", population.PerInfected),
            population.NonNegative("As₁: f does not decrease with S", population.PerInfected.Derivative(Susceptible)),
            population.NonNegative("As₁: f does not increase with R", -population.PerInfected.Derivative(Recovered)),
            population.NeedsInfected,
            population.NonNegative("As₂: f/I ≤ z̄", population.TopContact - population.PerInfected),
            new("As₂: z̄ > 0", All(Z.Above(0))),
        ];

    private Hypothesis SameSize =>
        Hypothesis.AtMost("A/μ = max A/min μ in every regime", population.Top, model.Recruitment.Zip(model.DeathRate, (a, mu) => a / mu));

    /// <summary>The paper's statements, and the corrected form of the one that fails as printed.</summary>
    public IReadOnlyList<Statement> Statements()
    {
        var assumptions = Premises;
        var inside = new Premise("start ∈ Λ", AtStart(S + I + R).AtMost(Top));
        var infected = new Premise("I(0) > 0", AtStart(I).Above(0));

        // The Lipschitz constants were measured for these totals and this incidence. The bilinear one has the same for any floor.
        var isBilinear = (population.PerInfected - Polynomial.Variable(Susceptible)).IsZero;
        var measured = new Premise(
            null,
            And([
                Top.AtMost(paper[Top]),
                .. isBilinear ? Array.Empty<Expr>() : [Floor.AtLeast(paper[Floor])],
                .. model.Incidence.Constants.Select(constant => Named(constant.Name).EqualTo(Expr.Of(constant.Value))),
            ])
        );
        string Digits(Expr bound) => Numbers.Digits(withMeans.Value[bound], 4);
        return
        [
            paper.State(
                "Invariance of Λ",
                $"S + I + R stays at or below {paper.Short(Top)}",
                [OpenPopulation.Dies, inside],
                Always((S + I + R).AtMost(Top), S, I, R)
            ),
            paper.State(
                "Theorem 2.1",
                "I and R tend to 0",
                [
                    .. assumptions,
                    inside,
                    new("Rswt < 1", Threshold.Below(1)),
                    new("z̄ ≤ β/σ² in every regime", All(Z.AtMost(Beta / Sigma.Squared()))),
                ],
                And(Of(Measure.Rate, I).AtMost(Losses * (Threshold - 1)), Extinct("I", "R"))
            ),
            paper.State(
                "Theorem 3.1",
                "the time means of S, I and R stay above positive bounds",
                [.. assumptions, inside, infected, new("Rswt > 1", Threshold.Above(1))],
                Persistent,
                exponent.Value < -Clearly
                    ? $"the exact exponent is {Numbers.Short(exponent.Value)}: Rswt puts max A/min μ in place of S, which S does not reach where A/μ differs by regime"
                    : null
            ),
            withMeans.Value.State(
                "Corrected Theorem 3.1",
                $"the time means of I, R and S stay above {Digits(LeastI)}, {Digits(LeastR)} and {Digits(LeastS)}",
                [.. assumptions, Grows, inside, infected, measured],
                And(Of(Measure.Mean, I).AtLeast(LeastI), Of(Measure.Mean, R).AtLeast(LeastR), Of(Measure.Mean, S).AtLeast(LeastS))
            ),
        ];
    }

    /// <summary>The bounds on the time means. The numbers in them are the steepest slopes of f/I, and the largest f/S, on a grid.</summary>
    private Definition[] MeanDefinitions(double floor)
    {
        Expr Slope(int state) => Math.Abs(population.Steepest(population.PerInfected.Derivative(state), floor));
        Expr perSusceptible = population.Steepest(population.Incidence.DividedBy(Susceptible), floor);
        var recovered = Max(Gamma) / Min(Mu + Delta);
        var steepness = Max(new Binary(BinaryOp.Max, Beta, Sigma.Squared() * Z));
        var lipschitz = Fold.Sum([
            Fold.Multiply(Slope(Susceptible), 1 + recovered + Max(Alpha) / Min(Mu)),
            Slope(Infected),
            Fold.Multiply(Slope(Recovered), recovered),
        ]);
        return
        [
            LeastI.Is(Invasion / (steepness * lipschitz)),
            LeastR.Is(LeastI * Min(Gamma) / Max(Mu + Delta)),
            LeastS.Is((Min(A) + Min(Delta) * LeastR) / (Max(Mu) + Max(Beta) * perSusceptible)),
        ];
    }

    /// <summary>The exponent.</summary>
    public override string ToString() => $"Exponent {Exponent}";
}
