using System.Collections.Concurrent;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Epi.Solvers;

/// <summary>The instructions of one vector width. Portable calls stand in wherever an x86 instruction is absent.</summary>
internal sealed class VectorUnit
{
    private static readonly ConcurrentDictionary<int, VectorUnit> Units = [];
    private readonly ConcurrentDictionary<(Type, string, Type), MethodInfo> methods = [];
    private readonly Type portable,
        words;
    private readonly Type? ordering,
        fused,
        rotating;

    private VectorUnit(int bits)
    {
        Bytes = bits / 8;
        (portable, Doubles, words, ordering, fused, rotating) = bits switch
        {
            512 => (
                typeof(Vector512),
                typeof(Vector512<double>),
                typeof(Vector512<ulong>),
                If(Avx512F.IsSupported, typeof(Avx512F)),
                If(Avx512F.IsSupported, typeof(Avx512F)),
                If(Avx512F.IsSupported, typeof(Avx512F))
            ),
            256 => (
                typeof(Vector256),
                typeof(Vector256<double>),
                typeof(Vector256<ulong>),
                If(Avx.IsSupported, typeof(Avx)),
                If(Fma.IsSupported, typeof(Fma)),
                If(Avx512F.VL.IsSupported, typeof(Avx512F.VL))
            ),
            _ => (typeof(Vector128), typeof(Vector128<double>), typeof(Vector128<ulong>), null, null, null),
        };

        static Type? If(bool supported, Type type) => supported ? type : null;
    }

    /// <summary>The widest width that this processor runs in hardware.</summary>
    public static int Widest =>
        Avx512F.IsSupported ? 512
        : Vector256.IsHardwareAccelerated ? 256
        : 128;

    public int Bytes { get; }

    public Type Doubles { get; }

    public static VectorUnit Of(int bits) => Units.GetOrAdd(bits, static width => new(width));

    /// <summary>Emits one operation; <paramref name="push"/> puts an operand on the stack.</summary>
    public void Emit(ILGenerator il, Instruction instruction, Action<int> push)
    {
        var (op, a, b, c, d, literal) = instruction;
        switch (op)
        {
            case Op.Constant:
                il.Emit(OpCodes.Ldc_I8, literal);
                Call(il, portable, "Create", typeof(ulong));
                Call(il, portable, "AsDouble", words);
                break;
            case Op.Min or Op.Max when ordering is null:
                Emit(il, op == Op.Min ? new(Op.IfLess, a, b, a, b) : new(Op.IfLess, b, a, a, b), push);
                break;
            case Op.IfLess:
                Apply(portable, "LessThan", a, b);
                Apply(portable, "ConditionalSelect", c, d);
                break;
            case Op.MultiplySubtract when fused is null:
                Apply(Doubles, "op_UnaryNegation", a);
                Apply(portable, "FusedMultiplyAdd", b, c);
                break;
            case Op.MultiplySubtract:
                Apply(fused, fused == typeof(Fma) ? "MultiplyAddNegated" : "FusedMultiplyAddNegated", a, b, c);
                break;
            case Op.RotateLeft when rotating is null:
                Emit(il, instruction with { Op = Op.ShiftLeft }, push);
                Emit(il, instruction with { Op = Op.ShiftRight, Literal = 64 - literal }, push);
                Call(il, Doubles, "op_BitwiseOr", Doubles);
                break;
            case >= Op.And:
                foreach (var operand in instruction.Operands)
                {
                    push(operand);
                    Call(il, portable, "AsUInt64", Doubles);
                }

                if (b < 0)
                    il.Emit(OpCodes.Ldc_I4, (int)literal);
                Call(il, op == Op.RotateLeft ? rotating! : words, NameOf(op), words);
                Call(il, portable, "AsDouble", words);
                break;
            default:
                Apply(
                    op is Op.Min or Op.Max ? ordering!
                        : op <= Op.Divide ? Doubles
                        : portable,
                    NameOf(op),
                    instruction.Operands
                );
                break;
        }

        void Apply(Type owner, string name, params int[] operands)
        {
            Array.ForEach(operands, push);
            Call(il, owner, name, Doubles);
        }
    }

    private static string NameOf(Op op) =>
        op switch
        {
            Op.Add or Op.AddWords => "op_Addition",
            Op.Subtract => "op_Subtraction",
            Op.Multiply => "op_Multiply",
            Op.Divide => "op_Division",
            Op.MultiplyAdd => "FusedMultiplyAdd",
            Op.And => "op_BitwiseAnd",
            Op.Or => "op_BitwiseOr",
            Op.Xor => "op_ExclusiveOr",
            Op.ShiftLeft => "op_LeftShift",
            Op.ShiftRight => "op_UnsignedRightShift",
            _ => op.ToString(),
        };

    /// <summary>Calls the overload whose first argument has the given type, and whose others are of that type or shift counts.</summary>
    private void Call(ILGenerator il, Type owner, string name, Type first) =>
        il.Emit(
            OpCodes.Call,
            methods.GetOrAdd((owner, name, first), _ =>
                owner
                    .GetMember(name, BindingFlags.Public | BindingFlags.Static | BindingFlags.DeclaredOnly)
                    .Cast<MethodInfo>()
                    .Select(method =>
                        method.IsGenericMethodDefinition
                            ? method.MakeGenericMethod(first.GenericTypeArguments.DefaultIfEmpty(first).ToArray())
                            : method
                    )
                    .Where(method =>
                        method.GetParameters() is [var head, .. var rest]
                        && head.ParameterType == first
                        && rest.All(other =>
                            other.ParameterType == first || other.ParameterType == typeof(int) || other.ParameterType == typeof(byte)
                        )
                    )
                    .MinBy(method => method.GetParameters().Length)
                ?? throw new MissingMethodException(owner.Name, name)
            )
        );
}
