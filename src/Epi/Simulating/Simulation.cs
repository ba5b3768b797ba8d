using Epi.Model;
using Epi.Solvers;

namespace Epi;

/// <summary>The summary of an ensemble.</summary>
public sealed class Simulation
{
    internal Simulation(RunHeader header, Summary summary)
    {
        var tally = summary.Tally;
        (Header, Paths, LeftDomain, Failed, Failures) = (header, tally.Paths, tally.LeftRegion, tally.Failed, [.. summary.Failures]);
        States = new OrderedDictionary<string, StateSummary>(
            header.States.Select((name, state) => KeyValuePair.Create(name, new StateSummary(summary, state)))
        );
        Exponent = header.Infected.IsEmpty ? null : new(tally.Slope);
        var emptied = header.Infected.IsEmpty ? 0 : Paths - Failed - tally.Slope.Count;
        Notes =
        [
            .. new[]
            {
                LeftDomain == Failed
                    ? null
                    : $"{LeftDomain - Failed} of {Paths} paths went negative. They are kept in the summaries, which therefore do not describe a population."
                        + (
                            Options.Scheme == Scheme.Positive
                                ? " The equations themselves allow this."
                                : " The positive scheme avoids this where the equations do."
                        ),
                Failed == 0
                    ? null
                    : $"{Failed} of {Paths} paths turned NaN or infinite. From then on they are left out of every summary, which biases it.",
                emptied == 0
                    ? null
                    : $"In {emptied} of {Paths} paths no infection is left at all. They have no slope and are left out of the exponent.",
                header.OrderNote,
            }.OfType<string>(),
            .. Failures.Select(failure =>
                $"Path {failure.Path}: {failure.State} was not finite at t = {Numbers.Short(failure.Time)}; at t = {Numbers.Short(failure.LastFinite.Time)}, "
                + string.Join(", ", header.States.Zip(failure.LastFinite.Values, (name, value) => $"{name} = {Numbers.Short(value)}"))
                + "."
            ),
        ];
    }

    /// <summary>The options, with the step and the output interval that were used.</summary>
    public SimulationOptions Options => Header.Options;

    /// <summary>The output times. Every path is stepped to each of them exactly.</summary>
    public IReadOnlyList<double> Times => Header.Times;

    /// <summary>Each state's summary, by its name and in the model's order.</summary>
    public IReadOnlyDictionary<string, StateSummary> States { get; }

    /// <summary>The slope of ln(total infected) over the second half of the run; null where no state is infected.</summary>
    public Estimate? Exponent { get; }

    /// <summary>The number of paths.</summary>
    public long Paths { get; }

    /// <summary>The paths in which a population went negative at some step, or that failed.</summary>
    public long LeftDomain { get; }

    /// <summary>The paths that turned NaN or infinite. From then on they are in no summary.</summary>
    public long Failed { get; }

    /// <summary>The first few of those, with time and state.</summary>
    public IReadOnlyList<PathFailure> Failures { get; }

    /// <summary>The scheme's strong order on this model.</summary>
    public double StrongOrder => Header.StrongOrder;

    /// <summary>What a reader of these numbers must know, in words; often nothing.</summary>
    public IReadOnlyList<string> Notes { get; }

    internal RunHeader Header { get; }
}
