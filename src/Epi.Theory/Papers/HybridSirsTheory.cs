using Epi.Model;
using static Epi.Theory.Formula;

namespace Epi.Theory;

/// <summary>The theory of the paper <c>sirs-hybrid</c>, for one model.</summary>
public sealed class HybridSirsTheory : IPaperTheory
{
    /// <summary>A rate is past a bound by more than its numerical error from this on.</summary>
    private const double Clearly = 1e-9;

    private static readonly Expr Beta = Named("beta"),
        Mu = Named("mu"),
        Lambda = Named("lambda"),
        Gamma = Named("gamma"),
        Sigma = Named("sigma");

    private static readonly Expr Growth = Named("C"),
        Peak = Named("peak"),
        Calm = Named("calm"),
        Gain = Named("gain"),
        Loss = Named("loss"),
        Variance = Named("variance"),
        Root = Named("root"),
        Least = Named("least"),
        Most = Named("most");

    private static readonly Seq<Definition> Names =
    [
        Growth.Is(Beta - Mu - Lambda - Sigma.Squared() / 2),
        Peak.Is(Beta.Squared() / (2 * Sigma.Squared()) - Mu),
        Calm.Is(Beta.AtLeast(Sigma.Squared())),
        Gain.Is(Pooled(Beta)),
        Loss.Is(Pooled(Mu + Lambda)),
        Variance.Is(Pooled(Sigma.Squared())),
        // The smaller root of Σ πⱼAⱼ, in the form that is also right without noise.
        Root.Is(2 * Loss / (Gain + new Unary(UnaryOp.Sqrt, Gain.Squared() - 2 * Variance * Loss))),
        Least.Is(Min(Mu + Gamma) / (Min(Mu + Gamma) + Max(Lambda))),
        Most.Is(Max(Mu + Gamma) / (Max(Mu + Gamma) + Min(Lambda))),
    ];

    /// <summary>The levels (a) to (f) of Theorem 5.1.</summary>
    private static readonly Expr[] Crossed =
    [
        Min(Root),
        Max(Root),
        Least * (1 - Max(Root)),
        Most * (1 - Min(Root)),
        (1 - Most) * (1 - Max(Root)),
        (1 - Least) * (1 - Min(Root)),
    ];

    private static readonly Premise InSimplex = new("start ∈ Δ", AtStart(S + I + R).EqualTo(1)),
        Noisy = new("σ > 0 in every regime", All(Sigma.Above(0)));

    private static readonly Premise[] Endemic =
    [
        InSimplex,
        new("I(0) > 0", AtStart(I).Above(0)),
        new("μ > 0 and λ > 0 in every regime", All(new Binary(BinaryOp.Min, Mu, Lambda).Above(0))),
    ];

    private static readonly Premise[] Persistence =
    [
        .. Endemic,
        new("Σ πC > 0 over the regimes with β ≥ σ², and C > 0 in each other", All(Gain.Above(Loss + Variance / 2))),
    ];

    private readonly HybridSirs model;
    private readonly Notation paper;
    private readonly PerRegime beta,
        exit,
        leaving;

    /// <summary>Checks the model's values.</summary>
    /// <exception cref="EpiException">A value is out of range.</exception>
    public HybridSirsTheory(HybridSirs model)
    {
        ArgumentNullException.ThrowIfNull(model);
        this.model = model;
        paper = new(model.ToModel(), Names);
        beta = model.TransmissionRate;
        exit = model.TurnoverRate.Plus(model.RecoveryRate);
        leaving = model.TurnoverRate.Plus(model.ImmunityLossRate);
    }

    /// <summary>Cⱼ = βⱼ − μⱼ − λⱼ − ½σⱼ², one for each regime.</summary>
    public IReadOnlyList<double> C => [.. Regimes.Select(j => paper.ByRegime(Growth)[j])];

    /// <summary>⟨C⟩, which is the exact invasion exponent.</summary>
    public Quantity<double> Exponent => new(paper[Avg(Growth)], paper.Check(InSimplex));

    /// <summary>R₀ = β/(μ + λ) of the deterministic model.</summary>
    public Quantity<double> R0 =>
        new(
            model.Chain.Average(beta) / model.Chain.Average(exit),
            Hypothesis.AtMost("there is one regime (else the parameters are averaged)", model.Chain.Regimes, 1)
        );

    /// <summary>E₀.</summary>
    public Quantity<(double S, double I, double R)> DiseaseFreeEquilibrium => new((1, 0, 0), paper.Check(InSimplex));

    /// <summary>E* of the deterministic model.</summary>
    public Quantity<(double S, double I, double R)> EndemicEquilibrium
    {
        get
        {
            var r0 = R0.Value;
            var ratio = model.Chain.Average(model.RecoveryRate) / model.Chain.Average(leaving);
            return new(
                (1 / r0, (1 - 1 / r0) / (1 + ratio), (1 - 1 / r0) * ratio / (1 + ratio)),
                [.. R0.Hypotheses, Hypothesis.Less("R₀ > 1", 1, r0)]
            );
        }
    }

    /// <summary>Δ.</summary>
    public static Region Region { get; } = new("Δ", 1, 1, ("S", 1), ("I", 1), ("R", 1));

    /// <summary>ξ, the root in (0, 1) of Σ πⱼAⱼ over the regimes with βⱼ ≥ σⱼ²; NaN if there are none.</summary>
    public Quantity<double> Xi =>
        new(
            Regimes.Where(j => paper.ByRegime(Calm)[j] == 1).Select(j => paper.ByRegime(Root)[j]).FirstOrDefault(double.NaN),
            paper.Check(Persistence)
        );

    /// <summary>ν₁, the least of ξ and the roots ξⱼ of the other regimes.</summary>
    public Quantity<double> Nu1 => new(paper[Min(Root)], paper.Check(Persistence));

    /// <summary>ν₂, the greatest of them.</summary>
    public Quantity<double> Nu2 => new(paper[Max(Root)], paper.Check(Persistence));

    /// <summary>The levels (a) to (f) of Theorem 5.1, in order.</summary>
    public Quantity<IReadOnlyList<double>> Levels => new([.. Crossed.Select(level => paper[level])], paper.Check(Persistence));

    Seq<Definition> IPaperTheory.Definitions => Names;

    private IEnumerable<int> Regimes => Enumerable.Range(0, model.Chain.Regimes);

    /// <summary>The paper's statements, with p = 1 in Theorem 4.1, and the corrected form of that theorem.</summary>
    public IReadOnlyList<Statement> Statements()
    {
        // The paper's set is any compact one inside Δ. This one is large.
        const double Edge = 1e-4;
        var weak = All(Beta.AtLeast(Sigma.Squared()));
        var alike = new Binary(BinaryOp.Or, weak, All(Beta.Below(Sigma.Squared())));

        // Gains are compared with losses, so that rounding cannot decide the sign of ⟨C⟩.
        var losses = Avg(Mu + Lambda + Sigma.Squared() / 2);
        Expr[] states = [S, I, R];
        Expr Visit(int k) =>
            k % 2 == 0 ? Of(Measure.Limsup, states[k / 2]).AtLeast(Crossed[k]) : Of(Measure.Liminf, states[k / 2]).AtMost(Crossed[k]);
        string Words(int k) => $"{(k % 2 == 0 ? "limsup" : "liminf")} {states[k / 2]} {(k % 2 == 0 ? '≥' : '≤')} {paper.Short(Crossed[k])}";
        var levels = Enumerable.Range(0, Crossed.Length).ToList();
        return
        [
            paper.State("Theorem 2.1", "S + I + R stays at 1", [InSimplex], Always((S + I + R).EqualTo(1), states)),
            paper.State(
                "Theorem 2.2",
                "E₀ is globally asymptotically stable in probability",
                [InSimplex, new("β ≥ σ² in every regime", weak), new("⟨C⟩ < 0", Avg(Beta).Below(losses))],
                And(new Query.Stable(IsEndemic: false, Stability.InProbability), Extinct("I", "R"))
            ),
            paper.State(
                "Theorem 3.1",
                $"limsup ln(1 − S + I + R)/t ≤ {paper.Short(Avg(Peak))}",
                [InSimplex, Noisy],
                Of(Measure.Rate, I + R).AtMost(Avg(Peak))
            ),
            .. MomentStatements(1),
            paper.State(
                "Proposition 5.1",
                "in the long run R stays between multiples of the lows and highs of I",
                Endemic,
                And(
                    Of(Measure.Liminf, R).AtLeast(Min(Lambda) / Max(Mu + Gamma) * Of(Measure.Liminf, I)),
                    Of(Measure.Limsup, R).AtMost(Max(Lambda) / Min(Mu + Gamma) * Of(Measure.Limsup, I))
                )
            ),
            .. levels.Select(k => paper.State($"Theorem 5.1({(char)('a' + k)})", Words(k), Persistence, Visit(k))),
            paper.State(
                "Corollary 5.1",
                $"the levels (a) to (f) hold with ν₁ = {paper.Short(Crossed[0])} and ν₂ = {paper.Short(Crossed[1])}",
                [.. Persistence, new("β ≥ σ² in every regime, or in none", alike)],
                And([.. levels.Select(Visit)])
            ),
            paper.State(
                "Theorem 6.1",
                "(S, I) returns to a compact set inside Δ in finite mean time",
                [.. Endemic, new("γ > 0 in every regime", All(Gamma.Above(0))), new("⟨C⟩ > 0", Avg(Beta).Above(losses))],
                And(new Query.Recurrent(And(S.Above(Edge), I.Above(Edge))), Persistent)
            ),
        ];
    }

    /// <summary>Theorem 4.1 on the p-th moment as printed, then corrected.</summary>
    public IReadOnlyList<Statement> MomentStatements(double p)
    {
        var rates = Fold.Multiply(p, Peak + 2 * p * Sigma.Squared());

        // Whatever S is, the moment cannot fall faster than deaths and the loss of immunity make it.
        var floor = paper[Of(Measure.TopEigenvalue, p * (new Binary(BinaryOp.Min, 0, Beta + (p - 1) * Sigma.Squared() / 2) - Mu - Gamma))];
        Statement With(string label, Expr bound) =>
            paper.State(
                label,
                $"limsup ln E(1 − S + I + R)^{Numbers.Short(p)}/t ≤ {paper.Short(bound)}",
                [InSimplex, Noisy, Hypothesis.Less("p > 0", 0, p)],
                Of(Measure.MomentRate, I + R, p).AtMost(bound),
                floor > paper[bound] + Clearly
                    ? $"the rate is at least {Numbers.Short(floor)}, because of paths that stay long in one regime; the proof averages over regimes inside an expectation"
                    : null
            );
        return [With("Theorem 4.1", Avg(rates)), With("Corrected Theorem 4.1", Of(Measure.TopEigenvalue, rates))];
    }

    /// <summary>In a regime with β ≥ σ², the sum with weights π over all such regimes; in any other, its own value.</summary>
    private static Expr Pooled(Expr rate) => Calm * Avg(Calm * rate) + (1 - Calm) * rate;

    /// <summary>The exponent.</summary>
    public override string ToString() => $"Exponent {Exponent}";
}
