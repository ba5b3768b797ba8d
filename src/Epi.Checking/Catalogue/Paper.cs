using Epi.Model;

namespace Epi;

/// <summary>A paper: only what it prints, and the models on which its statements are checked.</summary>
/// <param name="Id">Its name on the command line.</param>
/// <param name="Title">What it is about.</param>
/// <param name="Citation">What is known of its origin.</param>
/// <param name="Ranges">Where <c>falsify</c> looks for counterexamples.</param>
/// <param name="Examples">Its own examples, then the models that Epi adds.</param>
internal sealed record Paper(string Id, string Title, string Citation, Seq<SearchRange> Ranges, ImmutableArray<Example> Examples)
{
    /// <summary>The chain of every switching example in the papers.</summary>
    public static MarkovChain CommonChain { get; } = MarkovChain.FromGenerator([-1, 1], [2, -2]);
}

internal enum Role
{
    /// <summary>The paper prints it.</summary>
    Published,

    /// <summary>It meets the hypotheses of a statement that no published example meets.</summary>
    Witness,

    /// <summary>The first statement that it cites fails on it.</summary>
    Counterexample,
}

/// <param name="Id">Its name on the command line.</param>
/// <param name="Label">Its name in the paper.</param>
/// <param name="Family">The model.</param>
/// <param name="Cites">The labels of the statements that it is meant to show.</param>
internal sealed record Example(string Id, string Label, ModelFamily Family, params string[] Cites)
{
    public Role Role { get; init; }

    /// <summary>What the paper says becomes of the disease.</summary>
    public Fate? Outcome { get; init; }

    /// <summary>The numbers that the paper prints, each beside a fresh computation.</summary>
    public Func<IEnumerable<Printed>> Numbers { get; init; } = () => [];

    public string Title => $"{Id.Split('/')[0]}: {Label}";

    /// <summary>The model, with its paper's notation and every statement as a claim.</summary>
    public EpidemicModel ToModel()
    {
        var model = Family.ToModel();
        var theory = Theory.Theorems.For(Family);
        return model with
        {
            Title = Title,
            Definitions = [.. model.Definitions, .. theory.Definitions],
            Claims = [.. theory.Statements().Select(statement => statement.Claim)],
            Ranges = Catalogue.PaperOf(this).Ranges,
        };
    }
}

/// <summary>A printed number, or, if <paramref name="Text"/> starts with &lt; or &gt;, a printed bound.</summary>
internal sealed record Printed(string What, string Text, double Computed, string Remark = "")
{
    /// <summary>A finding that is no number: a start inside or outside the region, or one that the paper does not give.</summary>
    public Status? Status { get; init; }

    /// <summary>Where in the paper it stands, if not in the example.</summary>
    public string? Label { get; init; }

    public static Printed Start(string start, Theory.Hypothesis inside, string remark = "") =>
        new(
            $"the start {start} lies in the region",
            "",
            inside.Margin,
            $"It lies {Numbers.Digits(Math.Abs(inside.Margin), 4)} {(inside.Holds ? "inside" : "outside")}. {remark}".Trim()
        )
        {
            Status = inside.Holds ? Epi.Status.Confirmed : Epi.Status.Refuted,
        };
}
