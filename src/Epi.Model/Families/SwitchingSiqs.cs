namespace Epi.Model;

/// <summary>The SIQS model of the paper <c>siqs-switching</c>, with incidence λf, f = SΨ(I), and noise ηf.</summary>
public sealed record SwitchingSiqs : SwitchingFamily
{
    /// <summary>χ.</summary>
    public required PerRegime Recruitment { get; init; }

    /// <summary>λ.</summary>
    public required PerRegime TransmissionRate { get; init; }

    /// <summary>μ.</summary>
    public required PerRegime DeathRate { get; init; }

    /// <summary>ρ, in I and in Q.</summary>
    public PerRegime DiseaseDeathRate { get; init; }

    /// <summary>γ, from I to S.</summary>
    public required PerRegime RecoveryRate { get; init; }

    /// <summary>ϑ, from I to Q.</summary>
    public required PerRegime QuarantineRate { get; init; }

    /// <summary>θ, from Q to S.</summary>
    public required PerRegime ReleaseRate { get; init; }

    /// <summary>η.</summary>
    public PerRegime Noise { get; init; }

    /// <summary>f; bilinear unless given. Where its formula has R, this model reads Q.</summary>
    public Incidence Incidence { get; init; } = Incidence.Bilinear;

    /// <summary>The state at time 0.</summary>
    public required (double S, double I, double Q) Start { get; init; }

    internal override IEnumerable<(string Symbol, string Meaning, PerRegime Value)> Parameters =>
        [
            ("chi", nameof(Recruitment), Recruitment),
            ("lambda", nameof(TransmissionRate), TransmissionRate),
            ("mu", nameof(DeathRate), DeathRate),
            ("rho", nameof(DiseaseDeathRate), DiseaseDeathRate),
            ("gamma", nameof(RecoveryRate), RecoveryRate),
            ("vartheta", nameof(QuarantineRate), QuarantineRate),
            ("theta", nameof(ReleaseRate), ReleaseRate),
            ("eta", nameof(Noise), Noise),
            .. Of(Incidence),
        ];

    internal override SwitchingSiqs With(BoundModel values) =>
        new()
        {
            Chain = values.Chain,
            Recruitment = values.Constant("chi"),
            TransmissionRate = values.Constant("lambda"),
            DeathRate = values.Constant("mu"),
            DiseaseDeathRate = values.Constant("rho"),
            RecoveryRate = values.Constant("gamma"),
            QuarantineRate = values.Constant("vartheta"),
            ReleaseRate = values.Constant("theta"),
            Noise = values.Constant("eta"),
            Incidence = Incidence.With(values.Constant),
            Start = (values.Start[0], values.Start[1], values.Start[2]),
        };

    private protected override EpidemicModel Equations() =>
        new()
        {
            Title = "SIQS with regime switching",
            Equations =
            [
                Noisy("S", Start.S, P("chi") - P("lambda") * F - P("mu") * S + P("gamma") * I + P("theta") * Q, -P("eta") * F),
                Noisy("I", Start.I, P("lambda") * F - (P("mu") + P("rho") + P("vartheta") + P("gamma")) * I, P("eta") * F),
                new("Q", Start.Q, P("vartheta") * I - (P("mu") + P("rho") + P("theta")) * Q),
            ],
            Definitions = [new("f", Incidence.Formula.Substitute(name => name == "R" ? Q : null))],
        };
}
