using System.Runtime.CompilerServices;
using Epi.Model;
using Epi.Solvers;

namespace Epi.Inference;

/// <summary>
/// The bootstrap particle filter. Blocks of paths run to each row of the data and pause; there they are weighted by its density, and
/// resampled once the weights are uneven. One thread owns it, and it keeps its blocks from one run to the next.
/// </summary>
internal sealed class ParticleFilter(CancellationToken cancellation)
{
    /// <summary>It resamples when the effective share of the particles is below this.</summary>
    private const double Uneven = 0.5;

    private readonly List<PathBlock> blocks = [];
    private Candidate? prepared;
    private RunPlan? plan;
    private LaneMemory memory = new(0);
    private int count;
    private long looks;

    /// <summary>Their mean is 1.</summary>
    private double[] weights = [];
    private double[] densities = [];
    private int[] offspring = [];

    /// <summary>For each change and each particle, its operand at the last row, and at the present one.</summary>
    private double[][] before = [],
        now = [];

    /// <summary>The weights after the last run.</summary>
    public ReadOnlySpan<double> Weights => weights.AsSpan(0, count);

    /// <param name="candidate">The model.</param>
    /// <param name="data">What was observed.</param>
    /// <param name="particles">Their number.</param>
    /// <param name="chance">Its random numbers.</param>
    /// <param name="passenger">What the particles carry, if anything.</param>
    /// <param name="mostEvents">The most transitions, switches and jumps of a path from one row to the next.</param>
    /// <exception cref="EpiException">A path is past a limit.</exception>
    public Filtered Run(
        Candidate candidate,
        DataRows data,
        int particles,
        Chance chance,
        Passenger? passenger = null,
        double mostEvents = double.PositiveInfinity
    )
    {
        Prepare(candidate, data, particles);
        var used = blocks[..((count + Kernel.Lanes - 1) / Kernel.Lanes)];
        Start(used, candidate, data, (long)chance.Key(), passenger);
        var logLikelihood = 0.0;
        var lost = 0.0;
        for (var row = 0; row < data.Times.Length; row++)
        {
            candidate.Observations.SetRow(memory, data, row);
            var steps = (data.Times[row] - (row == 0 ? 0 : data.Times[row - 1])) / candidate.Simulator.Dt;
            for (var number = 0; number < used.Count; number++)
            {
                looks = (long)Math.Min(long.MaxValue / 2, 1 + (steps + mostEvents) / candidate.Simulator.CheckEvery);
                passenger?.Moving(row, number * Kernel.Lanes, used[number]);
                if (data.Times[row] > 0)
                    used[number].Continue();
                Weigh(number, candidate.Observations);
                passenger?.Weighed(row, number * Kernel.Lanes, used[number], memory);
            }

            var (gain, evenness) = Reweight(ref lost);
            if (double.IsNegativeInfinity(gain) && passenger is not { Forgives: true })
                return new(gain, Work(used, data.Times[row]), lost, new(row, Why(used, data, row)));
            logLikelihood += gain;
            (before, now) = (now, before);
            if (evenness < Uneven && row < data.Times.Length - 1)
                Resample(chance.NextDouble(), row, passenger);
        }

        return new(logLikelihood, Work(used, data.Times[^1]), lost);
    }

    private void Prepare(Candidate candidate, DataRows data, int particles)
    {
        count = particles;
        ImmutableArray<double> times = [.. data.Times.Prepend(0).Distinct()];
        if (candidate.Simulator != prepared?.Simulator || !plan!.Times.SequenceEqual(times))
        {
            blocks.Clear();
            plan = new(times, Kernel.Lanes, Seed: 0) { HasSecondHalf = false, Cancellation = cancellation };
            memory = candidate.Observations.NewMemory();
            candidate.Simulator.RequireRoom(plan.Until);
        }

        prepared = candidate;
        while (blocks.Count * Kernel.Lanes < count)
            blocks.Add(new(candidate.Simulator, plan, blocks.FirstOrDefault()) { Reached = Look });
        var room = blocks.Count * Kernel.Lanes;
        if (weights.Length >= room && before.Length == candidate.Observations.Changes)
            return;
        weights = new double[room];
        densities = new double[room];
        offspring = new int[room];
        before = [.. Enumerable.Range(0, candidate.Observations.Changes).Select(_ => new double[room])];
        now = Array.ConvertAll(before, _ => new double[room]);
    }

    /// <summary>A block calls this every so many steps.</summary>
    private void Look(double time)
    {
        if (--looks < 0)
            throw new EpiException(
                Codes.Limit,
                $"a path has too many transitions before t = {Numbers.Short(time)}",
                "use --scheme leap, or narrower priors"
            );
    }

    private void Start(List<PathBlock> used, Candidate candidate, DataRows data, long firstPath, Passenger? passenger)
    {
        candidate.Observations.SetRow(memory, data, null);
        for (var number = 0; number < used.Count; number++)
        {
            var first = number * Kernel.Lanes;
            double[] StartOf(int lane)
            {
                (var start, weights[first + lane]) = passenger?.Board(first + lane, candidate) ?? (candidate.Start, 1);
                return start;
            }

            used[number].Start(firstPath + first, Math.Min(Kernel.Lanes, count - first), StartOf);
            used[number].Continue();
            Weigh(number, candidate.Observations);
        }

        (before, now) = (now, before);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh(int number, ObservationKernel observations)
    {
        var block = blocks[number];
        var first = number * Kernel.Lanes;
        for (var change = 0; change < before.Length; change++)
            before[change].AsSpan(first, Kernel.Lanes).CopyTo(memory.Row(observations.Before(change)));
        observations.Run(memory, block);
        for (var change = 0; change < before.Length; change++)
            memory.Row(observations.Now(change)).CopyTo(now[change].AsSpan(first));
        for (var lane = 0; lane < block.Count; lane++)
            densities[first + lane] = block.IsAlive(lane) ? memory[observations.Total, lane] : double.NaN;
    }

    /// <summary>
    /// Multiplies the weights by the densities, and gives the logarithm of their mean and the effective share of the particles. Where
    /// all would be 0, they stay as they were.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Gain, double Evenness) Reweight(ref double lost)
    {
        var top = double.NegativeInfinity;
        for (var k = 0; k < count; k++)
        {
            if (!(densities[k] < double.PositiveInfinity))
            {
                lost += weights[k] / count;
                densities[k] = double.NegativeInfinity;
            }

            top = double.MaxNative(top, weights[k] > 0 ? densities[k] : top);
        }

        if (double.IsNegativeInfinity(top))
            return (top, 1);
        var sum = 0.0;
        for (var k = 0; k < count; k++)
            sum += weights[k] *= Math.Exp(double.MinNative(densities[k] - top, 0));
        var squares = 0.0;
        for (var k = 0; k < count; k++)
        {
            weights[k] = weights[k] / sum * count;
            squares += weights[k] * weights[k];
        }

        return (top + Math.Log(sum / count), count / squares);
    }

    /// <summary>Resamples in place: a particle with offspring stays where it is, and its copies take the places of those without.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Resample(double offset, int row, Passenger? passenger)
    {
        Resampling.Count(Weights, count, offset, offspring);
        for (int particle = 0, source = 0; particle < count; particle++)
        {
            if (offspring[particle] > 0)
                continue;
            while (offspring[source] < 2)
                source++;
            offspring[source]--;
            blocks[particle / Kernel.Lanes].Adopt(particle % Kernel.Lanes, blocks[source / Kernel.Lanes], source % Kernel.Lanes);
            foreach (var operands in before)
                operands[particle] = operands[source];
            passenger?.Copy(row, particle, source);
        }

        weights.AsSpan(0, count).Fill(1);
    }

    private double Work(List<PathBlock> used, double until) =>
        count
        * (
            until * (1 / prepared!.Simulator.Dt + prepared.Simulator.Events.MeanRate)
            + Enumerable.Range(0, used[0].Count).Average(used[0].Events)
        );

    private string Why(List<PathBlock> used, DataRows data, int row)
    {
        var autopsy = new Autopsy(prepared!, data, row);
        for (var number = 0; number < used.Count; number++)
        {
            Weigh(number, prepared!.Observations);
            autopsy.Add(used[number], memory, weights.AsSpan(number * Kernel.Lanes));
        }

        return autopsy.Reason();
    }
}
