using Epi.Model;

namespace Epi.Theory;

/// <summary>A number that is known to lie in a range. Truth is 1 and falsehood 0.</summary>
/// <param name="Value">The best guess; NaN without one.</param>
/// <param name="Range">Where it lies.</param>
/// <param name="IsSharp">Whether the range is only the error of an exact method, so that what lies in it counts as equal to it.</param>
internal readonly record struct Bracket(double Value, Interval Range, bool IsSharp)
{
    public static Bracket Unknown => new(double.NaN, Interval.Everything, false);

    /// <summary>A limit that does not exist, or an equilibrium that is not there. Whatever is claimed of it is false.</summary>
    public static Bracket Absent => Unknown with { IsAbsent = true };

    public bool IsAbsent { get; private init; }

    public bool IsUnknown => !IsAbsent && Range == Interval.Everything;

    public double Low => Range.Low;

    public double High => Range.High;

    /// <summary>How far the best guess can be off; NaN without a finite one.</summary>
    public double Error => double.IsFinite(Value) ? Math.Max(High - Value, Value - Low) : double.NaN;

    public Standing Truth =>
        IsAbsent || (Low == 0 && High == 0) ? Standing.Of(false)
        : Low > 0 || High < 0 ? Standing.Of(true)
        : Standing.Unknown;

    public static Bracket Exact(double value, double error = 0) =>
        double.IsNaN(value + error) ? Unknown : new(value, new(value - error, value + error), true);

    public static Bracket About(double value, double error) => Exact(value, error) with { IsSharp = false };

    public static Bracket Between(double low, double high) =>
        double.IsNaN(low) || double.IsNaN(high) ? Unknown : new(double.NaN, new(low, high), false);

    public static Bracket Of(Standing standing) => double.IsNaN(standing.Margin) ? Between(0, 1) : Exact(standing.Holds ? 1 : 0);

    public static Bracket Of(Exponent.Known known) =>
        Exact(known.Value, known.Error) with
        {
            IsSharp = known.Method != ThresholdMethod.MonteCarlo,
        };

    public static Bracket Apply(UnaryOp op, Bracket x) => Result(Arithmetic.Apply(op, x.Value), Interval.Apply(op, x.Range), x, x);

    public static Bracket Apply(BinaryOp op, Bracket x, Bracket y) =>
        Result(Arithmetic.Apply(op, x.Value, y.Value), Interval.Apply(op, x.Range, y.Range), x, y);

    /// <summary>How a comparison of the two stands. Ends that differ by less than the relative tolerance are equal.</summary>
    public static Standing Compare(BinaryOp op, Bracket left, Bracket right, double tolerance)
    {
        if (left.IsAbsent || right.IsAbsent)
            return Standing.Of(false);
        var gap = new Interval(
            Hypothesis.Difference(left.High, right.Low, tolerance),
            Hypothesis.Difference(left.Low, right.High, tolerance)
        );
        var guess = Hypothesis.Difference(left.Value, right.Value, tolerance);

        // Within the error of an exact method the two sides are equal; within that of a simulation, nobody knows.
        if (left.IsSharp && right.IsSharp)
            return Standing.Of(op, gap.Contains(0) ? 0 : guess);
        var least = Standing.Of(op, gap.Low);
        var most = Standing.Of(op, gap.High);
        if (least.Holds != most.Holds || (op == BinaryOp.Equal && gap.Contains(0)))
            return Standing.Unknown;
        return gap.Contains(guess) ? Standing.Of(op, guess)
            : Math.Abs(least.Margin) <= Math.Abs(most.Margin) ? least
            : most;
    }

    /// <summary>What both this and the other allow. A sharp one stays as it is.</summary>
    public Bracket Within(Interval other) =>
        IsSharp || IsAbsent || !Meets(other) ? this : this with { Range = new(Math.Max(Low, other.Low), Math.Min(High, other.High)) };

    public bool Meets(Interval other) => Low <= other.High && other.Low <= High;

    private static Bracket Result(double value, Interval range, Bracket x, Bracket y) =>
        x.IsAbsent || y.IsAbsent ? Absent
        : x.Low == x.High && y.Low == y.High ? Exact(value)
        : double.IsNaN(range.Low) || double.IsNaN(range.High) ? Unknown
        : new(value, range, x.IsSharp && y.IsSharp && (range.IsFinite || range.Low == range.High));
}
