namespace Epi.Model;

/// <summary>A family whose parameters switch with a Markov chain.</summary>
public abstract record SwitchingFamily : ModelFamily
{
    private protected SwitchingFamily() { }

    /// <summary>The chain; one regime unless given. Paths start in its first regime.</summary>
    public MarkovChain Chain { get; init; } = MarkovChain.OneRegime;

    internal override MarkovChain Switching => Chain;
}
