namespace Epi.Theory;

/// <summary>A result of a paper's theory, with the hypotheses under which it means what the paper says.</summary>
/// <typeparam name="T">A number, a state or a region.</typeparam>
public sealed class Quantity<T>
{
    internal Quantity(T value, params IEnumerable<Hypothesis> hypotheses)
    {
        Value = value;
        Hypotheses = [.. hypotheses];
    }

    /// <summary>The value of the formula, whether or not the hypotheses hold.</summary>
    public T Value { get; }

    /// <summary>The hypotheses, checked.</summary>
    public IReadOnlyList<Hypothesis> Hypotheses { get; }

    /// <summary>Whether all of them hold.</summary>
    public bool Applies => Hypotheses.All(hypothesis => hypothesis.Holds);

    /// <summary>The value, and each hypothesis that fails.</summary>
    public override string ToString() =>
        Invariant($"{Value}") + string.Concat(Hypotheses.Where(each => !each.Holds).Select(each => $"; but {each}"));
}
