using Epi.Model;

namespace Epi.Theory;

/// <summary>What theory alone can say of a model's invasion exponent.</summary>
internal abstract record Exponent
{
    private Exponent() { }

    public sealed record Known(double Value, double Error, ThresholdMethod Method) : Exponent
    {
        public static Known operator +(Known left, Known right) =>
            new(left.Value + right.Value, left.Error + right.Error, left.Method > right.Method ? left.Method : right.Method);

        /// <summary>A sum of terms, whose rounding error is in proportion to their sizes.</summary>
        public static Known Exact(double value, double size) =>
            new(value, double.IsFinite(size) ? 1e-12 * size : 0, ThresholdMethod.ClosedForm);
    }

    /// <summary>It must be simulated: it is the growth rate of the infected states of <paramref name="Linearised"/>.</summary>
    public sealed record Simulated(Dynamics Linearised) : Exponent;

    public sealed record Undefined(string Reason) : Exponent;
}
