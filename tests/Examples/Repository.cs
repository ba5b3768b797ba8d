namespace Epi.Tests.Examples;

/// <summary>The files of the checkout.</summary>
public static class Repository
{
    public static string Root { get; } = Find(new(AppContext.BaseDirectory));

    public static string At(string path) => Path.Combine(Root, path);

    public static string Text(string path) => File.ReadAllText(At(path));

    public static Epidemic Example(string name) => Epidemic.Load(At($"examples/{name}.epi"));

    /// <summary>A model written on one line, with | between its statements.</summary>
    public static Epidemic Typed(string statements) => Epidemic.Parse(statements.Replace('|', '\n'));

    private static string Find(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "Epi.sln")) ? folder.FullName : Find(folder.Parent);
}
