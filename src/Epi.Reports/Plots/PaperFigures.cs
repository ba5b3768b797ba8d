using Epi.Model;
using Epi.Theory;
using MathNet.Numerics;

namespace Epi.Reports;

/// <summary>Each paper's figures, drawn again from its parameters, and the ones that it lacks.</summary>
internal sealed class PaperFigures(Validation validation, CancellationToken cancellation)
{
    private const string Added = "Not in the paper";

    private readonly PathPanels draw = new(validation.Seed, cancellation);

    public IEnumerable<Figure> All() =>
        (validation.Citation is null ? null : validation.Source) switch
        {
            "siqs-switching" => Siqs(),
            "siqr-igbm" => Siqr(),
            "sirs-hybrid" => Hybrid(),
            "sirs-nonlinear" => Nonlinear(),
            _ => Single(validation.Models[0]),
        };

    private static Statement Theorem(Epidemic model, string label) =>
        Theorems.Of(model.Family!).First(statement => statement.Label == label);

    private Epidemic Example(string id) => validation.Models.First(model => model.Source == $"{validation.Source}/{id}");

    private Panel Decay(Epidemic model, double until, string theorem) =>
        draw.LogInfected(model, until, Theorems.Exponent(model.Family!).Value, Theorem(model, theorem).Bound);

    private Figure Trajectory(string title, string caption, Epidemic model, double until, Action<string, Panel>? decorate = null)
    {
        var path = draw.Path(model, until);
        var panels = model.Model.States.ToDictionary(state => state, state => PathPanels.State(path, state));
        panels.ToList().ForEach(entry => decorate?.Invoke(entry.Key, entry.Value));
        return new(
            title,
            $"{caption} One path, and the start of its Markov chain.",
            [.. panels.Values, PathPanels.Chain(path, Math.Min(until, 30))]
        );
    }

    private IEnumerable<Figure> Single(Epidemic model)
    {
        var experiment = new Experiment(model.Bound, new(), cancellation);
        var until = Numbers.RoundDown(Math.Min(experiment.SettlingTime, experiment.TimeOf(1e5)));
        var bands = EnsemblePlot.Draw(
            model.Simulate(draw.Options(model, until, 200) with { Paths = 500 }, null, cancellation),
            model,
            inPowers: false,
            cancellation
        );
        yield return new("The states", bands.Caption, bands.Panels);
        if (model.Model.Infected.Count > 0)
        {
            var exponent = new Inquiry(model.Bound, new() { Seed = validation.Seed }, cancellation).Threshold?.Exponent ?? double.NaN;
            var bound = validation.Findings.FirstOrDefault(finding => finding.IsBoundOnRate && finding.Printed?.Count == 1)?.Printed?[0];
            yield return new(
                "The logarithm of the infected",
                exponent < 0 ? "Five paths, and the exact slope." : "Five paths.",
                draw.LogInfected(model, 4 * until, exponent, bound)
            );
        }

        if (
            model.Endemic(new() { Seed = validation.Seed }, cancellation) is { Run: not "" } endemic
            && EndemicPlot.Draw(endemic) is var laws
        )
            yield return new("Stationary laws", laws.Caption, laws.Panels);
    }

    private IEnumerable<Figure> Siqs()
    {
        var model = Example("figure-2");
        var drained = Example("counterexample-2.1");
        var path = draw.Path(model, 30);
        var weak = draw.Path(Example("figure-3i"), 15);
        var strong = draw.Path(Example("figure-3ii"), 15);
        var low = draw.Path(drained, 60);
        var theory = new SiqsTheory((SwitchingSiqs)drained.Family!);
        return
        [
            new("Figure 1", "A path of the Markov chain.", PathPanels.Chain(path, 30)),
            new(
                "Figure 2",
                "One path with η = (0.1, 0.2). The paper shows I alone, and gives neither Ψ nor the start.",
                model.Model.States.Select(state => PathPanels.State(path, state).Regimes(path))
            ),
            new(
                "Figure 3",
                "I under weaker and stronger noise, with the same chain.",
                PathPanels.State(weak, "I", "η = (0.1, 0.12)").Line(strong.Times, strong.States["I"], Pen.Second, "η = (0.3, 0.31)")
            ),
            new(
                Added,
                "ln I in the example, where the bound of Theorem 3.1(a) is the exact slope; and in the counterexample, where the bound predicts extinction and the disease persists.",
                Decay(model, 100, "Theorem 3.1(a)"),
                Decay(Example("counterexample-3.1a"), 300, "Theorem 3.1(a)")
            ),
            new(
                Added,
                "The counterexample to Theorem 2.1: the total falls through the printed lower bound of Γ, and stays above the corrected one.",
                new Panel("time t", "S + I + Q")
                    .Line(low.Times, low.Times.Select((_, k) => low.States.Values.Sum(values => values[k])), Pen.Main, "path")
                    .Level(0, 60, theory.PrintedRegion.Value.Lower, Pen.Second, "printed")
                    .Level(0, 60, theory.Region.Value.Lower, Pen.Reference, "corrected")
            ),
        ];
    }

    private IEnumerable<Figure> Siqr()
    {
        var persisting = Example("persistence");
        var dying = Example("extinction");
        string[] states = ["I", "Q", "R"];
        List<Panel> Against(Epidemic model, double until)
        {
            var noisy = draw.Path(model, until);
            var calm = draw.Path(model.With("sigma", 0), until);
            return
            [
                .. states.Select(state =>
                    PathPanels.State(noisy, state, "stochastic").Line(calm.Times, calm.States[state], Pen.Second, "deterministic")
                ),
            ];
        }

        var settled = draw.Paths(persisting, 1000, 256, 50);
        List<double> Sample(string state) => [.. settled.SelectMany(path => path.States[state].Skip(20))];
        Panel Law(string state) => new Panel(Spelling.Greek(state), "density").Histogram(Sample(state), "simulated");
        var ((shape, scale), rates) = (
            new SiqrTheory((IgbmSiqr)persisting.Family!).TransmissionLaw.Value,
            Generate.LinearSpaced(200, Sample("beta").Min(), Sample("beta").Max())
        );
        var density = rates.Select(x => Math.Exp(shape * Math.Log(scale / x) - scale / x - SpecialFunctions.GammaLn(shape)) / x);
        return
        [
            new(
                "Figure 1",
                "The persistence case: one path against the deterministic one, and the stationary laws from 256 paths over t = 400 to 1000.",
                Against(persisting, 500).Zip(states.Select(Law)).SelectMany(pair => new[] { pair.First, pair.Second })
            ),
            new("Figure 2", "The extinction case: one path against the deterministic one.", Against(dying, 100)),
            new(
                Added,
                "The law of β in the persistence case; and ln I in the extinction case, where the bound of Theorem 4.1 is the exact slope.",
                Law("beta").Line(rates, density, Pen.Exact, "inverse-gamma"),
                Decay(dying, 5000, "Theorem 4.1")
            ),
        ];
    }

    private IEnumerable<Figure> Hybrid()
    {
        var third = Example("7.3");
        var slow = Example("counterexample-4.1");
        var levels = new HybridSirsTheory((HybridSirs)third.Family!).Levels.Value;
        void Levels(string state, Panel panel)
        {
            var k = 2 * "SIR".IndexOf(state, StringComparison.Ordinal);
            panel.Level(0, 1000, levels[k], Pen.Second, $"{(k == 0 ? "ξ" : $"({(char)('a' + k)})")} {Numbers.Digits(levels[k], 4)}");
            if (k > 0)
                panel.Level(0, 1000, levels[k + 1], Pen.Reference, $"({(char)('b' + k)}) {Numbers.Digits(levels[k + 1], 4)}");
        }

        return
        [
            Trajectory("Figure 1", "Example 7.1, from the printed start divided by its sum.", Example("7.1"), 100),
            Trajectory("Figure 2", "Example 7.2.", Example("7.2"), 300),
            Trajectory("Figure 3", "Example 7.3, with the levels of Theorem 5.1 as computed.", third, 1000, Levels),
            new(
                Added,
                "ln I in Examples 7.1 and 7.2. The slope is ⟨C⟩; the bound of Theorem 3.1 is positive in both, so it is not drawn.",
                new[] { Example("7.1"), Example("7.2") }.Select(model =>
                    draw.LogInfected(model, 2000, Theorems.Exponent(model.Family!).Value, null)
                )
            ),
            new(
                Added,
                "The counterexample to Theorem 4.1: the first moment falls far more slowly than the printed bound allows.",
                draw.Moment(slow, 30, Theorem(slow, "Theorem 4.1").Bound!.Value, Theorem(slow, "Corrected Theorem 4.1").Bound!.Value)
            ),
        ];
    }

    private IEnumerable<Figure> Nonlinear() =>
        [
            Trajectory("Figure 1", "Case I.", Example("extinction"), 100),
            Trajectory("Figure 2", "Case II.", Example("persistence"), 100),
            new(
                Added,
                "ln I in Case I, with the rate from the proof of Theorem 2.1, whose hypothesis fails here; and in the counterexample to Theorem 3.1, where Rswt > 1 and yet the disease dies out.",
                Decay(Example("extinction"), 1000, "Theorem 2.1"),
                Decay(Example("counterexample-3.1"), 1000, "Theorem 3.1")
            ),
        ];
}
