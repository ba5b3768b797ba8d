using Epi.Model;
using Epi.Solvers;

namespace Epi.Inference;

/// <summary>
/// A model's observations, compiled: from the states of a block's particles and a row of data to the density of that row. Its slots are
/// the states, the time, a pair for each <c>change</c>, and then those of each observation. Immutable, so threads share it.
/// </summary>
internal sealed class ObservationKernel
{
    private const int SlotsOfOne = 5;

    private readonly int time;
    private readonly Tape tape;
    private readonly LoadedKernel compiled;

    public ObservationKernel(BoundModel model)
    {
        time = model.Symbols.Time;
        Laws = [.. model.Model.Observations.Select(each => each.Kind)];
        var changes = model.Model.Observed().SelectMany(use => model.Symbols.OfPaths(use.Formula)).Distinct().ToList();
        Changes = changes.Count;
        tape = Write(model, changes);
        compiled = KernelCache.For(tape, VectorUnit.Widest);
    }

    public ImmutableArray<ObservationLaw> Laws { get; }

    public int Changes { get; }

    /// <summary>The slot with the logarithm of the row's density.</summary>
    public int Total => Given(Laws.Length);

    /// <summary>The slot with what a change is counted from.</summary>
    public int Before(int change) => time + 1 + 2 * change;

    /// <summary>The slot with what the next row's change will be counted from.</summary>
    public int Now(int change) => Before(change) + 1;

    /// <summary>The slot with the first or the second argument of an observation's law.</summary>
    public int Argument(int observation, int place) => Given(observation) + 2 + place;

    /// <summary>The slot with the logarithm of one observation's density.</summary>
    public int Own(int observation) => Given(observation) + 4;

    public LaneMemory NewMemory()
    {
        var memory = new LaneMemory(compiled.Kernel.Slots);
        foreach (var (slot, value) in compiled.Inputs)
            memory.Row(slot).Fill(value);
        return memory;
    }

    /// <summary>Puts in a row of the data; or, for null, the start, at which nothing is observed.</summary>
    public void SetRow(LaneMemory memory, DataRows data, int? row)
    {
        memory.Row(time).Fill(row is null ? 0 : data.Times[row.Value]);
        for (var observation = 0; observation < Laws.Length; observation++)
        {
            var (value, constant) = Densities.Prepared(Laws[observation], row is null ? double.NaN : data.Values[observation][row.Value]);
            memory.Row(Given(observation)).Fill(value);
            memory.Row(Given(observation) + 1).Fill(constant);
        }
    }

    public unsafe void Run(LaneMemory memory, PathBlock block)
    {
        for (var state = 0; state < time; state++)
            block.CopyState(state, memory.Row(state));
        foreach (var (slot, coefficient) in tape.Coefficients)
        {
            for (var lane = 0; lane < block.Count; lane++)
                memory[slot, lane] = coefficient[block.Regime(lane)];
        }

        compiled.Kernel.Run(memory.Origin, null, block.Count);
    }

    /// <summary>The slot with the observed value, and after it the constant of its density.</summary>
    private int Given(int observation) => Before(Changes) + SlotsOfOne * observation;

    private Tape Write(BoundModel model, List<Query.OfPath> changes)
    {
        // A formula is expanded in variables, so each change poses as a mark, the last kind of variable.
        static string NameOf(int change) => Invariant($"change {change}");
        Expr Named(Expr node) =>
            node is Query.OfPath change && changes.Contains(change) ? new Name(NameOf(changes.IndexOf(change))) : node.MapChildren(Named);
        var posing = changes.Select((_, k) => new Mark(NameOf(k), MarkLaw.Uniform, [0, 1]));
        var posed =
            changes.Count == 0 ? model : new(model.Model.Map(Named) with { Marks = [.. model.Model.Marks, .. posing], Claims = [] });

        var builder = new TapeBuilder(Total + 1);
        List<Value> variables = [.. Enumerable.Range(0, time + 1).Select(builder.Load), .. model.Marks.Select(_ => builder.Constant(0))];
        var writer = new PolynomialWriter(builder, variables);
        foreach (var (number, change) in changes.Index())
        {
            // A plain subtraction leaves exactly 0 where nothing has changed; one that is fused with a product would not.
            var now = writer.Write(posed.Expand(change.Operand));
            builder.Store(Now(number), now);
            variables.Add(builder.Write(Op.Subtract, [now, builder.Load(Before(number))]));
        }

        var total = builder.Constant(0);
        foreach (var (number, observation) in posed.Model.Observations.Index())
        {
            var arguments = observation.Law.Arguments.Select(argument => writer.Write(posed.Expand(argument))).ToList();
            var given = builder.Load(Given(number));
            var density = Densities.Log(Laws[number], given, arguments[0], arguments[^1]) + builder.Load(Given(number) + 1);

            // A missing value is NaN, which is below nothing.
            var own = given.IfBelow(double.PositiveInfinity, density, builder.Constant(0));
            builder.Store(Argument(number, 0), arguments[0]);
            builder.Store(Argument(number, 1), arguments[^1]);
            builder.Store(Own(number), own);
            total += own;
        }

        builder.Store(Total, total);
        return builder.Build();
    }
}
