using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.NoEmit;
using Epi.Bench;

// bench/run builds the peers and the tool, and passes their paths and the parts to run.
var (programs, parts) = (new Programs(args[0], args[1]), args[2..]);
Console.WriteLine($"{Environment.ProcessorCount} cores, {Epi.Solvers.VectorUnit.Widest}-bit vectors, .NET {Environment.Version}");
(string Name, Action Run)[] all =
[
    ("peers", () => Peers.PerStep(programs)),
    ("accuracy", () => Peers.ToAccuracy(programs)),
    ("scaling", Scaling.Run),
    ("chains", () => Chains.Run(programs)),
    ("filter", () => Filters.Run(programs)),
    ("tool", () => ToolRuns.Run(programs)),
    ("kernels", () =>
        BenchmarkRunner.Run<Kernels>(
            DefaultConfig
                .Instance.AddJob(Job.ShortRun.WithToolchain(InProcessNoEmitToolchain.Instance))
                .WithArtifactsPath("artifacts/kernels")
        )
    ),
];
foreach (var (name, run) in all.Where(part => parts.Length == 0 || parts.Contains(part.Name)))
{
    Console.WriteLine($"\n## {name}\n");
    run();
}
