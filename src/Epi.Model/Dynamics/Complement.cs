namespace Epi.Model;

/// <summary>
/// A compartment that a reduced model leaves out, such as S = N − I: <c>Total − Σ weight × member</c>.
/// Made explicit, it closes the system of flows, and a scheme that keeps compartments positive keeps it positive too.
/// </summary>
internal sealed record Complement(int Variable, double Total, ImmutableSortedDictionary<int, double> Weights)
{
    /// <summary>A difference below this share is rounding.</summary>
    private const double Rounding = 1e-14;

    /// <summary>Its size at the given states. A shortfall of rounding size is a start on the boundary.</summary>
    public double At(IReadOnlyList<double> states) =>
        Total - Weights.Sum(member => member.Value * states[member.Key]) is var rest && Math.Abs(rest) > Rounding * Total ? rest : 0;

    /// <summary>The dynamics with every complement that the equations imply, and keep non-negative, as a state of its own.</summary>
    public static Dynamics Restore(Dynamics dynamics)
    {
        var model = dynamics.Model;
        var infected = model.Model.Infected.Select(name => model.Symbols.Variables.IndexOf(name)).ToList();
        var typed = model
            .Model.Equations.SelectMany(equation => equation.Formulas)
            .SelectMany(formula => model.Symbols.Inline(formula).Nodes())
            .Where(node => node is Binary { Op: BinaryOp.Add or BinaryOp.Subtract, Size: < 200 } && !model.Symbols.IsConstant(node))
            .Distinct()
            .Select(model.Expand);
        var expanded = dynamics.Noise.SelectMany(field =>
            Enumerable.Range(0, dynamics.States).Select(state => field[state].DividedBy(state))
        );
        var candidates = typed.Concat(expanded).Select(form => Read(dynamics, form)).OfType<Complement>().ToList();
        foreach (var candidate in candidates.OrderByDescending(candidate => candidate.Weights.Count))
        {
            if (
                candidate.At(model.Start) < 0
                || (infected.Count > 0 && !infected.Exists(candidate.Weights.ContainsKey))
                || dynamics.Complements.Any(other => other.Weights.Keys.Any(candidate.Weights.ContainsKey))
            )
            {
                continue;
            }

            var complement = candidate with { Variable = dynamics.Drift.Length };
            var closed = dynamics.Map(complement.Close) with { Complements = dynamics.Complements.Add(complement) };
            if (
                closed.KeepsSign(complement.Variable)
                && complement.Weights.Keys.All(closed.KeepsSign)
                && complement.IsUsedOnlyByMembers(closed)
                && !complement.CanBeJumpedOver(closed)
            )
                dynamics = closed;
        }

        return dynamics;
    }

    /// <summary>Reads a multiple of Total − Σ weight × population, the same in every regime.</summary>
    private static Complement? Read(Dynamics dynamics, Polynomial form)
    {
        if (form.Terms is not [{ Monomial.IsOne: true } constant, var first, ..])
            return null;
        var weights = ImmutableSortedDictionary.CreateBuilder<int, double>();
        foreach (var term in form.Terms[1..])
        {
            if (
                term.Monomial.Factors is not [{ Atom.Argument: null, Power: 1 } factor]
                || !dynamics.Model.IsPopulation(factor.Atom.Variable)
            )
                return null;
            weights[factor.Atom.Variable] = Ratio(term.Coefficient, first.Coefficient);
        }

        var total = -Ratio(constant.Coefficient, first.Coefficient);
        return total > 0 && weights.Values.All(weight => weight > 0) ? new(0, total, weights.ToImmutable()) : null;
    }

    /// <summary>The ratio where all regimes agree on it; else NaN.</summary>
    private static double Ratio(PerRegime top, PerRegime bottom)
    {
        var ratios = Enumerable
            .Range(0, Math.Max(top.Count, bottom.Count))
            .Where(i => top[i] != 0 || bottom[i] != 0)
            .Select(i => top[i] / bottom[i])
            .ToList();
        return ratios.Max() - ratios.Min() <= Rounding * Math.Abs(ratios[0]) ? ratios[0] : double.NaN;
    }

    private Polynomial Form => Total - Polynomial.Sum(Weights.Select(member => member.Value * Polynomial.Variable(member.Key)));

    /// <summary>Whether it has an equation of its own, and took no term that is really a transfer from a member to an outsider.</summary>
    private bool IsUsedOnlyByMembers(Dynamics closed)
    {
        var ungathered =
            from term in closed.Drift[Variable].Terms
            where term.Monomial.PowerOf(Variable) >= 1
            from member in Weights.Keys
            where term.Monomial.PowerOf(member) > 0
            select term.Monomial * Monomial.Of(Variable, -1) * Monomial.Of(member);
        var outsiders = Enumerable.Range(0, closed.States).Where(state => !Weights.ContainsKey(state));
        return closed.EquationOf(Variable).Any(part => part.DependsOn(Variable))
            && !ungathered.Any(monomial => outsiders.Any(state => !closed.Drift[state].CoefficientOf(monomial).IsZero));
    }

    /// <summary>Whether a jump takes from it where it is empty. The total is then a level that the drift tends to, and no bound.</summary>
    private bool CanBeJumpedOver(Dynamics closed)
    {
        const double Tail = 1e-9;
        var model = closed.Model;
        double[] Edge(int member) =>
            closed.Point([
                .. model.Start.Select(
                    (start, state) =>
                        state == member ? Total / Weights[member]
                        : Weights.ContainsKey(state) ? 0
                        : start
                ),
            ]);
        var changes =
            from field in closed.Jumps
            from member in Weights.Keys
            from regime in Enumerable.Range(0, model.Regimes)
            from point in MarkEnds.Of(model, regime, Edge(member), Tail)
            select field[Variable].Evaluate(regime, point);
        return changes.Any(change => change < -Rounding * Total);
    }

    private ImmutableArray<Polynomial> Close(ImmutableArray<Polynomial> field)
    {
        var rewritten = field
            .Select((component, state) => Weights.ContainsKey(state) ? Gather(UnderRoots(component)) : component)
            .ToImmutableArray();
        return rewritten.Add(-Polynomial.Sum(Weights.Select(member => member.Value * rewritten[member.Key])));
    }

    /// <summary>Finds the complement where it is the base of a fractional power, as in square-root noise.</summary>
    private Polynomial UnderRoots(Polynomial sum) =>
        Polynomial.Sum(
            sum.Terms.Select(term =>
                term.Monomial.Factors.Aggregate((Polynomial)term, (product, factor) =>
                    factor is { Atom: { Kind: AtomKind.Sum, Argument: { } basis }, Power: > 0 }
                    && basis.ConstantTerm.Map(x => x / Total) is { Least: >= 0 } scale
                    && (basis - Form * scale).IsZero
                        ? product * Monomial.Of(factor.Atom, -factor.Power) * (Polynomial.Variable(Variable) * scale).Pow(factor.Power)
                        : product
                )
            )
        );

    /// <summary>Finds c·m·(Total − Σ weight × member) among expanded terms and writes it as c·m·complement.</summary>
    private Polynomial Gather(Polynomial sum)
    {
        var pivot = Weights.Keys.First();
        foreach (var term in sum.Terms.Where(term => term.Monomial.PowerOf(pivot) >= 1).Reverse())
        {
            var shared = term.Monomial * Monomial.Of(pivot, -1);
            var multiple = Weights
                .Select(member => sum.CoefficientOf(shared * Monomial.Of(member.Key)).Map(c => -c / member.Value))
                .Aggregate((x, y) => x.Zip(y, (p, q) => p * q <= 0 ? 0 : Math.MinMagnitude(p, q)));

            // A constant inflow comes from the complement, but no more of it than there is.
            if (shared.IsOne)
                multiple = multiple.Zip(sum.ConstantTerm, (wanted, inflow) => Math.Max(0, Math.Min(wanted, inflow / Total)));
            if (!multiple.IsZero && !sum.CoefficientOf(shared).IsZero)
                sum += Polynomial.Of(shared, multiple) * (Polynomial.Variable(Variable) - Form);
        }

        return sum;
    }
}
