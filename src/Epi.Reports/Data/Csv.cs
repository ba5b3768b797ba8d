using Epi.Model;

namespace Epi.Reports;

/// <summary>
/// Results as comma-separated values with a header row. Numbers keep all their digits; one that is not finite is an empty field.
/// </summary>
public static class Csv
{
    private static readonly string[] SweepResults = ["exponent", "verdict", "error", "method", "misleading"];

    /// <summary>
    /// A row for each output time: <c>t</c>, then for each state and output <c>NAME_mean</c>, <c>_sd</c>, <c>_min</c>, <c>_max</c>,
    /// <c>_q05</c>, <c>_median</c> and <c>_q95</c>.
    /// </summary>
    public static string Of(Simulation simulation)
    {
        ArgumentNullException.ThrowIfNull(simulation);
        return string.Concat(LinesOf(simulation));
    }

    /// <summary>
    /// A row for each output time: <c>t</c>, <c>regime</c> (from 1), each state, and <c>ln_infected</c> where a state is infected.
    /// </summary>
    public static string Of(SamplePath path)
    {
        ArgumentNullException.ThrowIfNull(path);
        List<(string, IReadOnlyList<double>)> columns =
        [
            ("t", path.Times),
            ("regime", [.. path.Regimes.Select(regime => regime + 1.0)]),
            .. path.States.Select(state => (state.Key, state.Value)),
        ];
        return string.Concat(Columns(path.LogInfected is { } logs ? [.. columns, ("ln_infected", logs)] : columns));
    }

    /// <summary>
    /// A row for each point: the varied names, <c>exponent</c>, <c>verdict</c>, <c>error</c>, <c>method</c>, and the claims that
    /// mislead there.
    /// </summary>
    public static string Of(Sweep sweep)
    {
        ArgumentNullException.ThrowIfNull(sweep);
        return Lines(
            sweep
                .Rows.Select(row =>
                    row.Values.Select(Number)
                        .Concat([
                            Number(row.Exponent),
                            Words.Of(row.Verdict),
                            Number(row.Error),
                            row.Method is { } method ? Words.Of(method) : "",
                            Text(string.Join("; ", sweep.Misleading(row))),
                        ])
                )
                .Prepend(sweep.Axes.Select(Heading).Concat(SweepResults).Select(Text))
        );
    }

    /// <summary>
    /// A row for each draw: <c>chain</c> and <c>draw</c> (from 1), each unknown, <c>logLikelihood</c>, and at the draws where they were
    /// worked out, <c>exponent</c> and <c>r0</c>.
    /// </summary>
    public static string Of(Posterior posterior)
    {
        ArgumentNullException.ThrowIfNull(posterior);
        return string.Concat(LinesOf(posterior));
    }

    internal static IEnumerable<string> LinesOf(Posterior posterior)
    {
        string[] before = ["chain", "draw"],
            after = ["logLikelihood", "exponent", "r0"];
        var names = posterior.Context.Names.Select(name => before.Concat(after).Contains(name) ? "estimated." + name : name);
        yield return Line(before.Concat(names).Concat(after).Select(Text));
        foreach (var (number, chain) in posterior.Chains.Index())
        {
            foreach (var (k, draw) in chain.Draws.Index())
            {
                double[] threshold =
                    chain.Thresholds is { } found && k % found.Stride == 0
                        ? [found.Exponents[k / found.Stride], found.R0s[k / found.Stride]]
                        : [double.NaN, double.NaN];
                double[] row = [number + 1, k + 1, .. draw, chain.LogLikelihoods[k], .. threshold];
                yield return Line(row.Select(Number));
            }
        }
    }

    /// <summary>Line by line, since the whole can be very long.</summary>
    internal static IEnumerable<string> LinesOf(Simulation simulation)
    {
        static (string, IReadOnlyList<double>)[] Series(string name, StateSummary state) =>
            [
                (name + "_mean", state.Mean),
                (name + "_sd", state.StandardDeviation),
                (name + "_min", state.Min),
                (name + "_max", state.Max),
                (name + "_q05", state.Q05),
                (name + "_median", state.Median),
                (name + "_q95", state.Q95),
            ];
        return Columns([
            ("t", simulation.Times),
            .. simulation.States.Concat(simulation.Outputs).SelectMany(each => Series(each.Key, each.Value)),
        ]);
    }

    /// <summary>A parameter that has the name of a result gives way to it.</summary>
    internal static string Heading(SweepAxis axis) => SweepResults.Append("note").Contains(axis.Name) ? "varied." + axis.Name : axis.Name;

    /// <summary>The header of a file with a row for each path.</summary>
    internal static string OfOutcomes(IEnumerable<string> names) => Line(names.Prepend("path").Select(Text));

    internal static string OfOutcomes(long path, double[] values) => Line(values.Prepend(path).Select(Number));

    private static IEnumerable<string> Columns(List<(string Name, IReadOnlyList<double> Values)> columns) =>
        Enumerable
            .Range(0, columns[0].Values.Count)
            .Select(row => columns.Select(column => Number(column.Values[row])))
            .Prepend(columns.Select(column => Text(column.Name)))
            .Select(Line);

    private static string Lines(IEnumerable<IEnumerable<string>> rows) => string.Concat(rows.Select(Line));

    private static string Line(IEnumerable<string> cells) => string.Join(',', cells) + "\n";

    private static string Number(double value) => double.IsFinite(value) ? Numbers.Exact(value) : "";

    /// <summary>A spreadsheet would run text that starts like a formula, so such text gets an apostrophe.</summary>
    private static string Text(string text)
    {
        var inert = text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" + text : text;
        return inert.Any(",;\"\n\r\t".Contains) ? $"\"{inert.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : inert;
    }
}
