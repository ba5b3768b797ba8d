using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>What the paper <c>siqs-switching</c> prints.</summary>
internal static class SiqsSwitching
{
    private static readonly SwitchingSiqs Model = new()
    {
        Chain = Paper.CommonChain,
        Recruitment = 1,
        TransmissionRate = 0.05,
        DeathRate = 0.1,
        DiseaseDeathRate = 0.1,
        RecoveryRate = 0.2,
        QuarantineRate = 0.2,
        ReleaseRate = 0.1,
        Incidence = Incidence.Saturated(0.1),
        Start = (5, 2, 1),
    };

    public static Paper Paper { get; } =
        new(
            "siqs-switching",
            "SIQS with white noise and regime switching",
            "El Koufi and El Koufi, A stochastic hybrid differential equation model: analysis and application. Commun. Math. Biol. Neurosci. 2022:50, doi:10.28919/cmbn/7447.",
            [new("chi", 0.1, 1.5), new("lambda", 0.01, 0.5), new("eta", 0.01, 0.5)],
            [
                Published("figure-2", "Example, Figure 2", [0.1, 0.2]) with
                {
                    Numbers = () =>
                        [
                            new(
                                "Rst",
                                "< 1",
                                new SiqsTheory(Model with { Noise = [0.1, 0.2] }).Rst.Value,
                                $"R₀ = {Numbers.Digits(new SiqsTheory(Model).R0.Value, 4)}, so this example dies out without any noise too."
                            ),
                            new(
                                "the start and Ψ",
                                "",
                                0,
                                "The paper gives neither. We assume Ψ = I/(1 + 0.1 I), from its α₃ = 0.1, and the start (5, 2, 1), which lies in Γ."
                            )
                            {
                                Status = Status.Inapplicable,
                            },
                        ],
                },
                Published("figure-3i", "Example, Figure 3(i)", [0.1, 0.12]),
                Published("figure-3ii", "Example, Figure 3(ii)", [0.3, 0.31]),
                new(
                    "siqs-switching/weak-noise",
                    "noise weak enough for the proof of Theorem 3.1(a)",
                    Model with
                    {
                        TransmissionRate = 0.062,
                        Noise = [0.04, 0.06],
                    },
                    "Corrected Theorem 3.1(a)"
                )
                {
                    Role = Role.Witness,
                },
                new(
                    "siqs-switching/counterexample-2.1",
                    "counterexample to Theorem 2.1",
                    Model with
                    {
                        Recruitment = [0.1, 1],
                        Noise = 0.1,
                    },
                    "Theorem 2.1",
                    "Corrected Theorem 2.1"
                )
                {
                    Role = Role.Counterexample,
                },
                new(
                    "siqs-switching/counterexample-3.1a",
                    "counterexample to Theorem 3.1(a)",
                    Model with
                    {
                        Recruitment = [0.1, 1],
                        TransmissionRate = 0.4,
                        QuarantineRate = 0.1,
                        Noise = 0.3,
                        Incidence = Incidence.Bilinear,
                    },
                    "Theorem 3.1(a)",
                    "Corrected Theorem 3.1(a)"
                )
                {
                    Role = Role.Counterexample,
                },
            ]
        );

    private static Example Published(string id, string label, PerRegime noise) =>
        new("siqs-switching/" + id, label, Model with { Noise = noise }, "Theorem 3.1(a)", "Corrected Theorem 3.1(a)")
        {
            Outcome = Fate.DiesOut,
        };
}
