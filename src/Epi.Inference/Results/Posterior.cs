using Epi.Inference;
using Epi.Model;
using MathNet.Numerics.Statistics;

namespace Epi;

/// <summary>What the data and the priors say of the unknowns, and through them of the threshold.</summary>
public sealed class Posterior
{
    /// <summary>The chains have converged if no R-hat is above the first, and no effective size below the second.</summary>
    private const double MostRHat = 1.05,
        FewestEffective = 100;

    internal Posterior(FitContext context, IReadOnlyList<ChainRun> chains)
    {
        Context = context;
        Chains = [.. chains.Where(chain => chain.Draws.Length > 0)];
        IsInterrupted = chains.Any(chain => chain.Predicted is null);
        Marginal Of(int unknown) => new([.. Chains.Select(chain => Array.ConvertAll(chain.Draws, draw => draw[unknown]))]);
        Parameters = new OrderedDictionary<string, Marginal>(context.Names.Select((name, k) => KeyValuePair.Create(name, Of(k))));
        Prediction = new(context, [.. Chains.Select(chain => chain.Predicted).OfType<Predicted>()]);

        var thresholds = Chains.Select(chain => chain.Thresholds).OfType<ThresholdRun>().ToList();
        Marginal? Known(Func<ThresholdRun, double[]> values) =>
            thresholds.Count > 0 && !thresholds.SelectMany(values).Any(double.IsNaN)
                ? new(thresholds.ConvertAll(each => values(each)))
                : null;
        MayBurnOut = thresholds.Exists(each => each.MayBurnOut);
        R0 = Known(each => each.R0s);
        Exponent = thresholds.Exists(each => each.IsContested) ? null : Known(each => each.Exponents);
        if (Exponent is not null && Unclear(thresholds) < 0.5)
            (Persistence, PersistenceError) = ShareAboveZero(thresholds, Exponent);
        Remarks =
        [
            .. OnConvergence(),
            .. Prediction.Misfits(),
            .. context.Remarks,
            .. Chains.SelectMany(chain => chain.Remarks).Distinct(),
            .. OnThresholds(thresholds),
        ];
    }

    /// <summary>Each unknown, by the name that a setting takes.</summary>
    public IReadOnlyDictionary<string, Marginal> Parameters { get; }

    /// <summary>The invasion exponent, at draws that are spread along the chains; null where there is none, as <see cref="Notes"/> then explains.</summary>
    public Marginal? Exponent { get; }

    /// <summary>R₀ at the same draws; null where there is none.</summary>
    public Marginal? R0 { get; }

    /// <summary>The posterior probability that the exponent is positive; NaN without an exponent, or where it is mostly 0 within its own error.</summary>
    public double Persistence { get; } = double.NaN;

    /// <summary>Its standard error from the finite number of draws.</summary>
    public double PersistenceError { get; } = double.NaN;

    /// <summary>Whether a positive exponent means no more than that an outbreak grows, as where nobody becomes susceptible again.</summary>
    public bool MayBurnOut { get; }

    /// <summary>Whether every unknown has an R-hat of at most 1.05 and an effective size of at least 100. If not, trust no summary.</summary>
    public bool HasConverged => Parameters.Values.All(IsMixed);

    /// <summary>Whether the chains were stopped early. The summaries are then of the draws so far.</summary>
    public bool IsInterrupted { get; }

    /// <summary>The predictive band and the hidden regimes.</summary>
    public Prediction Prediction { get; }

    /// <summary>What a reader of these numbers must know, in words.</summary>
    public IReadOnlyList<string> Notes => [.. Remarks.Select(remark => remark.Text)];

    internal FitContext Context { get; }

    /// <summary>Those that have draws.</summary>
    internal ImmutableArray<ChainRun> Chains { get; }

    internal ImmutableArray<Remark> Remarks { get; }

    /// <summary>The unknowns, and then the exponent and R0 where they are known.</summary>
    internal IEnumerable<(string Name, Marginal Law)> Marginals =>
        Parameters
            .Select(each => (each.Key, (Marginal?)each.Value))
            .Append(("exponent", Exponent))
            .Append(("R0 of the model", R0))
            .Where(each => each.Item2 is not null)!;

    /// <summary>The answer in words; null without a probability. A share of 0 or 1 among the draws is no certainty.</summary>
    internal string? Verdict =>
        double.IsNaN(Persistence) ? null
        : Persistence is > 0 and < 1
            ? $"The probability {Event}, a positive exponent, is {Numbers.Digits(Persistence, Persistence is > 0.99 ? 4 : 2)} ± {Numbers.Digits(PersistenceError, 1)}.{Caveat}"
        : $"The exponent is positive at {(Persistence == 0 ? "none" : "all")} of {Exponent!.Draws.Sum(chain => chain.Count)} draws, so the probability {Event} is close to {Persistence}.{Caveat}";

    private string Event => MayBurnOut ? "that an outbreak grows" : "of persistence";

    private string Caveat => MayBurnOut ? " In this model that does not mean that it lasts." : "";

    /// <summary>Each marginal, the verdict and the notes, a line each.</summary>
    public override string ToString() =>
        string.Join('\n', Marginals.Select(each => $"{each.Name}: {each.Law}").Append(Verdict).OfType<string>().Concat(Notes));

    private static bool IsMixed(Marginal law) => law is { RHat: <= MostRHat, EffectiveSize: >= FewestEffective };

    /// <summary>An exponent that is 0 within its error is not positive. One more draw on each side keeps the error above 0.</summary>
    private static (double Share, double Error) ShareAboveZero(List<ThresholdRun> thresholds, Marginal exponent)
    {
        const double Rounding = 1e-12;
        var share = thresholds.SelectMany(each => each.Exponents).Average(value => value > Rounding ? 1 : 0);
        var size = double.IsNaN(exponent.EffectiveSize) ? double.PositiveInfinity : exponent.EffectiveSize;
        var guarded = share + (1 - 2 * share) / (size + 2);
        return (share, Math.Sqrt(guarded * (1 - guarded) / size));
    }

    private IEnumerable<Remark> OnConvergence()
    {
        if (IsInterrupted)
            yield return Remark.Warning(
                $"The fit was interrupted. These are the {Chains.Sum(chain => chain.Draws.Length)} draws that it had."
            );
        var unmixed = Parameters
            .Where(each => !IsMixed(each.Value))
            .Select(each =>
                double.IsNaN(each.Value.RHat)
                    ? $"{each.Key} has hardly moved"
                    : Invariant($"{each.Key} has R-hat {each.Value.RHat:F2} and effective size {each.Value.EffectiveSize:F0}")
            );
        if (!HasConverged)
            yield return Remark.Warning(
                Invariant($"The chains have not converged, so do not rely on these summaries: {string.Join("; ", unmixed)}. ")
                    + Invariant(
                        $"R-hat should be at most {MostRHat}, and the size at least {FewestEffective}. Ask for more draws, or narrow the priors. Chains that stay apart have found different peaks."
                    )
            );
    }

    /// <summary>The share of the exponents that are 0 within their own errors.</summary>
    private static double Unclear(List<ThresholdRun> thresholds) =>
        thresholds.SelectMany(each => each.Exponents.Zip(each.Errors)).Average(each => Math.Abs(each.First) <= each.Second ? 1 : 0);

    private IEnumerable<Remark> OnThresholds(List<ThresholdRun> thresholds)
    {
        const double Noticeable = 0.01;
        if (Exponent is not null && Unclear(thresholds) is > Noticeable and var share)
            yield return Remark.Warning(
                Invariant($"At {100 * share:F0}% of the draws the exponent is 0 within its own error, ")
                    + (
                        double.IsNaN(Persistence)
                            ? "so there is no probability of persistence."
                            : "and the probability of persistence is uncertain by that share."
                    )
            );
    }
}

/// <summary>The posterior of one number.</summary>
public sealed class Marginal
{
    internal Marginal(IReadOnlyList<double[]> chains)
    {
        double[] sorted = [.. chains.SelectMany(chain => chain).Order()];
        Draws = chains;
        Mean = sorted.Mean();
        StandardDeviation = sorted.StandardDeviation();
        Q05 = SortedArrayStatistics.Quantile(sorted, 0.05);
        Median = SortedArrayStatistics.Median(sorted);
        Q95 = SortedArrayStatistics.Quantile(sorted, 0.95);
        (RHat, EffectiveSize) = Mixing.Of(chains);
    }

    /// <summary>By chain, the draws in their order.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Draws { get; }

    /// <summary>The mean.</summary>
    public double Mean { get; }

    /// <summary>The standard deviation.</summary>
    public double StandardDeviation { get; }

    /// <summary>The 5% quantile.</summary>
    public double Q05 { get; }

    /// <summary>The median.</summary>
    public double Median { get; }

    /// <summary>The 95% quantile.</summary>
    public double Q95 { get; }

    /// <summary>The number of independent draws that would be worth as much; NaN where all draws are the same.</summary>
    public double EffectiveSize { get; }

    /// <summary>The split R-hat of the ranks. It is near 1 where the chains, and the halves of each, agree.</summary>
    public double RHat { get; }

    /// <summary>The mean, the deviation and the 90% interval.</summary>
    public override string ToString() =>
        $"mean {Numbers.Digits(Mean, 4)}, sd {Numbers.Digits(StandardDeviation, 3)}, 5% to 95% from {Numbers.Digits(Q05, 4)} to {Numbers.Digits(Q95, 4)}";
}

/// <summary>A fit was cancelled after it had made some draws.</summary>
public sealed class FitInterruptedException : OperationCanceledException
{
    internal FitInterruptedException(Posterior partial, CancellationToken token)
        : base("The fit was interrupted.", token) => Partial = partial;

    /// <summary>The posterior from the draws so far.</summary>
    public Posterior Partial { get; }
}
