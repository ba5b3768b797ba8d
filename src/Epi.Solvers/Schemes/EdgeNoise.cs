using Epi.Model;

namespace Epi.Solvers;

/// <summary>
/// The positive scheme's sub-step for a noise that the Stratonovich form would carry across an edge: a square root, which pushes an
/// empty compartment below 0, or a noise that vanishes at two bounds of its own. A root's increment has Itô's mean of 0 exactly.
/// </summary>
internal static class EdgeNoise
{
    /// <summary>A state may lie outside a bound by this share of it through rounding alone.</summary>
    private const double Rounding = 1e-12;

    /// <summary>The largest size whose square, and whose eighth power, are safely finite.</summary>
    private const double Squarable = 1e100,
        Saturated = 1e30;

    /// <summary>Whether this sub-step takes the noise, and the splitting leaves it out.</summary>
    public static bool Takes(Dynamics dynamics, ImmutableArray<Polynomial> field) =>
        NoiseStructure.IsRough(field) || OwnBounds(dynamics, field) is not null;

    public static ImmutableArray<Value> Step(Dynamics dynamics, StepInput input)
    {
        var next = input.Variables.ToArray();
        foreach (var (motion, field) in dynamics.Noise.Index())
        {
            if (OwnBounds(dynamics, field) is var (state, bounds))
                next[state] = WithinBounds(next[state], bounds, field[state], input, motion);
            else if (NoiseStructure.IsRough(field))
                AlongFlows(next, Flow.OfNoise(dynamics, motion), input, motion);
        }

        return [.. next];
    }

    /// <summary>For a noise on one state, the bounds that it keeps, unless the other sub-steps keep them anyway.</summary>
    private static (int State, Bounds Bounds)? OwnBounds(Dynamics dynamics, ImmutableArray<Polynomial> field)
    {
        if (dynamics.Moving.Where(state => !field[state].IsZero).ToList() is not [var state] || state >= dynamics.States)
            return null;
        var size = field[state];
        if (size.Terms is [var only] && only.Monomial.Factors.All(factor => factor.Atom.Kind != AtomKind.Sum))
            return null;

        // The other variables only scale the noise, but at 0 they would hide it.
        var point = dynamics.Point(dynamics.Model.Start).Select((value, other) => value == 0 && other != state ? 1 : value);
        var bounds = Bounds.Of(size, state, [.. point], dynamics.Model.Regimes);
        var hasShiftedRoot =
            HasRootOfSum(size, state) && (double.IsFinite(bounds.High) || (double.IsFinite(bounds.Low) && bounds.Low != 0));
        return hasShiftedRoot || double.IsFinite(bounds.High - bounds.Low) ? (state, bounds) : null;
    }

    private static bool HasRootOfSum(Polynomial size, int state) =>
        size.Terms.Any(term => term.Monomial.Factors.Any(factor => IsRootOfSum(factor) && factor.Atom.Argument!.DependsOn(state)));

    private static bool IsRootOfSum(Factor factor) => factor is { Atom.Kind: AtomKind.Sum, Power: > 0 } && !double.IsInteger(factor.Power);

    private static Value WithinBounds(Value value, Bounds bounds, Polynomial size, StepInput input, int motion)
    {
        var room = (value - bounds.Low).Min(bounds.High - value);
        if (!size.Terms.Any(term => term.Monomial.Factors.Any(factor => factor.Power > 0 && !double.IsInteger(factor.Power))))
        {
            var written = input.Write(size);
            var free = value + written * input.Increment(motion);
            return room.IfAbove(0, InLogit(value, bounds, written, input, motion), free);
        }

        // Where the drift has truly carried the state out, the root has no value, and the path must fail.
        var slack = Rounding * new[] { bounds.Low, bounds.High }.Where(double.IsFinite).Max(Math.Abs);
        var moved = value + Limited(input.Write(WithSafeRoots(size)) * input.Increment(motion), room.Abs());
        return room.IfBelow(-slack, input.Tape.Constant(double.NaN), moved);
    }

    /// <summary>
    /// A smooth noise never reaches its bounds, so the step is taken in ln((x − low)/(high − x)), by Itô's formula. Near either bound
    /// that is exact, and with it the rate at which a state dies out.
    /// </summary>
    private static Value InLogit(Value value, Bounds bounds, Value size, StepInput input, int motion)
    {
        var width = bounds.High - bounds.Low;
        var above = value - bounds.Low;
        var below = bounds.High - value;
        var spread = (size / above * width / below).Within(Squarable);
        var tilt = (below - above) * (0.5 / width);
        var raised = above * Elementary.Exponentiate(spread * (input.Increment(motion) - spread * tilt * input.Length)).Exp;
        return raised / (raised + below) * width + bounds.Low;
    }

    /// <summary>On a bound, rounding can leave what is under a root just below 0.</summary>
    private static Polynomial WithSafeRoots(Polynomial size)
    {
        Polynomial Safe(Factor factor) =>
            IsRootOfSum(factor) && factor.Atom.Argument is { } basis
                ? Monomial.Of(factor.Atom with { Argument = Functions.IfPositive(basis, basis, 0) }, factor.Power)
                : Monomial.Of(factor.Atom, factor.Power);
        Polynomial Product(Term term) =>
            term.Monomial.Factors.Aggregate((Polynomial)term.Coefficient, (product, factor) => product * Safe(factor));
        return Polynomial.Sum(size.Terms.Select(Product));
    }

    private static void AlongFlows(Value[] next, IEnumerable<Flow> flows, StepInput input, int motion)
    {
        var normal = input.Normals[motion];
        var shares = flows.SelectMany(flow => Channel.Of(flow, flow.Rate, vanishing: double.Epsilon));
        foreach (var group in shares.GroupBy(share => share.Channel, share => share.Rate))
        {
            // Every size is read at the start of the step: read later, noises that share a motion would gain a false drift.
            var size = input.Write(Polynomial.Sum(group)) * input.Length.Sqrt();
            var (kind, donor, receiver, yield, riders) = group.Key;
            var from = next[donor];
            var perHead = size / (from + PolynomialWriter.Tiny);
            if (kind is ChannelKind.Inflow or ChannelKind.Growth)
            {
                next[donor] = kind == ChannelKind.Inflow ? from + size * normal : from * Lognormal(perHead, normal).Exp;
                continue;
            }

            var factor = Lognormal(perHead * -1, normal);
            var moved = kind switch
            {
                ChannelKind.Carry => size * normal,
                ChannelKind.Drain => from * factor.Growth * -1,
                _ => Limited(size * normal, from.Min(next[receiver] * (1 / yield))),
            };
            next[donor] = kind == ChannelKind.Drain ? from * factor.Exp : from - moved;
            next[receiver] += moved * yield;
            foreach (var (state, gain) in riders)
                next[state] += moved * input.Tape.Constant(gain);
        }
    }

    /// <summary>A factor with mean 1 and the given deviation: exp(sZ − ½s²), with s² = ln(1 + deviation²).</summary>
    private static Exponential Lognormal(Value deviation, Value normal)
    {
        var finite = deviation.Within(Squarable);
        var spread = finite * Elementary.LogRatio(finite * finite).Sqrt();
        return Elementary.Exponentiate(spread * (normal - spread * 0.5));
    }

    /// <summary>
    /// An increment, bent smoothly so that its size stays below the room: x/(1 + x⁸)^⅛ in units of the room. The function is odd, so
    /// the mean stays 0, and it changes the variance only within a few increments of the edge.
    /// </summary>
    private static Value Limited(Value increment, Value room)
    {
        var ratio = (increment / (room + PolynomialWriter.Tiny)).Within(Saturated);
        var fourth = ratio * ratio * (ratio * ratio);
        var bent = ratio / (fourth * fourth + 1).Sqrt().Sqrt().Sqrt();
        return room * bent * (1 - Rounding);
    }
}
