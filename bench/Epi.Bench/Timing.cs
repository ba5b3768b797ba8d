using System.Diagnostics;

namespace Epi.Bench;

/// <summary>The workload, and how everything is timed: the best of three runs, compiling the model included.</summary>
internal static class Timing
{
    public static SimulationOptions Workload { get; } =
        new()
        {
            Paths = 100_000,
            Until = 100,
            Dt = 0.01,
            Threads = 1,
        };

    public static Epidemic Example(string name) => Epidemic.Load($"examples/{name}.epi");

    public static (double Seconds, T Result) Best<T>(Func<T> run) =>
        Enumerable
            .Range(0, 3)
            .Select(_ =>
            {
                var began = Stopwatch.GetTimestamp();
                var result = run();
                return (Stopwatch.GetElapsedTime(began).TotalSeconds, result);
            })
            .MinBy(timed => timed.TotalSeconds);

    /// <summary>
    /// Nanoseconds for each path and each dt of time. Steps cut short by a switch are not counted, so they show as a cost.
    /// </summary>
    public static double PerStep(double seconds, SimulationOptions options) =>
        1e9 * seconds / options.Paths / (options.Until / options.Dt!.Value);

    public static double PerStep(Epidemic model, SimulationOptions options) =>
        PerStep(Best(() => model.Simulate(options)).Seconds, options);

    public static void Row(params object[] cells) =>
        Console.WriteLine(
            $"| {string.Join(" | ", cells.Select(cell => cell is double number ? Epi.Model.Numbers.Digits(number, 3) : cell))} |"
        );
}

/// <summary>The folder with the compiled peers, and the tool's assembly.</summary>
internal sealed record Programs(string Peers, string Tool)
{
    public static string Output(string program, params object[] arguments)
    {
        using var process = Process.Start(
            new ProcessStartInfo(program, arguments.Select(argument => Invariant($"{argument}"))) { RedirectStandardOutput = true }
        )!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException($"{program} failed");
    }

    /// <summary>The numbers that a peer prints in its fastest of three runs. The first is its own timing.</summary>
    public static double[] Fastest(string program, params object[] arguments) =>
        Enumerable
            .Range(0, 3)
            .Select(_ =>
                Array.ConvertAll(Output(program, arguments).Split(' '), text =>
                    double.TryParse(text, System.Globalization.CultureInfo.InvariantCulture, out var value) ? value : double.NaN
                )
            )
            .MinBy(numbers => numbers[0])!;
}
