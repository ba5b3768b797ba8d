namespace Epi.Solvers;

/// <summary>How a step is taken. docs/numerical-methods.md gives each scheme's order.</summary>
public enum Scheme
{
    /// <summary>A symmetric splitting into flows. It stays in the model's region at any step size, without clamping.</summary>
    Positive,

    /// <summary>Milstein's scheme, without Lévy areas. It can leave the region.</summary>
    Milstein,

    /// <summary>The Euler–Maruyama scheme. It can leave the region.</summary>
    Euler,
}
