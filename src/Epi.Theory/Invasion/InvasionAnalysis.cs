using Epi.Model;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Theory;

/// <summary>The invasion exponent of any model: the top Lyapunov exponent of its infected states along the disease-free process.</summary>
internal sealed class InvasionAnalysis
{
    private readonly Dynamics full;
    private readonly DiseaseFreeProcess? process;

    /// <param name="full">The model.</param>
    /// <param name="known">The linearisation of a model that differs only in numbers, if there is one to hand.</param>
    /// <exception cref="EpiException">The model has no disease-free state.</exception>
    public InvasionAnalysis(Dynamics full, Linearisation? known = null)
    {
        this.full = full;
        var carriers = Linearisation.CarriersOf(full);
        Linearisation = known is not null && known.Carriers.SequenceEqual(carriers) ? known : new(full.Model, carriers);
        var linear = Dynamics.Of(full.Model, Linearisation.Equations);
        process = linear.Fields.All(field => field.All(Dynamics.IsFinite)) ? DiseaseFreeProcess.Of(full, linear, carriers) : null;
        Exponent = process is null
            ? new Exponent.Undefined(
                "The equations are not differentiable where the infection is absent, as with a root of I, so a small outbreak has no exponential rate. Square-root noise ends it in finite time."
            )
            : TopExponent(process);
    }

    public Linearisation Linearisation { get; }

    public Exponent Exponent { get; }

    /// <summary>Whether nobody ever becomes susceptible again, so that even a growing outbreak must end.</summary>
    public bool BurnsOut
    {
        get
        {
            if (process is not { IsFrozen: true })
                return false;
            var (closed, carriers) = (Complement.Restore(full), Linearisation.Carriers);
            var sources = Flow.Of(closed, closed.Drift, isNoise: false)
                .Where(flow => carriers.Contains(flow.To) && flow.From is { } from && !carriers.Contains(from))
                .ToList();
            return sources.Count > 0
                && sources.All(flow =>
                    closed.Drift[flow.From!.Value].Terms.All(term => term.Coefficient.Greatest <= 0 || !closed.IsNonNegative(term.Monomial))
                )
                && carriers.All(state => closed.Drift[state].Terms.Any(term => term.Coefficient.Least < 0));
        }
    }

    /// <summary>The exponent in the model's own names; null where it has no formula.</summary>
    public string? Formula()
    {
        if (process is null || Exponent is not Exponent.Known)
            return null;
        var (model, names) = (full.Model, full.Model.Symbols.Variables);
        var empty = process.Constant.Where(state => process.Rest[state] == 0).Select(state => names[state]).ToHashSet();
        Expr Entry(Expr formula, int column) =>
            Linearisation.Slope(model.Symbols.Inline(formula), names[column]).Substitute(name => empty.Contains(name) ? 0 : (Expr?)null);
        var mentioned = new HashSet<string>();
        var parts = Blocks(process.Linear)
            .Select(block =>
            {
                var equation = model.Model.Equations[block[0]];
                var drift = block.Select(row => block.Select(column => Entry(model.Model.Equations[row].Drift, column)).ToList()).ToList();
                var noise = equation.Noise.Select(term => Fold.Divide(Fold.Square(Entry(term.Coefficient, block[0])), 2));
                var jumps = model
                    .Model.Jumps.Select(jump => (jump, Size: Entry(equation.Coefficient(jump.Name), block[0])))
                    .Select(entry =>
                        Fold.Multiply(
                            entry.jump.Rate,
                            Fold.Subtract(Fold.Apply(UnaryOp.Ln, Fold.Add(1, entry.Size)), entry.jump.Compensated ? entry.Size : 0)
                        )
                    );
                Expr top =
                    block.Length == 1
                        ? drift[0][0]
                        : new Name($"top eigenvalue of [{string.Join(", ", drift.Select(row => $"[{string.Join(", ", row)}]"))}]");
                var rate = jumps.Aggregate(noise.Aggregate(top, Fold.Subtract), Fold.Add);
                mentioned.UnionWith(drift.SelectMany(row => row).Append(rate).SelectMany(formula => formula.Names()));
                return model.Regimes > 1 ? $"avg({rate})" : rate.ToString();
            })
            .ToList();
        var used = Enumerable
            .Range(0, names.Length)
            .Where(variable => mentioned.Contains(names[variable]))
            .ToLookup(process.Constant.Contains);
        return (parts.Count == 1 ? parts[0] : $"the largest of {string.Join("; ", parts)}")
            + (
                used[true].Any()
                    ? ", at " + string.Join(", ", used[true].Select(state => $"{names[state]} = {Numbers.Short(process.Rest[state])}"))
                    : ""
            )
            + (
                used[false].Any()
                    ? $", averaged over the disease-free law of {string.Join(" and ", used[false].Select(variable => names[variable]))}"
                    : ""
            );
    }

    /// <summary>The point at which the averaged disease-free process rests; null if the model cannot be linearised.</summary>
    public double[]? Rest => process?.Rest;

    private static Polynomial Entry(ImmutableArray<Polynomial> field, int row, int column) =>
        field[row].Where(monomial => monomial.PowerOf(column) == 1).DividedBy(column);

    /// <summary>The groups of carriers that all infect one another. The exponent is that of the fastest group.</summary>
    private IEnumerable<int[]> Blocks(Dynamics linear)
    {
        var carriers = Linearisation.Carriers;
        return Graph
            .Components(carriers.Length, (i, j) => linear.EquationOf(carriers[i]).Any(part => part.DependsOn(carriers[j])))
            .Select(block => Array.ConvertAll(block, i => carriers[i]));
    }

    private Exponent TopExponent(DiseaseFreeProcess free)
    {
        var exponents = Blocks(free.Linear).Select(block => OfBlock(free, block)).ToList();
        if (exponents.Find(exponent => exponent is Exponent.Undefined) is { } undefined)
            return undefined;
        if (exponents.Contains(null))
            return new Exponent.Simulated(free.Linear with { Model = StartedAtRest(free) });
        var top = exponents.Cast<Exponent.Known>().MaxBy(known => known.Value)!;
        return exponents.Cast<Exponent.Known>().Any(known => double.IsNaN(known.Value))
            ? new Exponent.Undefined("The growth rate of a small outbreak is not a number on the disease-free process.")
            : top;
    }

    /// <summary>A block is solved when all that is random in it multiplies its states alike; a single state always is.</summary>
    private static Exponent? OfBlock(DiseaseFreeProcess free, int[] block)
    {
        var linear = free.Linear;
        Polynomial Apart(ImmutableArray<Polynomial> field, int row, int column) =>
            row != column ? Entry(field, row, column)
            : row == block[0] ? 0
            : Entry(field, row, row) - Entry(field, block[0], block[0]);
        var pairs = block.SelectMany(row => block.Select(column => (row, column))).Skip(1);
        if (
            pairs.Any(at =>
                Apart(linear.Drift, at.row, at.column) is not { IsConstant: true, IsUniform: true }
                || linear.Fields.Skip(1).Any(field => !Apart(field, at.row, at.column).IsZero)
            )
        )
            return null;
        var fixedPart = Matrix<double>.Build.Dense(block.Length, block.Length, (i, j) =>
            Apart(linear.Drift, block[i], block[j]).ConstantTerm[0]
        );
        Polynomial Own(ImmutableArray<Polynomial> field) => Entry(field, block[0], block[0]);
        var common = new GrowthRate(linear.Model, Own(linear.Drift), [.. linear.Noise.Select(Own)], [.. linear.Jumps.Select(Own)]).Mean(
            free
        );
        return common is Exponent.Known known && block.Length > 1
            ? known + Exponent.Known.Exact(Spectrum.Abscissa(fixedPart), fixedPart.InfinityNorm())
            : common;
    }

    private BoundModel StartedAtRest(DiseaseFreeProcess free)
    {
        var model = full.Model.Model;
        var starts = model.Equations.Select(
            (equation, state) =>
                equation with
                {
                    Start =
                        Linearisation.Carriers.Contains(state) ? 1
                        : Math.Abs(free.Origin[state]) is > 0 and < 1e20 || free.Constant.Contains(state) ? free.Origin[state]
                        : equation.Start,
                }
        );
        return new(model with { Equations = [.. starts], Infected = [.. Linearisation.Names] });
    }
}
