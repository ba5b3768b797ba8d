namespace Epi.Model;

/// <summary>
/// The SIQR model of the paper <c>siqr-igbm</c>, whose transmission rate β is an inhomogeneous geometric Brownian motion.
/// </summary>
public sealed record IgbmSiqr : ModelFamily
{
    /// <summary>Λ.</summary>
    public required double Recruitment { get; init; }

    /// <summary>β̃, the long-run mean of β.</summary>
    public required double MeanTransmissionRate { get; init; }

    /// <summary>θ, the speed at which β returns to its mean.</summary>
    public required double ReversionRate { get; init; }

    /// <summary>σ.</summary>
    public double Noise { get; init; }

    /// <summary>μ.</summary>
    public required double DeathRate { get; init; }

    /// <summary>μ_I.</summary>
    public double InfectedDeathRate { get; init; }

    /// <summary>μ_q.</summary>
    public double QuarantinedDeathRate { get; init; }

    /// <summary>r_I.</summary>
    public required double RecoveryRate { get; init; }

    /// <summary>r_q.</summary>
    public required double QuarantinedRecoveryRate { get; init; }

    /// <summary>ν.</summary>
    public required double QuarantineRate { get; init; }

    /// <summary>The state at time 0.</summary>
    public required (double Beta, double I, double Q, double R) Start { get; init; }

    /// <summary>
    /// S at time 0, which asks for the full model. Without it the model is the paper's reduced system (8), which has no S.
    /// </summary>
    public double? StartSusceptible { get; init; }

    /// <summary>The denominator of α₁ and α₂.</summary>
    internal static Expr Scale { get; } = P("nu") * P("r_q") + P("r_I") * (P("r_q") + P("mu_q"));

    /// <summary>α₁ and α₂ of the paper's equation 4.</summary>
    internal static Seq<Definition> Weights { get; } =
    [
        new("alpha1", (P("r_q") * P("mu_I") - P("r_I") * P("mu_q")) / Scale),
        new("alpha2", (P("nu") * P("mu_q") + P("mu_I") * (P("r_q") + P("mu_q"))) / Scale),
    ];

    internal override IEnumerable<(string Symbol, string Meaning, PerRegime Value)> Parameters =>
        [
            ("Lambda", nameof(Recruitment), Recruitment),
            ("beta_mean", nameof(MeanTransmissionRate), MeanTransmissionRate),
            ("theta", nameof(ReversionRate), ReversionRate),
            ("sigma", nameof(Noise), Noise),
            ("mu", nameof(DeathRate), DeathRate),
            ("mu_I", nameof(InfectedDeathRate), InfectedDeathRate),
            ("mu_q", nameof(QuarantinedDeathRate), QuarantinedDeathRate),
            ("r_I", nameof(RecoveryRate), RecoveryRate),
            ("r_q", nameof(QuarantinedRecoveryRate), QuarantinedRecoveryRate),
            ("nu", nameof(QuarantineRate), QuarantineRate),
        ];

    internal override IgbmSiqr? With(BoundModel values) =>
        values.Regimes > 1
            ? null
            : new()
            {
                Recruitment = values.Constant("Lambda")[0],
                MeanTransmissionRate = values.Constant("beta_mean")[0],
                ReversionRate = values.Constant("theta")[0],
                Noise = values.Constant("sigma")[0],
                DeathRate = values.Constant("mu")[0],
                InfectedDeathRate = values.Constant("mu_I")[0],
                QuarantinedDeathRate = values.Constant("mu_q")[0],
                RecoveryRate = values.Constant("r_I")[0],
                QuarantinedRecoveryRate = values.Constant("r_q")[0],
                QuarantineRate = values.Constant("nu")[0],
                Start = (values.Start[0], values.Start[^3], values.Start[^2], values.Start[^1]),
                StartSusceptible = StartSusceptible is null ? null : values.Start[1],
            };

    private protected override EpidemicModel Equations()
    {
        var infection = P("beta") * S * I / P("N");
        Seq<Equation> susceptible = StartSusceptible is { } start ? [new("S", start, P("Lambda") - P("mu") * S - infection)] : [];
        return new()
        {
            Title = "SIQR with a random transmission rate",
            Equations =
            [
                Noisy("beta", Start.Beta, P("theta") * (P("beta_mean") - P("beta")), P("sigma") * P("beta")) with
                {
                    IsEnvironment = true,
                },
                .. susceptible,
                new("I", Start.I, infection - (P("mu") + P("r_I") + P("nu") + P("mu_I")) * I),
                new("Q", Start.Q, P("nu") * I - (P("mu") + P("r_q") + P("mu_q")) * Q),
                new("R", Start.R, P("r_I") * I + P("r_q") * Q - P("mu") * R),
            ],
            Definitions =
                susceptible.Count > 0
                    ? [new("N", S + I + Q + R)]
                    :
                    [
                        .. Weights,
                        new("S", P("Lambda") / P("mu") - I - (1 + P("alpha1")) * Q - (1 + P("alpha2")) * R),
                        new("N", P("Lambda") / P("mu") - P("alpha1") * Q - P("alpha2") * R),
                    ],
        };
    }
}
