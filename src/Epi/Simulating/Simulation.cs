using Epi.Model;
using Epi.Solvers;

namespace Epi;

/// <summary>The summary of an ensemble.</summary>
public sealed class Simulation
{
    private readonly Tally tally;

    internal Simulation(RunHeader header, Summary summary)
    {
        Header = header;
        tally = summary.Tally;
        Failures = [.. summary.Failures];
        States = Summaries(ofSurvivors: false);
        Survivors = Failed == 0 ? States : Summaries(ofSurvivors: true);
        Outputs = new OrderedDictionary<string, StateSummary>(
            header.Outputs.Select((name, k) => KeyValuePair.Create(name, new StateSummary(summary, header.States.Length + k)))
        );
        Outcomes = new OrderedDictionary<string, OutcomeSummary>(
            header.Outcomes.Select((name, k) => KeyValuePair.Create(name, new OutcomeSummary(summary, k)))
        );
        Exponent = header.Infected.IsEmpty ? null : new(Failed == 0 ? tally.Slope : Moments.Empty);

        OrderedDictionary<string, StateSummary> Summaries(bool ofSurvivors) =>
            new(header.States.Select((name, state) => KeyValuePair.Create(name, new StateSummary(summary, state, ofSurvivors))));
    }

    /// <summary>The options, with the step and the output interval that were used.</summary>
    public SimulationOptions Options => Header.Options;

    /// <summary>The output times. Every path is stepped to each of them exactly.</summary>
    public IReadOnlyList<double> Times => Header.Times;

    /// <summary>Each state's summary, by its name and in the model's order.</summary>
    public IReadOnlyDictionary<string, StateSummary> States { get; }

    /// <summary>
    /// The same over the paths that are still finite at each time. Where some have failed, these describe no model: failure picks its
    /// paths.
    /// </summary>
    public IReadOnlyDictionary<string, StateSummary> Survivors { get; }

    /// <summary>
    /// The estimated error that the step causes in the means, relative to each state's largest mean; NaN where there is no estimate.
    /// It takes a short run of its own, which is made when it is first needed.
    /// </summary>
    public double StepError => Header.StepError.Value();

    /// <summary>The slope of ln(total infected) over the second half of the run; null where no state is infected.</summary>
    public Estimate? Exponent { get; }

    /// <summary>Each output's summary, by its name. An output has no time mean.</summary>
    public IReadOnlyDictionary<string, StateSummary> Outputs { get; }

    /// <summary>Each outcome's summary, by its name.</summary>
    public IReadOnlyDictionary<string, OutcomeSummary> Outcomes { get; }

    /// <summary>The number of transitions that the exact scheme has fired on all paths; 0 for another scheme.</summary>
    public long Events => tally.Events;

    /// <summary>The number of paths.</summary>
    public long Paths => tally.Paths;

    /// <summary>The paths in which a population went negative at some step, or that failed.</summary>
    public long LeftDomain => tally.LeftRegion;

    /// <summary>The paths that turned NaN or infinite. From the first failure on, the summaries are NaN.</summary>
    public long Failed => tally.Failed;

    /// <summary>The first few of those, with time and state.</summary>
    public IReadOnlyList<PathFailure> Failures { get; }

    /// <summary>The scheme's strong order on this model; NaN for one that counts individuals.</summary>
    public double StrongOrder => Header.StrongOrder;

    /// <summary>What a reader of these numbers must know, in words; often nothing.</summary>
    public IReadOnlyList<string> Notes => [.. RunNotes.Of(this).Select(note => note.Text)];

    internal RunHeader Header { get; }

    /// <summary>The finite paths in which no infection is left at all.</summary>
    internal long Emptied => Header.Infected.IsEmpty ? 0 : Paths - Failed - tally.Slope.Count;

    /// <summary>The run, each state at its end, the outcomes and the notes, a line each.</summary>
    public override string ToString() =>
        string.Join(
            '\n',
            [
                Invariant(
                    $"{Paths} paths to t = {Numbers.Short(Options.Until)}, dt = {Numbers.Short(Options.Dt!.Value)}, seed {Options.Seed}"
                ),
                .. States.Concat(Outputs).Select(each => $"{each.Key}: {each.Value}"),
                .. Outcomes.Select(each => $"{each.Key}: {each.Value}"),
                .. Notes,
            ]
        );
}
