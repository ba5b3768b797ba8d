using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>A model with a few settings left open. What does not depend on their values is worked out once.</summary>
internal sealed class Variation
{
    private readonly BoundModel original;
    private Linearisation? linearisation;

    /// <exception cref="EpiException">A name is unknown, is given twice, or has no value to vary.</exception>
    public Variation(BoundModel original, IEnumerable<string> names)
    {
        this.original = original;
        Settings = [.. names.Select(name => Setting.Find(original.Model, name))];
        Current = [.. Settings.Select(setting => setting.Current(original))];
        foreach (var twice in Settings.GroupBy(setting => setting).Where(group => group.Count() > 1))
            throw new EpiException(Codes.Setting, $"{twice.Key} is varied twice");
    }

    public ImmutableArray<Setting> Settings { get; }

    public ImmutableArray<PerRegime> Current { get; }

    /// <exception cref="EpiException">The values make the model invalid.</exception>
    public BoundModel At(IReadOnlyList<PerRegime> values) =>
        new(Setting.ApplyAll(original.Model, Settings, values.Select(Expr.Of)), original.Symbols);

    /// <exception cref="EpiException">The model has no threshold.</exception>
    public InvasionAnalysis Analyse(BoundModel model)
    {
        var analysis = new InvasionAnalysis(Dynamics.Of(model).Checked(), linearisation);
        linearisation = analysis.Linearisation;
        return analysis;
    }

    /// <summary>The threshold of one setting, with or without the second route.</summary>
    public Threshold ThresholdOf(BoundModel model, AnalysisOptions options, bool isChecked, CancellationToken cancellation) =>
        Thresholds.Of(Analyse(model), isChecked, options, cancellation);
}
