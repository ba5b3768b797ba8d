using Epi.Building;

namespace Epi.Model;

internal enum ObservationLaw
{
    Poisson,

    /// <summary>By its mean and its size.</summary>
    Negbin,
    Binomial,
    Normal,
    Lognormal,
}

/// <summary>The law of a column of data, given the path up to its row.</summary>
internal sealed record Observation(string Column, Law Law)
{
    /// <summary>The name by which messages refer to it.</summary>
    public string Owner => "observe " + Column;

    /// <exception cref="EpiException">It is no law for data.</exception>
    public ObservationLaw Kind => Law.As<ObservationLaw>(Owner);

    public bool IsCount => Kind is not (ObservationLaw.Normal or ObservationLaw.Lognormal);
}

/// <summary>A <see cref="Setting"/> that a fit is to find, with its prior.</summary>
internal sealed record Unknown(string Name, Law Prior)
{
    /// <summary>The name by which messages refer to it.</summary>
    public string Owner => "estimate " + Name;
}
