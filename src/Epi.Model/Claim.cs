namespace Epi.Model;

internal enum ClaimKind
{
    PrintedNumber,
    Inequality,
    Always,
    Extinct,
    Persistent,
}

/// <summary>
/// What a paper says of a model. <paramref name="Body"/> is the inequality, or the quantity whose value
/// is <see cref="Printed"/>; a claim of extinction or persistence has none.
/// </summary>
internal sealed record Claim(string Label, Expr? Condition, ClaimKind Kind, Expr? Body)
{
    /// <summary>The number as printed: its trailing zeros say how precise it claims to be.</summary>
    public string? Printed { get; init; }

    public IEnumerable<Expr> Formulas => new[] { Condition, Body }.OfType<Expr>();

    /// <summary>The claim without its label, as a file writes it.</summary>
    public string Text =>
        (Condition is null ? "" : $"if {Condition} then ")
        + Kind switch
        {
            ClaimKind.PrintedNumber => $"{ExprText.Print(Body!, ExprText.Level.Sum)} = {Printed}",
            ClaimKind.Inequality => $"{Body}",
            ClaimKind.Always => $"always {Body}",
            ClaimKind.Extinct => "extinct",
            _ => "persistent",
        };
}

/// <summary>Where a search for counterexamples may move a value.</summary>
internal sealed record SearchRange(string Name, double Low, double High);
