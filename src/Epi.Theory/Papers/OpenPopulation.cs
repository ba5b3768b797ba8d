using Epi.Model;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Theory;

/// <summary>
/// What the SIQS and the nonlinear SIRS model share. Without disease dS = (A − μS) dt, and d ln I = (βg − d − ½σ²g²) dt + σg dB
/// with g = f/I, which is z(S) when the infection is rare.
/// </summary>
internal sealed class OpenPopulation(
    BoundModel model,
    PerRegime recruitment,
    PerRegime death,
    PerRegime transmission,
    PerRegime exit,
    PerRegime noise
)
{
    /// <summary>Sums of derivatives that agree to this share are equal.</summary>
    private const double Cancellation = 1e-10;

    /// <summary>Stands for an empty compartment, by which an incidence may divide.</summary>
    private const double Trace = 1e-12;

    /// <summary>The smallest total that is tried, as a share of the largest.</summary>
    private const double LeastTotal = 1e-6;

    private const int S = 0,
        I = 1;

    private readonly Expr slope = model.Symbols.Inline(new Name("f")).Derivative("I");

    public MarkovChain Chain => model.Chain;

    public Polynomial Incidence { get; } = model.Expand(new Name("f"));

    /// <summary>max A / min μ, which the papers put in place of S.</summary>
    public double Top { get; } = recruitment.Greatest / death.Least;

    /// <summary>z̄ = z(Top).</summary>
    public PerRegime TopContact => PerRegime.Of(model.Regimes, regime => Contact(regime, Top));

    public static Premise Dies { get; } = new("μ > 0 in every regime", Formula.All(new Name("mu").Above(0)));

    public Hypothesis OneRegime => Hypothesis.AtMost("there is one regime (else the parameters are averaged)", model.Regimes, 1);

    /// <summary>z at the given S, as a formula.</summary>
    public Expr ContactAt(Expr susceptible) =>
        slope.Substitute(name =>
            !model.Symbols.IsVariable(name, out var state) ? null
            : state == S ? susceptible
            : 0
        );

    /// <summary>A/μ of the averaged parameters.</summary>
    public double MeanSize => Chain.Average(recruitment) / Chain.Average(death);

    public double ReproductionNumber => Chain.Average(transmission) * Chain.Mean(i => Contact(i, MeanSize)) / Chain.Average(exit);

    public double Contact(int regime, double susceptible) => model.Evaluate(slope, regime, model.Point([susceptible, 0, 0]));

    public double Exponent()
    {
        double Rate(int i, double s) => transmission[i] * Contact(i, s) - exit[i] - Math.Pow(noise[i] * Contact(i, s), 2) / 2;
        var levels = recruitment.Zip(death, (a, mu) => a / mu);
        if (!(death.Least > 0))
            return double.NaN;
        if (Hypothesis.Uniform("", levels).Holds)
            return Chain.Mean(i => Rate(i, levels[0]));
        if (!model.Expand(slope).Substitute(state => state == S ? null : Polynomial.Zero).DividedBy(S).IsConstant)
            return SwitchedRelaxation.Mean(Chain, recruitment, death, Rate).Value;

        // z is linear, so only m₁ = E[S; i] and m₂ = E[S²; i] are needed.
        Vector<double> Next(int order, Vector<double> lower) =>
            (Matrix<double>.Build.DenseDiagonal(model.Regimes, model.Regimes, i => order * death[i]) - Chain.Generator().Transpose()).Solve(
                lower.MapIndexed((i, m) => order * recruitment[i] * m)
            );
        var first = Next(1, Vector<double>.Build.DenseOfEnumerable(Chain.Stationary));
        var second = Next(2, first);
        return Enumerable
                .Range(0, model.Regimes)
                .Sum(i => transmission[i] * Contact(i, 1) * first[i] - Math.Pow(noise[i] * Contact(i, 1), 2) / 2 * second[i])
            - Chain.Average(exit);
    }

    /// <summary>
    /// The least value in any regime, on a grid of states with totals from <paramref name="floor"/> to <see cref="Top"/>. The grid
    /// has the corners.
    /// </summary>
    public double Least(Polynomial formula, double floor = 0)
    {
        const int Cuts = 12;
        var points =
            from level in Enumerable.Range(0, Cuts + 1)
            let total = Math.Max(LeastTotal * Top, floor + (Top - floor) * level / Cuts)
            from infected in Enumerable.Range(0, Cuts + 1)
            from removed in Enumerable.Range(0, Cuts + 1 - infected)
            select model.Point([
                total * Math.Max(Trace, Cuts - infected - removed) / Cuts,
                total * Math.Max(Trace, infected) / Cuts,
                total * removed / Cuts,
            ]);

        // Terms that cancel leave rounding error, which is no failure of a hypothesis.
        return formula.IsZero
            ? 0
            : points.Min(point =>
                Enumerable
                    .Range(0, formula.IsUniform ? 1 : model.Regimes)
                    .Min(regime =>
                    {
                        var terms = formula
                            .Terms.Select(term => term.Coefficient[regime] * term.Monomial.Evaluate(regime, point))
                            .ToLookup(value => value > 0);
                        return Hypothesis.Difference(-terms[false].Sum(), terms[true].Sum(), Cancellation);
                    })
            );
    }

    public double Steepest(Polynomial formula, double floor) => -Math.Min(Least(formula, floor), Least(-formula, floor));

    public Polynomial PerInfected => Incidence.DividedBy(I);

    public Hypothesis NonNegative(string text, Polynomial formula) => Hypothesis.AtMost(text, 0, Math.Min(0, Least(formula)));

    public Hypothesis Vanishes(string text, Polynomial formula) => Hypothesis.AtMost(text, Steepest(formula, 0), 0);

    public Hypothesis NeedsInfected => Vanishes("f = 0 where I = 0", Incidence.Substitute(state => state == I ? Polynomial.Zero : null));
}
