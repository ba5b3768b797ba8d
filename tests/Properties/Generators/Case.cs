namespace Epi.Tests.Properties;

public enum Family
{
    Siqs,
    SiqrReduced,
    SiqrFull,
    Hybrid,
    Nonlinear,
}

public enum Contact
{
    Bilinear,
    Standard,
    Saturated,
    HalfSaturated,
    Holling,
    BeddingtonDeAngelis,
    CrowleyMartin,
    Media,
    General,
    Custom,
}

/// <summary>A generated model, as the few short numbers that the shrinker works on.</summary>
/// <param name="Family">Whose equations.</param>
/// <param name="Contact">The incidence, where the family has a choice.</param>
/// <param name="Rates">The switching rates between regimes; the diagonal is not read.</param>
/// <param name="Values">For each of <see cref="Cases.Ranges"/>, a value for each regime.</param>
public sealed record Case(Family Family, Contact Contact, double[][] Rates, ImmutableDictionary<string, double[]> Values)
{
    public int Regimes => Rates.Length;

    public MarkovChain Chain =>
        MarkovChain.FromGenerator([
            .. Rates.Select((row, i) => row.Select((rate, j) => i == j ? -row.Where((_, k) => k != i).Sum() : rate).ToArray()),
        ]);

    /// <summary>The share of the population that is infected at the start.</summary>
    public double Infected { get; init; } = 0.2;

    /// <summary>
    /// Whether paths start with the largest total that the region allows, max A/min μ, or with the first regime's own size.
    /// </summary>
    public bool StartsAtTop { get; init; } = true;

    /// <summary>Recruitment is size × μ. Nobody is removed at the start.</summary>
    public ModelFamily Model =>
        Family switch
        {
            Family.Siqs => new SwitchingSiqs
            {
                Chain = Chain,
                Recruitment = Recruitment,
                TransmissionRate = this["beta"],
                DeathRate = this["mu"],
                DiseaseDeathRate = this["alpha"],
                RecoveryRate = this["gamma"],
                QuarantineRate = this["nu"],
                ReleaseRate = this["delta"],
                Noise = this["sigma"],
                Incidence = Incidence,
                Start = Start(StartTotal),
            },
            Family.Nonlinear => new NonlinearSirs
            {
                Chain = Chain,
                Recruitment = Recruitment,
                TransmissionRate = this["beta"],
                DeathRate = this["mu"],
                DiseaseDeathRate = this["alpha"],
                RecoveryRate = this["gamma"],
                ImmunityLossRate = this["delta"],
                Noise = this["sigma"],
                Incidence = Incidence,
                Start = Start(StartTotal),
            },
            Family.Hybrid => new HybridSirs
            {
                Chain = Chain,
                TurnoverRate = this["mu"],
                TransmissionRate = this["beta"],
                RecoveryRate = this["gamma"],
                ImmunityLossRate = this["delta"],
                Noise = this["sigma"],
                Start = Start(1),
            },
            _ => new IgbmSiqr
            {
                Recruitment = Recruitment[0],
                MeanTransmissionRate = this["beta"][0],
                ReversionRate = this["k1"][0],
                Noise = this["sigma"][0],
                DeathRate = this["mu"][0],
                InfectedDeathRate = this["alpha"][0],
                QuarantinedDeathRate = this["k2"][0] / 4,
                RecoveryRate = this["gamma"][0],
                QuarantinedRecoveryRate = this["delta"][0],
                QuarantineRate = this["nu"][0],
                Start = (0.5, Infected * this["size"][0], 0, 0),
                StartSusceptible = Family == Family.SiqrFull ? (1 - Infected) * this["size"][0] : null,
            },
        };

    private PerRegime Recruitment => this["size"].Zip(this["mu"], (size, mu) => Numbers.Round(size * mu, 12));

    private double StartTotal => StartsAtTop ? Recruitment.Max() / this["mu"].Min() : this["size"][0];

    private Incidence Incidence =>
        Contact switch
        {
            Contact.Bilinear => Incidence.Bilinear,
            Contact.Standard => Incidence.Standard,
            Contact.Saturated => Incidence.Saturated(this["k1"]),
            Contact.HalfSaturated => Incidence.HalfSaturated(this["k1"].Plus(0.5)),
            Contact.Holling => Incidence.Holling(this["k1"]),
            Contact.BeddingtonDeAngelis => Incidence.BeddingtonDeAngelis(this["k1"], this["k2"]),
            Contact.CrowleyMartin => Incidence.CrowleyMartin(this["k1"], this["k2"]),
            Contact.Media => Incidence.MediaCoverage(1, this["k2"], this["k1"]),
            Contact.General => Incidence.General(this["k1"], this["k2"], this["nu"]),
            _ => Incidence.Custom((s, i, r) => s * (1 - Expr.Exp(-Expr.Of(this["k1"]) * i)) / (1 + r + s * s / 50)),
        };

    public PerRegime this[string name] => PerRegime.Of(Regimes, regime => Values[name][regime]);

    /// <summary>The model as a file, ready for the command line.</summary>
    public override string ToString() => "\n" + Epidemic.From(Model);

    private (double, double, double) Start(double total) => ((1 - Infected) * total, Infected * total, 0);
}
