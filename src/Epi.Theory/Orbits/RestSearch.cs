using Epi.Model;

namespace Epi.Theory;

/// <summary>Finds where a noise-free system without time in its rates goes from a start, by following it there.</summary>
internal sealed class RestSearch
{
    /// <summary>The error of a step where only the end of the way matters, and where the way itself decides the end.</summary>
    private const double Loose = 1e-6,
        Tight = 1e-11;

    /// <summary>What the tight steps are taken to add up to.</summary>
    private const double TightError = 1e-8;

    private const int MostSteps = 8192;

    /// <summary>An equilibrium is looked for once gains and losses cancel to this share, and taken if it lies within the next.</summary>
    private const double Calm = 1e-7,
        Near = 1e-3;

    /// <summary>Powers of ten from its peak, or from the start, at which a state is drifting; between two looks at it; and at most.</summary>
    private const double DriftsFrom = 20,
        BetweenLooks = 10,
        DriftsTo = 130;

    /// <summary>Watched formulas have a limit if two looks agree to the first share; at the end of the way, to the second.</summary>
    private const double Converged = 1e-12,
        NearlyConverged = 1e-7;

    private readonly VectorField field;
    private readonly IReadOnlyList<Polynomial> watched;
    private readonly Trajectory way;
    private readonly double startSize;
    private (double Decades, double[]? Values) lastLook = (DriftsFrom - BetweenLooks, null);
    private Swings swings;

    private RestSearch(VectorField field, double[] start, IReadOnlyList<Polynomial> watched, double tolerance)
    {
        this.field = field;
        this.watched = watched;
        way = new(field, start, watched, tolerance);
        startSize = Math.Max(1, field.Read(start).Sum(Math.Abs));
        swings = new(field, null, way.Point);
    }

    /// <param name="whole">The field.</param>
    /// <param name="start">A value for every variable.</param>
    /// <param name="watched">The formulas whose limits are wanted, which a state that tends to 0 or infinity may still decide.</param>
    public static Rest Find(VectorField whole, double[] start, IReadOnlyList<Polynomial> watched)
    {
        var field = whole.LiveFrom(start);
        if (field.IsAffine && Direct(field, start, watched) is { } direct)
            return direct;
        var rough = new RestSearch(field, start, watched, Loose).Follow();
        var dependsOnTheWay = !field.IsAffine && watched.Count > 0 && rough is Rest.Drifting or Rest.Reached { IsIsolated: false };
        if (!dependsOnTheWay)
            return rough;
        var fine = new RestSearch(field, start, watched, Tight).Follow();
        return fine is Rest.Settled settled ? settled with { Error = settled.Error + TightError } : fine;
    }

    /// <summary>The rest of an affine field, which has no other attractor. Null if it has none, or a watched ratio is 0/0 there.</summary>
    public static Rest.Reached? Direct(VectorField field, double[] start, IReadOnlyList<Polynomial> watched) =>
        Equilibrium.Near(field, start) is { } rest && watched.All(formula => double.IsFinite(field.Mean(formula, rest.Point)))
            ? rest
            : null;

    private Rest Follow()
    {
        Rest? end = null;
        while (end is null && way.Steps < MostSteps)
        {
            if (way.Advance())
                end = AtRest() ?? Drifted() ?? Swung();
        }

        end ??= Runaway() is { } state ? new Rest.Unbounded(way.Point, state) : new Rest.NotReached(way.Point);
        return end with { Time = way.Time, Peaks = field.With(way.Point, way.Peaks, 0), HadTrough = way.HadTrough };
    }

    private Rest.Reached? AtRest()
    {
        if (!field.IsAtRest(way.Point, Calm) || Equilibrium.Near(field, way.Point) is not { } rest)
            return null;
        var isNear = field.States.All(state => Math.Abs(rest.Point[state] - way.Point[state]) <= Near * Math.Abs(way.Point[state]));
        return isNear ? rest : null;
    }

    private Rest? Drifted()
    {
        // The faded that are still there matter to something, as a dwindling population does to a ratio.
        double Decades(double value, int i) =>
            value == 0 ? 0 : Math.Log10(Math.Max(Math.Abs(value) / startSize, way.Peaks[i] / Math.Abs(value)));
        var decades = field.Read(way.Point).Select(Decades).DefaultIfEmpty().Max();
        if (decades < lastLook.Decades + BetweenLooks)
            return null;
        double[] values = [.. watched.Select(formula => field.Mean(formula, way.Point))];
        var changes = lastLook.Values?.Select((old, k) => old == values[k] ? 0 : Math.Abs(values[k] - old) / way.WatchedPeaks[k]);
        var change = changes?.Aggregate(0.0, Math.Max) ?? double.NaN;
        lastLook = (decades, values);
        if (change <= Converged || (decades > DriftsTo && change <= NearlyConverged))
            return new Rest.Drifting(way.Point, change <= Converged ? 0 : BetweenLooks * change);
        if (decades <= DriftsTo)
            return null;
        return Runaway() is { } state ? new Rest.Unbounded(way.Point, state) : new Rest.NotReached(way.Point);
    }

    /// <summary>The largest state, if it has left the start far behind.</summary>
    private int? Runaway() =>
        field.States.MaxBy(state => Math.Abs(way.Point[state])) is var largest
        && Math.Log10(Math.Abs(way.Point[largest]) / startSize) > BetweenLooks
            ? largest
            : null;

    /// <summary>An oscillation that dies away takes many cycles to do so, and one that does not would use up all the steps.</summary>
    private Rest? Swung()
    {
        swings.Add(way.Point);
        if (!swings.IsFull)
            return null;
        var full = swings;
        swings = new(field, full, way.Point);
        if (full.IsSteady)
            return new Rest.NotReached(way.Point);
        return full.IsDamped && Equilibrium.Near(field, full.Centre) is { } rest && full.Surrounds(rest.Point) ? rest : null;
    }
}
