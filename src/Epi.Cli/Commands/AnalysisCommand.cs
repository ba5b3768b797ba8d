using System.CommandLine;

namespace Epi.Cli;

/// <summary>A command that works out thresholds, and simulates where it must.</summary>
internal abstract class AnalysisCommand : ModelCommand
{
    private readonly Option<ulong?> seed = Flags.Seed();
    private readonly Option<int?> threads = Flags.Threads();
    private readonly Option<double?> precision = Flags.Real(
        "--precision",
        "SHARE",
        "The error sought in a Monte Carlo exponent, as a share of the model's typical rate. [default: 0.001, or 0.01 in sweeps and searches]"
    );

    protected AnalysisCommand(string name, string description, Terminal terminal)
        : base(name, description, terminal)
    {
        foreach (var option in new Option[] { AsJson, seed, threads, precision })
            Add(option);
    }

    protected Option<bool> AsJson { get; } = Flags.Json();

    protected static int ExitCode(IEnumerable<Finding> findings, bool strict) =>
        strict && findings.Any(finding => finding.Status == Status.Refuted) ? Tool.Refuted : Tool.Done;

    protected AnalysisOptions Analysis(ParseResult arguments)
    {
        var defaults = new AnalysisOptions();
        return new()
        {
            Seed = arguments.GetValue(seed) ?? defaults.Seed,
            Threads = arguments.GetValue(threads) ?? defaults.Threads,
            Precision = arguments.GetValue(precision),
        };
    }
}
