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

    /// <summary>A small outbreak grows, and does so again whenever the infection becomes rare.</summary>
    Persistent,
}

/// <summary>A model's invasion exponent: the limit of ln(infected)/t while the infection is rare.</summary>
public sealed class Threshold
{
    private readonly Lazy<double> r0;
    private readonly Lazy<string?> formula;

    internal Threshold(BoundModel model, Exponent.Known exponent, Verdict verdict, string note, Func<string?> formula)
    {
        (Stationary, Exponent, Error, Method, Verdict, Note) = (
            model.Chain.Stationary,
            exponent.Value,
            exponent.Error,
            exponent.Method,
            verdict,
            note
        );
        (r0, this.formula) = (new(() => NextGeneration.ReproductionNumber(model)), new(formula));
    }

    /// <summary>The stationary law π of the regimes.</summary>
    public IReadOnlyList<double> Stationary { get; }

    /// <summary>
    /// R₀ from the next-generation matrix, without noise and with the parameters averaged. Its side of 1 need not match the
    /// verdict.
    /// </summary>
    public double R0 => r0.Value;

    /// <summary>The exponent; NaN where there is none, as <see cref="Note"/> then explains.</summary>
    public double Exponent { get; }

    /// <summary>A bound on its error; for Monte Carlo, three standard errors and the estimated bias.</summary>
    public double Error { get; }

    /// <summary>How it was found.</summary>
    public ThresholdMethod Method { get; }

    /// <summary>What its sign says.</summary>
    public Verdict Verdict { get; }

    /// <summary>What the verdict covers, in words.</summary>
    public string Note { get; }

    /// <summary>The exponent in the model's own names; null where it has no formula.</summary>
    public string? Formula => formula.Value;

    /// <summary>The exponent's sign; 0 where the error hides it.</summary>
    internal int Sign => Math.Abs(Exponent) > Error ? Math.Sign(Exponent) : 0;

    /// <summary>The exponent, with its error where that shows in six digits.</summary>
    internal string ExponentText =>
        Sign == 0 && Error < 1e-9
            ? "0"
            : Numbers.Short(Exponent) + (Error > 1e-6 * Math.Abs(Exponent) ? $" ± {Numbers.Digits(Error, 2)}" : "");

    /// <summary>The verdict and the exponent.</summary>
    public override string ToString() => $"{Verdict}: exponent {ExponentText}";
}
