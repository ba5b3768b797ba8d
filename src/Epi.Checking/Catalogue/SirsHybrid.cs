using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>What the paper <c>sirs-hybrid</c> prints.</summary>
internal static class SirsHybrid
{
    private static readonly HybridSirs First = new()
    {
        Chain = Paper.CommonChain,
        TurnoverRate = [0.014, 0.015],
        TransmissionRate = [0.3, 0.31],
        ImmunityLossRate = [0.3, 0.301],
        RecoveryRate = [0.4, 0.27],
        Noise = [0.1, 0.2],
        Start = (0.975 / 1.025, 0.03 / 1.025, 0.02 / 1.025),
    };

    private static readonly HybridSirs Second = First with
    {
        TurnoverRate = [0.014, 0.01401],
        TransmissionRate = [0.3, 0.301],
        ImmunityLossRate = [0.3, 0.302],
        RecoveryRate = [0.4, 0.09],
    };

    private static readonly HybridSirs Third = Second with
    {
        TurnoverRate = [0.0142, 0.014],
        TransmissionRate = [0.302, 0.301],
        RecoveryRate = [0.091, 0.4],
        Noise = [0.2, 0.11],
    };

    private static readonly HybridSirs Slow = new()
    {
        Chain = MarkovChain.FromGenerator([-0.1, 0.1], [0.1, -0.1]),
        TurnoverRate = [0.02, 3],
        TransmissionRate = 0.3,
        Noise = 0.3,
        RecoveryRate = 0.05,
        ImmunityLossRate = 0.1,
        Start = (0.5, 0.5, 0),
    };

    public static Paper Paper { get; } =
        new(
            "sirs-hybrid",
            "SIRS of fixed size with white and telegraph noise",
            "The copy that was checked has no title or authors.",
            [new("beta", 0.05, 1), new("sigma", 0, 1)],
            [
                new("sirs-hybrid/7.1", "Example 7.1", First, "Theorem 2.2")
                {
                    Outcome = Fate.DiesOut,
                    Numbers = () => [.. Chain(), .. Growth(First, "-0.164", "-0.075", "-0.1343"), Start],
                },
                new("sirs-hybrid/7.2", "Example 7.2", Second, "Theorem 2.2")
                {
                    Outcome = Fate.DiesOut,
                    Numbers = () => [.. Growth(Second, "-0.1640", "0.0960", "-0.0773"), Start],
                },
                new("sirs-hybrid/7.3", "Example 7.3", Third, "Corollary 5.1")
                {
                    Outcome = Fate.Persists,
                    Numbers = () => [.. Levels(new(Third)), Start],
                },
                new(
                    "sirs-hybrid/open-question",
                    "Open question, ⟨C⟩ = 0",
                    First with
                    {
                        TurnoverRate = 0.02,
                        RecoveryRate = 0.26,
                        TransmissionRate = [0.25, 0.4],
                        Noise = 0.2,
                    }
                )
                {
                    Role = Role.Witness,
                    Outcome = Fate.DiesOut,
                },
                new("sirs-hybrid/counterexample-4.1", "counterexample to Theorem 4.1", Slow, "Theorem 4.1", "Corrected Theorem 4.1")
                {
                    Role = Role.Counterexample,
                },
            ]
        );

    private static Printed Start =>
        Printed.Start(
            "(0.975, 0.03, 0.02)",
            HybridSirsTheory.Region.Contains(0.975, 0.03, 0.02),
            "It sums to 1.025; we simulate from it divided by that sum."
        );

    private static IEnumerable<Printed> Chain()
    {
        var step = First.Chain.Transition(0.0001);
        var law = First.Chain.Stationary;
        Printed[] numbers =
        [
            new("P₁₁", "0.9999", step[0][0]),
            new("P₁₂", "0.0001", step[0][1]),
            new("P₂₁", "0.0002", step[1][0]),
            new("P₂₂", "0.9998", step[1][1]),
            new("π₁", "0.6667", law[0]),
            new("π₂", "0.3333", law[1]),
        ];
        return numbers.Select(number => number with { Label = "Section 7" });
    }

    private static IEnumerable<Printed> Growth(HybridSirs model, params string[] printed)
    {
        var right = new HybridSirsTheory(model);
        var slip = new HybridSirsTheory(model with { Noise = model.Noise.Map(Math.Sqrt) });
        string Remark(double value) => $"With σ/2 in place of σ²/2 it gives {Numbers.Digits(value, 4)}.";
        return
        [
            new("C₁", printed[0], right.C[0], Remark(slip.C[0])),
            new("C₂", printed[1], right.C[1], Remark(slip.C[1])),
            new("⟨C⟩", printed[2], right.Exponent.Value, Remark(slip.Exponent.Value)),
        ];
    }

    private static IEnumerable<Printed> Levels(HybridSirsTheory theory) =>
        [
            new("C₁", "< 0", theory.C[0]),
            new("C₂", "> 0", theory.C[1]),
            new("⟨C⟩", "0.286", theory.Exponent.Value),
            new("ξ", "0.7168", theory.Xi.Value),
            new("level (c) of I", "0.2326", theory.Levels.Value[2]),
            new("level (d) of I", "0.0584", theory.Levels.Value[3]),
            new("level (e) of R", "0.2248", theory.Levels.Value[4]),
            new("level (f) of R", "0.0506", theory.Levels.Value[5]),
        ];
}
