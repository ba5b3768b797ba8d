namespace Epi.Model;

/// <summary>One gain or loss in one state's equation.</summary>
/// <param name="State">The state.</param>
/// <param name="Term">What it adds to the state's rate of change.</param>
internal sealed record Entry(int State, Term Term)
{
    /// <summary>Signed products in the model's own names that add up to the term; none where nobody will read them.</summary>
    public ImmutableArray<Expr> Parts { get; init; } = [];

    /// <summary>The parameters and numbers that are multiplied in it.</summary>
    public ImmutableHashSet<Expr> Constants { get; init; } = [];

    /// <summary>The named rate in time of which it is a part, if any.</summary>
    public string? Origin { get; init; }

    /// <summary>Whether it is known to be offspring, who come out of no other state.</summary>
    public bool IsBirth { get; init; }

    public Monomial Monomial => Term.Monomial;

    public bool IsGain => Term.Coefficient.Greatest > 0;

    /// <summary>Whether the two could be one rate: they share a parameter, or both are plain numbers.</summary>
    public bool IsAkinTo(Entry other) =>
        Constants.OfType<Name>().Any(other.Constants.Contains) || !Constants.Concat(other.Constants).OfType<Name>().Any();

    /// <summary>The two as one. They must have the same monomial.</summary>
    public Entry Plus(Entry other) =>
        this with
        {
            Term = Term with { Coefficient = Term.Coefficient.Plus(other.Term.Coefficient) },
            Parts = other.Parts.Aggregate(Parts, WithPart),
            Constants = Constants.Union(other.Constants),
        };

    private static ImmutableArray<Expr> WithPart(ImmutableArray<Expr> parts, Expr part) =>
        parts.IndexOf(Fold.Negate(part)) is >= 0 and var opposite ? parts.RemoveAt(opposite) : parts.Add(part);
}
