using System.Text;
using Epi.Model;

namespace Epi.Reports;

/// <summary>Writes files whole or not at all: the bytes go to a hidden file beside the target, which is then renamed.</summary>
public static class OutputFile
{
    private const int MostLinks = 40;

    /// <summary>Finds out, without changing anything, whether the path can be written.</summary>
    /// <exception cref="EpiException">It cannot.</exception>
    public static void Check(string path) => Guarded(path, () =>
        {
            var target = Target(path);
            if (IsDevice(target))
                return;
            if (new FileInfo(target) is { Exists: true, Length: > 0 })
                File.OpenHandle(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
            File.OpenHandle(Beside(target), FileMode.CreateNew, FileAccess.Write, FileShare.None, FileOptions.DeleteOnClose).Dispose();
        });

    /// <summary>Writes text as UTF-8.</summary>
    /// <exception cref="EpiException">It could not be written; an earlier file is as it was.</exception>
    public static void Write(string path, string text) => Write([(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)))]);

    /// <summary>Writes a shard.</summary>
    /// <exception cref="EpiException">It could not be written; an earlier file is as it was.</exception>
    public static void Write(string path, Shard shard)
    {
        ArgumentNullException.ThrowIfNull(shard);
        Write([(path, shard.Save)]);
    }

    /// <summary>No file is replaced until all have been written.</summary>
    internal static void Write(IEnumerable<(string Path, Action<Stream> Fill)> files)
    {
        var staged = new List<(string Path, string Temporary)>();
        try
        {
            foreach (var (path, fill) in files)
                Guarded(path, () => Stage(path, fill, staged));
            staged.ForEach(file => Guarded(file.Path, () => File.Move(file.Temporary, Target(file.Path), overwrite: true)));
        }
        finally
        {
            staged.FindAll(file => File.Exists(file.Temporary)).ForEach(file => File.Delete(file.Temporary));
        }
    }

    /// <summary>The file that a write to the path would replace, with every link on the way to it followed.</summary>
    internal static string Target(string path) =>
        Resolved(Path.GetFullPath(path), MostLinks) is var target && Directory.Exists(target)
            ? throw new IOException("it is a folder")
            : target;

    private static string Resolved(string full, int linksLeft)
    {
        // The link from /dev/stdout to a log is not followed, or the log would be replaced.
        if (IsDevice(full) || Path.GetDirectoryName(full) is not { } folder)
            return full;
        folder = Resolved(folder, linksLeft);
        var placed = Path.Combine(folder, Path.GetFileName(full));
        return IsDevice(placed) || new FileInfo(placed).LinkTarget is not { } link ? placed
            : linksLeft == 0 ? throw new IOException("its links lead in a circle")
            : Resolved(Path.TrimEndingDirectorySeparator(Path.GetFullPath(link, folder)), linksLeft - 1);
    }

    private static void Stage(string path, Action<Stream> fill, List<(string, string)> staged)
    {
        // A device or a pipe cannot be replaced.
        var target = Target(path);
        if (IsDevice(target) || new FileInfo(target) is { Exists: true, Length: 0 })
        {
            using var existing = new FileStream(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
            if (IsDevice(target) || !existing.CanSeek)
            {
                // A descriptor may lead to a file, which then only grows.
                if (existing.CanSeek)
                    existing.Seek(0, SeekOrigin.End);
                fill(existing);
                return;
            }
        }

        var temporary = Beside(target);
        staged.Add((path, temporary));
        using var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
        if (!OperatingSystem.IsWindows() && File.Exists(target))
            File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
        fill(stream);
        stream.Flush(flushToDisk: true);
    }

    private static bool IsDevice(string full) =>
        (full.StartsWith("/dev/", StringComparison.Ordinal) || full.StartsWith("/proc/", StringComparison.Ordinal))
        && !full.StartsWith("/dev/shm/", StringComparison.Ordinal)
        && File.Exists(full);

    private static string Beside(string target) => Path.Combine(Path.GetDirectoryName(target) ?? "", $".epi-{Guid.NewGuid():N}.tmp");

    private static void Guarded(string path, Action action)
    {
        try
        {
            action();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = fault switch
            {
                DirectoryNotFoundException or FileNotFoundException => "its folder does not exist, or takes no files",
                UnauthorizedAccessException => "permission is denied",
                ArgumentOutOfRangeException => "the file would be larger than the system allows",
                ArgumentException => "that is not a path",
                _ => fault.Message.Split(" : '")[0],
            };
            throw new EpiException(Codes.File, $"cannot write {path}: {cause}");
        }
    }
}
