using Epi.Model;

namespace Epi.Theory;

/// <summary>What a statement concludes, in a form that simulation can measure.</summary>
internal abstract record Conclusion
{
    private Conclusion() { }

    /// <summary>The condition holds at all times and, if asked, no population is ever negative.</summary>
    public sealed record Always(Expr Condition, bool StaysPositive = true) : Conclusion;

    /// <summary>limsup ln(sum of the states)/t ≤ Bound.</summary>
    public sealed record RateAtMost(Seq<string> States, double Bound) : Conclusion;

    public sealed record DiesOut(Seq<string> States) : Conclusion;

    /// <summary>The time mean of the infected stays away from 0.</summary>
    public sealed record Persists : Conclusion;

    /// <summary>Paths from a start near the disease-free state keep the sum of the states small.</summary>
    public sealed record StaysSmall(Seq<string> States, Seq<double> NearStart) : Conclusion;

    /// <summary>limsup ln E[(sum of the states)^Power]/t ≤ Bound.</summary>
    public sealed record MomentRateAtMost(Seq<string> States, double Power, double Bound) : Conclusion;

    /// <summary>The state is at or above the level (or at or below it) at arbitrarily late times.</summary>
    public sealed record Revisits(string State, double Level, bool Above) : Conclusion;

    /// <summary>
    /// In the long run, Lower × liminf Leader ≤ Follower ≤ Upper × limsup Leader; the follower forgets its past at least at Rate.
    /// </summary>
    public sealed record Follows(string Follower, string Leader, double Lower, double Upper, double Rate) : Conclusion;

    /// <summary>From a start outside, the mean time until all the states lie between Edge and 1 − Edge is finite.</summary>
    public sealed record Returns(Seq<string> States, double Edge, Seq<double> Outside) : Conclusion;

    /// <summary>liminf of the state's time mean ≥ Bound.</summary>
    public sealed record MeanAtLeast(string State, double Bound) : Conclusion;

    /// <summary>The model's own start and another lead to the same law.</summary>
    public sealed record OneLaw(Seq<double> OtherStart) : Conclusion;

    /// <summary>The state's stationary law is inverse-gamma; it forgets its start at Rate.</summary>
    public sealed record InverseGamma(string State, double Shape, double Scale, double Rate) : Conclusion;
}
