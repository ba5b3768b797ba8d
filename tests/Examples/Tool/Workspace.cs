using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using Epi.Cli;

namespace Epi.Tests.Examples;

public sealed record Ran(int Status, string Output, string Error)
{
    public JsonNode Json => Status == 0 ? JsonNode.Parse(Output) : throw new InvalidOperationException(Error);
}

/// <summary>A scratch folder, with a space and an accent in its name, and ways to run the tool.</summary>
public abstract class Workspace : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("épi test ").FullName;

    protected Dictionary<string, string> Variables { get; } = [];

    protected string Input { get; set; } = "";

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    public static string Written(StreamWriter writer)
    {
        writer.Flush();
        return Encoding.UTF8.GetString(((MemoryStream)writer.BaseStream).ToArray());
    }

    protected string In(string name) => Path.Combine(Folder, name);

    /// <summary>Runs the tool in this process. The words are split at spaces; ~/ stands for the scratch folder.</summary>
    protected Ran Epi(string words)
    {
        var (output, error) = (new StreamWriter(new MemoryStream()), new StreamWriter(new MemoryStream()));
        var terminal = new Terminal(() => new MemoryStream(Encoding.UTF8.GetBytes(Input)), output, error)
        {
            Variable = Variables.GetValueOrDefault,
        };
        var arguments = words
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(word =>
                word.StartsWith("~/", StringComparison.Ordinal) ? In(word[2..])
                : word.StartsWith("examples/", StringComparison.Ordinal) ? At(word)
                : word
            );
        return new(Cli.Tool.Run([.. arguments], terminal), Written(output), Written(error));
    }

    /// <summary>Runs a bash script in the scratch folder, where $EPI is the tool's assembly.</summary>
    protected Ran Bash(string script)
    {
        var start = new ProcessStartInfo("bash", ["-c", script])
        {
            WorkingDirectory = Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["EPI"] = typeof(Terminal).Assembly.Location },
        };
        using var process = Process.Start(start);
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        if (!process.WaitForExit(TimeSpan.FromMinutes(3)))
            process.Kill(entireProcessTree: true);
        process.WaitForExit();
        return new(process.ExitCode, output.Result, error.Result);
    }
}

/// <summary>A test that is skipped where a Linux program is absent, unless EPI_REQUIRE_ALL is set.</summary>
public sealed class NeedsAttribute : FactAttribute
{
    public NeedsAttribute(string program)
    {
        var found =
            OperatingSystem.IsLinux()
            && Environment.GetEnvironmentVariable("PATH").Split(':').Any(folder => File.Exists(Path.Combine(folder, program)));
        (Program, Skip) = (
            program,
            found || Environment.GetEnvironmentVariable("EPI_REQUIRE_ALL") is not null ? null : $"needs {program} on Linux"
        );
    }

    public string Program { get; }
}
