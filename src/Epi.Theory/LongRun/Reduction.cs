using Epi.Model;

namespace Epi.Theory;

/// <summary>Some states written in terms of the others: as 0, as a number, or as what the others leave of a total.</summary>
internal sealed record Reduction(ImmutableDictionary<int, Polynomial> Values)
{
    public static Reduction None { get; } = new(ImmutableDictionary<int, Polynomial>.Empty);

    public bool Has(int state) => Values.ContainsKey(state);

    public Polynomial Of(Polynomial formula) => Values.IsEmpty ? formula : formula.Substitute(Values.GetValueOrDefault);

    /// <summary>The equations of the states that are left.</summary>
    public Dynamics Of(Dynamics dynamics) =>
        dynamics.Map(field => [.. field.Select((part, state) => Has(state) ? Polynomial.Zero : Of(part))]);

    public Reduction With(int state, Polynomial value)
    {
        Polynomial Updated(Polynomial old) => old.Substitute(variable => variable == state ? value : null);
        return new(Values.ToImmutableDictionary(entry => entry.Key, entry => Updated(entry.Value)).SetItem(state, value));
    }

    /// <summary>With each linear form held at 0. The state that is largest at the point gives way, so that no small one loses digits.</summary>
    public Reduction Holding(IEnumerable<Polynomial> forms, double[] point) => forms.Aggregate(this, (so, form) => so.Holding(form, point));

    private Reduction Holding(Polynomial form, double[] point)
    {
        var left = Of(form);
        if (left.IsConstant)
            return this;
        double Weight(int state) => left.CoefficientOf(Monomial.Of(state))[0];
        var pivot = left.Variables().MaxBy(state => Math.Abs(Weight(state) * point[state]));
        return With(pivot, left.Where(monomial => monomial.PowerOf(pivot) == 0) * (-1 / Weight(pivot)));
    }
}
