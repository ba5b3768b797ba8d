using Epi.Solvers;

namespace Epi.Inference;

/// <summary>Remembers each particle's regime and laws at every row, and whose copy it became, so that whole paths can be traced back.</summary>
internal sealed class Lineage(int rows, int particles, int observations) : Passenger
{
    private readonly int[,] sources = new int[rows, particles];
    private readonly byte[,] regimes = new byte[rows, particles];
    private readonly double[,,] arguments = new double[rows, particles, 2 * observations];
    private ObservationKernel? kernel;

    public override (double[] Start, double Weight) Board(int particle, Candidate candidate)
    {
        kernel = candidate.Observations;
        return base.Board(particle, candidate);
    }

    public override void Weighed(int row, int firstParticle, PathBlock block, LaneMemory memory)
    {
        for (var lane = 0; lane < block.Count; lane++)
        {
            var particle = firstParticle + lane;
            sources[row, particle] = particle;
            regimes[row, particle] = (byte)block.Regime(lane);
            for (var k = 0; k < 2 * observations; k++)
                arguments[row, particle, k] = memory[kernel!.Argument(k / 2, k % 2), lane];
        }
    }

    public override void Copy(int row, int particle, int source) => sources[row, particle] = source;

    public double Argument(int row, int particle, int observation, int place) => arguments[row, particle, 2 * observation + place];

    /// <summary>From the last row to the first, the particle that a final one descends from.</summary>
    public IEnumerable<(int Row, int Particle)> Ancestors(int particle)
    {
        for (var row = rows - 1; row >= 0; row--)
            yield return (row, particle = sources[row, particle]);
    }

    /// <summary>Adds the probability of each regime at each row, from the final weights, whose mean is 1.</summary>
    public void AddRegimes(ReadOnlySpan<double> weights, double[][] shares)
    {
        for (var last = 0; last < particles && shares.Length > 1; last++)
        {
            foreach (var (row, particle) in Ancestors(last))
                shares[regimes[row, particle]][row] += weights[last] / particles;
        }
    }
}
