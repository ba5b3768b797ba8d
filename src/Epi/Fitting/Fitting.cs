using System.Security.Cryptography;
using System.Text;
using Epi.Inference;
using Epi.Language;
using Epi.Model;

namespace Epi;

/// <summary>A model with its data and checked options. It brings together the draws of Inference and the thresholds of Checking.</summary>
internal sealed class Fitting
{
    private readonly Epidemic epidemic;
    private readonly FitOptions options;
    private readonly Problem problem;
    private readonly Crew crew;
    private readonly Chance chance;

    public Fitting(Epidemic epidemic, Observations data, FitOptions? options, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(data);
        var given = (options ?? new()).Checked();
        var series = data.For(epidemic.Model);
        this.epidemic = epidemic;
        this.options = given with { Scheme = given.Scheme ?? epidemic.Options.Scheme, Dt = given.Dt ?? epidemic.Options.Dt };

        // A forecast that is too long is refused before the work, not after it.
        _ = series.Extended(given.Forecast);
        problem = InputFile.Named(epidemic.Source, () => new Problem(epidemic.Bound, series, this.options.Scheme.Value, this.options.Dt));
        crew = new(given.Threads, cancellation);
        chance = new(given.Seed);
    }

    /// <summary>Everything that decides the draws: the model, the data, and the options but for the threads.</summary>
    public string Fingerprint
    {
        get
        {
            var model = ModelWriter.Write(epidemic.Model with { Title = "", Claims = [], Ranges = [], Run = new() });
            var data = string.Join(' ', problem.Data.Values.Prepend(problem.Data.Times).SelectMany(column => column).Select(Numbers.Exact));
            var text = Invariant(
                $"{Run.PathRevision}\n{model}\n{data}\n{options.Seed} {options.Scheme} {options.Dt:R} {options.Particles} {options.Chains} {options.Draws} {options.Forecast:R}"
            );
            return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
        }
    }

    public Likelihood Likelihood() => Epi.Likelihood.Of(problem, options, crew);

    public MaximumFit Maximum(IProgress<double>? progress)
    {
        var fit = new MaximumSearch(Surveyed(hasPrior: false), options, crew, progress).Run(chance.For(1));
        fit.Context = fit.Context with { ModelText = epidemic.ToString() };
        return fit;
    }

    /// <exception cref="OperationCanceledException">It was cancelled before any draw.</exception>
    public FitShard Share(int index, int count, IProgress<double>? progress)
    {
        Shard.RequirePlace(index, count);
        if (count > options.Chains)
            throw new EpiException(
                Codes.Setting,
                $"{count} shards cannot share {options.Chains} chains",
                $"ask for {count} chains or more"
            );
        var survey = Surveyed(hasPrior: true);
        var (first, end) = Shard.PathsOf(index, count, options.Chains);
        var chains = new Sampler(survey, options, crew, chance.For(1)).Run((int)first, (int)(end - first), progress);
        if (Array.TrueForAll(chains, chain => chain.Draws.Length == 0))
            crew.Cancellation.ThrowIfCancellationRequested();
        var context = FitContext.Of(survey.Problem, options, [.. survey.Remarks]) with { ModelText = epidemic.ToString() };
        return new(
            new(index, count, Fingerprint, context, [.. chains.Select((chain, k) => WithThresholds(chain, (int)first + k, context.Names))])
        );
    }

    private Survey Surveyed(bool hasPrior)
    {
        if (problem.Priors.IsEmpty)
            throw new EpiException(Codes.Missing, "the model estimates nothing", "add a line such as: estimate beta ~ uniform(0.1, 5)");
        Limits.Require(options.Particles ?? 0, Limits.ParticlesInOneFilter, "particles in one run of the filter");
        return Survey.Of(problem, options, hasPrior, crew, chance.For(0));
    }

    /// <summary>The first chain also has one of its draws checked by the second route.</summary>
    private ChainRun WithThresholds(ChainRun chain, int number, string[] names)
    {
        try
        {
            crew.Cancellation.ThrowIfCancellationRequested();
            var analysis = new AnalysisOptions { Seed = chance.For(2).For(number).Key(), Threads = options.Threads };
            var found = ThresholdSample.Of(epidemic.Bound, names, chain.Draws, isChecked: number == 0, analysis, crew.Cancellation);
            return chain with
            {
                Thresholds = new(found.Stride, found.Exponents, found.Errors, found.R0s, found.IsContested, found.MayBurnOut),
                Remarks = [.. chain.Remarks, .. found.Notes.Select(note => new Remark(note, found.IsContested))],
            };
        }
        catch (OperationCanceledException)
        {
            return chain with { Predicted = null };
        }
    }
}
