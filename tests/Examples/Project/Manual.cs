using System.Text.RegularExpressions;

namespace Epi.Tests.Examples;

/// <summary>The README and the docs say only what the product does.</summary>
public class Manual : Workspace
{
    private static readonly string[] Pages = [At("README.md"), .. Directory.GetFiles(At("docs"), "*.md", SearchOption.AllDirectories)];

    [Theory]
    [InlineData("README.md", "model.epi")]
    [InlineData("docs/checking-a-paper.md", "paper.epi")]
    [InlineData("docs/fitting.md", "reports.epi")]
    public void Commands_print_what_is_shown(string page, string file)
    {
        static string Squeezed(string text) => Regex.Replace(text, " +", " ");
        File.WriteAllText(In(file), Blocks(page, "epi").Single());
        var sessions = Blocks(page, "console")
            .SelectMany(block => ("\n" + block).Split("\n$ epi ").Skip(1))
            .Select(session => session.TrimEnd().Split('\n'))
            .ToList();
        Assert.NotEmpty(sessions);
        foreach (var lines in sessions)
        {
            var ran = Epi(Regex.Replace(lines[0].Replace("'", ""), @"\w+\.(epi|html|svg)", "~/$0"));
            Assert.True(ran.Status == 0, ran.Error);
            if (lines[0] == "validate")
                Assert.True(
                    ran.Output.Split('\n') is { Length: <= 60 } screen && screen.All(line => line.Length <= 80),
                    "it fits one screen"
                );
            Assert.All(lines.Skip(1), line => Assert.Contains(Squeezed(line), Squeezed(ran.Output)));
        }
    }

    [Needs("dotnet")]
    public void The_CSharp_snippets_compile_against_the_public_API_and_run()
    {
        var references = Directory
            .GetFiles(AppContext.BaseDirectory, "*.dll")
            .Where(file =>
                Regex.IsMatch(Path.GetFileName(file), @"^(Epi\.(?!Tests|Cli)|MathNet|Superpower|CsvHelper|ExcelDataReader|OxyPlot)")
            );
        File.WriteAllText(
            In("user.csproj"),
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework><ImplicitUsings>enable</ImplicitUsings><Nullable>enable</Nullable></PropertyGroup>
              <ItemGroup>{string.Concat(references.Select(file => $"<Reference Include=\"{file}\" />"))}</ItemGroup>
            </Project>
            """
        );
        Ran Run(string page)
        {
            File.WriteAllText(In("Program.cs"), string.Concat(Blocks(page, "csharp")));
            return Bash("dotnet run --disable-build-servers");
        }

        Assert.Equal(Blocks("README.md", "text").Single(), Run("README.md").Output);
        Assert.Matches(@"(?s)^Persistent.*0 paths left the region.*Corrected Theorem 3\.1\. Supported", Run("docs/library.md").Output);
        Assert.All(["report.html", "run.svg", "sweep.csv"], name => Assert.True(File.Exists(In(name))));
    }

    [Needs("dotnet")]
    public void The_FSharp_script_runs() =>
        // The exponents are the mean of β, less the rate of leaving and half the variance.
        Assert.Matches(
            @"(?s)^Persistent: exponent 0\.13\nExtinct: exponent -0\.07\nbeta: 2 Extinct, 3 Persistent\n.*Persistent: exponent 0\.18\n$",
            Bash($"dotnet fsi --lib:'{AppContext.BaseDirectory}' '{At("examples/library.fsx")}' 2>&1").Output
        );

    [Fact]
    public void Every_diagnostic_code_is_explained() =>
        Assert.Equal(
            typeof(Codes).GetFields().Select(code => (string)code.GetValue(null)),
            Regex.Matches(Text("docs/language.md"), @"^\| ([EW]\d{3}) ", RegexOptions.Multiline).Select(row => row.Groups[1].Value)
        );

    [Theory]
    [InlineData("siqs-switching", "SiqsSwitching")]
    [InlineData("siqr-igbm", "SiqrIgbm")]
    [InlineData("sirs-hybrid", "SirsHybrid")]
    [InlineData("sirs-nonlinear", "SirsNonlinear")]
    public void A_papers_page_names_exactly_its_properties(string page, string tests) =>
        Assert.Equal(
            Regex
                .Matches(Text($"tests/Properties/Papers/{tests}Theorems.cs"), @"public void (\w+)")
                .Select(test => test.Groups[1].Value)
                .Order(),
            Regex.Matches(Text($"docs/papers/{page}.md"), @"`(\w+_\w+)`").Select(name => name.Groups[1].Value).Order()
        );

    [Fact]
    public void Every_link_leads_somewhere() =>
        Assert.All(
            Pages.SelectMany(page =>
                Regex
                    .Matches(File.ReadAllText(page), @"\]\(([^)#]+)")
                    .Select(link => Path.Combine(Path.GetDirectoryName(page), link.Groups[1].Value))
            ),
            target => Assert.True(Path.Exists(target), target)
        );

    private static IEnumerable<string> Blocks(string page, string language) =>
        Regex.Matches(Text(page), $"```{language}\n(.*?)```", RegexOptions.Singleline).Select(block => block.Groups[1].Value);
}
