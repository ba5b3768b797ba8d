namespace Epi.Model;

/// <summary>The SIRS model of the paper <c>sirs-nonlinear</c>, with incidence βf(S, I, R) and noise σf.</summary>
public sealed record NonlinearSirs : SwitchingFamily
{
    /// <summary>A.</summary>
    public required PerRegime Recruitment { get; init; }

    /// <summary>β.</summary>
    public required PerRegime TransmissionRate { get; init; }

    /// <summary>μ.</summary>
    public required PerRegime DeathRate { get; init; }

    /// <summary>α.</summary>
    public PerRegime DiseaseDeathRate { get; init; }

    /// <summary>γ, from I to R.</summary>
    public required PerRegime RecoveryRate { get; init; }

    /// <summary>δ, from R to S.</summary>
    public PerRegime ImmunityLossRate { get; init; }

    /// <summary>σ.</summary>
    public PerRegime Noise { get; init; }

    /// <summary>f; bilinear unless given.</summary>
    public Incidence Incidence { get; init; } = Incidence.Bilinear;

    /// <summary>The state at time 0.</summary>
    public required (double S, double I, double R) Start { get; init; }

    internal override IEnumerable<(string Symbol, string Meaning, PerRegime Value)> Parameters =>
        [
            ("A", nameof(Recruitment), Recruitment),
            ("beta", nameof(TransmissionRate), TransmissionRate),
            ("mu", nameof(DeathRate), DeathRate),
            ("alpha", nameof(DiseaseDeathRate), DiseaseDeathRate),
            ("gamma", nameof(RecoveryRate), RecoveryRate),
            ("delta", nameof(ImmunityLossRate), ImmunityLossRate),
            ("sigma", nameof(Noise), Noise),
            .. Of(Incidence),
        ];

    internal override NonlinearSirs With(BoundModel values) =>
        new()
        {
            Chain = values.Chain,
            Recruitment = values.Constant("A"),
            TransmissionRate = values.Constant("beta"),
            DeathRate = values.Constant("mu"),
            DiseaseDeathRate = values.Constant("alpha"),
            RecoveryRate = values.Constant("gamma"),
            ImmunityLossRate = values.Constant("delta"),
            Noise = values.Constant("sigma"),
            Incidence = Incidence.With(values.Constant),
            Start = (values.Start[0], values.Start[1], values.Start[2]),
        };

    private protected override EpidemicModel Equations() =>
        new()
        {
            Title = "SIRS with general incidence and regime switching",
            Equations =
            [
                Noisy("S", Start.S, P("A") - P("mu") * S - P("beta") * F + P("delta") * R, -P("sigma") * F),
                Noisy("I", Start.I, P("beta") * F - (P("mu") + P("gamma") + P("alpha")) * I, P("sigma") * F),
                new("R", Start.R, P("gamma") * I - (P("mu") + P("delta")) * R),
            ],
            Definitions = [new("f", Incidence.Formula)],
        };
}
