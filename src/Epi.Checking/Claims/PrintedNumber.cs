using Epi.Model;

namespace Epi;

/// <summary>Compares a computed number with one that a paper prints.</summary>
internal static class PrintedNumber
{
    /// <summary>Whether the value, rounded or cut to the printed digits, is the printed number.</summary>
    public static bool Matches(string printed, double value)
    {
        var parts = printed.Split('e', 'E');
        var decimals = parts[0].Contains('.', StringComparison.Ordinal)
            ? parts[0].Length - parts[0].IndexOf('.', StringComparison.Ordinal) - 1
            : 0;
        var (target, unit) = (Numbers.Parse(printed), Math.Pow(10, (parts.Length > 1 ? Numbers.Parse(parts[1]) : 0) - decimals));
        var (beyond, rounding) = (
            (target == 0 ? Math.Abs(value) : (value - target) * Math.Sign(target)) / unit,
            1e-14 * Math.Max(1, Math.Abs(target) / unit)
        );
        return beyond >= -0.5 - rounding && (beyond < 1 - rounding || beyond <= 0.5 + rounding);
    }

    /// <summary>The finding on a printed number or list, given the computed value and the ends of its error.</summary>
    public static Finding Check(Finding finding, string printed, PerRegime value, PerRegime low, PerRegime high)
    {
        var texts = printed.Trim('[', ']').Split(", ");
        var targets = PerRegime.Create([.. texts.Select(Numbers.Parse)]);
        var each = Enumerable
            .Range(0, Math.Max(targets.Count, value.Count))
            .Select(i =>
                (
                    Low: Matches(texts[Math.Min(i, texts.Length - 1)], low[i]),
                    High: Matches(texts[Math.Min(i, texts.Length - 1)], high[i]),
                    Between: (low[i] - targets[i]) * (high[i] - targets[i]) <= 0
                )
            )
            .ToList();
        var shown = value.Map(x => Numbers.Round(x, Math.Clamp(texts.Max(text => text.Length) + 1, 6, 15)));
        var (status, note) =
            value.Any(double.IsNaN) ? (Status.Inconclusive, "The quantity has no value.")
            : each.TrueForAll(end => end.Low && end.High) ? (Status.Confirmed, $"The formula gives {shown}.")
            : each.Exists(end => !end.Low && !end.High && !end.Between) ? (Status.Refuted, $"The formula gives {shown}, not {printed}.")
            : (Status.Inconclusive, $"The formula gives {shown}, but its error is too large for the printed digits.");
        return finding with { Status = status, Note = note, Printed = targets, PrintedText = printed, Computed = value };
    }
}
