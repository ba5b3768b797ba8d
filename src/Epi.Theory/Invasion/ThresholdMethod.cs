namespace Epi.Theory;

/// <summary>How an invasion exponent was found, from the most exact to the least.</summary>
public enum ThresholdMethod
{
    /// <summary>A formula or a linear system; the error is rounding.</summary>
    ClosedForm,

    /// <summary>An integral against a known stationary law, or along a solution without noise; the error is a bound.</summary>
    Quadrature,

    /// <summary>Simulation of the linearised system; the error is 3.3 standard errors and the estimated bias.</summary>
    MonteCarlo,
}
