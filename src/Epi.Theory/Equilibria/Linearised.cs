using Epi.Model;

namespace Epi.Theory;

/// <summary>A system near a point, with its noise: the equations of small departures from it.</summary>
internal sealed class Linearised
{
    /// <summary>A field vanishes if its terms cancel to this share, and a rate is 0 at this share of the fastest.</summary>
    private const double Cancelled = 1e-9;

    private readonly Dynamics whole;
    private readonly int[] states;
    private readonly double[] point;
    private readonly Dynamics linear;

    /// <param name="dynamics">The system, without the time in its rates.</param>
    /// <param name="states">The states that may depart.</param>
    /// <param name="point">A value for every variable.</param>
    public Linearised(Dynamics dynamics, int[] states, double[] point)
    {
        whole = dynamics;
        this.states = states;
        this.point = point;
        Polynomial Slope(Polynomial part, int column) => AtPoint(part.Derivative(column)) * Polynomial.Variable(column);
        linear = dynamics.Map(field =>
            [
                .. field.Select(
                    (part, row) =>
                        states.Contains(row) ? Polynomial.Sum(states.Where(part.DependsOn).Select(column => Slope(part, column))) : 0
                ),
            ]
        );
    }

    /// <summary>The states that noise, jumps or some regime move even at the point.</summary>
    public IEnumerable<int> Disturbed => states.Where(state => !whole.EquationOf(state).All(Vanishes));

    /// <summary>The groups of states that all act on one another. The point is stable if it is so for each.</summary>
    public IEnumerable<int[]> Blocks =>
        Graph
            .Components(states.Length, (i, j) => linear.EquationOf(states[i]).Any(part => part.DependsOn(states[j])))
            .Select(block => Array.ConvertAll(block, i => states[i]));

    /// <summary>The growth rate of the block's second moments.</summary>
    public Bracket MeanSquare(int[] block)
    {
        var squares = Polynomial.Sum(block.Select(state => (Polynomial)Monomial.Of(state, 2)));
        return Alone(block) is { } own && PolynomialMoments.Growth(own, squares) is { } growth ? Rate(growth, block) : Bracket.Unknown;
    }

    /// <summary>
    /// The block's top Lyapunov exponent. With one state it is the mean growth of the logarithm. With more, it lies between the mean of
    /// all the exponents, which Liouville's formula gives, and half the growth rate of the second moments.
    /// </summary>
    public Bracket Exponent(int[] block)
    {
        if (Alone(block) is not { } own)
            return Bracket.Unknown;
        var model = own.Model;
        static Polynomial Entry(ImmutableArray<Polynomial> field, int row, int column) => InvasionAnalysis.Entry(field, row, column);
        var drag = own.Noise.SelectMany(field => block.SelectMany(_ => block, (i, j) => Entry(field, i, j) * Entry(field, j, i)));
        var trace = Polynomial.Sum(block.Select(i => Entry(own.Drift, i, i))) - 0.5 * Polynomial.Sum(drag);
        var mean = model.Chain.Average(trace.ConstantTerm) / block.Length;
        if (block is [var only])
            return Rate(
                mean + GrowthRate.Of(model, 0, [], own.Jumps.Select(jump => Entry(jump, only, only))).MeanOfJumps([.. point]).Value,
                block
            );
        var hasJumps = own.Jumps.Any(jump => block.Any(state => !jump[state].IsZero));
        return Bracket.Between(hasJumps ? double.NegativeInfinity : Rate(mean, block).Low, MeanSquare(block).High / 2);
    }

    private Bracket Rate(double value, int[] block) =>
        Bracket.Exact(value, Cancelled * new VectorField(whole.Model, block, whole.Drift).Speed(point));

    /// <summary>Null where a slope has no value.</summary>
    private Dynamics? Alone(int[] block)
    {
        var own = linear
            .Only(block)
            .Map(field => [.. field.Select(part => part.Without(state => states.Contains(state) && !block.Contains(state)))]);
        return own.HasValues ? own : null;
    }

    private Polynomial AtPoint(Polynomial formula) =>
        formula.Substitute(variable => variable < whole.States ? point[variable] : (Polynomial?)null);

    /// <summary>Whatever the other states and the marks are.</summary>
    private bool Vanishes(Polynomial part)
    {
        var terms = part
            .Terms.SelectMany(term => term.Substitute(variable => states.Contains(variable) ? point[variable] : (Polynomial?)null).Terms)
            .ToList();
        var size = terms.Sum(term => term.Coefficient.Magnitude);
        return Polynomial.Of(terms).Terms.All(left => left.Coefficient.Magnitude <= Cancelled * size);
    }
}
