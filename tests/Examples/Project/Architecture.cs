using ArchUnitNET.Fluent.Syntax.Elements.Types;
using ArchUnitNET.Loader;
using ArchUnitNET.xUnit;
using static ArchUnitNET.Fluent.ArchRuleDefinition;

namespace Epi.Tests.Examples;

/// <summary>The arrows between the projects. The build itself keeps I/O, clocks and shared chance out of the core, by src/BannedSymbols.txt.</summary>
public class Architecture
{
    private static readonly string[] Projects =
    [
        "Epi.Model",
        "Epi.Solvers",
        "Epi.Theory",
        "Epi.Language",
        "Epi.Checking",
        "Epi.Inference",
        "Epi",
        "Epi.Reports",
        "Epi.Cli",
    ];

    private static readonly ArchUnitNET.Domain.Architecture Loaded = new ArchLoader()
        .LoadAssemblies([.. Projects.Select(System.Reflection.Assembly.Load)])
        .Build();

    [Theory]
    [InlineData("Epi.Model", "")]
    [InlineData("Epi.Solvers", "Epi.Model")]
    [InlineData("Epi.Theory", "Epi.Model")]
    [InlineData("Epi.Language", "Epi.Model")]
    [InlineData("Epi.Checking", "Epi.Model Epi.Solvers Epi.Theory")]
    [InlineData("Epi.Inference", "Epi.Model Epi.Solvers")]
    [InlineData("Epi", "Epi.Model Epi.Solvers Epi.Theory Epi.Language Epi.Checking Epi.Inference")]
    public void A_project_uses_only_those_that_the_design_allows(string project, string allowed) =>
        Assert.All(Projects.Except(allowed.Split(' ').Append(project)), other => Apart(project, other).Check(Loaded));

    [Fact]
    public void The_rule_sees_a_dependency() => Assert.False(Apart("Epi.Checking", "Epi.Theory").HasNoViolations(Loaded));

    private static TypesShouldConjunction Apart(string project, string other) =>
        Types()
            .That()
            .ResideInAssembly(System.Reflection.Assembly.Load(project))
            .Should()
            .NotDependOnAny(Types().That().ResideInAssembly(System.Reflection.Assembly.Load(other)));
}
