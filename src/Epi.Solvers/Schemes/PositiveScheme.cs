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
        this.input = input;
        length = input.Variables.Length;
        values = [.. input.Variables, input.Length, .. input.Normals];
        var terms = new Amounts<(Channel Channel, bool IsCorrection)>();
        void Add(Flow flow, Polynomial rate, bool isCorrection)
        {
            foreach (var (channel, share) in Channel.Of(flow, rate))
                terms.Add((channel, isCorrection), channel.PerHead(channel.Kind == ChannelKind.Drain ? -share : share));
        }

        foreach (var flow in Flow.OfDrift(dynamics))
            Add(flow, flow.Rate * Polynomial.Variable(length), isCorrection: false);
        foreach (var (motion, field) in dynamics.Noise.Index().Where(noise => !EdgeNoise.Takes(dynamics, noise.Item)))
        {
            foreach (var flow in Flow.OfNoise(dynamics, motion))
            {
                Add(flow, flow.Rate * Polynomial.Variable(length + 1 + motion), isCorrection: false);
                Add(flow, -0.5 * ((Polynomial)flow.Rate).Along(field) * Polynomial.Variable(length), isCorrection: true);
            }
        }

        foreach (var ((channel, isCorrection), sum) in terms.Sums)
            amounts[channel] = isCorrection ? AmountOf(channel) with { Correction = sum } : AmountOf(channel) with { Main = sum };
    }

    public static ImmutableArray<Value> Step(Dynamics dynamics, StepInput input)
    {
        var scheme = new PositiveScheme(dynamics, input with { Variables = EdgeNoise.Step(dynamics, input) });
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
        channels.RemoveAll(ahead.ToHashSet().Contains);
        ahead.ForEach(channel => scheme.Advance(channel, Pass.Whole));

        var halved = scheme.Halved(channels);
        channels.ForEach(channel => scheme.Advance(channel, halved.Contains(channel) ? Pass.First : Pass.Whole));
        foreach (var channel in Enumerable.Reverse(channels).Where(halved.Contains))
            scheme.Advance(channel, Pass.Second);
        return [.. scheme.values[..scheme.length]];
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

    /// <summary>The two halves of a channel join where nothing between them touches it. These are the others.</summary>
    private HashSet<Channel> Halved(List<Channel> outermostFirst)
    {
        var halved = new HashSet<Channel>();
        var writtenInside = new HashSet<int>();
        var readInside = new HashSet<int>();
        foreach (var channel in Enumerable.Reverse(outermostFirst))
        {
            List<int> read = [.. channel.States, .. AmountOf(channel).Variables, .. InflowOf(channel).Variables];
            if (writtenInside.Overlaps(read) || readInside.Overlaps(channel.States))
                halved.Add(channel);
            writtenInside.UnionWith(channel.States);
            readInside.UnionWith(read);
        }

        return halved;
    }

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
        var amount = AmountOf(channel);
        var inflow = InflowOf(channel);
        var subStep = new SubStep(channel, values[channel.From], values[channel.To], Bound(amount, share));

        // The writer reads the values as they are when it is called.
        var writer = new PolynomialWriter(input.Tape, values);
        if (new[] { amount.Main, inflow.Main }.Any(part => part.DependsOn(channel.From) || part.DependsOn(channel.To)))
        {
            var middle = subStep.Solve(writer.Write(amount.Main) * 0.5, writer.Write(inflow.Main) * 0.5, isEstimate: true);
            values[channel.To] = middle.To;
            values[channel.From] = middle.From;
        }

        Value Corrected(Amount part) => writer.Write(pass.Correction * part.Correction) + writer.Write(part.Main);
        var straying = Variance(amount.Main, writer) * pass.Bridge * input.Length + 1;
        var end = subStep.Solve(Corrected(amount), Corrected(inflow) * straying, isEstimate: false);
        values[channel.To] = end.To;
        values[channel.From] = end.From;
        foreach (var (state, gain) in channel.Riders)
            values[state] += end.Moved * input.Tape.Constant(gain);
    }

    /// <summary>A bound on the size of the amount per head, where its rate is a constant; else infinity.</summary>
    private double Bound(Amount amount, double share)
    {
        if (!amount.Correction.IsZero || amount.Main.DividedBy(length) is not { IsConstant: true } rate)
            return double.PositiveInfinity;
        return rate.IsZero ? 0 : rate.ConstantTerm.Magnitude * share * input.Longest;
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

    /// <summary>What <see cref="SubStep.Solve"/> takes as the amount. The correction turns Itô's form into Stratonovich's.</summary>
    private sealed record Amount(Polynomial Main, Polynomial Correction)
    {
        public int Cost => Main.Atoms().Count() + Correction.Atoms().Count();

        public IEnumerable<int> Variables => Main.Variables().Concat(Correction.Variables());
    }
}
