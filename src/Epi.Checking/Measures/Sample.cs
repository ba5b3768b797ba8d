using Epi.Model;
using Epi.Solvers;

namespace Epi;

/// <summary>
/// The states at many times of one long run, from which every claim of a file reads its long-run numbers. A second run with longer
/// steps shows what the step adds.
/// </summary>
internal sealed class Sample
{
    private const double MostValues = 4e6;

    private readonly Experiment experiment;
    private readonly Dictionary<Polynomial, Series> series = [];
    private readonly List<PathRecord> fine = [],
        coarse = [];

    /// <param name="experiment">The simulations.</param>
    /// <param name="atLeast">A time that the run should cover, beyond what the model's rates ask.</param>
    /// <param name="start">The start, if not the model's own.</param>
    public Sample(Experiment experiment, double atLeast, Seq<double> start = default)
    {
        this.experiment = experiment;
        var wanted = Math.Max(atLeast, Math.Max(5 * experiment.SettlingTime, experiment.TimeOf(experiment.Budget / 40)));
        var until = Math.Min(wanted, experiment.TimeOf(experiment.Budget / 2));
        var isLong = until > experiment.TimeOf(experiment.Budget / 16);
        var paths =
            !experiment.IsRandom ? 1
            : isLong ? Kernel.Lanes
            : 2 * Kernel.Lanes;
        var most = Math.Min(experiment.IsRandom ? 1024 : 32768, MostValues / paths / experiment.Dynamics.States);
        var outputs = 4 * (int)Math.Clamp(until / experiment.Dt / 4, 16, most / 4);
        Trial = new(outputs * OutOfPhase(until / outputs), outputs, paths)
        {
            Refinement = isLong ? 2 : 4,
            Start = start,
            Stream = start.Count == 0 ? 5 : 7,
        };
        if (Trial.Until < 2 * experiment.SettlingTime)
        {
            Fault = "the model is too slow for a run to reach its long-run state";
            return;
        }

        fine = experiment.Run(Trial, path => path);
        coarse = experiment.Run(Trial with { Refinement = 1, Stream = Trial.Stream + 1 }, path => path);
        Fault = Underflow.Fault(experiment.Dynamics, fine, Trial.Until);
    }

    public Trial Trial { get; }

    /// <summary>Why the run says nothing, if so.</summary>
    public string? Fault { get; }

    /// <summary>A formula along each path, without the first quarter of the run.</summary>
    public Series Of(Polynomial formula) => series.TryGetValue(formula, out var known) ? known : series[formula] = Evaluate(formula);

    private Series Evaluate(Polynomial formula)
    {
        var model = experiment.Model;
        int[] read = [.. formula.Variables().Where(variable => variable < model.Symbols.Time)];
        var first = Trial.Outputs / 4 + 1;
        double[] Along(PathRecord path)
        {
            var point = model.Point(model.Start);
            var values = new double[Trial.Outputs + 1 - first];
            for (var k = first; k <= Trial.Outputs; k++)
            {
                foreach (var state in read)
                    point[state] = path.States[state][k];
                point[model.Symbols.Time] = Trial.TimeAt(k);
                values[k - first] = formula.Evaluate(path.Regimes[k], point);
            }

            return values;
        }

        return new(
            fine.ConvertAll(Along),
            coarse.ConvertAll(Along),
            Trial,
            IsTapered: !experiment.IsRandom || experiment.Scales.Forcing.IsPresent,
            Fault
        );
    }

    /// <summary>A spacing near the given one that meets every phase of the seasons evenly, as a golden share of the period does.</summary>
    private double OutOfPhase(double spacing)
    {
        var period = experiment.Scales.Forcing.Period;
        var golden = (Math.Sqrt(5) - 1) / 2;
        return !(period > 0) ? spacing
            : spacing > period ? period * (Math.Floor(spacing / period) + golden)
            : period / (Math.Floor(period / spacing) - 1 + golden);
    }
}
