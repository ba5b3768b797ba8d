using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>What the paper <c>sirs-nonlinear</c> prints.</summary>
internal static class SirsNonlinear
{
    private static readonly NonlinearSirs Model = new()
    {
        Chain = Paper.CommonChain,
        Recruitment = [0.2, 0.25],
        TransmissionRate = [0.54, 0.56],
        DeathRate = 0.12,
        RecoveryRate = 0.13,
        DiseaseDeathRate = [0.11, 0.21],
        ImmunityLossRate = [0.11, 0.13],
        Incidence = Incidence.General(0.1, 0.1, 0.1),
        Start = (0.6, 0.3, 0.2),
    };

    private static readonly NonlinearSirs Uneven = Model with
    {
        Recruitment = [0.1, 0.4],
        TransmissionRate = 0.2,
        DeathRate = 0.1,
        RecoveryRate = 0.4,
        DiseaseDeathRate = 0,
        ImmunityLossRate = 0.1,
        Noise = 0.05,
        Incidence = Incidence.General(0, 0, 0),
    };

    public static Paper Paper { get; } =
        new(
            "sirs-nonlinear",
            "SIRS with nonlinear incidence and regime switching",
            "El Koufi, Bennar, Yousfi and Pitchaimani, Threshold dynamics for a class of stochastic SIRS epidemic models with nonlinear incidence and Markovian switching. EDP Sciences, 2021.",
            [new("A", 0.05, 0.5), new("beta", 0.1, 1)],
            [
                Case("extinction", "Case I", Model with { Noise = [0.77, 0.75] }, "0.4016", "Theorem 2.1") with
                {
                    Outcome = Fate.DiesOut,
                },
                Case("persistence", "Case II", Model with { Noise = [0.27, 0.25] }, "1.0706", "Theorem 3.1") with
                {
                    Outcome = Fate.Persists,
                },
                new(
                    "sirs-nonlinear/weak-noise",
                    "noise weak enough for Theorem 2.1",
                    Model with
                    {
                        TransmissionRate = [0.2, 0.22],
                        Noise = [0.27, 0.25],
                    },
                    "Theorem 2.1"
                )
                {
                    Role = Role.Witness,
                },
                new("sirs-nonlinear/counterexample-3.1", "counterexample to Theorem 3.1", Uneven, "Theorem 3.1", "Corrected Theorem 3.1")
                {
                    Role = Role.Counterexample,
                },
            ]
        );

    private static Example Case(string id, string label, NonlinearSirs model, string printed, string cites) =>
        new("sirs-nonlinear/" + id, label, model, cites)
        {
            Numbers = () =>
            {
                var theory = new NonlinearSirsTheory(model);
                var twice = new NonlinearSirsTheory(
                    model with
                    {
                        TransmissionRate = model.TransmissionRate.Times(model.TransmissionRate),
                        Noise = model.Noise.Times(model.TransmissionRate),
                    }
                );
                return
                [
                    new(
                        "Rswt",
                        printed,
                        theory.Rswt.Value,
                        $"With β inside f too, as the paper writes f, it gives {Numbers.Short(twice.Rswt.Value)}."
                    ),
                    Printed.Start("(0.6, 0.3, 0.2)", theory.Region.Value.Contains(model.Start.S, model.Start.I, model.Start.R)),
                ];
            },
        };
}
