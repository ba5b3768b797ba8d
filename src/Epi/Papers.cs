using Epi.Model;

namespace Epi;

/// <summary>The four built-in papers.</summary>
public static class Papers
{
    /// <summary>Their ids, such as <c>sirs-hybrid</c>.</summary>
    public static IReadOnlyList<string> Ids => [.. Catalogue.Papers.Select(paper => paper.Id)];

    /// <summary>Recomputes every number that the paper prints, simulates its examples, and checks each of its theorems.</summary>
    /// <exception cref="EpiException">There is no such paper.</exception>
    public static Validation Validate(
        string id,
        AnalysisOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    )
    {
        var paper = Catalogue.Papers.FirstOrDefault(paper => paper.Id == id)
            ?? throw new EpiException(Codes.UnknownName, $"there is no paper named {id}", $"the papers are {string.Join(", ", Ids)}");
        var effort = (options ?? new()).Checked();
        var models = new List<Epidemic>();
        var findings = new List<Finding>();
        foreach (var example in paper.Examples)
        {
            models.Add(Epidemic.Example(example.Id));
            findings.AddRange(
                new ExampleCheck(new(new(models[^1].Bound, effort, cancellation), id), example.Family, example).Findings(statement =>
                    example.Cites.Contains(statement.Label) || (example.Role == Role.Published && statement.Applies)
                )
            );
            progress?.Report((double)models.Count / paper.Examples.Length);
        }

        // The examples come first; then the statements in the paper's order, each with its counterexample first.
        var order = Theory.Theorems.Of(paper.Examples[0].Family).Select(statement => statement.Label).ToList();
        return new(
            id,
            paper.Title,
            paper.Citation,
            models,
            effort.Seed,
            findings.OrderBy(finding => order.IndexOf(finding.Label)).ThenBy(finding => finding.Counterexample is null)
        );
    }
}
