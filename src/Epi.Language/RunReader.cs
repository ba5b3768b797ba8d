using System.Globalization;
using Epi.Model;

namespace Epi.Language;

/// <summary>Reads <c>run until = 200, scheme = exact</c>.</summary>
internal static class RunReader
{
    private const string Example = "write it as run until = 200, scheme = exact";

    public static bool IsStatement(Token[] line) => line[0].IsWord("run") && line.At(1).Kind == Kind.Name && line.At(2).Is("=");

    /// <summary>The settings of earlier lines with those of this one.</summary>
    /// <exception cref="EpiException">A setting is unknown, out of range or given twice.</exception>
    public static RunDefaults Read(Token[] statement, RunDefaults earlier) =>
        statement[1..].SplitAt(token => token.IsPunctuation).Aggregate(earlier, (run, part) => With(run, part, statement[0]));

    private static RunDefaults With(RunDefaults run, Token[] part, Token word)
    {
        if (
            part is not [{ Kind: Kind.Name } name, { Text: "=" }, var value, .. var rest]
            || rest is not ([] or [{ Text: "/" }, { Kind: Kind.Number }])
        )
            throw part.FirstOrDefault(word).Error(Codes.Syntax, "a setting of a run is a name and one plain value or fraction", Example);
        var text = string.Concat(part[2..].Select(token => token.Text));
        var divisor = rest is [_, var bottom] ? Numbers.Parse(bottom.Text) : 1;
        EpiException Bad(string wanted) => value.Error(Codes.Setting, $"{name.Text} is {text}, but must be {wanted}");
        double Positive() =>
            value.Kind == Kind.Number && Numbers.Parse(value.Text) / divisor is > 0 and < double.PositiveInfinity and var number
                ? number
                : throw Bad("a positive number");
        T Once<T>(object? known, T given) =>
            known is null ? given : throw name.Error(Codes.Duplicate, $"the run's {name.Text} is given twice");
        return name.Text.ToLowerInvariant() switch
        {
            "paths" => run with
            {
                Paths = Once(
                    run.Paths,
                    Positive() is <= int.MaxValue and var count && double.IsInteger(count) ? (int)count : throw Bad("a whole number")
                ),
            },
            "until" => run with { Until = Once(run.Until, Positive()) },
            "dt" => run with { Dt = Once(run.Dt, Positive()) },
            "every" => run with { Every = Once(run.Every, Positive()) },
            "seed" => run with
            {
                Seed = Once(
                    run.Seed,
                    ulong.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var seed) ? seed : throw Bad("a whole number")
                ),
            },
            "scheme" => run with
            {
                Scheme = Once(
                    run.Scheme,
                    Array.Find(RunDefaults.Schemes, scheme => scheme.Equals(text, StringComparison.OrdinalIgnoreCase))
                        ?? throw Bad("one of " + string.Join(", ", RunDefaults.Schemes))
                ),
            },
            "origin" => run with
            {
                Origin = Once(
                    run.Origin,
                    DateOnly.TryParseExact(text, "yyyy-M-d", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date)
                        ? date
                        : throw Bad("a date in quotes, such as \"2020-03-01\"")
                ),
            },
            _ => throw name.Error(
                Codes.Setting,
                $"a run has no setting {name.Text}",
                "it has paths, until, dt, every, seed, scheme and origin"
            ),
        };
    }
}
