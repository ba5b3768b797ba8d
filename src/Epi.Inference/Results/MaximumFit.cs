using Epi.Inference;
using Epi.Model;

namespace Epi;

/// <summary>The values at which the data are likeliest.</summary>
public sealed class MaximumFit
{
    internal MaximumFit(
        IReadOnlyDictionary<string, double> best,
        IReadOnlyDictionary<string, ProfileInterval> intervals,
        Peak top,
        FitContext context,
        Predicted predicted
    )
    {
        Best = best;
        Intervals = intervals;
        LogLikelihood = top.Height;
        StandardError = top.Error;
        Prediction = new(context, [predicted]);
        Context = context with { Remarks = [.. context.Remarks, .. Prediction.Misfits()] };
    }

    /// <summary>Each estimated value, by the name that a setting takes.</summary>
    public IReadOnlyDictionary<string, double> Best { get; }

    /// <summary>Their 95% intervals.</summary>
    public IReadOnlyDictionary<string, ProfileInterval> Intervals { get; }

    /// <summary>The log likelihood at the best values.</summary>
    public double LogLikelihood { get; }

    /// <summary>Its standard error; 0 for a model without chance.</summary>
    public double StandardError { get; }

    /// <summary>What the model gives at the best values, in the light of the data.</summary>
    public Prediction Prediction { get; }

    /// <summary>What a reader of these numbers must know, in words; often nothing.</summary>
    public IReadOnlyList<string> Notes => [.. Context.Remarks.Select(remark => remark.Text)];

    internal FitContext Context { get; set; }

    /// <summary>Without chance, the step still leaves the second decimal in doubt.</summary>
    internal string Height =>
        "Log likelihood " + (Context.IsRandom ? Likelihood.WithError(LogLikelihood, StandardError) : Invariant($"{LogLikelihood:F2}"));

    /// <summary>The values with their intervals, the log likelihood and the notes, a line each.</summary>
    public override string ToString() =>
        string.Join(
            '\n',
            [.. Best.Select(each => $"{each.Key} = {Numbers.Digits(each.Value, 4)} ({Intervals[each.Key]})"), Height, .. Notes]
        );
}

/// <summary>The values of one unknown at which the profile log likelihood is within 1.92 of its maximum.</summary>
public sealed class ProfileInterval
{
    internal ProfileInterval(double low, double high, ImmutableArray<(double Value, double LogLikelihood)> points)
    {
        Low = low;
        High = high;
        Points = points;
    }

    /// <summary>The lower end; that of the prior where the likelihood does not fall so far.</summary>
    public double Low { get; }

    /// <summary>The upper end, likewise.</summary>
    public double High { get; }

    /// <summary>Whether the likelihood is highest at an end of the prior.</summary>
    public bool IsOnBound { get; internal init; }

    /// <summary>False where the priors' bounds, and not the data, decide the interval.</summary>
    public bool IsIdentified { get; internal init; }

    internal ImmutableArray<(double Value, double LogLikelihood)> Points { get; }

    /// <summary>The two ends.</summary>
    public override string ToString() => $"{Numbers.Digits(Low, 4)} to {Numbers.Digits(High, 4)}";
}
