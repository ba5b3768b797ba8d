namespace Epi.Solvers;

/// <summary>The exact solution of one channel with its rates held fixed.</summary>
/// <param name="Channel">The channel.</param>
/// <param name="From">The donor, or the single state, before the sub-step.</param>
/// <param name="To">The receiver before it.</param>
/// <param name="Bound">A bound on the amount's size. A small one allows a cheaper exponential.</param>
internal sealed record SubStep(Channel Channel, Value From, Value To, double Bound)
{
    private bool IsSmall => Bound <= Elementary.Small;

    /// <summary>The two compartments afterwards, and what a transfer has taken from the donor.</summary>
    /// <param name="amount">
    /// Rate × time: the change in ln(From) for growth and for a drain, the number moved for a carry, and that number per pair of
    /// heads for an exchange.
    /// </param>
    /// <param name="arrivals">For growth, the number who arrive meanwhile.</param>
    /// <param name="isEstimate">Whether it is for the midpoint, which needs only first order.</param>
    public (Value From, Value To, Value Moved) Solve(Value amount, Value arrivals, bool isEstimate) =>
        Channel.Kind switch
        {
            ChannelKind.Growth => Grow(amount, arrivals),
            ChannelKind.Carry => (From - amount, To + amount * Channel.Yield, amount),
            ChannelKind.Drain => Drain(amount),
            _ => Exchange(amount, isEstimate),
        };

    private (Value, Value, Value) Grow(Value exponent, Value arrivals)
    {
        var growth = Elementary.Exponentiate(exponent, Bound);
        var size =
            !IsSmall ? From * growth.Exp + arrivals * growth.Ratio
            : arrivals.Tape.Is(arrivals, 0) ? From + From * growth.Growth
            : From + growth.Ratio * (arrivals + exponent * From);
        return (size, size, From - size);
    }

    private (Value, Value, Value) Drain(Value exponent)
    {
        // Subtracting keeps the sum exact; multiplying keeps the digits of a compartment that is nearly emptied.
        var decay = Elementary.Exponentiate(exponent, Bound);
        var change = From * decay.Growth;
        var kept = IsSmall ? From + change : decay.Exp.IfBelow(0.5, From * decay.Exp, From + change);
        return (kept, To - change * Channel.Yield, change * -1);
    }

    /// <summary>The logistic law: the ratio of the two compartments is multiplied by a factor, and their weighted sum is kept.</summary>
    private (Value, Value, Value) Exchange(Value amount, bool isEstimate)
    {
        var shift = (From * Channel.Yield + To) * amount;
        var exact = Elementary.Exponentiate(shift);

        // The series to second order is positive for any shift.
        var factor = isEstimate ? shift * (shift * 0.5 + 1) + 1 : exact.Exp;
        var donor = From + PolynomialWriter.Tiny;
        var receiver = To * (1 / Channel.Yield);
        var grown = donor + receiver * factor;
        var norm = (donor + receiver) / grown;
        return (From * norm, To * factor * norm, From * (receiver * exact.Growth / grown));
    }
}
