using Epi.Model;

namespace Epi.Solvers;

/// <summary>The one place that maps a <see cref="Scheme"/> to its step.</summary>
internal static class Schemes
{
    /// <summary>The value of every variable after one step.</summary>
    public static ImmutableArray<Value> Step(this Scheme scheme, Dynamics dynamics, StepInput input) =>
        scheme switch
        {
            Scheme.Positive => PositiveScheme.Step(dynamics, input),
            Scheme.Milstein => TaylorSchemes.Milstein(dynamics, input),
            Scheme.Euler => TaylorSchemes.Euler(dynamics, input),
            _ => throw new EpiException(Codes.Setting, $"scheme = {scheme} is not one of positive, milstein and euler"),
        };
}
