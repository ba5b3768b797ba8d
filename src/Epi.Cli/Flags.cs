using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Epi.Model;
using Epi.Reports;
using Epi.Solvers;

namespace Epi.Cli;

/// <summary>Options that several commands share, and numbers that read the same in every locale.</summary>
internal static class Flags
{
    public static Option<bool> Json() => new("--json") { Description = "Print the result as JSON." };

    public static Option<bool> Strict() => new("--strict") { Description = "Exit with status 1 if a claim is refuted." };

    public static Option<string> File(string name, string example, string description)
    {
        var option = new Option<string>(name) { Description = description + " - is standard output.", HelpName = example };
        option.Validators.Add(result =>
        {
            var path = result.Tokens is [.., var last] ? last.Value : "";
            var wantsJson =
                result.Parent is CommandResult command
                && command.Children.OfType<OptionResult>().Any(other => other is { Option.Name: "--json", Implicit: false });
            if (path.StartsWith("--", StringComparison.Ordinal))
                result.AddError($"{name} needs a file, but is followed by {path}; write ./{path} if that is its name");
            else if (path == OutputSet.Piped && wantsJson)
                result.AddError($"{name} - and --json cannot both have standard output");
        });
        return option;
    }

    /// <summary>A page is never written under the name of a PDF or a picture, which no viewer could then open.</summary>
    public static Option<string> Report(string description)
    {
        var option = File("--report", "FILE.html", description);
        option.Validators.Add(result =>
        {
            if (result.Tokens is [.., var last] && FigureFile.IsDrawn(last.Value))
                result.AddError($"--report writes HTML, so it cannot be called {last.Value}; a browser prints the page as a PDF");
        });
        return option;
    }

    public static Option<double?> Real(string name, string placeholder, string description) =>
        Parsed<double>(name, placeholder, description, text => Real(text, name));

    /// <summary>1e6 is a whole number too.</summary>
    public static Option<int?> Count(string name, string description) => Parsed<int>(name, "N", description, text => Whole(text, name));

    public static Option<ulong?> Seed() =>
        Parsed<ulong>("--seed", "N", "Fixes every random number. [default: 1]", text =>
            ulong.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var seed)
                ? seed
                : throw Bad("--seed", text, "a whole number that is not negative")
        );

    public static Option<Scheme?> Scheme()
    {
        var names = Enum.GetValues<Scheme>().ToDictionary(scheme => Words.Of(scheme), StringComparer.OrdinalIgnoreCase);
        return Parsed<Scheme>(
            "--scheme",
            string.Join('|', names.Keys),
            "positive stays in the model's region; exact and leap count whole individuals. [default: positive]",
            text =>
                names.TryGetValue(text, out var scheme) ? scheme : throw Bad("--scheme", text, "one of " + string.Join(", ", names.Keys))
        );
    }

    public static Option<string> Shard(string of) =>
        new("--shard")
        {
            Description =
                $"Run share I (from 0) of N of the {of} and write it to --out, for `epi merge`. auto takes I and N from Slurm or MPI, and auto/N takes the number of an array task as I. {{i}} in the file's name stands for I.",
            HelpName = "I/N|auto",
        };

    public static Option<int?> Threads() =>
        Count("--threads", "The most threads to use; results do not depend on it. [default: all cores]");

    public static double Real(string text, string name) =>
        double.TryParse(text.Replace('−', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            ? value
            : throw Bad(name, text, "a number, written with a decimal point");

    public static int Whole(string text, string name) =>
        Real(text, name) is var value && double.IsInteger(value) && Math.Abs(value) <= int.MaxValue
            ? (int)value
            : throw Bad(name, text, $"a whole number up to {int.MaxValue}");

    public static EpiException Bad(string name, string text, string wanted) =>
        new(Codes.Setting, $"{name} is {text}, but must be {wanted}");

    private static Option<T?> Parsed<T>(string name, string placeholder, string description, Func<string, T> parse)
        where T : struct =>
        new(name)
        {
            Description = description,
            HelpName = placeholder,
            CustomParser = result =>
            {
                try
                {
                    return parse(result.Tokens[0].Value);
                }
                catch (EpiException fault)
                {
                    result.AddError(fault.Diagnostics[0].Message);
                    return null;
                }
            },
        };
}
