using System.Runtime.CompilerServices;
using Epi.Language;
using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>
/// A checked model, and everything that can be asked of it. It is immutable and safe to share among threads.
/// Every method reports bad input with an <see cref="EpiException"/>, and a cancelled token with an
/// <see cref="OperationCanceledException"/>.
/// </summary>
public sealed class Epidemic
{
    private readonly Lazy<IReadOnlyList<Diagnostic>> warnings;

    private Epidemic(Dynamics dynamics, string source, ModelFamily? family = null, IEnumerable<Diagnostic>? warnings = null)
    {
        Dynamics = dynamics;
        Source = source;
        Family = family;
        this.warnings = new(() =>
            [.. warnings ?? (family is null ? ModelChecks.Warnings(dynamics).Select(warning => warning with { Source = source }) : [])]
        );
    }

    /// <summary>The names of the built-in examples, such as <c>sirs-hybrid/7.1</c>.</summary>
    public static IReadOnlyList<string> Examples => [.. Catalogue.Examples.Select(example => example.Id)];

    /// <summary>The model as data.</summary>
    public EpidemicModel Model => Bound.Model;

    /// <summary>The family that built the model, if one did. Its paper's theorems then apply.</summary>
    public ModelFamily? Family { get; }

    /// <summary>The file, the example's name, or "model".</summary>
    public string Source { get; }

    /// <summary>Likely slips, and places where the equations themselves can go negative.</summary>
    public IReadOnlyList<Diagnostic> Warnings => warnings.Value;

    /// <summary>How it is simulated where no options are given: the file's <c>run</c> line, and the defaults for the rest.</summary>
    public SimulationOptions Options => SimulationOptions.Of(Model.Run);

    internal Dynamics Dynamics { get; }

    internal BoundModel Bound => Dynamics.Model;

    /// <summary>The built-in example that this is, unchanged.</summary>
    internal Example? Origin { get; private init; }

    /// <summary>The model of one of the typed families.</summary>
    public static Epidemic From(ModelFamily family)
    {
        ArgumentNullException.ThrowIfNull(family);
        return new(EpiText.Check(family.ToModel()), "model", family);
    }

    /// <summary>Reads a model in the <c>.epi</c> language. Messages call the text <paramref name="source"/>.</summary>
    public static Epidemic Parse(string text, string source = "model")
    {
        ArgumentNullException.ThrowIfNull(text);
        return Read(text, source, null);
    }

    /// <summary>Reads a <c>.epi</c> or SBML file in UTF-8, UTF-16 or Windows-1252. Only a model that is read so can read tables, from its own folder.</summary>
    public static Epidemic Load(string path) => Load(path, onTable: null);

    /// <summary>Tells the path of each table that the model reads.</summary>
    internal static Epidemic Load(string path, Action<string>? onTable) =>
        InputFile.Read(path, stream =>
            Load(stream, path, new ModelFolder(System.IO.Path.GetDirectoryName(System.IO.Path.GetFullPath(path))!, onTable))
        );

    /// <summary>Reads the bytes of a <c>.epi</c> file. Messages call it <paramref name="source"/>.</summary>
    public static Epidemic Load(Stream stream, string source) => Load(stream, source, null);

    /// <summary>One of the <see cref="Examples"/>.</summary>
    public static Epidemic Example(string name)
    {
        var example = Catalogue.Find(name);
        var model = Parse(ModelWriter.Write(example.ToModel()), name);
        return new(model.Dynamics, name, example.Family) { Origin = example };
    }

    /// <summary>
    /// The model with a new value for a parameter, one regime's value (<c>beta[2]</c>), a start (<c>S(0)</c>), or <c>speed</c>,
    /// which multiplies the generator.
    /// </summary>
    public Epidemic With(string name, PerRegime value)
    {
        ArgumentNullException.ThrowIfNull(name);
        return Changed(Setting.Find(Model, name).Apply(Model, Expr.Of(value)));
    }

    /// <summary>The same with a value for each regime in any sequence, such as an F# list.</summary>
    [OverloadResolutionPriority(-1)]
    public Epidemic With(string name, IEnumerable<double> values) => With(name, PerRegime.Create(values));

    /// <summary>
    /// The model with settings such as <c>beta=[0.5,0.6]</c>, written as in a file. They are checked together, after the last.
    /// </summary>
    public Epidemic Set(params IEnumerable<string> settings) =>
        settings.Aggregate(Model, EpiText.Set) is var changed && ReferenceEquals(changed, Model) ? this : Changed(changed);

    /// <summary>How the model was read: its values, its transitions, its disease-free state, and what was inferred.</summary>
    public Explanation Explain(AnalysisOptions? options = null, CancellationToken cancellation = default) =>
        Explainer.Of(Dynamics, Checked(options), cancellation);

    /// <summary>Will it die out? The invasion exponent, by the most exact method that applies, and checked by a second route.</summary>
    public Threshold Threshold(AnalysisOptions? options = null, CancellationToken cancellation = default) =>
        Thresholds.Of(Bound, Checked(options), cancellation);

    /// <summary>The long run: every equilibrium without noise, each state's stationary law, and the normal approximation.</summary>
    public Endemic Endemic(AnalysisOptions? options = null, CancellationToken cancellation = default) =>
        new EndemicAnalysis(new(Bound, Checked(options), cancellation)).Run();

    /// <summary>
    /// The values of a parameter, the same in all regimes, at which the exponent changes sign. Without bounds, it is tried from 0
    /// to a thousand times its value.
    /// </summary>
    public CriticalValues Critical(
        string name,
        (double From, double To)? between = null,
        AnalysisOptions? options = null,
        CancellationToken cancellation = default
    ) => CriticalSearch.Run(Bound, name, between, Checked(options), cancellation);

    /// <summary>The threshold over a grid of one or two parameters.</summary>
    public Sweep Sweep(
        IReadOnlyList<SweepAxis> axes,
        AnalysisOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(axes);

        // A family refuses negative rates.
        foreach (var axis in axes.Where(axis => Family is not null && Math.Min(axis.From, axis.To) < 0))
            With(axis.Name, Math.Min(axis.From, axis.To));
        return Sweeper.Run(Bound, axes, Checked(options), progress, cancellation);
    }

    /// <summary>Runs an ensemble. Progress runs from 0 to 1, and may be reported from any thread.</summary>
    public Simulation Simulate(
        SimulationOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    ) => new Run(this, options ?? Options, cancellation).Share(0, 1, progress, cancellation).Result;

    /// <summary>
    /// Runs share <paramref name="index"/> (from 0) of <paramref name="count"/> of an ensemble's paths. <see cref="Shard.Merge"/>
    /// joins the shares.
    /// </summary>
    public Shard SimulateShard(
        int index,
        int count,
        SimulationOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    ) => new Run(this, options ?? Options, cancellation).Share(index, count, progress, cancellation);

    /// <summary>One path of the ensemble that <see cref="Simulate"/> runs with the same options, with its regimes.</summary>
    public SamplePath Path(SimulationOptions? options = null, int index = 0, CancellationToken cancellation = default) =>
        new Run(this, options ?? Options, cancellation).Paths(index, 1, cancellation)[0];

    /// <summary>
    /// Each outcome's value on every path of the ensemble that <see cref="Simulate"/> runs with the same options. It is not finite where
    /// the path gives it none.
    /// </summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>> OutcomesByPath(
        SimulationOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        var rows = new List<double[]>();
        new Run(this, options ?? Options, cancellation) { OnOutcomes = (_, values) => rows.Add(values) }.Share(0, 1, null, cancellation);
        return new OrderedDictionary<string, IReadOnlyList<double>>(
            Model.Outcomes.Select((name, k) => KeyValuePair.Create(name, (IReadOnlyList<double>)rows.ConvertAll(row => row[k])))
        );
    }

    /// <summary>Measures a statement's conclusion on this model, by simulation and by exact routes, whether or not its hypotheses hold.</summary>
    public Evidence Measure(Statement statement, AnalysisOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(statement);
        return new ClaimCheck(new(Bound, Checked(options), cancellation), Source).Measure(statement.Conclusion);
    }

    /// <summary>Checks a file's claims, or the theorems of a family's paper.</summary>
    public Validation Validate(AnalysisOptions? options = null, CancellationToken cancellation = default) =>
        new(
            Source,
            Model.Title,
            null,
            [this],
            Checked(options).Seed,
            Family is null
                ? new ClaimCheck(new(Bound, Checked(options), cancellation), Source).All()
                : new ExampleCheck(new(new(Bound, Checked(options), cancellation), Source.Split('/')[0]), Family, Origin).Findings(_ =>
                    true
                )
        );

    /// <summary>
    /// Searches the model's ranges for a counterexample to each claim, trying at most <paramref name="tries"/> settings for each.
    /// </summary>
    public Validation Falsify(
        int tries = 4000,
        AnalysisOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    ) =>
        new(
            Source,
            Model.Title,
            null,
            [this],
            Checked(options).Seed,
            Falsifier.Run(Bound, Source, tries, Checked(options), progress, cancellation)
        );

    /// <summary>The likelihood of the data at the model's own values, by its <c>observe</c> lines.</summary>
    public Likelihood Likelihood(Observations data, FitOptions? options = null, CancellationToken cancellation = default) =>
        new Fitting(this, data, options, cancellation).Likelihood();

    /// <summary>The values of its <c>estimate</c> lines at which the data are likeliest, within the priors' bounds.</summary>
    public MaximumFit FitMaximum(
        Observations data,
        FitOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    ) => new Fitting(this, data, options, cancellation).Maximum(progress);

    /// <summary>The posterior of its <c>estimate</c> lines, of the exponent and of R₀.</summary>
    /// <exception cref="FitInterruptedException">It was cancelled after some draws, which the exception holds.</exception>
    public Posterior Fit(
        Observations data,
        FitOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    ) =>
        FitShard.Merge([FitShare(0, 1, data, options, progress, cancellation)]) is var posterior && posterior.IsInterrupted
            ? throw new FitInterruptedException(posterior, cancellation)
            : posterior;

    /// <summary>
    /// Runs share <paramref name="index"/> (from 0) of <paramref name="count"/> of a fit's chains. <see cref="FitShard.Merge"/> joins the
    /// shares. If it is cancelled after some draws, it gives those.
    /// </summary>
    public FitShard FitShare(
        int index,
        int count,
        Observations data,
        FitOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    ) => new Fitting(this, data, options, cancellation).Share(index, count, progress);

    /// <summary>The model as a <c>.epi</c> file.</summary>
    public override string ToString() => ModelWriter.Write(Model);

    internal static Epidemic Of(EpidemicModel model) => new(EpiText.Check(model), "model");

    private static AnalysisOptions Checked(AnalysisOptions? options) => (options ?? new()).Checked();

    private static Epidemic Load(Stream stream, string source, ITables? tables)
    {
        ArgumentNullException.ThrowIfNull(stream);
        var bytes = new byte[Limits.FileBytes + 1];
        var count = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        var (text, warning) = InputFile.Named(source, () => TextDecoding.Decode(bytes.AsSpan(0, count)));
        return Read(text, source, warning, tables);
    }

    private static Epidemic Read(string text, string source, Diagnostic? warning, ITables? tables = null)
    {
        var reading = EpiText.Read(text, source, tables);
        var diagnostics = warning is null ? reading.Diagnostics : reading.Diagnostics.Add(warning with { Source = source });
        return reading.Dynamics is { } dynamics ? new(dynamics, source, null, diagnostics) : throw new EpiException(diagnostics);
    }

    private Epidemic Changed(EpidemicModel model) => InputFile.Named(Source, () =>
        {
            // The family checks its rates first, since it can say more of them. It is kept only while its own formulas are.
            var bound = new BoundModel(model);
            var family =
                Family?.Parameters.All(parameter => bound.Symbols.Varying(parameter.Symbol) is null) == true ? Family.With(bound) : null;
            var formulas = family?.ToModel().Definitions.Skip(family.Parameters.Count());
            return new Epidemic(EpiText.Check(model), Source, formulas?.All(model.Definitions.Contains) == true ? family : null);
        });
}
