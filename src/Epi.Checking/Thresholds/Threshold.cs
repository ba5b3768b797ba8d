using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>What the sign of the invasion exponent says.</summary>
public enum Verdict
{
    /// <summary>0 lies within the error, or the exponent does not settle the matter.</summary>
    Undecided,

    /// <summary>Small outbreaks die out. A large one may still last, if the model is bistable.</summary>
    Extinct,

    /// <summary>A small outbreak grows, and does so again whenever the infection becomes rare, in a population that lasts.</summary>
    Persistent,
}

/// <summary>What a verdict rests on.</summary>
internal enum Ground
{
    NoExponent,

    /// <summary>The two routes disagree.</summary>
    Contested,
    Zero,
    HeavyTail,
    Negative,
    BurnsOut,
    MayBurnOut,
    Lasts,
}

/// <summary>A model's invasion exponent: the limit of ln(infected)/t while the infection is rare.</summary>
public sealed class Threshold
{
    private readonly Lazy<Reproduction> reproduction;
    private readonly Lazy<string?> formula;

    /// <param name="analysis">The model.</param>
    /// <param name="exponent">The exponent; NaN where there is none.</param>
    /// <param name="ground">What the verdict rests on.</param>
    /// <param name="detail">Why there is no exponent, or the state with the heavy tail.</param>
    internal Threshold(InvasionAnalysis analysis, Exponent.Known exponent, Ground ground, string? detail)
    {
        Analysis = analysis;
        Known = exponent;
        Ground = ground;
        Detail = detail;
        reproduction = new(() => NextGeneration.Of(analysis));
        formula = new(analysis.Formula);
    }

    /// <summary>The stationary law π of the regimes. Where their rates vary it is that without the disease, or NaN if they vary even then.</summary>
    public IReadOnlyList<double> Stationary =>
        (Analysis.Process?.Linear.Model ?? Analysis.Full.Model) is var model && model.HasVaryingChain
            ? [.. model.Chain.Stationary.Select(_ => double.NaN)]
            : model.Chain.Stationary;

    /// <summary>
    /// R₀ from the next-generation matrix, without noise and with the parameters averaged over the regimes. Its side of 1 need not
    /// match the verdict. Where it is NaN, infinite or 0, <see cref="Note"/> says why.
    /// </summary>
    public double R0 => Reproduction.Value;

    /// <summary>The exponent; NaN where there is none, as <see cref="Note"/> then explains.</summary>
    public double Exponent => Known.Value;

    /// <summary>A bound on its error; for Monte Carlo, 3.3 standard errors and the estimated bias.</summary>
    public double Error => Known.Error;

    /// <summary>How it was found.</summary>
    public ThresholdMethod Method => Known.Method;

    /// <summary>The exponent by a second route; null where there is no exponent, or that route failed.</summary>
    public CrossCheck? CheckedBy { get; internal init; }

    /// <summary>What its sign says.</summary>
    public Verdict Verdict =>
        Ground switch
        {
            Ground.Negative => Verdict.Extinct,
            Ground.Lasts => Verdict.Persistent,
            _ => Verdict.Undecided,
        };

    /// <summary>What the verdict covers, and each choice that a result rests on, in words.</summary>
    public string Note => ThresholdNote.Of(this);

    /// <summary>The exponent in the model's own names; null where it has no formula.</summary>
    public string? Formula => formula.Value;

    /// <summary>Whether small outbreaks die out although, without noise, an endemic equilibrium is stable too.</summary>
    public bool IsBistable => OtherRest is not null;

    /// <summary>Where there are several strains, each one against the others; else none.</summary>
    public IReadOnlyList<Strain> Strains { get; private set; } = [];

    /// <summary>
    /// The chance that the infected individuals at the start cause a major outbreak, from the branching process. It is NaN unless they are
    /// whole numbers without white noise, and the rates are constant in each regime.
    /// </summary>
    public double OutbreakProbability => Outbreak?.Value.Value ?? double.NaN;

    /// <summary>A bound on the error of that; under switching, four standard errors and the step's share.</summary>
    public double OutbreakProbabilityError => Outbreak?.Value.Error ?? double.NaN;

    internal Lazy<OutbreakChance>? Outbreak { get; private set; }

    /// <summary>The stable endemic equilibrium of a bistable model.</summary>
    internal RestPoint? OtherRest => Ground == Ground.Negative ? Bistability?.Value : null;

    /// <summary>Looks for that equilibrium.</summary>
    internal Lazy<RestPoint?>? Bistability { get; init; }

    internal InvasionAnalysis Analysis { get; }

    internal Exponent.Known Known { get; }

    internal Ground Ground { get; }

    internal string? Detail { get; }

    /// <summary>Whether the second route was tried.</summary>
    internal bool IsChecked { get; init; }

    internal Reproduction Reproduction => reproduction.Value;

    /// <summary>The exponent's sign; 0 where the error hides it.</summary>
    internal int Sign => Known.Sign;

    /// <summary>The exponent, with its error where that shows in six digits.</summary>
    internal string ExponentText =>
        Sign == 0 && Method == ThresholdMethod.ClosedForm
            ? "0"
            : Numbers.Short(Exponent) + (Error > 1e-6 * Math.Abs(Exponent) ? $" ± {Numbers.Digits(Error, 2)}" : "");

    internal Threshold With(IReadOnlyList<Strain> strains, Func<OutbreakChance> outbreak)
    {
        var copy = (Threshold)MemberwiseClone();
        copy.Strains = strains;
        copy.Outbreak = new(outbreak);
        return copy;
    }

    /// <summary>The verdict and the exponent; and the reason, where it is undecided.</summary>
    public override string ToString() => $"{Verdict}: exponent {ExponentText}{(Verdict == Verdict.Undecided ? ". " + Note : "")}";
}
