using Epi.Model;

namespace Epi.Solvers;

/// <summary>
/// Operations on 64-bit words. Each is exactly rounded or exact on every processor, which is why results do not depend on the vector width.
/// <c>Min</c> is <c>a &lt; b ? a : b</c>, <c>Max</c> is <c>b &lt; a ? a : b</c>, and <c>IfLess</c> is <c>a &lt; b ? c : d</c>.
/// </summary>
internal enum Op
{
    Constant,
    Load,
    LoadNoise,
    Add,
    Subtract,
    Multiply,
    Divide,
    MultiplyAdd,
    MultiplySubtract,
    Sqrt,
    Min,
    Max,
    IfLess,
    And,
    Or,
    Xor,
    AddWords,
    ShiftLeft,
    ShiftRight,
    RotateLeft,
}

/// <summary>
/// An operation on the results of earlier instructions (−1 where unused). <c>Literal</c> is a constant's bits, a slot or a shift.
/// </summary>
internal readonly record struct Instruction(Op Op, int A = -1, int B = -1, int C = -1, int D = -1, long Literal = 0)
{
    public bool IsLeaf => Op <= Op.LoadNoise;

    /// <summary>Roughly the cycles until its result can be used.</summary>
    public int Latency =>
        Op switch
        {
            Op.Sqrt => 20,
            Op.Divide => 13,
            Op.IfLess => 5,
            Op.MultiplyAdd or Op.MultiplySubtract => 4,
            Op.Multiply => 3,
            _ => 2,
        };

    public int[] Operands =>
        D >= 0 ? [A, B, C, D]
        : C >= 0 ? [A, B, C]
        : B >= 0 ? [A, B]
        : A >= 0 ? [A]
        : [];
}

/// <summary>A straight-line program from slots to slots. All loads see the slots as they were before any store.</summary>
/// <param name="Code">The instructions, each after its operands.</param>
/// <param name="Stores">The instruction whose result each slot receives.</param>
/// <param name="Coefficients">The slots that must hold a value that depends on the regime.</param>
/// <param name="Slots">The number of slots in use, the coefficients included.</param>
internal sealed record Tape(
    ImmutableArray<Instruction> Code,
    ImmutableArray<(int Slot, int Source)> Stores,
    ImmutableArray<(int Slot, PerRegime Value)> Coefficients,
    int Slots
)
{
    /// <summary>Runs the program for one path. This is the definition that compiled code must match bit for bit.</summary>
    public void Run(Span<double> slots, ReadOnlySpan<double> noise, int regime)
    {
        foreach (var (slot, value) in Coefficients)
            slots[slot] = value[regime];
        var results = Code.Length <= 1024 ? stackalloc double[Code.Length + 1] : new double[Code.Length + 1];
        for (var i = 0; i < Code.Length; i++)
        {
            var (op, a, b, c, d, literal) = Code[i];
            results[i + 1] = op switch
            {
                Op.Load => slots[(int)literal],
                Op.LoadNoise => noise[(int)literal],
                _ => Apply(op, results[a + 1], results[b + 1], results[c + 1], results[d + 1], literal),
            };
        }

        foreach (var (slot, source) in Stores)
            slots[slot] = results[source + 1];
    }

    public static double Apply(Op op, double a, double b, double c, double d, long literal) =>
        op switch
        {
            Op.Add => a + b,
            Op.Subtract => a - b,
            Op.Multiply => a * b,
            Op.Divide => a / b,
            Op.MultiplyAdd => Math.FusedMultiplyAdd(a, b, c),
            Op.MultiplySubtract => Math.FusedMultiplyAdd(-a, b, c),
            Op.Sqrt => Math.Sqrt(a),
            Op.Min => a < b ? a : b,
            Op.Max => b < a ? a : b,
            Op.IfLess => a < b ? c : d,
            _ => BitConverter.UInt64BitsToDouble(
                Apply(op, BitConverter.DoubleToUInt64Bits(a), BitConverter.DoubleToUInt64Bits(b), literal)
            ),
        };

    private static ulong Apply(Op op, ulong a, ulong b, long literal) =>
        op switch
        {
            Op.Constant => (ulong)literal,
            Op.And => a & b,
            Op.Or => a | b,
            Op.Xor => a ^ b,
            Op.AddWords => a + b,
            Op.ShiftLeft => a << (int)literal,
            Op.ShiftRight => a >> (int)literal,
            Op.RotateLeft => ulong.RotateLeft(a, (int)literal),
            _ => throw new System.Diagnostics.UnreachableException(),
        };
}
