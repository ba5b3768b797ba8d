namespace Epi.Model;

/// <summary>An incidence f(S, I, R): new infections for a unit transmission rate. Its constants may differ by regime.</summary>
public sealed record Incidence
{
    private static readonly Expr S = new Name("S"),
        I = new Name("I"),
        R = new Name("R");

    private Incidence(Expr formula, params (string Name, PerRegime Value)[] constants)
    {
        Formula = formula;
        Constants = [.. constants];
    }

    /// <summary>SI.</summary>
    public static Incidence Bilinear { get; } = new(S * I);

    /// <summary>SI/N, with N = S + I + R.</summary>
    public static Incidence Standard { get; } = new(S * I / (S + I + R));

    /// <summary>The formula, in S, I, R and the names of its constants.</summary>
    public Expr Formula { get; }

    internal Seq<(string Name, PerRegime Value)> Constants { get; init; }

    /// <summary>SI/(1 + aI).</summary>
    public static Incidence Saturated(PerRegime a) => new(S * I / (1 + new Name("a") * I), ("a", a));

    /// <summary>SI/(H + I).</summary>
    public static Incidence HalfSaturated(PerRegime h) => new(S * I / (new Name("H") + I), ("H", h));

    /// <summary>Holling type II: SI/(m + S).</summary>
    public static Incidence Holling(PerRegime m) => new(S * I / (new Name("m") + S), ("m", m));

    /// <summary>SI/(1 + k₁S + k₂I).</summary>
    public static Incidence BeddingtonDeAngelis(PerRegime k1, PerRegime k2) =>
        new(S * I / (1 + new Name("k1") * S + new Name("k2") * I), ("k1", k1), ("k2", k2));

    /// <summary>SI/(1 + k₁S + k₂I + k₁k₂SI).</summary>
    public static Incidence CrowleyMartin(PerRegime k1, PerRegime k2) =>
        new(S * I / ((1 + new Name("k1") * S) * (1 + new Name("k2") * I)), ("k1", k1), ("k2", k2));

    /// <summary>(β₁ − β₂I/(I + m))SI.</summary>
    public static Incidence MediaCoverage(PerRegime beta1, PerRegime beta2, PerRegime m) =>
        new((new Name("beta1") - new Name("beta2") * I / (I + new Name("m"))) * S * I, ("beta1", beta1), ("beta2", beta2), ("m", m));

    /// <summary>SI/(1 + α₁S + α₂I + α₃SI).</summary>
    public static Incidence General(PerRegime alpha1, PerRegime alpha2, PerRegime alpha3) =>
        new(
            S * I / (1 + new Name("alpha1") * S + new Name("alpha2") * I + new Name("alpha3") * S * I),
            ("alpha1", alpha1),
            ("alpha2", alpha2),
            ("alpha3", alpha3)
        );

    /// <summary>
    /// Any formula in S, I and R, such as <c>(s, i, r) => s * i / (1 + i * i)</c>. Theorems check their hypotheses on it.
    /// </summary>
    public static Incidence Custom(Func<Expr, Expr, Expr, Expr> formula)
    {
        ArgumentNullException.ThrowIfNull(formula);
        var given = formula(S, I, R);
        return given.Nodes().OfType<Building.Symbol>().FirstOrDefault() is { } symbol
            ? throw new EpiException(
                Codes.UnknownName,
                $"an incidence cannot use {symbol}",
                "use a number, or build the model with a ModelBuilder"
            )
            : new(given);
    }

    /// <summary>The formula and its constants.</summary>
    public override string ToString() =>
        string.Join(", ", Constants.Select(each => $"{each.Name} = {each.Value}").Prepend(Formula.ToString()));

    internal Incidence With(Func<string, PerRegime> value) =>
        this with
        {
            Constants = [.. Constants.Select(constant => (constant.Name, value(constant.Name)))],
        };
}
