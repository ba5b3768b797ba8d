using Epi.Model;

namespace Epi.Solvers;

/// <summary>
/// The default scheme. In Stratonovich form, with each Brownian motion linear over the step, the model is an ordinary
/// differential equation. That is split symmetrically into channels, and each channel is solved by a formula that keeps
/// its compartments positive and, for a transfer, their sum fixed. Births and deaths are outermost, and they alone change the total.
/// </summary>
internal sealed class PositiveScheme
{
    private readonly StepInput input;
    private readonly Value[] values;
    private readonly int length;
    private readonly Dictionary<Channel, Amount> amounts = [];

    private PositiveScheme(Dynamics dynamics, StepInput input)
    {
        // After the variables come the length of the sub-step and its share of each Brownian increment.
        (this.input, length) = (input, input.Variables.Length);
        values = [.. input.Variables, input.Length, .. input.Normals];
        foreach (var flow in Flow.Of(dynamics, dynamics.Drift, isNoise: false))
            Add(flow, flow.Rate * Polynomial.Variable(length), isCorrection: false);
        foreach (var (motion, field) in dynamics.Noise.Index().Where(noise => !NoiseStructure.IsRough(noise.Item)))
        {
            foreach (var flow in Flow.Of(dynamics, field, isNoise: true))
            {
                Add(flow, flow.Rate * Polynomial.Variable(length + 1 + motion), isCorrection: false);
                Add(flow, -0.5 * ((Polynomial)flow.Rate).Along(field) * Polynomial.Variable(length), isCorrection: true);
            }
        }
    }

    public static ImmutableArray<Value> Step(Dynamics dynamics, StepInput input)
    {
        var scheme = new PositiveScheme(dynamics, input with { Variables = RootNoise.Step(dynamics, input) });
        scheme.values[dynamics.States] += input.Length * 0.5;

        // The costliest channels go in the middle, where they are solved once.
        var channels = scheme
            .amounts.OrderBy(entry => entry.Key.Kind > ChannelKind.Growth)
            .ThenBy(entry => dynamics.IsPopulation(entry.Key.From))
            .ThenBy(entry => entry.Key.Kind > ChannelKind.Growth ? entry.Value.Cost : entry.Key.From)
            .Select(entry => entry.Key.Kind == ChannelKind.Inflow ? entry.Key with { Kind = ChannelKind.Growth } : entry.Key)
            .Distinct()
            .ToList();
        var ahead = channels.FindAll(channel => IsIndependent(dynamics, channel.From));
        channels.RemoveAll(ahead.Contains);
        ahead.ForEach(channel => scheme.Advance(channel, Pass.Whole));

        // The two halves of a channel join where nothing between them touches it.
        var halved = channels
            .Where((channel, i) => channels.Skip(i + 1).Any(inner => scheme.Affects(channel, inner) || scheme.Affects(inner, channel)))
            .ToList();
        channels.ForEach(channel => scheme.Advance(channel, halved.Contains(channel) ? Pass.First : Pass.Whole));
        foreach (var channel in Enumerable.Reverse(halved))
            scheme.Advance(channel, Pass.Second);
        return [.. scheme.values[..scheme.length]];
    }

    /// <summary>Multiplies the ratio of two compartments by a factor and keeps their weighted sum.</summary>
    public static (Value From, Value To) Rebalance(Value from, Value to, double yield, Value factor)
    {
        var (donor, receiver) = (from + PolynomialWriter.Tiny, to * (1 / yield));
        var norm = (donor + receiver) / (donor + receiver * factor);
        return (from * norm, to * factor * norm);
    }

    /// <summary>
    /// An environment state with a noise of its own, which nothing else moves, takes its whole step first.
    /// The others then read a value that has its true law, as a value halfway along a straight line would not.
    /// </summary>
    private static bool IsIndependent(Dynamics dynamics, int state) =>
        !dynamics.IsPopulation(state)
        && dynamics.Feeding([state]).Count == 1
        && dynamics.Noise.Where(field => !field[state].IsZero).ToList() is [_, ..] own
        && own.TrueForAll(field => field.Count(part => !part.IsZero) == 1);

    private void Add(Flow flow, Polynomial rate, bool isCorrection)
    {
        foreach (var (channel, share) in Channel.Of(flow, rate))
        {
            var (main, correction) = AmountOf(channel);
            amounts[channel] = isCorrection
                ? new(main, correction + channel.PerHead(share))
                : new(main + channel.PerHead(share), correction);
        }
    }

    private bool Affects(Channel writer, Channel reader) =>
        writer.From == reader.From
        || writer.From == reader.To
        || writer.To == reader.From
        || writer.To == reader.To
        || new[] { AmountOf(reader), InflowOf(reader) }.Any(amount => amount.DependsOn(writer));

    private Amount InflowOf(Channel channel) =>
        channel.Kind == ChannelKind.Growth ? AmountOf(channel with { Kind = ChannelKind.Inflow }) : new(0, 0);

    private Amount AmountOf(Channel channel) => amounts.GetValueOrDefault(channel, new(0, 0));

    /// <summary>
    /// The midpoint rule: where the rates depend on the channel's own compartments, they are read after half the sub-step.
    /// </summary>
    private void Advance(Channel channel, Pass pass)
    {
        var share = pass.Share;
        values[length] = input.Length * share;
        for (var motion = 0; motion < input.Normals.Length; motion++)
            values[length + 1 + motion] = input.Increment(motion) * share;
        var (amount, inflow) = (AmountOf(channel), InflowOf(channel));
        var (from, to) = (values[channel.From], values[channel.To]);
        var writer = new PolynomialWriter(input.Tape, values);
        var bound =
            amount.Correction.IsZero && amount.Main.DividedBy(length) is { IsConstant: true } rate
                ? rate.IsZero
                    ? 0
                    : rate.ConstantTerm.Magnitude * share * input.Longest
                : double.PositiveInfinity;
        if (new[] { amount.Main, inflow.Main }.Any(part => part.DependsOn(channel.From) || part.DependsOn(channel.To)))
            Solve(writer.Write(amount.Main) * 0.5, writer.Write(inflow.Main) * 0.5, isEstimate: true);
        Value Corrected(Amount part) => writer.Write(pass.Correction * part.Correction) + writer.Write(part.Main);
        Solve(Corrected(amount), Corrected(inflow) * (Variance(amount.Main, writer) * pass.Bridge * input.Length + 1), isEstimate: false);

        void Solve(Value exponent, Value arrivals, bool isEstimate)
        {
            switch (channel.Kind)
            {
                case ChannelKind.Growth:
                    var growth = Elementary.Exponentiate(exponent, bound);
                    values[channel.From] =
                        bound <= Elementary.Small
                            ? from + growth.Ratio * (arrivals + exponent * from)
                            : from * growth.Exp + arrivals * growth.Ratio;
                    break;
                case ChannelKind.Drain:
                    // Subtracting keeps the sum exact; multiplying keeps the digits of a compartment that is nearly emptied.
                    var decay = Elementary.Exponentiate(bound <= Elementary.Small ? writer.Write(-amount.Main) : exponent * -1, bound);
                    var kept = from + from * decay.Growth;
                    values[channel.From] = bound <= Elementary.Small ? kept : decay.Exp.IfBelow(0.5, from * decay.Exp, kept);
                    values[channel.To] = to - from * decay.Growth * channel.Yield;
                    break;
                default:
                    // The midpoint needs only a positive factor that is right to first order.
                    var shift = (from * channel.Yield + to) * exponent;
                    var factor = isEstimate ? shift * (shift * 0.5 + 1) + 1 : Elementary.Exponentiate(shift).Exp;
                    (values[channel.From], values[channel.To]) = Rebalance(from, to, channel.Yield, factor);
                    break;
            }
        }
    }

    /// <summary>The variance per head and per unit of time.</summary>
    private Value Variance(Polynomial amount, PolynomialWriter writer) =>
        Enumerable
            .Range(length + 1, input.Normals.Length)
            .Select(increment => writer.Write(amount.Where(monomial => monomial.PowerOf(increment) > 0).DividedBy(increment)))
            .Aggregate(input.Tape.Constant(0), (variance, sigma) => variance + sigma * sigma);

    /// <summary>A sub-step's part of the step, with two weights that keep the means of noisy states right to second order.</summary>
    /// <param name="Share">Its share of dt and of each Brownian increment.</param>
    /// <param name="Correction">
    /// Half an increment has only a quarter of its variance, so the first half takes a quarter of the step's correction.
    /// </param>
    /// <param name="Bridge">
    /// A Brownian path strays from the straight line, which multiplies what arrives by 1 + Bridge × σ²dt on average.
    /// </param>
    private sealed record Pass(double Share, double Correction, double Bridge)
    {
        public static Pass Whole { get; } = new(1, 1, 1.0 / 12);

        public static Pass First { get; } = new(0.5, 0.5, 7.0 / 48);

        public static Pass Second { get; } = new(0.5, 1.5, 7.0 / 48);
    }

    /// <summary>What a channel moves per head in a sub-step. The correction turns Itô's form into Stratonovich's.</summary>
    private sealed record Amount(Polynomial Main, Polynomial Correction)
    {
        public int Cost => Main.Atoms().Count() + Correction.Atoms().Count();

        public bool DependsOn(Channel channel) =>
            new[] { Main, Correction }.Any(part => part.DependsOn(channel.From) || part.DependsOn(channel.To));
    }
}
