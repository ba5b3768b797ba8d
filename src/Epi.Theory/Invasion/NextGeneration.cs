using Epi.Model;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Theory;

/// <summary>
/// R₀ as the spectral radius of FV⁻¹, for the model without noise and with its parameters averaged over regimes and seasons.
/// </summary>
internal static class NextGeneration
{
    /// <summary>NaN where the drift cannot be linearised; infinite where nobody recovers.</summary>
    public static double ReproductionNumber(BoundModel original)
    {
        var model = Averaged(original);
        var dynamics = Dynamics.Of(model);
        var analysis = new InvasionAnalysis(dynamics);
        if (analysis.Rest is not { } rest)
            return double.NaN;
        var (carriers, period) = (analysis.Linearisation.Carriers, TimeScales.Of(dynamics).Period);
        var (births, losses) = (
            Matrix<double>.Build.Dense(carriers.Length, carriers.Length),
            Matrix<double>.Build.Dense(carriers.Length, carriers.Length)
        );
        bool Counts(Expr formula, Func<int, bool> which) =>
            formula.Names().Any(name => model.Symbols.IsVariable(name, out var state) && model.IsPopulation(state) && which(state));
        foreach (var (row, state) in carriers.Index())
        {
            foreach (var term in Terms(model.Symbols.Inline(model.Model.Equations[state].Drift), formula => Counts(formula, _ => true)))
            {
                foreach (var (column, source) in carriers.Index().Where(carrier => term.Mentions(model.Symbols.Variables[carrier.Item])))
                {
                    // A reduced model has no susceptible factor, but its new infections slow down as others fill the population.
                    var isCrowded = dynamics
                        .Drift[state]
                        .Terms.Any(other =>
                            other.Coefficient.Least < 0
                            && other.Monomial.PowerOf(source) >= 1
                            && (other.Monomial * Monomial.Of(source, -1)).Factors.Any(factor =>
                                factor is { Atom.Argument: null, Power: 1 } && carriers.Contains(factor.Atom.Variable)
                            )
                        );
                    var slope = analysis.Linearisation.Slope(term, model.Symbols.Variables[source]);
                    var meets = Counts(term, other => !carriers.Contains(other));
                    foreach (
                        var rate in (
                            isCrowded && state == source && slope is Binary { Op: BinaryOp.Subtract } ? Terms(slope, _ => false) : [slope]
                        ).Select(Value)
                    )
                    {
                        if ((rate > 0 && (meets || state == source || isCrowded)) || (rate < 0 && state != source))
                            births[row, column] += rate;
                        else
                            losses[row, column] -= rate;
                    }
                }
            }
        }

        return losses.Determinant() == 0 && births.InfinityNorm() > 0
            ? double.PositiveInfinity
            : Spectrum.Radius(births * losses.Inverse());

        double Value(Expr rate) =>
            DiseaseFreeProcess.OverSeason(rate.Mentions("t") ? period : 0, rest, dynamics.States, () => model.Evaluate(rate, 0, rest));
    }

    /// <summary>The added terms, with products opened over the sums that the test picks.</summary>
    private static IEnumerable<Expr> Terms(Expr formula, Func<Expr, bool> open)
    {
        return formula switch
        {
            Binary { Op: BinaryOp.Add } sum => Terms(sum.Left, open).Concat(Terms(sum.Right, open)),
            Binary { Op: BinaryOp.Subtract } sum => Terms(sum.Left, open).Concat(Terms(sum.Right, open).Select(Fold.Negate)),
            Unary { Op: UnaryOp.Negate } negated => Terms(negated.Operand, open).Select(Fold.Negate),
            Binary { Op: BinaryOp.Multiply } product => Inner(product.Left)
                .SelectMany(_ => Inner(product.Right), Fold.Multiply)
                .Take(Limits.Terms + 1)
                .ToList()
                is { Count: <= Limits.Terms } all
                ? all
                : [formula],
            Binary { Op: BinaryOp.Divide } quotient => Inner(quotient.Left).Select(term => Fold.Divide(term, quotient.Right)),
            _ => [formula],
        };

        IEnumerable<Expr> Inner(Expr factor) => open(factor) ? Terms(factor, open) : [factor];
    }

    private static BoundModel Averaged(BoundModel model)
    {
        Expr Mean(Expr formula) =>
            formula switch
            {
                RegimeList or Unary { IsAggregate: true } when model.Symbols.IsConstant(formula) => model.Chain.Average(
                    model.Value(formula)
                ),
                RegimeList list => Fold.Sum(list.Items.Select((item, regime) => model.Chain.Stationary[regime] * Mean(item))),
                Unary unary => new Unary(unary.Op, Mean(unary.Operand)),
                Binary binary => new Binary(binary.Op, Mean(binary.Left), Mean(binary.Right)),
                _ => formula,
            };
        var needed = model.Symbols.Dependencies(model.Model.Equations.Select(equation => equation.Drift));
        return new(
            new()
            {
                Equations =
                [
                    .. model.Model.Equations.Select(
                        (equation, state) =>
                            new Equation(equation.State, model.Start[state], Mean(equation.CalmDrift))
                            {
                                IsEnvironment = equation.IsEnvironment,
                            }
                    ),
                ],
                Definitions =
                [
                    .. model
                        .Model.Definitions.Where(definition => needed.Contains(definition.Name))
                        .Select(definition => definition with { Value = Mean(definition.Value) }),
                ],
                Infected = model.Model.Infected,
            }
        );
    }
}
