using Epi.Model;

namespace Epi;

/// <summary>The built-in papers and their examples.</summary>
internal static class Catalogue
{
    public static ImmutableArray<Paper> Papers { get; } = [SiqsSwitching.Paper, SiqrIgbm.Paper, SirsHybrid.Paper, SirsNonlinear.Paper];

    public static IEnumerable<Example> Examples => Papers.SelectMany(paper => paper.Examples);

    public static Paper PaperOf(Example example) => Papers.First(paper => paper.Examples.Contains(example));

    public static Example Find(string id) =>
        Examples.FirstOrDefault(example => example.Id == id)
        ?? throw new EpiException(Codes.UnknownName, $"there is no built-in example named {id}", Hint(id));

    /// <summary>The examples that a wrong name may have meant.</summary>
    public static string Hint(string id) =>
        Papers.FirstOrDefault(paper => Spelling.Nearest(id.Split('/')[0], [paper.Id]) is not null) is { } near
            ? $"the examples of that paper are {string.Join(", ", near.Examples.Select(example => example.Id))}"
            : "`epi show` lists the built-in examples";
}
