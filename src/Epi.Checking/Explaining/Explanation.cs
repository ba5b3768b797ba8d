using Epi.Model;

namespace Epi;

/// <summary>How Epi read a model.</summary>
public sealed class Explanation
{
    internal Explanation(
        IReadOnlyDictionary<string, PerRegime> values,
        IReadOnlyList<ExplainedTransition> transitions,
        IReadOnlyDictionary<string, double> diseaseFree,
        IReadOnlyList<string> inferred
    )
    {
        Values = values;
        Transitions = transitions;
        DiseaseFree = diseaseFree;
        Inferred = inferred;
    }

    /// <summary>Each parameter, constant formula and start, by its name.</summary>
    public IReadOnlyDictionary<string, PerRegime> Values { get; }

    /// <summary>Who moves where in the drift: the stated transitions, then the inferred ones.</summary>
    public IReadOnlyList<ExplainedTransition> Transitions { get; }

    /// <summary>Each state's long-run mean without the disease; infinite if it grows without bound. Empty where there is no such state.</summary>
    public IReadOnlyDictionary<string, double> DiseaseFree { get; }

    /// <summary>A sentence for each thing that Epi worked out and the file did not say.</summary>
    public IReadOnlyList<string> Inferred { get; }

    /// <summary>What <c>epi explain</c> prints.</summary>
    public override string ToString() =>
        string.Join(
            "\n\n",
            Sections().Where(each => each.Lines.Any()).Select(each => string.Join("\n  ", each.Lines.Prepend(each.Heading)))
        );

    private static string Mean(string state, double value) =>
        double.IsNaN(value) ? $"{state} has no mean that Epi can find"
        : double.IsInfinity(value) ? $"{state} grows without bound"
        : $"{state} = {Numbers.Short(value)}";

    private (string Heading, IEnumerable<string> Lines)[] Sections() =>
        [
            (
                "Values",
                Values.Select(each => $"{each.Key} = {each.Value.Map(value => double.IsFinite(value) ? Numbers.Round(value, 6) : value)}")
            ),
            ("Transitions, as stated", Transitions.Where(each => each.IsStated).Select(each => each.ToString())),
            ("Transitions, inferred", Transitions.Where(each => !each.IsStated).Select(each => each.ToString())),
            ("Disease-free state (long-run means)", DiseaseFree.Select(each => Mean(each.Key, each.Value))),
            ("What Epi inferred", Inferred),
        ];
}

/// <summary>A transition, in the words of a <c>.epi</c> file.</summary>
public sealed record ExplainedTransition
{
    internal ExplainedTransition(Transition transition, bool isStated)
    {
        Transition = transition;
        IsStated = isStated;
    }

    /// <summary>Those who leave, such as <c>S</c> or <c>2 P</c>; empty for a birth.</summary>
    public string From => Transition.Side(Transition.From);

    /// <summary>Those who arrive, such as <c>E + C</c>; empty for a death.</summary>
    public string To => Transition.Side(Transition.To);

    /// <summary>The total rate.</summary>
    public Expr Rate => Transition.Rate;

    /// <summary>Whether it is a new infection.</summary>
    public bool IsInfection => Transition.IsInfection;

    /// <summary>Whether the file states it.</summary>
    public bool IsStated { get; }

    private Transition Transition { get; }

    /// <summary>The line that would state it.</summary>
    public override string ToString() => $"{(IsInfection ? "infection " : "")}{Transition.Arrow} : {Rate}";
}
