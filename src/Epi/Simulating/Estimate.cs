using Epi.Model;
using Epi.Solvers;

namespace Epi;

/// <summary>A mean over paths.</summary>
public sealed record Estimate
{
    internal Estimate(Moments sample)
    {
        Mean = sample.Mean;
        StandardError = sample.StandardError;
    }

    /// <summary>The mean.</summary>
    public double Mean { get; }

    /// <summary>Its standard error; NaN for a single path.</summary>
    public double StandardError { get; }

    /// <summary>The mean ± its standard error.</summary>
    public override string ToString() =>
        Numbers.Digits(Mean, 5) + (double.IsNaN(StandardError) ? "" : $" ± {Numbers.Digits(StandardError, 2)}");
}
