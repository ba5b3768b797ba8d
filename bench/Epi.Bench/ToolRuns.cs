using static Epi.Bench.Timing;

namespace Epi.Bench;

/// <summary>Whole commands, start-up included.</summary>
internal static class ToolRuns
{
    public static void Run(Programs programs)
    {
        string[] commands =
        [
            "threshold examples/sirs-hybrid.epi",
            "sweep examples/sirs-hybrid.epi --vary beta=0.05:0.9:100 --vary sigma=0:1:100 --json",
            "threshold examples/seirs-switching.epi",
            "fit examples/reports.epi examples/reports.csv --maximum",
            "fit examples/reports.epi examples/reports.csv",
            "validate",
        ];
        Row("epi", "seconds");
        foreach (var command in commands)
            Row(command, Best(() => Programs.Output("dotnet", [programs.Tool, .. command.Split(' ')])).Seconds);
        var peak = Path.Combine(programs.Peers, "peak");
        Programs.Output(
            "/usr/bin/time",
            [
                "-o",
                peak,
                "-f",
                "%M kB at the peak, in %e s",
                "dotnet",
                programs.Tool,
                .. "simulate examples/sirs-nonlinear.epi --paths 1e7 --dt 0.01 --until 100".Split(' '),
            ]
        );
        Console.WriteLine($"\n10⁷ paths of the workload: {File.ReadAllText(peak)}");
    }
}
