using System.CommandLine;
using Epi.Model;
using Epi.Reports;

namespace Epi.Cli;

internal sealed class ThresholdCommand : AnalysisCommand
{
    private readonly Argument<string> model = ModelArgument();
    private readonly Option<string> critical = new("--critical")
    {
        Description = "Find the values of a parameter at which the sign flips. NAME=FROM:TO limits the search.",
        HelpName = "NAME",
    };

    public ThresholdCommand(Terminal terminal)
        : base("threshold", "Will it die out? The invasion exponent, exactly where that is possible.", terminal)
    {
        Add(model);
        Add(critical);
    }

    protected override int Run(ParseResult arguments)
    {
        var epidemic = Load(arguments.GetRequiredValue(model), arguments);
        var options = Analysis(arguments);
        var search = arguments.GetValue(critical)?.Split('=', ':') switch
        {
            null => null,
            [var name] => epidemic.Critical(name, null, options, Terminal.Cancellation),
            [var name, var from, var to] => epidemic.Critical(
                name,
                (Flags.Real(from, "FROM"), Flags.Real(to, "TO")),
                options,
                Terminal.Cancellation
            ),
            _ => throw Flags.Bad("--critical", arguments.GetValue(critical)!, "NAME or NAME=FROM:TO"),
        };
        var threshold = epidemic.Threshold(options, Terminal.Cancellation);
        if (arguments.GetValue(AsJson))
        {
            Terminal.PrintJson(JsonShapes.Of(threshold, search));
            return Tool.Done;
        }

        (string Name, string? Text)[] lines =
        [
            ("model", epidemic.Model.Title is "" ? null : epidemic.Model.Title),
            ("verdict", Words.Of(threshold.Verdict)),
            ("exponent", double.IsNaN(threshold.Exponent) ? "none" : $"{threshold.ExponentText} ({Words.Of(threshold.Method)})"),
            ("formula", threshold.Formula),
            ("checked by", threshold.CheckedBy is { } check ? $"{check} ({check.Method} of the full model)" : null),
            ("R0", Reproduction(threshold)),
            .. threshold.Strains.Select(strain =>
                ("strain", $"{string.Join(", ", strain.States)} against the others: {Summary(strain.Threshold)}")
            ),
            ("outbreak", Outbreak(threshold)),
            (
                "stationary",
                threshold.Stationary is [not double.NaN, _, ..] ? string.Join(", ", threshold.Stationary.Select(Numbers.Short)) : null
            ),
            ("note", threshold.Note),
            ("critical", search?.Note),
        ];
        foreach (var (name, text) in lines.Where(line => line.Text is not null))
            Terminal.Print(name, nameWidth: 12, text!);
        return Tool.Done;
    }

    private static string? Outbreak(Threshold threshold) =>
        threshold.Outbreak?.Value switch
        {
            { Obstacle: { } why } => $"no probability of a major one, since {why}",
            { Value: not double.NaN } chance =>
                $"a major one has the probability {Numbers.Digits(chance.Value, chance.Error > 1e-6 ? 4 : 6)}{(chance.Error > 1e-6 ? $" ± {Numbers.Digits(chance.Error, 1)}" : "")}, if the starts count individuals",
            _ => null,
        };

    private static string Summary(Threshold threshold) =>
        double.IsNaN(threshold.Exponent)
            ? "no exponent"
            : $"exponent {threshold.ExponentText} ({Words.Of(threshold.Method)}), {Words.Of(threshold.Verdict)}";

    private static string Reproduction(Threshold threshold)
    {
        if (!double.IsFinite(threshold.R0))
            return double.IsNaN(threshold.R0) ? "none" : "infinite";
        var dynamics = threshold.Analysis.Full;
        string?[] remarks =
        [
            dynamics.Noise.Length + dynamics.Jumps.Length > 0 ? "no noise" : null,
            dynamics.Model.Regimes > 1 ? "parameters averaged" : null,
            threshold.Reproduction.IsPeriodic ? "for periodic rates" : null,
        ];
        var how = string.Join(", ", remarks.OfType<string>());
        return Numbers.Short(threshold.R0) + (how == "" ? "" : $" ({how})");
    }
}
