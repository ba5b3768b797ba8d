using System.Runtime.CompilerServices;
using Epi.Model;

namespace Epi.Solvers;

/// <summary>
/// The switches and jumps that can happen in each regime. An event below <c>Regimes</c> is the next regime; the rest are the jump
/// processes.
/// </summary>
internal sealed class EventTable
{
    private readonly double[] meanWait;
    private readonly int[][] events;
    private readonly double[][] cumulative;
    private readonly double[] stationary;

    /// <param name="model">The model.</param>
    /// <param name="pace">If given, the rate of every event that can happen at all, in place of its own.</param>
    public EventTable(BoundModel model, double? pace = null)
    {
        Regimes = model.Regimes;
        var rates = Enumerable
            .Range(0, Regimes)
            .Select(from =>
                Enumerable
                    .Range(0, Regimes)
                    .Select(to => to == from ? 0 : model.Chain[from, to])
                    .Concat(model.JumpRates.Select(rate => rate[from]))
                    .Select(rate => rate > 0 ? pace ?? rate : rate)
                    .ToArray()
            )
            .ToList();
        meanWait = [.. rates.Select(row => 1 / row.Sum())];
        events = [.. rates.Select(row => Enumerable.Range(0, row.Length).Where(k => row[k] > 0).ToArray())];
        cumulative = [.. rates.Select(row => Cumulative([.. row.Where(rate => rate > 0)]))];
        stationary = Cumulative([.. model.Chain.Stationary]);
        MeanRate = model.Chain.Mean(regime => rates[regime].Sum());
    }

    public int Regimes { get; }

    /// <summary>Events in a unit of time, in the long run.</summary>
    public double MeanRate { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double MeanWait(int regime) => meanWait[regime];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Pick(int regime, ref ulong stream) =>
        events[regime] is [var only] ? only : events[regime][Draw(cumulative[regime], ref stream)];

    /// <summary>The chance that the next event in a regime has at most the given number.</summary>
    public double ChanceUpTo(int regime, int number) =>
        Array.FindLastIndex(events[regime], each => each <= number) is >= 0 and var last ? cumulative[regime][last] : 0;

    public int StationaryRegime(ref ulong stream) => Draw(stationary, ref stream);

    private static double[] Cumulative(double[] weights)
    {
        var (total, sum) = (weights.Sum(), 0.0);
        return [.. weights.Select(weight => (sum += weight) / total)];
    }

    /// <summary>A binary search without a branch on the random number, which could not be predicted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Draw(double[] cumulative, ref ulong stream)
    {
        var (chance, first) = (RandomStreams.Uniform(ref stream), 0);
        for (var count = cumulative.Length; count > 1; count -= count / 2)
            first += count / 2 * (cumulative[first + count / 2 - 1] <= chance ? 1 : 0);
        return first;
    }
}
