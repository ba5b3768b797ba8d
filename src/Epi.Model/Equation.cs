namespace Epi.Model;

/// <summary>d(State) = Drift dt + Σ coefficient d(Brownian motion) + Σ coefficient d(jump process).</summary>
internal sealed record Equation(string State, Expr Start, Expr Drift)
{
    public Seq<DrivenTerm> Noise { get; init; }

    public Seq<DrivenTerm> Jumps { get; init; }

    /// <summary>Whether the state is no population, such as a random transmission rate.</summary>
    public bool IsEnvironment { get; init; }

    public IEnumerable<Expr> Formulas => Noise.Concat(Jumps).Select(term => term.Coefficient).Prepend(Drift);

    /// <summary>The drift once the noise is switched off: without the Itô term that <see cref="Exponentiated"/> adds.</summary>
    public Expr CalmDrift =>
        Drift is Binary { Op: BinaryOp.Multiply, Right: Binary { Op: BinaryOp.Add } sum } product
        && Noise.All(term => term.Coefficient is Binary { Op: BinaryOp.Multiply } scaled && scaled.Left == product.Left)
        && sum.Right == ItoTerm(Noise.Select(term => ((Binary)term.Coefficient).Right))
            ? product.Left * sum.Left
            : Drift;

    /// <summary>The name by which formulas and settings refer to a state's start.</summary>
    public static string StartName(string state) => state + "(0)";

    /// <summary>The coefficient of a Brownian motion or a jump process; 0 if it does not appear.</summary>
    public Expr Coefficient(string driver) => Noise.Concat(Jumps).FirstOrDefault(term => term.Driver == driver)?.Coefficient ?? 0;

    /// <summary>Itô's formula: from these coefficients, taken as those of ln(State), to the equation of the state.</summary>
    public Equation Exponentiated() =>
        (this with { Drift = Drift + ItoTerm(Noise.Select(term => term.Coefficient)) }).Map(part => new Name(State) * part);

    /// <summary>Rewrites every coefficient, and drops the terms that become 0.</summary>
    public Equation Map(Func<Expr, Expr> map)
    {
        return this with { Drift = map(Drift), Noise = Each(Noise), Jumps = Each(Jumps) };

        Seq<DrivenTerm> Each(Seq<DrivenTerm> terms) =>
            [.. terms.Select(term => term with { Coefficient = map(term.Coefficient) }).Where(term => !term.Coefficient.IsZero())];
    }

    private static Expr ItoTerm(IEnumerable<Expr> noise) => Fold.Sum(noise.Select(size => Fold.Square(size) / 2));
}

internal sealed record DrivenTerm(string Driver, Expr Coefficient);

/// <summary>A parameter, or a formula with a name.</summary>
internal sealed record Definition(string Name, Expr Value);

internal sealed record JumpProcess(string Name, Expr Rate, bool Compensated);
