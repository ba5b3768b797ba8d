namespace Epi.Model;

/// <summary>The numbers that a claim can ask for.</summary>
internal enum Measure
{
    Mean,
    Var,
    Cov,
    Limit,
    Limsup,
    Liminf,

    /// <summary>limsup ln(x)/t.</summary>
    Rate,

    /// <summary>limsup ln E[xᵖ]/t.</summary>
    MomentRate,

    /// <summary>The value at the stable endemic equilibrium of the noise-free model.</summary>
    Endemic,

    /// <summary>The mean over the marks of a jump, or over paths.</summary>
    Expected,

    /// <summary>That of the generator with the argument added to its diagonal: the growth rate of E exp ∫ x dt.</summary>
    TopEigenvalue,

    /// <summary>The share of the paths that meet a condition.</summary>
    Probability,
}

/// <summary>The numbers that can be asked of one path.</summary>
internal enum PathMeasure
{
    Highest,
    Lowest,
    TimeOfHighest,
    Final,
    Integral,

    /// <summary>The first time at which a condition holds.</summary>
    First,
    ValueAt,

    /// <summary>The rise since the last output time.</summary>
    Change,
}

/// <summary>In what sense an equilibrium is stable.</summary>
public enum Stability
{
    /// <summary>In the model without noise.</summary>
    WithoutNoise,

    /// <summary>Paths that start near it stay near it with a probability near 1.</summary>
    InProbability,

    /// <summary>The mean square of the distance from it decays.</summary>
    MeanSquare,
}

internal enum NamedLaw
{
    Normal,
    Lognormal,
    Gamma,
    InverseGamma,
    Beta,
}

/// <summary>
/// What a claim says of a whole process: a number, or something true or false. It binds the states and the marks in its formulas, so it
/// is a constant to the formula around it. Every claim, a file's or a paper's, is a condition over these and ordinary constants.
/// </summary>
internal abstract record Query : Expr
{
    private Query(Seq<Expr> parts)
        : base(parts.Sum(part => part.Size) + 1, parts.Select(part => part.Depth).DefaultIfEmpty().Max() + 1) => Parts = parts;

    /// <summary>The formulas in it.</summary>
    public Seq<Expr> Parts { get; }

    /// <summary>Those of them that may depend on no state.</summary>
    public IEnumerable<Expr> Constants =>
        this switch
        {
            Statistic { Measure: Measure.MomentRate } or HasLaw => Parts.Skip(1),
            Statistic { Measure: Measure.TopEigenvalue } or Printed => Parts,
            OfPath => Parts.SkipLast(1),
            _ => [],
        };

    /// <summary>The same question of other formulas.</summary>
    public Query Map(Func<Expr, Expr> map) =>
        this switch
        {
            Statistic statistic => new Statistic(statistic.Measure, [.. Parts.Select(map)]),
            OfPath question => new OfPath(question.Measure, [.. Parts.Select(map)]),
            Printed printed => new Printed(map(printed.Quantity), printed.Digits),
            Always always => new Always(map(always.Condition)),
            Recurrent recurrent => new Recurrent(map(recurrent.Region)),
            HasLaw law => new HasLaw(map(law.Quantity), law.Law, [.. law.Parameters.Select(map)]),
            _ => this,
        };

    /// <summary>A number that differs from path to path. It stands in outputs and outcomes.</summary>
    public sealed record OfPath(PathMeasure Measure, Seq<Expr> Arguments) : Query(Arguments)
    {
        public Expr Operand => Arguments[^1];
    }

    /// <summary>The only other kind that is a number.</summary>
    public sealed record Statistic(Measure Measure, Seq<Expr> Arguments) : Query(Arguments);

    /// <summary>The quantity is what a paper prints. The digits are a number or a list, whose trailing zeros count.</summary>
    public sealed record Printed(Expr Quantity, string Digits) : Query([Quantity]);

    public sealed record Always(Expr Condition) : Query([Condition]);

    /// <summary>Each of the states persists, or each dies out. Without any, the infected as a whole do.</summary>
    public sealed record Fate(bool Persists, Seq<string> States) : Query([.. States.Select(state => new Name(state))]);

    /// <summary>The process settles to one stationary law, with the disease present.</summary>
    public sealed record Stationary() : Query([]);

    /// <summary>The process keeps returning to the region, in finite mean time.</summary>
    public sealed record Recurrent(Expr Region) : Query([Region]);

    public sealed record Stable(bool IsEndemic, Stability Sense) : Query([]);

    /// <summary>The quantity's stationary law is the named one.</summary>
    public sealed record HasLaw(Expr Quantity, NamedLaw Law, Seq<Expr> Parameters) : Query([Quantity, .. Parameters]);
}
