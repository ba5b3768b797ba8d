using Epi.Model;

namespace Epi.Inference;

/// <summary>What a reader of a fit must know. A warning says that its numbers may not be the model's.</summary>
internal sealed record Remark(string Text, bool IsWarning = false)
{
    public static Remark Warning(string text) => new(text, IsWarning: true);

    /// <summary>On how the data meet the model, whatever is asked of them.</summary>
    public static IEnumerable<Remark> OnData(Problem problem)
    {
        const double Longer = 1.5;
        var (model, data) = (problem.Model, problem.Data);
        var counts = model
            .Model.Observations.Zip(data.Values)
            .Where(each => each.First.Law.Arguments.Any(part => model.Symbols.OfPaths(part).Count > 0));
        if (data.Times[0] > Longer * data.Spacing() && counts.Any(each => !double.IsNaN(each.Second[0])))
            yield return new(
                $"The first row's change is counted from t = 0 to {Numbers.Short(data.Times[0])}, while the other rows are {Numbers.Short(data.Spacing())} apart. To shorten it, put a row without a value before it."
            );
    }

    public static IEnumerable<Remark> OnLost(double lost)
    {
        const double Negligible = 1e-6;
        if (lost > Negligible)
            yield return Warning(
                "Some particles were dropped because their paths failed, or a law's values were out of range, as a negative mean is. They count as impossible, which lowers the likelihood."
            );
    }
}
