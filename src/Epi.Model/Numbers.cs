using System.Globalization;

namespace Epi.Model;

/// <summary>Numbers as text, the same in every locale.</summary>
internal static class Numbers
{
    /// <summary>Keeps a round number that is computed a little low from being rounded down further.</summary>
    private const double Nudge = 1e-9;

    /// <summary>The shortest text that reads back as the same double.</summary>
    public static string Exact(double value) => Tidy(value.ToString("R", CultureInfo.InvariantCulture));

    public static string Short(double value) => Digits(value, 6);

    public static string Digits(double value, int digits) =>
        Tidy((value + 0.0).ToString(Invariant($"G{digits}"), CultureInfo.InvariantCulture));

    public static double Parse(string text) => double.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture);

    public static double Round(double value, int digits) => Parse(Digits(value, digits));

    /// <summary>The largest of 1, 2 or 5 times a power of ten that does not exceed the value.</summary>
    public static double RoundDown(double value)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(value) + Nudge));
        var lead = value / power + Nudge;
        var digit =
            lead >= 5 ? 5
            : lead >= 2 ? 2
            : 1;
        return Round(digit * power, 1);
    }

    private static string Tidy(string text) =>
        text.Replace("E+0", "E+", StringComparison.Ordinal)
            .Replace("E-0", "E-", StringComparison.Ordinal)
            .Replace("E+", "E", StringComparison.Ordinal)
            .Replace('E', 'e');
}
