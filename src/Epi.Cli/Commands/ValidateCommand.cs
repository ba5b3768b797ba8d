using System.CommandLine;
using Epi.Model;
using Epi.Reports;

namespace Epi.Cli;

internal sealed class ValidateCommand : AnalysisCommand
{
    private readonly Argument<string[]> sources = Checked(
        new Argument<string[]>("PAPER or MODEL")
        {
            Description = "A paper: siqs-switching, siqr-igbm, sirs-hybrid or sirs-nonlinear. Or a model. " + ModelHelp,
        }
    );
    private readonly Option<string> report = Flags.Report("Write a self-contained page with the findings, equations and figures.");
    private readonly Option<bool> strict = Flags.Strict();
    private readonly Option<bool> all = new("--all") { Description = "With no argument, print every finding, not only those that fail." };

    public ValidateCommand(Terminal terminal)
        : base("validate", "Check every claim of a model or a paper; with no argument, the four papers.", terminal)
    {
        Add(sources);
        Add(report);
        Add(strict);
        Add(all);
    }

    protected override int Run(ParseResult arguments)
    {
        var names = arguments.GetValue(sources) is [_, ..] given ? given : [.. Papers.Ids];
        var options = Analysis(arguments);
        var models = Array.ConvertAll(names, name => !Papers.Ids.Contains(name) || File.Exists(name) ? Load(name, arguments)
            : HasSettings(arguments)
                ? throw new EpiException(Codes.Setting, $"--set changes one model, and {name} is a paper", Catalogue.Hint(name))
            : null);
        var outputs = new OutputSet(Terminal, names, arguments.GetValue(report));
        var validations = Terminal.WithProgress("Validating", progress =>
            names
                .Select(
                    (name, k) =>
                        models[k]?.Validate(options, Terminal.Cancellation)
                        ?? Papers.Validate(name, options, new Share(progress, k, names.Length), Terminal.Cancellation)
                )
                .ToList()
        );
        outputs.Write(
            OutputSet.Text(arguments.GetValue(report), () => Report.Html(validations, Tool.CommandLine(arguments), Terminal.Cancellation))
        );
        var findings = validations.SelectMany(validation => validation.Findings).ToList();
        if (arguments.GetValue(AsJson))
        {
            Terminal.PrintJson(JsonShapes.Of(validations));
        }
        else if (arguments.GetValue(sources) is not [_, ..] && !arguments.GetValue(all))
        {
            foreach (var line in FindingList.FirstLook(validations))
                Terminal.Print(line);
            Terminal.Print($"{Words.Tally(findings)}.\n{Words.Caveat}");
        }
        else
        {
            validations.ForEach(validation => Terminal.Print(validation));
            foreach (var finding in findings.Where(finding => finding.Counterexample is not null && finding.Example is not null))
                Terminal.Print($"{finding.Source} {finding.Label} fails as printed: epi validate {finding.Example}");
            Terminal.Print($"{Words.Tally(findings)}.\n{Words.Caveat}");
        }

        return ExitCode(findings, arguments.GetValue(strict));
    }

    private sealed class Share(IProgress<double>? whole, int index, int count) : IProgress<double>
    {
        public void Report(double value) => whole?.Report((index + value) / count);
    }
}
