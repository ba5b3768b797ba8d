namespace Epi.Model;

/// <summary>The SIRS model of fixed size of the paper <c>sirs-hybrid</c>. Its states are fractions that sum to 1.</summary>
public sealed record HybridSirs : SwitchingFamily
{
    /// <summary>μ, the rate of both births and deaths.</summary>
    public required PerRegime TurnoverRate { get; init; }

    /// <summary>β.</summary>
    public required PerRegime TransmissionRate { get; init; }

    /// <summary>λ, from I to R.</summary>
    public required PerRegime RecoveryRate { get; init; }

    /// <summary>γ, from R to S.</summary>
    public PerRegime ImmunityLossRate { get; init; }

    /// <summary>σ.</summary>
    public PerRegime Noise { get; init; }

    /// <summary>The state at time 0.</summary>
    public required (double S, double I, double R) Start { get; init; }

    internal override IEnumerable<(string Symbol, string Meaning, PerRegime Value)> Parameters =>
        [
            ("mu", nameof(TurnoverRate), TurnoverRate),
            ("beta", nameof(TransmissionRate), TransmissionRate),
            ("lambda", nameof(RecoveryRate), RecoveryRate),
            ("gamma", nameof(ImmunityLossRate), ImmunityLossRate),
            ("sigma", nameof(Noise), Noise),
        ];

    internal override HybridSirs With(BoundModel values) =>
        new()
        {
            Chain = values.Chain,
            TurnoverRate = values.Constant("mu"),
            TransmissionRate = values.Constant("beta"),
            RecoveryRate = values.Constant("lambda"),
            ImmunityLossRate = values.Constant("gamma"),
            Noise = values.Constant("sigma"),
            Start = (values.Start[0], values.Start[1], values.Start[2]),
        };

    private protected override EpidemicModel Equations() =>
        new()
        {
            Title = "SIRS of fixed size with white and telegraph noise",
            Equations =
            [
                Noisy("S", Start.S, P("mu") - P("mu") * S - P("beta") * S * I + P("gamma") * R, -P("sigma") * S * I),
                Noisy("I", Start.I, P("beta") * S * I - (P("mu") + P("lambda")) * I, P("sigma") * S * I),
                new("R", Start.R, P("lambda") * I - (P("mu") + P("gamma")) * R),
            ],
        };
}
