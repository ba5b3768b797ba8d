using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>What the paper <c>siqr-igbm</c> prints.</summary>
internal static class SiqrIgbm
{
    private static readonly IgbmSiqr Persistence = new()
    {
        Recruitment = 0.6,
        MeanTransmissionRate = 0.85,
        RecoveryRate = 0.2,
        QuarantinedRecoveryRate = 0.2,
        DeathRate = 0.1,
        InfectedDeathRate = 0.3,
        QuarantinedDeathRate = 0.1,
        QuarantineRate = 0.2,
        Noise = 0.1,
        ReversionRate = 0.7,
        Start = (0.9, 0.9, 0.9, 0.9),
    };

    private static readonly IgbmSiqr Extinction = Persistence with
    {
        MeanTransmissionRate = 0.78,
        RecoveryRate = 0.4,
        InfectedDeathRate = 0.1,
        Noise = 0.7,
        ReversionRate = 0.6,
    };

    public static Paper Paper { get; } =
        new(
            "siqr-igbm",
            "SIQR with a random transmission rate",
            "The copy that was checked has no title or authors.",
            [new("beta_mean", 0.2, 2), new("sigma", 0, 1)],
            [
                new("siqr-igbm/persistence", "Persistence case", Persistence, "Theorem 3.1")
                {
                    Outcome = Fate.Persists,
                    Numbers = () =>
                        [
                            new(
                                "R₀□",
                                "1.0257",
                                new SiqrTheory(Persistence).R0Square.Value,
                                "The paper estimates E|β − β̃| from 100,000 samples; here it is exact."
                            ),
                            Start(Persistence),
                        ],
                },
                new("siqr-igbm/extinction", "Extinction case", Extinction, "Theorem 4.1")
                {
                    Outcome = Fate.DiesOut,
                    Numbers = () =>
                        [
                            new("R₀ in the text", "0.7895", new SiqrTheory(Extinction).R0.Value),
                            new(
                                "R₀ in the caption",
                                "0.7859",
                                new SiqrTheory(Extinction).R0.Value,
                                $"The printed value is near R₀□ = {Numbers.Short(new SiqrTheory(Extinction).R0Square.Value)}."
                            ),
                            Start(Extinction),
                        ],
                },
                new(
                    "siqr-igbm/open-question",
                    "a case with R₀□ ≤ 1 < R₀",
                    Persistence with
                    {
                        MeanTransmissionRate = 0.9,
                        Noise = 0.7,
                        ReversionRate = 0.6,
                    },
                    "Theorem 3.1",
                    "Open question"
                )
                {
                    Role = Role.Witness,
                },
            ]
        );

    private static Printed Start(IgbmSiqr model) =>
        Printed.Start("(0.9, 0.9, 0.9, 0.9)", new SiqrTheory(model).Region.Value.Contains(model.Start.I, model.Start.Q, model.Start.R));
}
