using Epi.Model;
using Epi.Theory;

namespace Epi;

/// <summary>Puts readings into the words of a finding's note.</summary>
internal static class Wording
{
    /// <summary>Each name with its value, but for those that have none.</summary>
    public static string Values(IEnumerable<KeyValuePair<string, double>> values) =>
        string.Join(", ", values.Where(each => !double.IsNaN(each.Value)).Select(each => $"{each.Key} = {Numbers.Short(each.Value)}"));

    public static string Of(Bracket value) =>
        value switch
        {
            { IsUnknown: true } => "not known",
            { IsSharp: true } => value.Range.Contains(0) ? "0" : Numbers.Short(value.Value),
            { Value: not double.NaN, Range.IsFinite: true } => $"{Numbers.Digits(value.Value, 4)} ± {Numbers.Digits(value.Error, 2)}",
            { High: double.PositiveInfinity } => $"at least {Numbers.Digits(value.Low, 4)}",
            { Low: double.NegativeInfinity } => $"at most {Numbers.Digits(value.High, 4)}",
            _ => $"between {Numbers.Digits(value.Low, 4)} and {Numbers.Digits(value.High, 4)}",
        };

    /// <summary>A number, how it was found, and what a simulation says of it.</summary>
    public static string Of(string what, Reading reading)
    {
        var why = reading.Why is null ? "" : $": {reading.Why}";
        if (reading.Value.IsAbsent || reading.Value.IsUnknown)
            return $"{what} {(reading.Value.IsAbsent ? "does not exist" : "is not known")}{why}";
        if (reading is { Route: Route.Simulation, Evidence: null, Why: not null, Value.IsSharp: false })
            return $"{what} is known only to be {Of(reading.Value)}{why}";
        var check = reading.Evidence switch
        {
            null => "",
            var seen when reading.Route == Route.Bounds => $"; in simulation, {seen.Text}",
            var seen when reading.Route == Route.Simulation => $" ({seen.Text})",
            var seen => $"; simulation gives {Of(new Bracket(seen.Estimate, new(seen.Low, seen.High), IsSharp: false))}",
        };
        return $"{what} is {Of(reading.Value)}, {By(reading.Route)}{why}{check}";
    }

    public static string InSimulation(Evidence? evidence) => evidence is null ? "" : Finding.Sentence($"in simulation, {evidence.Text}");

    public static string Point(BoundModel model, IEnumerable<double> states) =>
        string.Join(
            ", ",
            model
                .Model.States.Zip(states)
                .Where(each => !double.IsNaN(each.Second))
                .Select(each => $"{each.First} = {Numbers.Digits(each.Second, 4)}")
        );

    private static string By(Route route) =>
        route switch
        {
            Route.Rest => "where the model comes to rest",
            Route.Equilibrium => "from the equilibrium",
            Route.Moments => "by the moment equations",
            Route.Identities => "by the identities of Itô's formula",
            Route.Exponent => "by the exponent",
            Route.Bounds => "by Itô's formula over the whole region",
            Route.Boundary => "by the region's boundary",
            Route.Density => "by quadrature of the stationary density",
            Route.Marks => "by quadrature over the marks",
            _ => "by simulation",
        };
}
