using FsCheck;
using FsCheck.Fluent;
using MathNet.Numerics;

namespace Epi.Tests.Properties;

/// <summary>
/// For each form of claim, on generated models whose long run has a closed form: a true claim is never refuted and nearly always
/// confirmed, and a false one is never confirmed and nearly always refuted.
/// </summary>
public class ClaimsAreJudged
{
    private const double Decided = 0.85;

    /// <summary>The rates, with β on either side of the threshold but not near it.</summary>
    private static Gen<Rates> Drawn(bool? spreads = null) =>
        from death in Cases.Between(0.05, 0.5)
        from exit in Cases.Between(0.2, 1)
        from host in Cases.Between(0.1, 0.5)
        from own in Cases.Between(0.05, 0.4)
        from grows in Gen.Elements(spreads ?? false, spreads ?? true)
        from ratio in grows ? Cases.Between(1.4, 4) : Cases.Between(0.2, 0.8)
        select new Rates(death, exit, Numbers.Round(host * Math.Sqrt(death), 3), own, Numbers.Round(ratio * (exit + own * own / 2), 3));

    [Fact]
    public void Means_by_the_identities() =>
        Judged(Drawn(), r =>
            (
                r.Sir,
                [
                    .. Near("mean(S)", r.MeanS),
                    .. r.Spreads ? Near("mean(I)", r.Death * (1 - r.MeanS) / r.Exit) : [("mean(I) = 0", "mean(I) > 0.001")],
                ]
            )
        );

    /// <summary>The same mean, in a form that only a simulation can give.</summary>
    [Fact]
    public void Means_by_simulation() => Judged(Drawn(true), r => (r.Sir, Near("mean(S*(1 + sin(t)))", r.MeanS, 0.05)));

    [Fact]
    public void Variances_covariances_and_named_laws() => Judged(Drawn(false), r =>
        {
            var sharpness = 2 * r.Death / (r.Host * r.Host);
            var law = (
                Invariant($"S ~ inverse_gamma({sharpness + 1}, {sharpness})"),
                Invariant($"S ~ inverse_gamma({sharpness + 1}, {1.05 * sharpness})")
            );
            return (r.Sir, [.. Near("var(S)", 1 / (sharpness - 1)), .. Near("cov(S, 1/S)", -1 / sharpness), law]);
        });

    [Fact]
    public void Stationarity_and_recurrence() =>
        Judged(Drawn(), r =>
            (r.Sir, [Either("stationary", r.Spreads), Either("recurrent(I > 0.001)", r.Spreads), Either("persistent(R)", r.Spreads)])
        );

    [Fact]
    public void Limits_and_their_absence() =>
        Judged(Drawn(), r =>
            (
                r.Sis,
                r.Spreads
                    ?
                    [
                        ("not limit(I) >= 0", "limit(I) >= 0"),
                        ("limsup(I) >= 0.99", "limsup(I) <= 0.99"),
                        ("liminf(I) <= 0.01", "liminf(I) >= 0.01"),
                    ]
                    : [("limit(I) = 0", "limit(I) > 0"), .. Near("limsup(1 - I)", 1), .. Near("liminf(1 + I)", 1)]
            )
        );

    [Fact]
    public void Rates_of_paths() =>
        Judged(Drawn(), r =>
            (
                r.Sir,
                r.Spreads
                    ? [("rate(I) <= 0", "rate(I) < 0")]
                    : [.. Near("rate(I)", r.Exponent), .. Near("rate(I + R)", Math.Max(r.Exponent, -r.Death))]
            )
        );

    [Fact]
    public void Rates_of_moments_and_means_over_marks() => Judged(Drawn(false), r =>
        {
            var text = Invariant(
                $"dX = -{r.Exit + 1}*X dt + {r.Own}*X dB + u*X dJ|J = poisson({r.Death})|u = uniform(0, {r.Host})|X(0) = 1"
            );
            var second = -2 * (r.Exit + 1) + r.Own * r.Own + r.Death * (r.Host + r.Host * r.Host / 3);
            return (
                text,
                [
                    .. Near("moment_rate(X, 2)", second),
                    .. Near("expected(ln(1 + u))", (1 + r.Host) * SpecialFunctions.Log1p(r.Host) / r.Host - 1),
                ]
            );
        });

    [Fact]
    public void Named_strains() => Judged(Drawn(true), r =>
        {
            var rival = r.Host > r.Own ? 1.3 : 0.75;
            var text =
                r.Sir.Replace("infected = I", "infected = I, J").Replace("- b*S*I -", Invariant($"- b*S*(I + {rival}*J) -"))
                + Invariant($"|dJ = ({rival}*b*S*J - {r.Exit}*J) dt + {r.Own}*J dB3|J(0) = 0.1");
            return (text, [Either("persistent(J)", rival > 1), Either("extinct(I)", rival > 1)]);
        });

    /// <summary>With a saturating cure c/(a + I), the equilibria are the roots of a quadratic.</summary>
    [Fact]
    public void Equilibria_and_their_stability() => Judged(Drawn(true), r =>
        {
            var (a, c) = (r.Host / 4, r.Own * r.Death);
            var top = 1 - r.Exit / r.Beta;
            var discriminant = Math.Pow(top + a, 2) - 4 * c / r.Beta;
            var upper = (top - a + Math.Sqrt(discriminant)) / 2;
            var text = Invariant($"dI/dt = {r.Beta}*I*(1 - I) - {r.Exit}*I - {c}*I/({a} + I)|infected = I|I(0) = 0.9");
            return (
                text,
                [
                    Either("stable(disease_free)", r.Beta < r.Exit + c / a),
                    Either("stable(endemic)", upper > 0),
                    .. upper > 0 ? Near("endemic(I)", upper) : [],
                ]
            );
        });

    [Fact]
    public void Stability_with_noise() => Judged(Drawn(), r =>
        {
            var loud = r with { Own = 3 * r.Own };
            return (
                loud.Sis,
                [
                    Either("stable(disease_free, in_probability)", loud.Exponent < 0),
                    Either("stable(disease_free, mean_square)", 2 * (r.Beta - r.Exit) + loud.Own * loud.Own < 0),
                ]
            );
        });

    [Fact]
    public void Regions() =>
        Judged(Drawn(), r => (r.Sis, [("always 0 < I < 1", "always I < 0.999"), ("always I*(1 - I) <= 0.25", "always I > 0.0001")]));

    /// <summary>Bounds a little either side of the value.</summary>
    private static (string True, string False)[] Near(string quantity, double value, double share = 0.001)
    {
        var (below, above) = (value - share * Math.Abs(value), value + share * Math.Abs(value));
        return
        [
            (Invariant($"{quantity} >= {below}"), Invariant($"{quantity} <= {below}")),
            (Invariant($"{quantity} < {above}"), Invariant($"{quantity} > {above}")),
        ];
    }

    private static (string True, string False) Either(string claim, bool holds) =>
        holds ? (claim, "not " + claim) : ("not " + claim, claim);

    private static void Judged(Gen<Rates> drawn, Func<Rates, (string Text, (string True, string False)[] Claims)> build)
    {
        var all = new List<Status>();
        Search.ForAll(8, drawn.ToArbitrary(), rates =>
        {
            var (text, claims) = build(rates);
            var model = Epidemic.Parse(
                (text + string.Concat(claims.Select(pair => $"|claim {pair.True}|claim {pair.False}"))).Replace('|', '\n')
            );
            foreach (var (k, finding) in new ClaimCheck(Search.Inquiry(model.Model), "").All().Index())
            {
                Assert.True(finding.Status != (k % 2 == 0 ? Status.Refuted : Status.Confirmed), $"{text}: {finding.Claim}: {finding}");
                all.Add(finding.Status);
            }
        });
        Assert.InRange(all.Count(status => status is Status.Confirmed or Status.Refuted), Decided * all.Count, all.Count);
    }

    private sealed record Rates(double Death, double Exit, double Host, double Own, double Beta)
    {
        public double Exponent => Beta - Exit - Own * Own / 2;

        public bool Spreads => Exponent > 0;

        /// <summary>Where the disease lasts, the mean of d ln I is 0.</summary>
        public double MeanS => Math.Min(1, (Exit + Own * Own / 2) / Beta);

        public string Sir =>
            Invariant($"dS = ({Death} - b*S*I - {Death}*S) dt + {Host}*S dB1|dI = (b*S*I - {Exit}*I) dt + {Own}*I dB2|b = {Beta}")
            + Invariant($"|dR/dt = 0.1*I - {Death}*R|infected = I|S(0) = 0.8|I(0) = 0.1|R(0) = 0");

        public string Sis => Invariant($"dI = ({Beta}*I*(1 - I) - {Exit}*I) dt + {Own}*I*(1 - I) dB|infected = I|I(0) = 0.1");
    }
}
