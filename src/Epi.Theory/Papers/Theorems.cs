using Epi.Model;

namespace Epi.Theory;

/// <summary>What holds for a model of any of the four families.</summary>
public static class Theorems
{
    /// <summary>Every statement of the family's paper, and the corrected form of each that fails as printed.</summary>
    public static IReadOnlyList<Statement> Of(ModelFamily family) => For(family).Statements();

    /// <summary>The exact invasion exponent: the limit of ln I(t)/t while the infection is rare.</summary>
    public static Quantity<double> Exponent(ModelFamily family) => For(family).Exponent;

    internal static IPaperTheory For(ModelFamily family) =>
        family switch
        {
            SwitchingSiqs model => new SiqsTheory(model),
            IgbmSiqr model => new SiqrTheory(model),
            HybridSirs model => new HybridSirsTheory(model),
            NonlinearSirs model => new NonlinearSirsTheory(model),
            _ => throw new ArgumentNullException(nameof(family)),
        };
}

internal interface IPaperTheory
{
    Quantity<double> Exponent { get; }

    /// <summary>The names that the statements' claims use, beside the family's own.</summary>
    Seq<Definition> Definitions { get; }

    IReadOnlyList<Statement> Statements();
}
