namespace Epi.Theory;

/// <summary>How a query was answered.</summary>
internal enum Route
{
    /// <summary>Where the path comes to rest.</summary>
    Rest,

    /// <summary>An equilibrium of the noise-free model, or the equations linearised there.</summary>
    Equilibrium,

    /// <summary>Moment equations that close.</summary>
    Moments,

    Identities,

    /// <summary>The invasion exponent, or what follows from its sign.</summary>
    Exponent,

    /// <summary>Bounds that hold over the whole <see cref="Domain"/>.</summary>
    Bounds,

    /// <summary>The drift and the noise on a region's boundary.</summary>
    Boundary,

    Density,

    /// <summary>Quadrature over the marks.</summary>
    Marks,

    Simulation,
}
