using Epi.Model;

namespace Epi.Solvers;

/// <summary>Writes a tape: computes each distinct value once, folds what the regime alone decides, and fuses multiply with add.</summary>
/// <param name="slots">The number of slots that the caller has laid out; coefficients come after them.</param>
/// <param name="carried">The number of first slots that one run of the tape hands to the next, which must wait for them.</param>
internal sealed class TapeBuilder(int slots, int carried = 0)
{
    private readonly List<Instruction> code = [];
    private readonly List<int> waits = [];
    private readonly Dictionary<Instruction, int> written = [];
    private readonly Dictionary<PerRegime, int> coefficients = [];
    private readonly Dictionary<int, PerRegime> known = [];
    private readonly List<(int Slot, int Source)> stores = [];

    /// <summary>Gives a schedule or a past state from the values of the variables, where the driver supplies it.</summary>
    public Func<Atom, IReadOnlyList<Value>, Value?>? Supplied { get; set; }

    public Value Load(int slot) => Intern(new(Op.Load, Literal: slot));

    public Value Noise(int index) => Intern(new(Op.LoadNoise, Literal: index));

    public Value Word(ulong bits) => Intern(new(Op.Constant, Literal: (long)bits));

    public Value Constant(PerRegime value)
    {
        if (!value.IsUniform)
            coefficients.TryAdd(value, coefficients.Count);
        var result = value.IsUniform ? Word(BitConverter.DoubleToUInt64Bits(value[0])) : Load(-1 - coefficients[value]);
        known[result.Index] = value;
        return result;
    }

    /// <summary>The cycles for which a value waits on the carried slots; 0 if it needs none of them.</summary>
    public int Wait(Value value) => waits[value.Index];

    public void Store(int slot, Value value) => stores.Add((slot, value.Index));

    public Value Add(Value a, Value b) =>
        Is(a, 0) ? b
        : Is(b, 0) ? a
        : code[b.Index] is { Op: Op.Multiply } right ? Write(Op.MultiplyAdd, [new(this, right.A), new(this, right.B), a])
        : code[a.Index] is { Op: Op.Multiply } ? Add(b, a)
        : Write(Op.Add, [a, b]);

    public Value Subtract(Value a, Value b) =>
        Is(b, 0) ? a
        : code[b.Index] is { Op: Op.Multiply } right ? Write(Op.MultiplySubtract, [new(this, right.A), new(this, right.B), a])
        : Write(Op.Subtract, [a, b]);

    public Value Multiply(Value a, Value b) =>
        Is(a, 0) || Is(b, 1) ? a
        : Is(b, 0) || Is(a, 1) ? b
        : Write(Op.Multiply, a.Index < b.Index ? [a, b] : [b, a]);

    public Value Write(Op op, Value[] operands, int literal = 0)
    {
        int At(int i) => i < operands.Length ? operands[i].Index : -1;
        if (op > Op.IfLess || !Array.TrueForAll(operands, operand => known.ContainsKey(operand.Index)))
            return Intern(new(op, At(0), At(1), At(2), At(3), literal));
        double In(int i, int regime) => known.GetValueOrDefault(At(i))[regime];
        return Constant(
            PerRegime.Of(operands.Max(operand => known[operand.Index].Count), r =>
                Tape.Apply(op, In(0, r), In(1, r), In(2, r), In(3, r), 0)
            )
        );
    }

    /// <summary>The tape, without the instructions that no store needs.</summary>
    public Tape Build()
    {
        var needed = new bool[code.Count];
        stores.ForEach(store => needed[store.Source] = true);
        for (var i = code.Count - 1; i >= 0; i--)
        {
            if (needed[i])
                Array.ForEach(code[i].Operands, operand => needed[operand] = true);
        }

        var place = new int[code.Count];
        var kept = ImmutableArray.CreateBuilder<Instruction>();
        var table = ImmutableArray.CreateBuilder<(int, PerRegime)>();
        int Moved(int index) => index < 0 ? -1 : place[index];
        foreach (var i in Enumerable.Range(0, code.Count).Where(i => needed[i]))
        {
            var (op, a, b, c, d, literal) = code[i];
            if (op == Op.Load && literal < 0)
            {
                literal = slots + table.Count;
                table.Add(((int)literal, known[i]));
            }

            place[i] = kept.Count;
            kept.Add(new(op, Moved(a), Moved(b), Moved(c), Moved(d), literal));
        }

        return new(
            kept.ToImmutable(),
            [.. stores.Select(store => (store.Slot, place[store.Source]))],
            table.ToImmutable(),
            slots + table.Count
        );
    }

    public bool Is(Value value, double number) =>
        known.TryGetValue(value.Index, out var constant) && constant.IsUniform && constant[0] == number;

    private Value Intern(Instruction instruction)
    {
        if (written.TryAdd(instruction, code.Count))
        {
            var isCarried = instruction is { Op: Op.Load, Literal: >= 0 } && instruction.Literal < carried;
            var latest = isCarried ? 1 : instruction.Operands.Select(operand => waits[operand]).DefaultIfEmpty().Max();
            waits.Add(latest > 0 ? latest + instruction.Latency : 0);
            code.Add(instruction);
        }

        Limits.Require(code.Count, Limits.Operations, "operations in one step");
        return new(this, written[instruction]);
    }
}
