using Epi.Solvers;

namespace Epi.Inference;

/// <summary>A model with all its values, compiled for the filter.</summary>
/// <param name="Simulator">Its paths.</param>
/// <param name="Observations">Their densities.</param>
/// <param name="Start">A value for each variable of the simulator.</param>
internal sealed record Candidate(Simulator Simulator, ObservationKernel Observations, double[] Start);

/// <summary>What one run of the filter found.</summary>
/// <param name="LogLikelihood">Its exponential is an unbiased estimate of the likelihood.</param>
/// <param name="Work">The steps and transitions of all particles.</param>
/// <param name="Lost">The share of the weight that went to paths or densities without a value, summed over the rows.</param>
/// <param name="Failure">Null unless no particle was left.</param>
internal sealed record Filtered(double LogLikelihood, double Work, double Lost, Failure? Failure = null);

/// <summary>Where the filter lost its last particle, and why.</summary>
/// <param name="Row">The row, counted from 0 among the data.</param>
/// <param name="Reason">A clause.</param>
internal sealed record Failure(int Row, string Reason)
{
    public string In(DataRows data) =>
        Invariant($"At row {data.Rows[Row]} of {data.Source} (t = {Model.Numbers.Short(data.Times[Row])}) {Reason}");
}

/// <summary>Something that each particle carries along, and hands on to its copies.</summary>
internal abstract class Passenger
{
    /// <summary>Whether a row that no particle can give is passed over, so that a search can go on.</summary>
    public virtual bool Forgives => false;

    /// <summary>A particle's own start and weight.</summary>
    public virtual (double[] Start, double Weight) Board(int particle, Candidate candidate) => (candidate.Start, 1);

    /// <summary>Called before a block moves on to a row.</summary>
    public virtual void Moving(int row, int firstParticle, PathBlock block) { }

    /// <summary>Called when a block's densities at a row are in the memory.</summary>
    public virtual void Weighed(int row, int firstParticle, PathBlock block, LaneMemory memory) { }

    /// <summary>After a row, one particle has become a copy of another.</summary>
    public abstract void Copy(int row, int particle, int source);
}
