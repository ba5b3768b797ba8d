using System.CommandLine;
using Epi.Solvers;

namespace Epi.Cli;

/// <summary>A command that takes a model and its data.</summary>
internal abstract class DataCommand : ModelCommand
{
    private readonly Argument<string> model = ModelArgument();
    private readonly Argument<string> data = Checked(
        new Argument<string>("DATA") { Description = "A CSV or xlsx table: the time, and a column for each of the model's observe lines." }
    );
    private readonly Option<int?> particles;
    private readonly Option<Scheme?> scheme = Flags.Scheme();
    private readonly Option<double?> dt = Flags.Real(
        "--dt",
        "STEP",
        "The longest step. [default: one whose halving does not change the likelihood]"
    );
    private readonly Option<ulong?> seed = Flags.Seed();
    private readonly Option<int?> threads = Flags.Threads();

    protected DataCommand(string name, string description, string onParticles, Terminal terminal)
        : base(name, description, terminal)
    {
        particles = Flags.Count("--particles", onParticles);
        Add(model);
        Add(data);
        foreach (var option in new Option[] { particles, scheme, dt, seed, threads, AsJson })
            Add(option);
    }

    protected Option<bool> AsJson { get; } = Flags.Json();

    protected string[] Inputs(ParseResult arguments) => [arguments.GetRequiredValue(model), arguments.GetRequiredValue(data)];

    protected (Epidemic Model, Observations Data, FitOptions Options) Load(ParseResult arguments)
    {
        var usual = new FitOptions();
        var options = usual with
        {
            Particles = arguments.GetValue(particles),
            Scheme = arguments.GetValue(scheme),
            Dt = arguments.GetValue(dt),
            Seed = arguments.GetValue(seed) ?? usual.Seed,
            Threads = arguments.GetValue(threads) ?? usual.Threads,
        };
        return (Load(arguments.GetRequiredValue(model), arguments), Observations.Load(arguments.GetRequiredValue(data)), options);
    }
}
