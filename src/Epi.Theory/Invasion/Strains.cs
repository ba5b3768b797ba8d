using Epi.Model;

namespace Epi.Theory;

/// <summary>The infections in a model that each keep themselves going, and that can each be absent while the others are present.</summary>
internal static class Strains
{
    /// <summary>The states of each; none unless there are several.</summary>
    public static List<int[]> Of(Dynamics dynamics)
    {
        var model = dynamics.Model;
        if (model.Model.Infected.Count == 0 || Infection.Carriers(dynamics) is not { Length: > 1 } carriers)
            return [];

        // Only a gain that needs no other carrier counts: superinfection does not make one strain of two.
        bool Feeds(int from, int to) =>
            dynamics
                .Drift[to]
                .Terms.Any(term =>
                    term.Coefficient.Greatest > 0
                    && term.Monomial.VanishesWith(from)
                    && !carriers.Any(other => other != from && term.Monomial.VanishesWith(other))
                );
        var account = new Account(dynamics, carriers);
        var strains = Graph
            .Components(carriers.Length, (i, j) => Feeds(carriers[i], carriers[j]))
            .Select(block => Array.ConvertAll(block, i => carriers[i]))
            .Where(block =>
                block.Any(state => account.NewInfections(state).DependsOn(block.Contains))
                && (block.Length > 1 || Feeds(block[0], block[0]) || IsOwnInfection(account, block[0]))
            )
            .ToList();
        bool StandsAlone(int[] strain) =>
            Infection.Carriers(dynamics.WithInfected(strain)) is { } own
            && !strains.Exists(other => other != strain && other.Intersect(own).Any());
        return strains.Count > 1 && strains.TrueForAll(StandsAlone) ? strains : [];
    }

    /// <summary>In b·I·(1 − I) − g·I with b below g, the gain hides in a net loss.</summary>
    private static bool IsOwnInfection(Account account, int state) =>
        account.NewInfections(state).CoefficientOf(Monomial.Of(state)).Greatest > 0;
}
