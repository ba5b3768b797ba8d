using Epi.Model;

namespace Epi;

/// <summary>
/// A second look at a condition that no simulated path broke. "Always" is false as soon as a breach is possible, and chance makes many
/// possible that a few dozen paths never meet.
/// </summary>
internal static class RareBreach
{
    /// <summary>The steps of each path in a run with exaggerated chance.</summary>
    private const double Steps = 2e4;

    /// <summary>How near an edge its kind is read, as a share of the way there.</summary>
    private const double Near = 1e-8;

    /// <summary>The change of the model's chance that breaks the condition, in words; null if none does.</summary>
    public static string? Exaggerated(Experiment experiment, Expr condition) =>
        Exaggeration
            .For(experiment, Steps * experiment.Dt)
            .FirstOrDefault(change => RegionMeasure.IsBroken(experiment.With(change, Steps), condition))
            ?.What;

    /// <summary>Steps keep a little way off the edge at which a square-root noise vanishes, and the model's paths do not.</summary>
    public static bool IsAtAnEdge(Experiment experiment, Expr condition)
    {
        var (dynamics, model) = (experiment.Dynamics, experiment.Model);
        var start = dynamics.Point(model.Start);
        var edges =
            from field in dynamics.Noise
            from state in dynamics.Moving
            where !field[state].IsZero
            let bounds = Bounds.Of(field[state], state, start, model.Regimes)
            from level in new[] { bounds.Low, bounds.High }
            where double.IsFinite(level)
            from regime in Enumerable.Range(0, model.Regimes)
            select new Edge(dynamics, field, state, level, regime);
        bool Breaks(Edge edge) =>
            RegionMeasure.At(model, condition, edge.Regime, edge.Short(0)) is { Fails: true } standing
            && (standing.Margin < 0 || edge.IsReached);
        return edges.Where(edge => edge.IsRoot).Any(Breaks);
    }

    /// <summary>A level of a state at which a noise vanishes.</summary>
    private sealed record Edge(Dynamics Dynamics, ImmutableArray<Polynomial> Field, int State, double Level, int Regime)
    {
        /// <summary>Whether the noise fades more slowly than the distance: at twice the distance, its variance is less than three times as large.</summary>
        public bool IsRoot => Variance(Short(2 * Near)) < 3 * Variance(Short(Near)) && IsPossible(Short(Near));

        /// <summary>Feller's test: whether the drift is too weak to keep paths off the edge.</summary>
        public bool IsReached
        {
            get
            {
                var point = Short(Near);
                return 2 * Dynamics.Drift[State].Evaluate(Regime, point) * (point[State] - Level) < (1 - Math.Sqrt(Near)) * Variance(point);
            }
        }

        /// <summary>The start, moved in the direction of the noise until the given share of the way to the edge is left.</summary>
        public double[] Short(double share)
        {
            var start = Dynamics.Point(Dynamics.Model.Start);
            var target = Level + share * (start[State] - Level);
            var length = (target - start[State]) / Field[State].Evaluate(Regime, start);
            return
            [
                .. start.Select((value, variable) => variable == State ? target : value + length * Field[variable].Evaluate(Regime, start)),
            ];
        }

        private double Variance(double[] point) => Math.Pow(Field[State].Evaluate(Regime, point), 2);

        private bool IsPossible(double[] point) => Dynamics.Moving.Where(Dynamics.IsPopulation).All(state => point[state] >= 0);
    }
}
