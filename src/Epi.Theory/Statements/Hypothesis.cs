using Epi.Model;

namespace Epi.Theory;

/// <summary>An assumption, checked on one model.</summary>
public sealed record Hypothesis
{
    /// <summary>The relative difference below which two computed numbers count as equal.</summary>
    internal const double Rounding = 1e-12;

    internal Hypothesis(string text, double margin, bool holds)
    {
        Text = text;
        Margin = margin;
        Holds = holds;
    }

    /// <summary>The assumption.</summary>
    public string Text { get; }

    /// <summary>The room to spare in its worst case; negative by as much as it fails.</summary>
    public double Margin { get; }

    /// <summary>Whether it holds.</summary>
    public bool Holds { get; }

    /// <summary>The assumption and its standing.</summary>
    public override string ToString() =>
        double.IsInfinity(Margin) ? $"{Text}: {(Holds ? "holds" : "fails")}"
        : Holds ? $"{Text}: holds with margin {Numbers.Digits(Margin, 4)}"
        : Margin < 0 ? $"{Text}: fails by {Numbers.Digits(-Margin, 4)}"
        : Margin == 0 ? $"{Text}: fails, as the two sides are equal"
        : $"{Text}: cannot be decided";

    internal static Hypothesis Less(string text, PerRegime small, PerRegime large) => new(text, Gap(small, large), Gap(small, large) > 0);

    internal static Hypothesis AtMost(string text, PerRegime small, PerRegime large) =>
        new(text, Gap(small, large), Gap(small, large) >= 0);

    internal static Hypothesis Uniform(string text, PerRegime values) => AtMost(text, values.Greatest, values.Least);

    /// <summary>large − small, or 0 if they differ by no more than the relative tolerance.</summary>
    internal static double Difference(double small, double large, double tolerance = Rounding) =>
        small == large || Math.Abs(large - small) < tolerance * Math.Max(Math.Abs(small), Math.Abs(large)) ? 0 : large - small;

    private static double Gap(PerRegime small, PerRegime large) => small.Zip(large, (x, y) => Difference(x, y)).Least;
}
