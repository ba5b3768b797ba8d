using Epi.Model;

namespace Epi.Solvers;

/// <summary>The kinds of sub-step, outermost first.</summary>
internal enum ChannelKind
{
    /// <summary>Arrivals in one state that do not vanish with it. They share a sub-step with its <see cref="Growth"/>.</summary>
    Inflow,

    /// <summary>Births and deaths in proportion to one state.</summary>
    Growth,

    /// <summary>A transfer in proportion to the compartment that it leaves.</summary>
    Drain,

    /// <summary>A transfer in proportion to both compartments.</summary>
    Exchange,
}

/// <summary>Flows that one sub-step solves together. For a single state, <c>From</c> and <c>To</c> are the same.</summary>
internal readonly record struct Channel(ChannelKind Kind, int From, int To, double Yield = 1)
{
    /// <summary>
    /// The channels of a flow's terms, each with its share of the rate. A factor to at least <paramref name="vanishing"/> counts as
    /// proportional.
    /// </summary>
    public static IEnumerable<(Channel Channel, Polynomial Rate)> Of(Flow flow, Polynomial rate, double vanishing = 1) =>
        rate.Terms.SelectMany(term =>
        {
            if (flow.From is not { } from)
                return [Single(flow.To, term)];
            var (forward, back) = (
                new Channel(ChannelKind.Drain, from, flow.To, flow.Yield),
                new Channel(ChannelKind.Drain, flow.To, from, 1 / flow.Yield)
            );
            var reversed = term * (Polynomial)(-flow.Yield);
            var (leaves, arrives) = (term.Monomial.PowerOf(from), term.Monomial.PowerOf(flow.To));
            return leaves >= vanishing && arrives >= vanishing
                    ?
                    [
                        from < flow.To
                            ? (forward with { Kind = ChannelKind.Exchange }, term)
                            : (back with { Kind = ChannelKind.Exchange }, reversed),
                    ]
                : leaves > 0 ? [(forward, term)]
                : arrives > 0 ? [(back, reversed)]
                : new[]
                {
                    Single(from, term with { Coefficient = term.Coefficient.Times(-1) }),
                    Single(flow.To, term with { Coefficient = term.Coefficient.Times(flow.Yield) }),
                };

            (Channel, Polynomial) Single(int state, Term change) =>
                (
                    new(
                        change.Monomial.PowerOf(state) >= vanishing || (change.Monomial.PowerOf(state) > 0 && change.Coefficient.Least < 0)
                            ? ChannelKind.Growth
                            : ChannelKind.Inflow,
                        state,
                        state
                    ),
                    change
                );
        });

    /// <summary>The rate in the terms in which the sub-step is linear: per head of each compartment that it vanishes with.</summary>
    public Polynomial PerHead(Polynomial rate) =>
        Kind switch
        {
            ChannelKind.Inflow => rate,
            ChannelKind.Exchange => rate.DividedBy(From).DividedBy(To),
            _ => rate.DividedBy(From),
        };
}
