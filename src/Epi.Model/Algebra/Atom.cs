namespace Epi.Model;

/// <summary>
/// The factors that expansion does not open. <see cref="ExpRatio"/> is (eᵘ − 1)/u, <see cref="LogRatio"/> is ln(1 + u)/u
/// and <see cref="Cap"/> is min(1, u): they let a term show that it vanishes with a compartment.
/// <see cref="Positive"/> is 1 where u > 0, else 0; <see cref="NotPositive"/> is the reverse, kept apart so that a branch not taken
/// adds exactly 0. <see cref="Fraction"/> is u less its floor, kept whole because it has a period.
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
    Tanh,
    Atan,
    Floor,
    Fraction,

    /// <summary>A <see cref="Timetable"/>, read at the time that is its argument.</summary>
    Scheduled,

    /// <summary>A state at a past time. It is evaluated as the present one, which is right on a path at rest.</summary>
    Lagged,
}

/// <summary>A numbered variable, or a function of a polynomial.</summary>
internal sealed record Atom(AtomKind Kind, int Variable, Polynomial? Argument)
{
    /// <summary>Below this, eᵘ − 1 loses more digits than three terms of its series do.</summary>
    private const double SeriesBelow = 1e-5;

    /// <summary>Of a past state, how long ago.</summary>
    public double Lag { get; init; }

    /// <summary>Of a past state, which state.</summary>
    public int LaggedState() => Argument!.Variables()[0];

    /// <summary>Of a schedule, its points.</summary>
    public Timetable? Table { get; init; }

    /// <summary>Whether it is a comparison, which jumps between 0 and 1.</summary>
    public bool IsTest => Kind is AtomKind.Positive or AtomKind.NotPositive;

    /// <summary>Whether it jumps wherever its argument is a whole number.</summary>
    public bool IsStaircase => Kind is AtomKind.Floor or AtomKind.Fraction;

    public bool IsDiscontinuous => IsTest || IsStaircase;

    /// <summary>Whether it repeats as its argument grows.</summary>
    public bool IsWave => Kind is AtomKind.Sin or AtomKind.Cos or AtomKind.Fraction;

    /// <summary>Of an atom that is discontinuous, a formula that changes its sign at each jump.</summary>
    public Polynomial Switch => IsStaircase ? Functions.Apply(AtomKind.Sin, Argument! * Math.PI) : Argument!;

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
            AtomKind.ExpRatio => Math.Abs(u) < SeriesBelow ? 1 + u * (0.5 + u / 6) : (Math.Exp(u) - 1) / u,
            AtomKind.LogRatio => 1 + u == 1 ? 1 : Math.Log(1 + u) / (1 + u - 1),
            AtomKind.Cap => u < 1 ? u : 1,
            AtomKind.Tanh => Math.Tanh(u),
            AtomKind.Atan => Math.Atan(u),
            AtomKind.Floor => Arithmetic.Floor(u),
            AtomKind.Fraction => Math.Max(0, u - Arithmetic.Floor(u)),
            _ => u,
        };

    /// <summary>Whether the function is close to its argument where that is small.</summary>
    public static bool StartsLinearly(AtomKind kind) =>
        kind is AtomKind.Sum or AtomKind.Sin or AtomKind.Tanh or AtomKind.Atan or AtomKind.Lagged;

    public static int Compare(Atom x, Atom y) =>
        x.Kind != y.Kind ? x.Kind - y.Kind
        : x.Argument is null ? x.Variable - y.Variable
        : x.Lag != y.Lag ? x.Lag.CompareTo(y.Lag)
        : x.Table is not null && Timetable.Compare(x.Table, y.Table!) is not 0 and var order ? order
        : Polynomial.Compare(x.Argument, y.Argument!);

    public bool DependsOn(Func<int, bool> variables) => Argument?.DependsOn(variables) ?? variables(Variable);

    public double Evaluate(int regime, double[] point) =>
        Argument is null ? point[Variable]
        : Table is not null ? Table.At(Argument.Evaluate(regime, point))
        : Apply(Kind, Argument.Evaluate(regime, point));

    /// <summary>The same function of another argument.</summary>
    public Polynomial At(Polynomial argument) =>
        Kind switch
        {
            AtomKind.Scheduled => Functions.Apply(Table!, argument),
            AtomKind.Lagged => argument.Delayed(Lag),
            _ => Functions.Apply(Kind, argument),
        };
}
