using System.Collections;
using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Epi.Model;

/// <summary>A value for each regime. Write <c>0.12</c> for one that all regimes share, or <c>[0.54, 0.56]</c>.</summary>
[CollectionBuilder(typeof(PerRegime), nameof(Create))]
public readonly struct PerRegime : IReadOnlyList<double>, IEquatable<PerRegime>
{
    /// <summary>What is left of a sum below this share of its terms is their rounding.</summary>
    private const double Cancelled = 2e-14;

    private readonly double shared;
    private readonly double[]? values;

    private PerRegime(double shared, double[]? values)
    {
        this.shared = shared;
        this.values = values;
    }

    /// <summary>The number of values given: 1 when all regimes share one.</summary>
    public int Count => values?.Length ?? 1;

    internal bool IsUniform => values is null || values.AsSpan().IndexOfAnyExcept(values[0]) < 0;

    internal bool IsZero => IsUniform && this[0] == 0;

    internal double Least => values is null ? shared : values.Min();

    internal double Greatest => values is null ? shared : values.Max();

    internal double Magnitude => Math.Max(Math.Abs(Least), Math.Abs(Greatest));

    /// <summary>The value in a regime, counted from 0. A shared value answers for every regime.</summary>
    public double this[int index] => values is null ? shared : values[index];

    /// <summary>One value that all regimes share.</summary>
    public static implicit operator PerRegime(double value) => new(value, null);

    /// <summary>
    /// Lets F# pass an array, since it looks a conversion up by this name. As an operator it would also turn a <c>null</c> in C# into a value.
    /// </summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    [SuppressMessage("Naming", "CA1707", Justification = "The name is F#'s.")]
    public static PerRegime op_Implicit(double[] values) => Create(values);

    /// <summary>One value for each regime, in order.</summary>
    public static PerRegime Create(ReadOnlySpan<double> values) => values.Length == 1 ? values[0] : new PerRegime(0, values.ToArray());

    /// <summary>The same from any sequence, such as an F# list.</summary>
    [OverloadResolutionPriority(-1)]
    public static PerRegime Create(IEnumerable<double> values) => Create([.. values]);

    /// <summary>Compares the values.</summary>
    public static bool operator ==(PerRegime left, PerRegime right) => left.Equals(right);

    /// <summary>Compares the values.</summary>
    public static bool operator !=(PerRegime left, PerRegime right) => !left.Equals(right);

    /// <inheritdoc/>
    public bool Equals(PerRegime other) => this.SequenceEqual(other);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is PerRegime other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => this.Aggregate(Count, HashCode.Combine);

    /// <inheritdoc/>
    public IEnumerator<double> GetEnumerator() => ((IEnumerable<double>)(values ?? [shared])).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>The value or the list, as a <c>.epi</c> file writes it.</summary>
    public override string ToString() => values is null ? Numbers.Exact(shared) : $"[{string.Join(", ", values.Select(Numbers.Exact))}]";

    internal static PerRegime Of(int regimes, Func<int, double> value)
    {
        if (regimes == 1)
            return value(0);
        var all = new double[regimes];
        for (var i = 0; i < regimes; i++)
            all[i] = value(i);
        return all.AsSpan().IndexOfAnyExcept(all[0]) < 0 ? all[0] : new PerRegime(0, all);
    }

    internal PerRegime Map(Func<double, double> map) => Zip(0, map, static (x, _, f) => f(x));

    internal PerRegime Zip(PerRegime other, Func<double, double, double> map) => Zip(other, map, static (x, y, f) => f(x, y));

    internal PerRegime Times(PerRegime other) => Zip(other, static (x, y) => x * y);

    /// <summary>The sum, where a cancellation that leaves only rounding error gives exactly 0.</summary>
    internal PerRegime Plus(PerRegime other) => Zip(other, static (x, y) => Math.Abs(x + y) < Cancelled * Math.Abs(x) ? 0 : x + y);

    private PerRegime Zip<T>(PerRegime other, T state, Func<double, double, T, double> map)
    {
        if (values is null && other.values is null)
            return map(shared, other.shared, state);
        var all = new double[Math.Max(Count, other.Count)];
        for (var i = 0; i < all.Length; i++)
            all[i] = map(this[i], other[i], state);
        return all.AsSpan().IndexOfAnyExcept(all[0]) < 0 ? all[0] : new PerRegime(0, all);
    }
}
