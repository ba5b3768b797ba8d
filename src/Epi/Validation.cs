namespace Epi;

/// <summary>The findings on one paper or one model.</summary>
public sealed class Validation
{
    internal Validation(
        string source,
        string title,
        string? citation,
        IReadOnlyList<Epidemic> models,
        ulong seed,
        IEnumerable<Finding> findings
    )
    {
        Source = source;
        Title = title;
        Citation = citation;
        Models = models;
        Seed = seed;
        Findings = [.. findings];
    }

    /// <summary>The paper's id, or the model's source.</summary>
    public string Source { get; }

    /// <summary>The title; empty if there is none.</summary>
    public string Title { get; }

    /// <summary>The seed that reproduces the findings.</summary>
    public ulong Seed { get; }

    /// <summary>The findings.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>What is known of the paper's origin; null for a single model.</summary>
    internal string? Citation { get; }

    /// <summary>The models that were checked.</summary>
    internal IReadOnlyList<Epidemic> Models { get; }

    /// <summary>The source, and a line for each finding.</summary>
    public override string ToString() =>
        Findings.Count == 0
            ? $"{Source} makes no claims."
            : string.Join('\n', Findings.Select(finding => finding.ToString()).Prepend(Source));
}
