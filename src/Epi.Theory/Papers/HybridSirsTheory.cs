using Epi.Model;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Theory;

/// <summary>The theory of the paper <c>sirs-hybrid</c>, for one model.</summary>
public sealed class HybridSirsTheory : IPaperTheory
{
    private readonly HybridSirs model;
    private readonly PerRegime beta,
        exit,
        variance,
        leaving;

    /// <summary>Checks the model's values.</summary>
    /// <exception cref="EpiException">A value is out of range.</exception>
    public HybridSirsTheory(HybridSirs model)
    {
        ArgumentNullException.ThrowIfNull(model);
        model.ToModel();
        (this.model, beta, variance) = (model, model.TransmissionRate, model.Noise.Times(model.Noise));
        (exit, leaving) = (model.TurnoverRate.Plus(model.RecoveryRate), model.TurnoverRate.Plus(model.ImmunityLossRate));
    }

    /// <summary>Cⱼ = βⱼ − μⱼ − λⱼ − ½σⱼ², one for each regime.</summary>
    public IReadOnlyList<double> C => [.. Regimes.Select(j => beta[j] - exit[j] - variance[j] / 2)];

    /// <summary>⟨C⟩, which is the exact invasion exponent.</summary>
    public Quantity<double> Exponent => new(model.Chain.Average(PerRegime.Create([.. C])), InSimplex);

    /// <summary>R₀ = β/(μ + λ) of the deterministic model.</summary>
    public Quantity<double> R0 =>
        new(
            model.Chain.Average(beta) / model.Chain.Average(exit),
            Hypothesis.AtMost("there is one regime (else the parameters are averaged)", model.Chain.Regimes, 1)
        );

    /// <summary>E₀.</summary>
    public Quantity<(double S, double I, double R)> DiseaseFreeEquilibrium => new((1, 0, 0), InSimplex);

    /// <summary>E* of the deterministic model.</summary>
    public Quantity<(double S, double I, double R)> EndemicEquilibrium
    {
        get
        {
            var (r0, ratio) = (R0.Value, model.Chain.Average(model.RecoveryRate) / model.Chain.Average(leaving));
            return new(
                (1 / r0, (1 - 1 / r0) / (1 + ratio), (1 - 1 / r0) * ratio / (1 + ratio)),
                [.. R0.Hypotheses, Hypothesis.Less("R₀ > 1", 1, r0)]
            );
        }
    }

    /// <summary>Δ.</summary>
    public static Region Region { get; } = new("Δ", 1, 1, ("S", 1), ("I", 1), ("R", 1));

    /// <summary>ξ, the root in (0, 1) of Σ πⱼAⱼ over the regimes with βⱼ ≥ σⱼ²; NaN if there are none.</summary>
    public Quantity<double> Xi => new(Root(Calm), Persistence);

    /// <summary>ν₁, the least of ξ and the roots ξⱼ of the other regimes.</summary>
    public Quantity<double> Nu1 => new(Roots.Min(), Persistence);

    /// <summary>ν₂, the greatest of them.</summary>
    public Quantity<double> Nu2 => new(Roots.Max(), Persistence);

    /// <summary>The levels (a) to (f) of Theorem 5.1, in order.</summary>
    public Quantity<IReadOnlyList<double>> Levels
    {
        get
        {
            var (low, high) = (Nu1.Value, Nu2.Value);
            var (least, most) = (
                leaving.Least / (leaving.Least + model.RecoveryRate.Greatest),
                leaving.Greatest / (leaving.Greatest + model.RecoveryRate.Least)
            );
            return new([low, high, least * (1 - high), most * (1 - low), (1 - most) * (1 - high), (1 - least) * (1 - low)], Persistence);
        }
    }

    private IEnumerable<int> Regimes => Enumerable.Range(0, model.Chain.Regimes);

    private int[] Calm => [.. Regimes.Where(j => Hypothesis.Difference(variance[j], beta[j]) >= 0)];

    private IEnumerable<double> Roots => Regimes.Except(Calm).Select(j => Root([j])).Concat(Calm.Length > 0 ? [Root(Calm)] : []);

    private Hypothesis InSimplex => Region.Contains(model.Start.S, model.Start.I, model.Start.R);

    private Hypothesis[] Endemic =>
        [
            InSimplex,
            Hypothesis.Less("I(0) > 0", 0, model.Start.I),
            Hypothesis.Less("μ > 0 and λ > 0 in every regime", 0, model.TurnoverRate.Zip(model.RecoveryRate, Math.Min)),
        ];

    private Hypothesis[] Persistence =>
        [
            .. Endemic,
            .. Regimes.Except(Calm).Select(j => Growth($"C > 0 in regime {j + 1}, where β < σ²", [j], sign: 1)),
            .. Calm.Length > 0 ? [Growth("Σ πC > 0 over the regimes with β ≥ σ²", Calm, sign: 1)] : Array.Empty<Hypothesis>(),
        ];

    /// <summary>The paper's statements, with p = 1 in Theorem 4.1, and the corrected form of that theorem.</summary>
    public IReadOnlyList<Statement> Statements()
    {
        var (weak, all) = (Hypothesis.AtMost("β ≥ σ² in every regime", variance, beta), Regimes.ToArray());
        var (rate, levels) = (model.Chain.Average(Peak), Levels.Value);
        var visits = levels.Select((level, k) => new Conclusion.Revisits("SIR"[k / 2].ToString(), level, Above: k % 2 == 0)).ToArray();
        var alike = weak.Holds ? weak : Hypothesis.Less("β ≥ σ² in every regime, or in none", beta, variance);
        return
        [
            new("Theorem 2.1", "S + I + R stays at 1", [InSimplex], new Conclusion.Always(Region.Condition)),
            new(
                "Theorem 2.2",
                "E₀ is globally asymptotically stable in probability",
                [InSimplex, weak, Growth("⟨C⟩ < 0", all, sign: -1)],
                new Conclusion.StaysSmall(["I", "R"], [1, 1e-20, 0]),
                new Conclusion.DiesOut(["I", "R"])
            ),
            new(
                "Theorem 3.1",
                $"limsup ln(1 − S + I + R)/t ≤ {Numbers.Short(rate)}",
                [InSimplex, Noisy],
                new Conclusion.RateAtMost(["I", "R"], rate)
            ),
            .. MomentStatements(1),
            new(
                "Proposition 5.1",
                "in the long run R stays between multiples of the lows and highs of I",
                Endemic,
                new Conclusion.Follows(
                    "R",
                    "I",
                    model.RecoveryRate.Least / leaving.Greatest,
                    model.RecoveryRate.Greatest / leaving.Least,
                    leaving.Least
                )
            ),
            .. visits.Select(
                (visit, k) =>
                    new Statement(
                        $"Theorem 5.1({(char)('a' + k)})",
                        $"{(visit.Above ? "limsup" : "liminf")} {visit.State} {(visit.Above ? '≥' : '≤')} {Numbers.Short(visit.Level)}",
                        Persistence,
                        visit
                    )
            ),
            new(
                "Corollary 5.1",
                $"the levels (a) to (f) hold with ν₁ = {Numbers.Short(levels[0])} and ν₂ = {Numbers.Short(levels[1])}",
                [.. Persistence, alike],
                visits
            ),
            new(
                "Theorem 6.1",
                "(S, I) returns to a compact set inside Δ in finite mean time",
                [.. Endemic, Hypothesis.Less("γ > 0 in every regime", 0, model.ImmunityLossRate), Growth("⟨C⟩ > 0", all, sign: 1)],
                new Conclusion.Returns(["S", "I"], 1e-4, [1 - 1e-6, 1e-6, 0])
            ),
        ];
    }

    /// <summary>Theorem 4.1 on the p-th moment as printed, then corrected.</summary>
    public IReadOnlyList<Statement> MomentStatements(double p)
    {
        var rates = Peak.Plus(variance.Times(2 * p)).Times(p);
        var (printed, corrected) = (model.Chain.Average(rates), TopEigenvalue(rates));

        // Whatever S is, the moment cannot fall faster than deaths and the loss of immunity make it.
        var floor = TopEigenvalue(
            PerRegime.Of(model.Chain.Regimes, j => p * (Math.Min(0, beta[j] + (p - 1) * variance[j] / 2) - leaving[j]))
        );
        Statement With(string label, double bound) =>
            new(
                label,
                $"limsup ln E(1 − S + I + R)^{Numbers.Short(p)}/t ≤ {Numbers.Short(bound)}",
                [InSimplex, Noisy, Hypothesis.Less("p > 0", 0, p)],
                new Conclusion.MomentRateAtMost(["I", "R"], p, bound)
            )
            {
                Objection =
                    floor > bound + 1e-9
                        ? $"the rate is at least {Numbers.Short(floor)}, because of paths that stay long in one regime; the proof averages over regimes inside an expectation"
                        : null,
            };
        return [With("Theorem 4.1", printed), With("Corrected Theorem 4.1", corrected)];
    }

    private Hypothesis Noisy => Hypothesis.Less("σ > 0 in every regime", 0, model.Noise);

    /// <summary>β²/2σ² − μ.</summary>
    private PerRegime Peak => PerRegime.Of(model.Chain.Regimes, j => beta[j] * beta[j] / (2 * variance[j]) - model.TurnoverRate[j]);

    /// <summary>The growth rate of E exp ∫ rate dt.</summary>
    private double TopEigenvalue(PerRegime rates) =>
        Spectrum.Abscissa(
            model.Chain.Generator() + Matrix<double>.Build.DenseDiagonal(model.Chain.Regimes, model.Chain.Regimes, j => rates[j])
        );

    private double Total(int[] regimes, PerRegime values) => regimes.Sum(j => model.Chain.Stationary[j] * values[j]);

    /// <summary>That Σ πC over the regimes has the given sign. Gains are compared with losses, so that rounding cannot decide it.</summary>
    private Hypothesis Growth(string text, int[] regimes, int sign) =>
        Hypothesis.Less(text, sign * (Total(regimes, exit) + Total(regimes, variance) / 2), sign * Total(regimes, beta));

    /// <summary>The smaller root of Σ πⱼAⱼ, in the form that is also right without noise.</summary>
    private double Root(int[] regimes)
    {
        var (gain, loss) = (Total(regimes, beta), Total(regimes, exit));
        return 2 * loss / (gain + Math.Sqrt(gain * gain - 2 * Total(regimes, variance) * loss));
    }
}
