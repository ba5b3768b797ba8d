using System.Reflection.Emit;
using System.Runtime.CompilerServices;

namespace Epi.Solvers;

/// <summary>A tape compiled to vector code that runs it for up to <see cref="Lanes"/> paths at once.</summary>
internal sealed class Kernel
{
    public const int Lanes = 64;

    /// <summary>The doubles from one slot to the next. The padding keeps slots from sharing cache sets.</summary>
    public const int Stride = Lanes + 8;

    private const int StagesInAMethod = 12;

    /// <summary>So many lanes fit the narrowest vector, which is also the quickest to store and load again.</summary>
    private const int FewLanes = 2,
        NarrowBits = 128;

    private readonly Form wide;
    private readonly Form narrow;

    /// <param name="tape">The program.</param>
    /// <param name="bits">The vector width.</param>
    /// <param name="firstScratch">The first slot that the kernel may use as it likes.</param>
    public Kernel(Tape tape, int bits, int firstScratch)
    {
        wide = new(tape, Stages.Of(tape, firstScratch, isAlone: false), bits);
        narrow = new(tape, Stages.Of(tape, firstScratch, isAlone: true), NarrowBits);
        Slots = Math.Max(wide.Stages.Slots, narrow.Stages.Slots);
    }

    private delegate void Code(nint slots, nint noise, nint end);

    /// <summary>The number of slots that the memory must have.</summary>
    public int Slots { get; }

    /// <summary>
    /// Runs the first lanes, rounded up to whole vectors. Slot s of lane i is at <c>slots[s × Stride + i]</c>; so is the noise.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe void Run(double* slots, double* noise, int lanes)
    {
        foreach (var method in (lanes <= FewLanes ? narrow : wide).Methods)
            method((nint)slots, (nint)noise, (nint)(slots + lanes));
    }

    private static Code Compile(Tape tape, Stages stages, Stage[] chunk, VectorUnit unit)
    {
        var method = new DynamicMethod("Kernel", null, [typeof(object), typeof(nint), typeof(nint), typeof(nint)], typeof(Kernel).Module)
        {
            InitLocals = false,
        };
        var il = method.GetILGenerator();
        foreach (var stage in chunk)
            EmitLoop(il, tape, stages, stage, unit);
        il.Emit(OpCodes.Ret);

        // A delegate closed over its first argument is called without a thunk.
        return method.CreateDelegate<Code>(tape);
    }

    private static void EmitLoop(ILGenerator il, Tape tape, Stages stages, Stage stage, VectorUnit unit)
    {
        var slots = il.DeclareLocal(typeof(nint));
        var noise = il.DeclareLocal(typeof(nint));
        var top = il.DefineLabel();
        var locals = new Dictionary<int, LocalBuilder>();
        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Stloc, slots);
        il.Emit(OpCodes.Ldarg_2);
        il.Emit(OpCodes.Stloc, noise);
        il.MarkLabel(top);
        foreach (var i in stage.Instructions)
        {
            unit.Emit(il, DyingFirst(i), Push);
            Keep(i);
        }

        // Everything is read before anything is written, so a stage may reuse the slots that it reads.
        foreach (var source in stage.Stores.Select(store => store.Source).Where(source => !locals.ContainsKey(source)))
        {
            Push(source);
            Keep(source);
        }

        foreach (var (slot, source) in stage.Stores)
        {
            Address(slots, slot * Stride * sizeof(double));
            Push(source);
            il.Emit(OpCodes.Stobj, unit.Doubles);
        }

        foreach (var pointer in new[] { noise, slots })
        {
            Address(pointer, unit.Bytes);
            il.Emit(OpCodes.Stloc, pointer);
        }

        il.Emit(OpCodes.Ldloc, slots);
        il.Emit(OpCodes.Ldarg_3);
        il.Emit(OpCodes.Blt_Un, top);

        // A fused multiplication overwrites its first factor, which must be copied first unless it is dead by then.
        Instruction DyingFirst(int index) =>
            tape.Code[index] is { Op: Op.MultiplyAdd or Op.MultiplySubtract } fused && !Dies(fused.A, index) && Dies(fused.B, index)
                ? fused with
                {
                    A = fused.B,
                    B = fused.A,
                }
                : tape.Code[index];

        bool Dies(int operand, int reader) =>
            tape.Code[operand].Op != Op.Constant
            && !stage.Stores.Exists(store => store.Source == operand)
            && stage.Instructions.Last(later => tape.Code[later].Operands.Contains(operand)) == reader;

        void Keep(int index) => il.Emit(OpCodes.Stloc, locals[index] = il.DeclareLocal(unit.Doubles));

        void Address(LocalBuilder pointer, int bytes)
        {
            il.Emit(OpCodes.Ldloc, pointer);
            il.Emit(OpCodes.Ldc_I4, bytes);
            il.Emit(OpCodes.Conv_I);
            il.Emit(OpCodes.Add);
        }

        void Push(int index)
        {
            var instruction = tape.Code[index];
            if (locals.TryGetValue(index, out var local))
            {
                il.Emit(OpCodes.Ldloc, local);
            }
            else if (instruction.Op == Op.Constant)
            {
                unit.Emit(il, instruction, Push);
            }
            else
            {
                Address(
                    instruction.Op == Op.LoadNoise ? noise : slots,
                    (instruction.IsLeaf ? (int)instruction.Literal : stages.Spills[index]) * Stride * sizeof(double)
                );
                il.Emit(OpCodes.Ldobj, unit.Doubles);
            }
        }
    }

    /// <summary>The tape for one width. It is compiled when first run, since few kernels are run in both.</summary>
    private sealed record Form(Tape Tape, Stages Stages, int Bits)
    {
        private Code[]? methods;
        private object? gate;

        public Code[] Methods => methods ?? Compiled();

        private Code[] Compiled() =>
            LazyInitializer.EnsureInitialized(ref methods, ref gate, () =>
                [.. Stages.All.Chunk(StagesInAMethod).Select(chunk => Compile(Tape, Stages, chunk, VectorUnit.Of(Bits)))]
            );
    }
}
