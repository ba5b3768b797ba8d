using Epi.Model;
using Epi.Solvers;

namespace Epi;

/// <summary>What a simulation says of a conclusion. It can support or refute; it cannot prove.</summary>
public enum Outcome
{
    /// <summary>The run could not tell.</summary>
    Inconclusive,

    /// <summary>The run agrees with the conclusion, and could have told otherwise.</summary>
    Supported,

    /// <summary>The run disagrees by more than its statistical and step errors.</summary>
    Refuted,
}

/// <summary>A conclusion, measured.</summary>
public sealed record Evidence
{
    /// <summary>The half-width of an interval, in standard errors: a confidence above 99.99%.</summary>
    internal const double Sigmas = 4;

    internal Evidence(Outcome outcome, double estimate, double low, double high, string text)
    {
        Outcome = outcome;
        Estimate = estimate;
        Low = low;
        High = high;
        Text = text;
    }

    /// <summary>The outcome.</summary>
    public Outcome Outcome { get; internal init; }

    /// <summary>The measured quantity, which <see cref="Text"/> names.</summary>
    public double Estimate { get; }

    /// <summary>The lower end of its 99.99% confidence interval.</summary>
    public double Low { get; }

    /// <summary>The upper end.</summary>
    public double High { get; }

    /// <summary>What was measured, and on what run.</summary>
    public string Text { get; internal init; }

    /// <summary>The outcome and what was measured.</summary>
    public override string ToString() => $"{Outcome}: {Text}";

    /// <summary>A mean, with an allowance for the step added to its interval. The outcome is still to be set.</summary>
    internal static Evidence OfMean(string what, Moments sample, double allowance, string run)
    {
        var radius = Sigmas * sample.StandardError + allowance;
        return new(
            Outcome.Inconclusive,
            sample.Mean,
            sample.Mean - radius,
            sample.Mean + radius,
            $"{what} is {Numbers.Digits(sample.Mean, 4)} ± {Numbers.Digits(radius, 2)} ({run})"
        );
    }

    /// <summary>A share of the paths, with Wilson's interval. The outcome is still to be set.</summary>
    internal static Evidence OfShare(string what, int count, int paths, string run)
    {
        const double Z2 = Sigmas * Sigmas;
        var centre = (count + Z2 / 2) / (paths + Z2);
        var radius = Sigmas / (paths + Z2) * Math.Sqrt((double)count * (paths - count) / paths + Z2 / 4);
        return new(
            Outcome.Inconclusive,
            (double)count / paths,
            centre - radius,
            centre + radius,
            $"{what} in {count} of {paths} paths ({run})"
        );
    }

    internal static Evidence None(string why) => new(Outcome.Inconclusive, double.NaN, double.NaN, double.NaN, why);

    internal Evidence Doubted(string why) => this with { Outcome = Outcome.Inconclusive, Text = $"{Text}, {why}" };

    /// <summary>A refutation comes before support.</summary>
    internal Evidence Decide(bool refuted, bool supported) =>
        this with
        {
            Outcome =
                refuted ? Outcome.Refuted
                : supported ? Outcome.Supported
                : Outcome.Inconclusive,
        };
}
