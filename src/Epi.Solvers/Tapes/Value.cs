namespace Epi.Solvers;

/// <summary>A number that a tape will compute. Arithmetic on values writes the tape.</summary>
internal readonly record struct Value(TapeBuilder Tape, int Index)
{
    public static Value operator +(Value a, Value b) => a.Tape.Add(a, b);

    public static Value operator +(Value a, double b) => a + a.Tape.Constant(b);

    public static Value operator -(Value a, Value b) => a.Tape.Subtract(a, b);

    public static Value operator -(Value a, double b) => a + -b;

    public static Value operator -(double a, Value b) => b.Tape.Constant(a) - b;

    public static Value operator *(Value a, Value b) => a.Tape.Multiply(a, b);

    public static Value operator *(Value a, double b) => a * a.Tape.Constant(b);

    public static Value operator /(Value a, Value b) => a.Tape.Write(Op.Divide, [a, b]);

    public static Value operator /(double a, Value b) => b.Tape.Constant(a) / b;

    public static Value operator &(Value a, ulong bits) => a.Tape.Write(Op.And, [a, a.Tape.Word(bits)]);

    public static Value operator |(Value a, ulong bits) => a.Tape.Write(Op.Or, [a, a.Tape.Word(bits)]);

    public static Value operator ^(Value a, Value b) => a.Tape.Write(Op.Xor, [a, b]);

    public static Value operator <<(Value a, int bits) => a.Tape.Write(Op.ShiftLeft, [a], bits);

    public static Value operator >>(Value a, int bits) => a.Tape.Write(Op.ShiftRight, [a], bits);

    public Value RotateLeft(int bits) => Tape.Write(Op.RotateLeft, [this], bits);

    public Value AddWords(Value other) => Tape.Write(Op.AddWords, [this, other]);

    public Value Sqrt() => Tape.Write(Op.Sqrt, [this]);

    public Value Abs() => this & long.MaxValue;

    /// <summary>The smaller value; <paramref name="other"/> if either is NaN.</summary>
    public Value Min(Value other) => Tape.Write(Op.Min, [this, other]);

    /// <summary>The argument of a function, brought into the range where the function is finite. NaN stays NaN.</summary>
    public Value Within(double size) => Tape.Write(Op.Max, [Tape.Constant(-size), Tape.Constant(size).Min(this)]);

    public Value IfBelow(double limit, Value then, Value otherwise) => Tape.Write(Op.IfLess, [this, Tape.Constant(limit), then, otherwise]);

    public Value IfAbove(double limit, Value then, Value otherwise) => Tape.Write(Op.IfLess, [Tape.Constant(limit), this, then, otherwise]);

    /// <summary>Σ coefficient(k) × thisᵏ for k below the count, by Horner's rule. A long series is taken in pairs, which halves the wait for it.</summary>
    public Value Series(int count, Func<int, double> coefficient)
    {
        const int Long = 8;
        var tape = Tape;
        var terms = Enumerable.Range(0, count).Select(k => tape.Constant(coefficient(k))).ToList();
        var x = this;
        static Value Horner(IEnumerable<Value> rising, Value x) => rising.Reverse().Aggregate((sum, term) => sum * x + term);
        return count < Long ? Horner(terms, x) : Horner(terms.Chunk(2).Select(pair => Horner(pair, x)), x * x);
    }
}
