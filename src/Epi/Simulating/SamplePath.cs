using Epi.Model;
using Epi.Solvers;

namespace Epi;

/// <summary>One path at the output times. If it turns NaN or infinite, its later values are NaN.</summary>
public sealed class SamplePath
{
    private readonly Lazy<IReadOnlyList<(double Time, int Regime)>> switches;

    internal SamplePath(
        EpidemicModel model,
        IEnumerable<Shown> shown,
        IReadOnlyList<double> times,
        PathRecord record,
        Func<IReadOnlyList<(double, int)>> switches
    )
    {
        Times = times;
        Regimes = record.Regimes;
        LeftDomain = record.LeftRegion || !record.IsFinite;
        this.switches = new(switches);
        States = new OrderedDictionary<string, IReadOnlyList<double>>(
            shown.Select(each =>
                KeyValuePair.Create(
                    each.Name,
                    (IReadOnlyList<double>)[.. times.Select((_, time) => each.Of(state => record.States[state][time]))]
                )
            )
        );
        LogInfected = model.Infected.Count > 0 ? record.LogInfected : null;
    }

    /// <summary>The output times.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>Each state's values, by its name.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>> States { get; }

    /// <summary>ln(total infected), right far below the smallest double; null where no state is infected.</summary>
    public IReadOnlyList<double>? LogInfected { get; }

    /// <summary>The regime at each output time, counted from 0.</summary>
    public IReadOnlyList<int> Regimes { get; }

    /// <summary>The exact time at which each regime is entered, the start included. Only the first 100,000 are kept.</summary>
    public IReadOnlyList<(double Time, int Regime)> Switches => switches.Value;

    /// <summary>Whether a population went negative or the path stopped being finite.</summary>
    public bool LeftDomain { get; }

    /// <summary>Where it ends.</summary>
    public override string ToString() =>
        $"At t = {Numbers.Short(Times[^1])}: {Wording.Values(States.Select(each => KeyValuePair.Create(each.Key, each.Value[^1])))}";
}
