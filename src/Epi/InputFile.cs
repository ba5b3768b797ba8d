using Epi.Model;

namespace Epi;

/// <summary>Reads files, and puts the file's name on whatever goes wrong.</summary>
internal static class InputFile
{
    public static T Read<T>(string path, Func<Stream, T> read)
    {
        try
        {
            using var stream = File.OpenRead(path);
            return read(stream);
        }
        catch (Exception fault)
            when (fault is IOException or UnauthorizedAccessException || (fault is ArgumentException && !File.Exists(path)))
        {
            var cause =
                Directory.Exists(path) ? "it is a folder"
                : File.Exists(path) ? fault.Message
                : "there is no such file";
            throw new EpiException(Codes.File, $"cannot read {path}: {cause}");
        }
    }

    public static T Named<T>(string source, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (EpiException fault)
        {
            throw new EpiException(fault.Diagnostics.Select(diagnostic => diagnostic with { Source = diagnostic.Source ?? source }));
        }
    }
}
