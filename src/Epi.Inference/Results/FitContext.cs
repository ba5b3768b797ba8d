using Epi.Model;
using Epi.Solvers;

namespace Epi.Inference;

/// <summary>All that is needed, beside the draws or the maximum, to present a fit without its files. A stored shard holds it as it is.</summary>
internal sealed record FitContext(
    string Title,
    string[] Names,
    string[] Columns,
    DataRows Data,
    double Forecast,
    Scheme Scheme,
    double Dt,
    ulong Seed,
    bool IsRandom,
    Remark[] Remarks
)
{
    /// <summary>The model as a file.</summary>
    public string ModelText { get; init; } = "";

    public static FitContext Of(Problem problem, FitOptions options, Remark[] remarks)
    {
        EpidemicModel model = problem.Model.Model;
        string[] names = [.. problem.Priors.Select(prior => prior.Name)];
        return new(
            model.Title,
            names,
            [.. model.Observations.Select(each => each.Column)],
            problem.Data,
            options.Forecast,
            problem.Scheme,
            problem.HasStep ? problem.Dt : double.NaN,
            options.Seed,
            problem.IsRandom,
            remarks
        );
    }
}
