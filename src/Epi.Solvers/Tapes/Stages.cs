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
    /// <summary>A single vector has nothing to overlap with, so its stages are as long as still compiles well.</summary>
    private const int LengthAlone = 160;

    public static Stages Of(Tape tape, int firstScratch, bool isAlone)
    {
        int[] written = [.. Enumerable.Range(0, tape.Code.Length).Where(i => !tape.Code[i].IsLeaf)];
        var lead = Leads(tape, written);
        var cuts = isAlone ? written.Chunk(LengthAlone) : StageCuts.Of(tape, written);
        ImmutableArray<Stage> stages = [.. cuts.DefaultIfEmpty([]).Select(cut => new Stage([.. cut.OrderByDescending(i => lead[i])], []))];
        var work = stages.SelectMany(stage => stage.Instructions);

        // For each result, the stage that makes it and the last that reads it.
        var made = new int[tape.Code.Length];
        var lastRead = new int[tape.Code.Length];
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

    /// <summary>The cycles from each result to the end. The longest chains go first, so that a division is under way while others are issued.</summary>
    private static int[] Leads(Tape tape, int[] work)
    {
        var lead = new int[tape.Code.Length];
        foreach (var i in work.Reverse())
        {
            Array.ForEach(tape.Code[i].Operands, operand => lead[operand] = Math.Max(lead[operand], lead[i] + tape.Code[i].Latency));
        }

        return lead;
    }
}
