using Epi.Model;

namespace Epi;

/// <summary>
/// A change of a model's chance that makes rare paths common and no impossible path possible. The paths that can happen depend on the
/// Stratonovich drift and the directions of the noise, not its strength (Stroock and Varadhan), and on which events can happen, not how often.
/// </summary>
/// <param name="What">The change, in words.</param>
internal sealed record Exaggeration(string What)
{
    public static Exaggeration None { get; } = new("");

    /// <summary>The rate of every switch and jump, if not its own.</summary>
    public double? Pace { get; init; }

    /// <summary>The variance per head to which each weaker noise is raised.</summary>
    public double Variance { get; init; }

    /// <summary>Those worth trying on a model.</summary>
    public static IEnumerable<Exaggeration> For(Experiment experiment, double until)
    {
        const double FewEvents = 4,
            Loud = 2,
            Deafening = 50;
        if (experiment.EventRate > 0)
        {
            yield return new("long waits between switches or jumps") { Pace = FewEvents / until };
            yield return new("switches or jumps in quick succession") { Pace = 1 / experiment.Dt };
        }

        if (experiment.Dynamics.HasNoise)
        {
            yield return new("stronger noise") { Variance = Loud * experiment.Scales.Fastest };
            yield return new("much stronger noise") { Variance = Deafening * experiment.Scales.Fastest };
        }
    }

    public Dynamics Of(Dynamics dynamics)
    {
        if (Variance == 0)
            return dynamics;
        var gains = dynamics.Noise.Select(field => Gain(dynamics, field)).ToList();

        // The Itô drift rises by as much as keeps the Stratonovich drift as it is.
        Polynomial Added(int state) =>
            Polynomial.Sum(dynamics.Noise.Zip(gains, (field, gain) => (gain * gain - 1) / 2 * field[state].Along(field)));
        return dynamics with
        {
            Drift = [.. dynamics.Drift.Select((part, state) => part + Added(state))],
            Noise = [.. dynamics.Noise.Zip(gains, (field, gain) => field.Select(part => gain * part).ToImmutableArray())],
        };
    }

    private double Gain(Dynamics dynamics, ImmutableArray<Polynomial> field)
    {
        // Where the start shows no variance, the noise is raised as if it had this share of the one sought.
        const double Unknown = 1e-2;
        var start = dynamics.Point(dynamics.Model.Start);
        var variances =
            from state in dynamics.Moving
            from regime in Enumerable.Range(0, dynamics.Model.Regimes)
            let variance = Math.Pow(field[state].Evaluate(regime, start) / start[state], 2)
            where variance > 0 && double.IsFinite(variance)
            select variance;
        return Math.Max(1, Math.Sqrt(Variance / variances.DefaultIfEmpty(Unknown * Variance).Max()));
    }
}
