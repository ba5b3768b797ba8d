using Epi.Model;

namespace Epi.Theory;

/// <summary>What theory alone can say of a model's invasion exponent.</summary>
internal abstract record Exponent
{
    private Exponent() { }

    public sealed record Known(double Value, double Error, ThresholdMethod Method) : Exponent
    {
        private const double Rounding = 1e-12;

        /// <summary>The sign; 0 where the error hides it.</summary>
        public int Sign => Math.Abs(Value) > Error ? Math.Sign(Value) : 0;

        public static Known operator +(Known left, Known right) =>
            new(left.Value + right.Value, left.Error + right.Error, left.Method > right.Method ? left.Method : right.Method);

        /// <summary>The larger of two, with an error that covers it whichever is truly the larger.</summary>
        public static Known Larger(Known left, Known right)
        {
            var (top, other) = left.Value >= right.Value ? (left, right) : (right, left);
            var excess = other.Value + other.Error - top.Value;
            return excess > top.Error ? new(top.Value, excess, other.Method) : top;
        }

        /// <summary>A sum of terms, whose rounding error is in proportion to their sizes.</summary>
        public static Known Exact(double value, double size) =>
            new(value, double.IsFinite(size) ? Rounding * size : 0, ThresholdMethod.ClosedForm);
    }

    /// <summary>
    /// It must be simulated. It is the largest of the growth rates of the infected states in <paramref name="Linearised"/>, and of
    /// <paramref name="Others"/>, which is that of the groups of carriers that theory could solve.
    /// </summary>
    public sealed record Simulated(ImmutableArray<Dynamics> Linearised, Known? Others) : Exponent;

    public sealed record Undefined(string Reason) : Exponent;
}
