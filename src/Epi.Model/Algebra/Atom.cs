namespace Epi.Model;

/// <summary>
/// The factors that expansion does not open. <see cref="ExpRatio"/> is (eᵘ − 1)/u, <see cref="LogRatio"/> is ln(1 + u)/u
/// and <see cref="Cap"/> is min(1, u): they let a term show that it vanishes with a compartment.
/// <see cref="Positive"/> is 1 where u > 0, else 0; <see cref="NotPositive"/> is the reverse, kept apart so that a branch not taken
/// adds exactly 0.
/// </summary>
internal enum AtomKind
{
    Variable,
    Sum,
    Exp,
    Ln,
    Sin,
    Cos,
    Positive,
    NotPositive,
    ExpRatio,
    LogRatio,
    Cap,
}

/// <summary>A numbered variable, or a function of a polynomial.</summary>
internal sealed record Atom(AtomKind Kind, int Variable, Polynomial? Argument)
{
    /// <summary>Whether it is a comparison, which jumps between 0 and 1.</summary>
    public bool IsTest => Kind is AtomKind.Positive or AtomKind.NotPositive;

    public static Atom Of(int variable) => new(AtomKind.Variable, variable, null);

    public static double Apply(AtomKind kind, double u) =>
        kind switch
        {
            AtomKind.Exp => Math.Exp(u),
            AtomKind.Ln => Math.Log(u),
            AtomKind.Sin => Math.Sin(u),
            AtomKind.Cos => Math.Cos(u),
            AtomKind.Positive => u > 0 ? 1 : 0,
            AtomKind.NotPositive => u > 0 ? 0 : 1,
            AtomKind.ExpRatio => Math.Abs(u) < 1e-5 ? 1 + u * (0.5 + u / 6) : (Math.Exp(u) - 1) / u,
            AtomKind.LogRatio => 1 + u == 1 ? 1 : Math.Log(1 + u) / (1 + u - 1),
            AtomKind.Cap => u < 1 ? u : 1,
            _ => u,
        };

    public static int Compare(Atom x, Atom y) =>
        x.Kind != y.Kind ? x.Kind - y.Kind
        : x.Argument is null ? x.Variable - y.Variable
        : Polynomial.Compare(x.Argument, y.Argument!);

    public bool DependsOn(Func<int, bool> variables) => Argument?.DependsOn(variables) ?? variables(Variable);

    public double Evaluate(int regime, double[] point) =>
        Argument is null ? point[Variable] : Apply(Kind, Argument.Evaluate(regime, point));
}
