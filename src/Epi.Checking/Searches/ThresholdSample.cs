using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>The exponent and R₀ at every so many of a list of settings, such as the draws of a fit. Each is NaN where there is none.</summary>
/// <param name="Stride">The settings from one that is taken to the next.</param>
/// <param name="Exponents">The exponents.</param>
/// <param name="Errors">Their errors.</param>
/// <param name="R0s">R₀.</param>
/// <param name="IsContested">Whether the second route disagrees where it was tried.</param>
/// <param name="Notes">What a positive exponent does not cover, or why there is none.</param>
internal sealed record ThresholdSample(int Stride, double[] Exponents, double[] Errors, double[] R0s, bool IsContested, string[] Notes)
{
    /// <summary>Whether an outbreak that grows does not last, or is not known to.</summary>
    public bool MayBurnOut { get; private init; }

    /// <summary>How many are taken, by the method that the exponent needs.</summary>
    private const int InClosedForm = 1000,
        ByQuadrature = 150,
        BySimulation = 50;

    public static ThresholdSample Of(
        BoundModel model,
        string[] names,
        double[][] settings,
        bool isChecked,
        AnalysisOptions options,
        CancellationToken cancellation
    )
    {
        var variation = new Variation(model, names);
        var single = options.ForMany with { Threads = 1 };
        BoundModel At(double[] values) => variation.At([.. values.Select(value => (PerRegime)value)]);
        (Exponent Exponent, double R0) Find(double[] values)
        {
            try
            {
                var analysis = variation.Analyse(At(values));
                return (Thresholds.ExponentOf(analysis, single, cancellation), NextGeneration.Of(analysis).Value);
            }
            catch (EpiException fault)
            {
                return (new Exponent.Undefined(Finding.Sentence(fault.Diagnostics[0].Message)), double.NaN);
            }
        }

        var first = Find(settings[0]);
        var wanted = first.Exponent switch
        {
            Exponent.Known { Method: ThresholdMethod.ClosedForm } => InClosedForm,
            Exponent.Known { Method: ThresholdMethod.Quadrature } => ByQuadrature,
            _ => BySimulation,
        };
        var stride = (settings.Length + wanted - 1) / wanted;
        var taken = settings.Where((_, k) => k % stride == 0).ToArray();
        var found = new (Exponent Exponent, double R0)[taken.Length];
        found[0] = first;
        Parallel.For(1, taken.Length, new() { MaxDegreeOfParallelism = options.Threads, CancellationToken = cancellation }, k =>
            found[k] = Find(taken[k])
        );

        var known = Array.ConvertAll(found, each => each.Exponent as Exponent.Known);
        var exponents = Array.ConvertAll(known, each => each?.Value ?? double.NaN);
        var sample = new ThresholdSample(
            stride,
            exponents,
            Array.ConvertAll(known, each => each?.Error ?? double.NaN),
            Array.ConvertAll(found, each => each.R0),
            false,
            []
        );
        if (found.Select(each => each.Exponent).OfType<Exponent.Undefined>().FirstOrDefault() is { } none)
            return sample with { Notes = [$"There is no probability of persistence. {none.Reason}"] };
        if (!isChecked)
            return sample;

        // The middle one of the positive exponents also shows whether such an outbreak would last.
        var isNonePositive = exponents.Max() <= 0;
        var ordered = Enumerable.Range(0, taken.Length).Where(k => exponents[k] > 0 || isNonePositive).OrderBy(k => exponents[k]).ToList();
        var middle = variation.ThresholdOf(At(taken[ordered[ordered.Count / 2]]), options.ForMany, isChecked: true, cancellation);
        var mayBurnOut = middle.Ground is Ground.BurnsOut or Ground.MayBurnOut;
        var needsWords = mayBurnOut || middle.Ground is Ground.Contested or Ground.HeavyTail || middle.IsBistable;
        return sample with
        {
            MayBurnOut = mayBurnOut,
            IsContested = middle.Ground == Ground.Contested,
            Notes = needsWords ? [$"At a middle draw: {ThresholdNote.OnVerdict(middle)}"] : [],
        };
    }
}
