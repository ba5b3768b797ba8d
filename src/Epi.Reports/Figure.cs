using System.Xml.Linq;

namespace Epi.Reports;

/// <summary>A figure of one or more panels.</summary>
public sealed class Figure
{
    internal Figure(string title, string caption, params IEnumerable<Panel> panels)
    {
        Title = Words.Plain(title);
        Caption = Words.Plain(caption);
        Panels = [.. panels];
    }

    /// <summary>A short name.</summary>
    public string Title { get; }

    /// <summary>What it shows, and how it was made.</summary>
    public string Caption { get; }

    internal ImmutableArray<Panel> Panels { get; }

    /// <summary>
    /// The median, a band and a few paths of each state. A single path has its regimes shaded.
    /// </summary>
    /// <param name="simulation">The ensemble.</param>
    /// <param name="model">The model that was simulated, from which the few paths are run again; without it there are none.</param>
    public static Figure Of(Simulation simulation, Epidemic? model = null)
    {
        ArgumentNullException.ThrowIfNull(simulation);
        return EnsemblePlot.Draw(simulation, model, inPowers: false, default);
    }

    /// <summary>The same, with a logarithmic axis for each infected state that stays positive.</summary>
    public static Figure InLogScale(Simulation simulation, Epidemic? model = null)
    {
        ArgumentNullException.ThrowIfNull(simulation);
        return EnsemblePlot.Draw(simulation, model, inPowers: true, default);
    }

    /// <summary>The exponent as a curve or a map, with its zero line, each claimed boundary, and marks where a claim misleads.</summary>
    public static Figure Of(Sweep sweep)
    {
        ArgumentNullException.ThrowIfNull(sweep);
        return SweepPlot.Draw(sweep);
    }

    /// <summary>Each state's histogram over a long run, with its exact density where there is one, and the normal approximation.</summary>
    public static Figure Of(Endemic endemic)
    {
        ArgumentNullException.ThrowIfNull(endemic);
        return EndemicPlot.Draw(endemic);
    }

    /// <summary>The data over the predictive band, the hidden regimes, the posteriors and the chains.</summary>
    public static Figure Of(Posterior posterior)
    {
        ArgumentNullException.ThrowIfNull(posterior);
        return FitPlot.Draw(posterior);
    }

    /// <summary>The data over the predictive band, the hidden regimes, and the profiles.</summary>
    public static Figure Of(MaximumFit fit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        return FitPlot.Draw(fit);
    }

    /// <summary>The figures of a report: those of a paper drawn again, or those of a single model.</summary>
    public static IReadOnlyList<Figure> All(Validation validation, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(validation);
        return [.. new PaperFigures(validation, cancellation).All()];
    }

    /// <summary>The panels alone, for a document that has captions of its own.</summary>
    public Figure WithoutCaption() => new("", "", Panels);

    /// <summary>A standalone SVG document, with the title above and the caption below.</summary>
    public string ToSvg() => new FigurePage(this).Svg().ToString(SaveOptions.DisableFormatting) + "\n";

    /// <summary>The title and the caption.</summary>
    public override string ToString() => Title == "" ? Caption : $"{Title}. {Caption}";
}
