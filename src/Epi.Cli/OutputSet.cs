using System.Text;
using Epi.Model;
using Epi.Reports;

namespace Epi.Cli;

/// <summary>The files that a command will write. They are checked before the work starts, and written together after it.</summary>
internal sealed class OutputSet
{
    /// <summary>The name for standard output, which then gets nothing else.</summary>
    public const string Piped = "-";

    private readonly Terminal terminal;

    /// <param name="terminal">Where to say what was written.</param>
    /// <param name="inputs">The command's inputs, which it must not overwrite.</param>
    /// <param name="paths">The outputs; null for those not asked for.</param>
    public OutputSet(Terminal terminal, IEnumerable<string> inputs, params string?[] paths)
    {
        this.terminal = terminal;
        var names = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
        var taken = inputs.Select(Behind).Concat(terminal.TablesRead).Where(File.Exists).Select(OutputFile.Target).ToHashSet(names);
        foreach (var path in paths.OfType<string>())
        {
            if (path == Piped)
                terminal.OutputIsTaken = true;
            else
                OutputFile.Check(path);
            if (!taken.Add(path == Piped ? "/dev/stdout" : OutputFile.Target(path)))
                throw new EpiException(Codes.File, $"cannot write {path}: it is also an input, or another output");
        }
    }

    public static (string? Path, Action<Stream> Fill) Text(string? path, Func<string> text) => Lines(path, () => [text()]);

    public static (string? Path, Action<Stream> Fill) Lines(string? path, Func<IEnumerable<string>> lines)
    {
        void Fill(Stream stream)
        {
            const int Buffer = 1 << 16;
            using var writer = new StreamWriter(stream, new UTF8Encoding(false), Buffer, leaveOpen: true);
            foreach (var line in lines())
                writer.Write(line);
        }

        return (path, Fill);
    }

    /// <summary>Writes those that have a path. An interrupt before the last is complete leaves all as they were.</summary>
    public void Write(params (string? Path, Action<Stream> Fill)[] files) => Write(terminal.Cancellation, files);

    public void Write(CancellationToken cancellation, params (string? Path, Action<Stream> Fill)[] files)
    {
        void FillUnlessStopped(Action<Stream> fill, Stream stream)
        {
            fill(stream);
            cancellation.ThrowIfCancellationRequested();
        }

        var wanted = files.Where(file => file.Path is not null).ToLookup(file => OwnStream(file.Path!));
        if (wanted.Count > 0)
            terminal.Interruption.BeginSaving();
        cancellation.ThrowIfCancellationRequested();
        OutputFile.Write(
            wanted[null].Select((string, Action<Stream>) (file) => (file.Path!, stream => FillUnlessStopped(file.Fill, stream)))
        );
        foreach (var file in wanted[null])
            terminal.Say($"Wrote {file.Path}");
        foreach (var writer in wanted.Select(group => group.Key).OfType<StreamWriter>())
        {
            writer.Flush();
            foreach (var file in wanted[writer])
                file.Fill(writer.BaseStream);
        }
    }

    /// <summary>For standard input, the file that is redirected to it, where the system tells.</summary>
    private static string Behind(string input) =>
        input is Piped or "/dev/stdin"
        && OperatingSystem.IsLinux()
        && new FileInfo("/proc/self/fd/0").LinkTarget is { } file
        && !file.StartsWith("/dev/", StringComparison.Ordinal)
            ? file
            : input;

    /// <summary>The tool's own streams are not opened again: two writers to one file would write over each other.</summary>
    private StreamWriter? OwnStream(string path) =>
        (path == Piped ? path : OutputFile.Target(path)) switch
        {
            Piped or "/dev/stdout" or "/dev/fd/1" or "/proc/self/fd/1" => terminal.Output,
            "/dev/stderr" or "/dev/fd/2" or "/proc/self/fd/2" => terminal.Error,
            _ => null,
        };
}
