using System.Numerics;
using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>The long run of a model: its equilibria without noise, and the law of each state with it.</summary>
public sealed class Endemic
{
    internal Endemic() { }

    /// <summary>The model's title; empty if there is none.</summary>
    public string Title { get; internal init; } = "";

    /// <summary>Those of the noise-free model in its region, in order of total infected, the disease-free one first.</summary>
    public IReadOnlyList<EquilibriumPoint> Equilibria { get; internal init; } = [];

    /// <summary>By state, the law that it settles to from the model's start.</summary>
    public IReadOnlyDictionary<string, StationaryLaw> Stationary { get; internal init; } = ImmutableDictionary<string, StationaryLaw>.Empty;

    /// <summary>By state and state, the covariance of the normal approximation at the stable endemic equilibrium; empty without one.</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, double>> LinearCovariance { get; internal init; } =
        ImmutableDictionary<string, IReadOnlyDictionary<string, double>>.Empty;

    /// <summary>What could not be found, and why.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>The equilibrium that the normal approximation is about.</summary>
    internal EquilibriumPoint? Centre { get; init; }

    /// <summary>The run behind the histograms.</summary>
    internal string Run { get; init; } = "";

    /// <summary>The equilibria, the laws and the notes, a line each.</summary>
    public override string ToString() =>
        string.Join(
            '\n',
            [.. Equilibria.Select(point => point.ToString()), .. Stationary.Select(each => $"{each.Key}: {each.Value}"), .. Notes]
        );
}

/// <summary>An equilibrium of a model without noise, with its parameters averaged over the regimes.</summary>
public sealed class EquilibriumPoint
{
    internal EquilibriumPoint(IEnumerable<string> names, RestPoint rest)
    {
        State = new OrderedDictionary<string, double>(names.Zip(rest.State, KeyValuePair.Create));
        Eigenvalues = rest.Eigenvalues;
        IsStable = rest.IsStable;
        IsEndemic = rest.Infected > 0;
    }

    /// <summary>Each state; NaN for one that only accumulates, as a counter does.</summary>
    public IReadOnlyDictionary<string, double> State { get; }

    /// <summary>Those of the Jacobian with each conserved total held fixed, the largest real part first.</summary>
    public IReadOnlyList<Complex> Eigenvalues { get; }

    /// <summary>Whether it is locally stable; null where an eigenvalue lies on the imaginary axis.</summary>
    public bool? IsStable { get; }

    /// <summary>Whether anybody is infected there.</summary>
    public bool IsEndemic { get; }

    /// <summary>Its kind, its stability and its place.</summary>
    public override string ToString() =>
        $"{(IsEndemic ? "Endemic" : "Disease-free")}, {(IsStable is { } isStable ? (isStable ? "stable" : "unstable") : "neutral")}: {Wording.Values(State)}";
}

/// <summary>The share of the time that a state spends at each level, in the long run. A number that could not be found is NaN.</summary>
public sealed class StationaryLaw
{
    internal StationaryLaw() { }

    /// <summary>The mean.</summary>
    public double Mean { get; internal init; }

    /// <summary>The standard deviation.</summary>
    public double StandardDeviation { get; internal init; }

    /// <summary>The 5% quantile.</summary>
    public double Q05 { get; internal init; }

    /// <summary>The median.</summary>
    public double Median { get; internal init; }

    /// <summary>The 95% quantile.</summary>
    public double Q95 { get; internal init; }

    /// <summary>A bound on the error of each of these five.</summary>
    public double Error { get; internal init; }

    /// <summary>The least exact method behind any of them.</summary>
    public ThresholdMethod Method { get; internal init; }

    /// <summary>A bound on the error of the mean, which may be exact where the others are not.</summary>
    public double MeanError { get; internal init; }

    /// <summary>How the mean was found.</summary>
    public ThresholdMethod MeanMethod { get; internal init; }

    /// <summary>The density, where quadrature gives it.</summary>
    internal ScalarLaw? Density { get; init; }

    /// <summary>Values from a long run; none where the state comes to rest, or has no law.</summary>
    internal ImmutableArray<double> Seen { get; init; } = [];

    /// <summary>The mean with its error, the deviation and the band.</summary>
    public override string ToString() =>
        double.IsNaN(Mean)
            ? "no law was found"
            : $"mean {Numbers.Digits(Mean, 4)} ± {Numbers.Digits(MeanError, 1)}, sd {Numbers.Digits(StandardDeviation, 4)}, 5% to 95% from {Numbers.Digits(Q05, 4)} to {Numbers.Digits(Q95, 4)}";
}
