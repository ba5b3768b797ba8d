using FsCheck;

namespace Epi.Tests.Properties;

/// <summary>What it means for a paper's statement to hold or to fail as a property.</summary>
public static class Theorem
{
    public static Statement Of(ModelFamily model, string label) => Theorems.Of(model).Single(statement => statement.Label == label);

    /// <summary>
    /// On models that meet its hypotheses, neither exact theory nor simulation ever refutes it, and the checker confirms it in most.
    /// </summary>
    public static void Holds(string label, Gen<Case> cases, int count = 24) => Holds(found => Of(found.Model, label), cases, count);

    public static void Holds(Func<Case, Statement> statementOf, Gen<Case> cases, int count)
    {
        var outcomes = new List<Outcome>();
        Search.ForAll(count, cases.Such(found => statementOf(found).Applies), found =>
        {
            var statement = statementOf(found);
            var evidence = Search.Check(found.Model).Measure(statement.Conclusion);
            Assert.Null(statement.Objection);
            Assert.True(evidence.Outcome != Outcome.Refuted, $"{statement}, but {evidence.Text}");
            outcomes.Add(evidence.Outcome);
        });
        var supported = outcomes.Count(outcome => outcome == Outcome.Supported);
        Assert.True(2 * supported >= outcomes.Count, $"only {supported} of {outcomes.Count} cases were supported");
    }

    /// <summary>Its hypotheses hold, and both its paper's theory and the checker contradict its conclusion.</summary>
    public static bool Fails(ModelFamily model, string label) =>
        Of(model, label) is { Applies: true, Objection: not null } statement
        && Search.Check(model).Measure(statement.Conclusion).Outcome == Outcome.Refuted;

    /// <summary>FsCheck finds a failure among the ordinary generated models, and shrinks it to a simpler one that still fails.</summary>
    public static Case IsFalsified(string label, Gen<Case> cases)
    {
        var (first, shrunk) = Search.Counterexample(20_000, cases.Such(), found => Fails(found.Model, label));
        Assert.True(Fails(shrunk.Model, label));
        Assert.True(shrunk.ToString().Length < first.ToString().Length, $"{first} shrank to {shrunk}");
        Assert.InRange(shrunk.Regimes, 2, first.Regimes);
        return shrunk;
    }
}
