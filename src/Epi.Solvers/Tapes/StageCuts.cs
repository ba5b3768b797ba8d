namespace Epi.Solvers;

/// <summary>
/// Where to cut a tape. A processor overlaps the vectors of a stage only while its scheduler has room for the operations that wait,
/// so a long chain is slow; but each cut stores and loads all that is alive across it. Dynamic programming finds the cheapest cuts.
/// </summary>
internal static class StageCuts
{
    private const int Longest = 64;

    // The costs below were found by measurement. They decide only the speed: every cut gives the same bits.

    /// <summary>The operations that can wait at once, and those that are issued in a cycle.</summary>
    private const double Room = 60,
        Issued = 4;

    /// <summary>What a load and a store count as, in operations.</summary>
    private const double LoadCost = 0.5,
        StoreCost = 4;

    /// <summary>The cycles to start a loop, and the share of a division's latency for which the next must wait.</summary>
    private const double Overhead = 2,
        DividerShare = 0.8;

    /// <summary>The operations, in their order, as stages.</summary>
    public static List<int[]> Of(Tape tape, int[] work)
    {
        var operands = Array.ConvertAll(work, index => tape.Code[index].Operands.Distinct().ToArray());
        var place = new int[tape.Code.Length];
        var lastUse = new int[tape.Code.Length];
        Array.Fill(place, -1);
        for (var at = 0; at < work.Length; at++)
        {
            place[work[at]] = at;
            Array.ForEach(operands[at], operand => lastUse[operand] = at);
        }

        foreach (var (_, source) in tape.Stores)
            lastUse[source] = work.Length;

        // For each start, the least cost of all that follows, and the end of its first stage.
        var best = new (double Cycles, int End)[work.Length + 1];
        var ready = new int[tape.Code.Length];
        for (var start = work.Length - 1; start >= 0; start--)
        {
            best[start] = (double.PositiveInfinity, 0);
            var issued = 0.0;
            var waiting = 0.0;
            var dividing = 0.0;
            for (var at = start; at < Math.Min(work.Length, start + Longest); at++)
            {
                var begins = 0;
                foreach (var operand in operands[at])
                {
                    if (place[operand] < start)
                    {
                        issued += tape.Code[operand].Op == Op.Constant ? 0 : LoadCost;
                        continue;
                    }

                    begins = Math.Max(begins, ready[operand]);
                    if (lastUse[operand] == at)
                    {
                        issued -= StoreCost;
                        waiting -= ready[operand];
                    }
                }

                // Each result counts as stored until its last use is seen.
                ready[work[at]] = begins + tape.Code[work[at]].Latency;
                issued += 1 + StoreCost;
                dividing += tape.Code[work[at]].Op is Op.Divide or Op.Sqrt ? tape.Code[work[at]].Latency * DividerShare : 0;
                waiting += begins + ready[work[at]];

                // The tightest of three bounds decides, but near a tie they hinder one another.
                var cycles = Overhead + double.Hypot(double.Hypot(issued / Issued, waiting / Room), dividing) + best[at + 1].Cycles;
                if (cycles < best[start].Cycles)
                    best[start] = (cycles, at + 1);
            }
        }

        var stages = new List<int[]>();
        for (var start = 0; start < work.Length; start = best[start].End)
            stages.Add(work[start..best[start].End]);
        return stages;
    }
}
