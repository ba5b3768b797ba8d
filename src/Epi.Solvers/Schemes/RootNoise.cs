using Epi.Model;

namespace Epi.Solvers;

/// <summary>
/// The positive scheme's sub-step for square-root noise, whose Stratonovich form would push an empty compartment below 0.
/// A compartment is multiplied by a lognormal factor with mean 1 and the variance of the Itô increment.
/// </summary>
internal static class RootNoise
{
    public static ImmutableArray<Value> Step(Dynamics dynamics, StepInput input)
    {
        var next = input.Variables.ToBuilder();
        foreach (var (motion, field) in dynamics.Noise.Index().Where(noise => NoiseStructure.IsRough(noise.Item)))
        {
            var normal = input.Normals[motion];
            var shares = Flow.Of(dynamics, field, isNoise: true).SelectMany(flow => Channel.Of(flow, flow.Rate, vanishing: double.Epsilon));
            foreach (var group in shares.GroupBy(share => share.Channel, share => share.Rate))
            {
                // Every size is read at the start of the step: read later, noises that share a motion would gain a false drift.
                var size = input.Write(Polynomial.Sum(group)) * input.Length.Sqrt();
                var (kind, donor, receiver, yield) = group.Key;
                var (from, to) = (next[donor], next[receiver]);
                var perHead = size / (from + PolynomialWriter.Tiny);
                switch (kind)
                {
                    case ChannelKind.Inflow:
                        next[donor] = from + size * normal;
                        break;
                    case ChannelKind.Growth:
                        next[donor] = from * Factor(perHead, normal, input.Tape.Constant(1)).Exp;
                        break;
                    case ChannelKind.Drain:
                        var factor = Factor(perHead * -1, normal, input.Tape.Constant(1));
                        (next[donor], next[receiver]) = (from * factor.Exp, to - from * factor.Growth * yield);
                        break;
                    default:
                        var balance = (from * yield - to) / (from * yield + to + PolynomialWriter.Tiny);
                        var shift = Factor(perHead + size * yield / (to + PolynomialWriter.Tiny), normal, balance);
                        (next[donor], next[receiver]) = PositiveScheme.Rebalance(from, to, yield, shift.Exp);
                        break;
                }
            }
        }

        return next.ToImmutable();
    }

    /// <summary>exp(sZ − ½s² × balance), with s² = ln(1 + size²).</summary>
    private static Exponential Factor(Value size, Value normal, Value balance)
    {
        var finite = size.Within(1e100);
        var spread = finite * Elementary.LogRatio(finite * finite).Sqrt();
        return Elementary.Exponentiate(spread * (normal - spread * balance * 0.5));
    }
}
