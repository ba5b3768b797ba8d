namespace Epi.Solvers;

/// <summary>A short run of a tape's instructions, with the results that it must leave in slots.</summary>
internal sealed record Stage(int[] Instructions, List<(int Slot, int Source)> Stores);

/// <summary>
/// A tape cut into stages. One step is a long chain of dependent operations; a short stage looped over many paths
/// lets the processor overlap them, and keeps the just-in-time compiler's work linear in the size of the model.
/// </summary>
/// <param name="All">The stages in order.</param>
/// <param name="Spills">The scratch slot of each result that a later stage reads.</param>
/// <param name="Slots">The number of slots, scratch included.</param>
internal sealed record Stages(ImmutableArray<Stage> All, ImmutableDictionary<int, int> Spills, int Slots)
{
    /// <summary>
    /// A tape up to the first length stays whole; a longer one is cut into stages of about the second. Both were found by
    /// measurement.
    /// </summary>
    private const int Whole = 48,
        Length = 30;

    public static Stages Of(Tape tape, int firstScratch)
    {
        var work = InOrder(tape);
        var count = work.Length <= Whole ? 1 : (work.Length + Length - 1) / Length;
        var stages = work.Chunk(Math.Max(1, (work.Length + count - 1) / count))
            .DefaultIfEmpty([])
            .Select(chunk => new Stage(chunk, []))
            .ToImmutableArray();
        var (made, lastRead) = (new int[tape.Code.Length], new int[tape.Code.Length]);
        for (var s = 0; s < stages.Length; s++)
        {
            foreach (var i in stages[s].Instructions)
            {
                made[i] = s;
                Array.ForEach(tape.Code[i].Operands, operand => lastRead[operand] = s);
            }
        }

        // A slot is overwritten only after the last stage that loads it.
        var loads = Enumerable
            .Range(0, tape.Code.Length)
            .Where(i => tape.Code[i].Op == Op.Load)
            .ToDictionary(i => (int)tape.Code[i].Literal);
        foreach (var store in tape.Stores)
        {
            var stage = Math.Max(made[store.Source], loads.TryGetValue(store.Slot, out var load) ? lastRead[load] : 0);
            stages[stage].Stores.Add(store);
            lastRead[store.Source] = Math.Max(lastRead[store.Source], stage);
        }

        var spills = ImmutableDictionary.CreateBuilder<int, int>();
        var inUse = new PriorityQueue<int, int>();
        var slots = firstScratch;
        foreach (var i in work.Where(i => lastRead[i] > made[i]))
        {
            spills[i] = inUse.TryPeek(out _, out var freeAfter) && freeAfter <= made[i] ? inUse.Dequeue() : slots++;
            inUse.Enqueue(spills[i], lastRead[i]);
            stages[made[i]].Stores.Add((spills[i], i));
        }

        return new(stages, spills.ToImmutable(), slots);
    }

    /// <summary>
    /// The operations, the longest chains first, so that a division is under way while others are issued.
    /// Only neighbours are reordered, or a large model would keep too many results alive.
    /// </summary>
    private static int[] InOrder(Tape tape)
    {
        var work = Enumerable.Range(0, tape.Code.Length).Where(i => !tape.Code[i].IsLeaf).ToArray();
        var lead = new int[tape.Code.Length];
        foreach (var i in work.Reverse())
        {
            var cycles = tape.Code[i].Op switch
            {
                Op.Sqrt => 20,
                Op.Divide => 13,
                Op.IfLess => 5,
                Op.MultiplyAdd or Op.MultiplySubtract => 4,
                Op.Multiply => 3,
                _ => 2,
            };
            Array.ForEach(tape.Code[i].Operands, operand => lead[operand] = Math.Max(lead[operand], lead[i] + cycles));
        }

        return [.. work.Chunk(160).SelectMany(near => near.OrderByDescending(i => lead[i]))];
    }
}
