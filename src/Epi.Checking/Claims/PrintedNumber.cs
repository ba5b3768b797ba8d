using Epi.Model;

namespace Epi;

/// <summary>Compares a computed number with one that a paper prints.</summary>
internal static class PrintedNumber
{
    /// <summary>The relative rounding error of a computed value.</summary>
    private const double Rounding = 1e-14;

    /// <summary>
    /// Whether the value rounds to the printed number or, from two significant digits on, is cut to it. A printed 0 means 0.
    /// </summary>
    public static bool Matches(string printed, double value)
    {
        var target = Numbers.Parse(printed);
        if (target == 0)
            return value == 0;
        var unit = LastPlace(printed);
        var digits = Math.Round(Math.Abs(target) / unit);

        // In units of the last place, how much farther from 0 the value lies.
        var beyond = (value - target) * Math.Sign(target) / unit;
        var slack = Rounding * digits;
        var rounds = Math.Abs(beyond) <= 0.5 + slack;
        var isCut = digits >= 10 && beyond >= 0 && beyond < 1 - slack;
        return rounds || isCut;
    }

    /// <summary>The finding on a printed number or list, given the computed value and the ends of its error.</summary>
    public static Finding Check(Finding finding, string printed, PerRegime value, PerRegime low, PerRegime high)
    {
        var texts = printed.Trim('[', ']').Split(", ");
        var targets = PerRegime.Create([.. texts.Select(Numbers.Parse)]);
        var each = Enumerable
            .Range(0, Math.Max(targets.Count, value.Count))
            .Select(i => Compare(texts[Math.Min(i, texts.Length - 1)], low[i], high[i]))
            .ToList();
        var shown = value.Map(x => Numbers.Round(x, Math.Clamp(texts.Max(text => text.Length) + 1, 6, 15)));
        var (status, note) =
            value.Any(double.IsNaN) ? (Status.Inconclusive, "The quantity has no value.")
            : each.TrueForAll(one => one == Status.Confirmed) ? (Status.Confirmed, $"The formula gives {shown}.")
            : each.Contains(Status.Refuted) ? (Status.Refuted, $"The formula gives {shown}, not {printed}.")
            : (Status.Inconclusive, $"The formula gives {shown}, which the printed digits neither match nor exclude.");
        return finding with { Status = status, Note = note, Printed = targets, PrintedText = printed, Computed = value };
    }

    private static Status Compare(string printed, double low, double high)
    {
        var target = Numbers.Parse(printed);
        if (Matches(printed, low) && Matches(printed, high))
            return Status.Confirmed;

        // 0.00 may be meant as 0, or as something that rounds to it.
        var roundsToZero = target == 0 && LastPlace(printed) < 1 && Math.Min(Math.Abs(low), Math.Abs(high)) <= LastPlace(printed) / 2;
        var straddles = (low - target) * (high - target) <= 0;
        return Matches(printed, low) || Matches(printed, high) || straddles || roundsToZero ? Status.Inconclusive : Status.Refuted;
    }

    /// <summary>The value of a 1 in the last printed place.</summary>
    private static double LastPlace(string printed)
    {
        var parts = printed.Split('e', 'E');
        var decimals = parts[0].Split('.') is [_, var fraction] ? fraction.Length : 0;
        return Math.Pow(10, (parts.Length > 1 ? Numbers.Parse(parts[1]) : 0) - decimals);
    }
}
