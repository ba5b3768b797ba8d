using System.Reflection;
using Epi.Model;
using Epi.Theory;

namespace Epi.Reports;

/// <summary>How results are worded, alike in tables, files and pages.</summary>
internal static class Words
{
    public const string Caveat = "Simulation supports or refutes a statement on one model; it does not prove it.";

    public static string Version =>
        typeof(Epidemic).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0];

    /// <summary>The statuses in the order in which a reader wants them.</summary>
    public static ImmutableArray<Status> Statuses { get; } = [Status.Confirmed, Status.Refuted, Status.Inapplicable, Status.Inconclusive];

    public static string Of(Enum value) =>
        value switch
        {
            ThresholdMethod.ClosedForm => "closed-form",
            ThresholdMethod.MonteCarlo => "monte-carlo",
            _ => value.ToString().ToLowerInvariant(),
        };

    public static string Printed(Finding finding) => finding.PrintedText ?? Short(finding.Printed);

    /// <summary>The note without the sentence that only repeats the printed and the computed number.</summary>
    public static string Remark(Finding finding) => finding.Remark ?? finding.Note;

    public static string Short(PerRegime? values) =>
        values?.Any(double.IsNaN) == false
            ? values.Value.Map(value => double.IsFinite(value) ? Numbers.Round(value, 6) : value).ToString()
            : "";

    /// <summary>The options that give the counterexample, quoted for a shell where they need it.</summary>
    public static string Settings(Finding finding) =>
        string.Join(
            ' ',
            finding.Counterexample!.Select(entry =>
                "--set " + Quoted($"{entry.Key}={entry.Value}".Replace(" ", "", StringComparison.Ordinal))
            )
        );

    public static string Quoted(string argument) =>
        argument.Length > 0 && argument.All(c => char.IsLetterOrDigit(c) || "_-=./:,+".Contains(c))
            ? argument
            : $"'{argument.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    /// <summary>Each conjugate pair stands once.</summary>
    public static string Eigenvalues(IEnumerable<System.Numerics.Complex> values) =>
        string.Join(
            ", ",
            from value in values
            where value.Imaginary >= 0
            select Numbers.Digits(value.Real, 4) + (value.Imaginary == 0 ? "" : $" ± {Numbers.Digits(value.Imaginary, 4)}i")
        );

    public static string Tally(IEnumerable<Finding> findings) =>
        string.Join(", ", Statuses.Select(status => $"{findings.Count(finding => finding.Status == status)} {Of(status)}"));

    /// <summary>Text from a user, with nothing left in it that a terminal would obey or that XML cannot hold.</summary>
    public static string Plain(string text) =>
        string.Concat(
            text.EnumerateRunes()
                .Select(rune =>
                    rune.Value != '\n'
                    && (
                        System.Text.Rune.IsControl(rune)
                        || rune.Value is 0xFFFE or 0xFFFF or (>= 0x202A and <= 0x202E) or (>= 0x2066 and <= 0x2069)
                    )
                        ? " "
                        : rune.ToString()
                )
        );
}
