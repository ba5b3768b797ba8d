using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>Compares a computed number with one that a paper prints.</summary>
internal static class PrintedNumber
{
    /// <summary>The numbers in a printed number or list.</summary>
    public static PerRegime Values(string printed) => PerRegime.Create([.. Texts(printed).Select(Numbers.Parse)]);

    /// <param name="printed">The claim.</param>
    /// <param name="judge">Evaluates its quantity.</param>
    /// <param name="isZero">Whether the quantity is 0 but for rounding.</param>
    public static Reading Read(Query.Printed printed, Judge judge, bool isZero)
    {
        var count = Texts(printed.Digits).Length;
        var regimes = judge.Model.Regimes;
        if (count > 1 && count != regimes)
            return Reading.Of(null, Route.Rest, $"The claim lists {count} values, but the model has {regimes} regime(s).");

        // "The limit is 1" is more often meant exactly than as anything from 0.5 to 1.5.
        var measures = judge.Model.Symbols.Questions(printed.Quantity).OfType<Query.Statistic>().Select(each => each.Measure).ToList();
        var isWhole = printed.Digits.TrimStart('-').All(char.IsAsciiDigit);
        var mayBeExact =
            isWhole
            && measures.Exists(measure =>
                printed.Digits.TrimStart('-').Length == 1 || measure is Measure.Limit or Measure.Limsup or Measure.Liminf
            );
        return Read(printed.Digits, isZero ? [Bracket.Exact(0)] : judge.Values(printed.Quantity), mayBeExact);
    }

    /// <summary>Whether a printed number or list is the computed one.</summary>
    public static Reading Read(string printed, Bracket[] values, bool mayBeExact = false)
    {
        var texts = Texts(printed);
        var each = Enumerable
            .Range(0, Math.Max(texts.Length, values.Length))
            .Select(i => Compare(texts[Math.Min(i, texts.Length - 1)], values[Math.Min(i, values.Length - 1)], mayBeExact))
            .ToList();
        var computed = PerRegime.Create([.. values.Select(value => value.Value)]);
        var digits = Math.Clamp(texts.Max(text => text.Length) + 1, 6, 15);
        var shown = values is [{ IsSharp: false } rough]
            ? Wording.Of(rough)
            : computed.Map(x => double.IsFinite(x) ? Numbers.Round(x, digits) : x).ToString();
        (bool? Holds, string Why) found =
            values.Any(value => value.IsAbsent) ? (false, "The quantity does not exist.")
            : values.Any(value => value.IsUnknown) ? (null, "The quantity has no value.")
            : each.TrueForAll(one => one == true) ? (true, $"The formula gives {shown}.")
            : each.Contains(false) ? (false, $"The formula gives {shown}, not {printed}.")
            : (null, $"The formula gives {shown}, which the printed digits neither match nor exclude.");
        return Reading.Of(found.Holds, Route.Rest, found.Why) with { Computed = computed };
    }

    private static string[] Texts(string printed) => printed.Trim('[', ']').Split(", ");

    private static bool? Compare(string printed, Bracket value, bool mayBeExact)
    {
        var target = Numbers.Parse(printed);
        var (low, high) = value.Range;
        if (PrintedDigits.Match(printed, low) && PrintedDigits.Match(printed, high))
            return !mayBeExact || (value.IsSharp && Bracket.Compare(BinaryOp.Equal, value, Bracket.Exact(target), Judge.Tolerance).Holds)
                ? true
                : null;

        // 0.00 may be meant as 0, or as something that rounds to it.
        var place = PrintedDigits.LastPlace(printed);
        var roundsToZero = target == 0 && place < 1 && Math.Min(Math.Abs(low), Math.Abs(high)) <= place / 2;
        return PrintedDigits.Match(printed, low) || PrintedDigits.Match(printed, high) || value.Range.Contains(target) || roundsToZero
            ? null
            : false;
    }
}
