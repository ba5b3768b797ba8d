using Epi.Model;

namespace Epi;

/// <summary>The exponent by a second route: a simulation of the model's own equations, with the infection held rare.</summary>
public sealed record CrossCheck
{
    internal CrossCheck(double exponent, double error, bool agrees)
    {
        Exponent = exponent;
        Error = error;
        Agrees = agrees;
    }

    /// <summary>The name of the route.</summary>
    public string Method { get; } = "simulation";

    /// <summary>The growth rate that it measured.</summary>
    public double Exponent { get; }

    /// <summary>Four standard errors, with allowances for the step and the start. Infinite where the run could vouch for nothing.</summary>
    public double Error { get; }

    /// <summary>Whether the two routes agree within their errors.</summary>
    public bool Agrees { get; }

    /// <summary>The growth rate and its error.</summary>
    public override string ToString() =>
        double.IsFinite(Error) ? $"{Numbers.Digits(Exponent, 4)} ± {Numbers.Digits(Error, 2)}" : $"about {Numbers.Digits(Exponent, 2)}";
}
