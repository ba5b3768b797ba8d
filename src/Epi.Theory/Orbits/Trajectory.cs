using Epi.Model;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Theory;

/// <summary>
/// Follows a vector field with each state's relative error controlled, so that a trace of a strain counts as much as a population.
/// States that have faded until they move nothing are set aside at 0, and come back as soon as they could grow again. That shortens
/// a deep trough, but leaves the attractor as it is.
/// </summary>
internal sealed class Trajectory
{
    /// <summary>A state has faded at this share of its peak.</summary>
    private const double Faded = 1e-14;

    /// <summary>The share of a rate, or of a state, that the faded may change.</summary>
    private const double Effect = 1e-13;

    /// <summary>A step may overshoot the moment at which the faded could grow by so many of their e-foldings.</summary>
    private const double Overshoot = 2;

    private readonly VectorField field;
    private readonly IReadOnlyList<Polynomial> watched;
    private readonly double tolerance;
    private readonly double[] floors;
    private readonly Dictionary<int, double> aside = [];
    private double length;

    /// <param name="field">The field.</param>
    /// <param name="start">Where it starts, and when.</param>
    /// <param name="watched">Formulas that setting a state aside must not change.</param>
    /// <param name="tolerance">The relative error allowed in a step.</param>
    public Trajectory(VectorField field, double[] start, IReadOnlyList<Polynomial> watched, double tolerance)
    {
        const double FirstStep = 0.01,
            Unfilled = 1e-12;
        this.field = field;
        this.watched = watched;
        this.tolerance = tolerance;
        Point = start;
        Peaks = Array.ConvertAll(field.Read(start), Math.Abs);
        WatchedPeaks = [.. watched.Select(formula => field.Size(formula, start))];

        // A state that starts empty has no size of its own to measure its first errors by.
        var largest = Peaks.DefaultIfEmpty().Max();
        floors = Array.ConvertAll(Peaks, size => size == 0 ? Unfilled * Faded * largest : 0);
        length = FirstStep / (field.Speed(start) is > 0 and var speed ? speed : 1);
    }

    public double[] Point { get; private set; }

    public double Time => Point[this.field.Model.Symbols.Time];

    /// <summary>The steps tried so far.</summary>
    public int Steps { get; private set; }

    /// <summary>The largest size so far of each state that moves.</summary>
    public double[] Peaks { get; }

    /// <summary>The largest size so far of each watched formula's terms.</summary>
    public double[] WatchedPeaks { get; }

    /// <summary>Whether some state faded and came back.</summary>
    public bool HadTrough { get; private set; }

    /// <summary>Tries one step, which ends no later than the given time. False if it was too long, and nothing has moved.</summary>
    public bool Advance(double until = double.PositiveInfinity)
    {
        Steps++;
        var values = field.Read(Point);
        var step = Math.Min(length, until - Time);
        double[] Velocity(double time, double[] at) => field.Velocity(field.With(Point, at, time));
        var (next, errors) = Extrapolation.Step(Velocity, WithoutAside(field.Jacobian(Point)), Time, values, step);
        var error = Enumerable
            .Range(0, values.Length)
            .Select(i => Math.Abs(errors[i]) / Allowed(i, values[i], next[i]))
            .Aggregate(0.0, Math.Max);
        var arrival = field.With(Point, next, step < length ? until : Time + step);
        var regrowth = error <= 1 ? Growth([.. aside.Keys], arrival) : 0;
        if (!(error <= 1) || regrowth * step > Overshoot)
        {
            length = step * Math.Min(0.5, Extrapolation.Growth(error));
            return false;
        }

        length = Math.Max(step < length ? length : 0, step * Extrapolation.Growth(error));
        Point = arrival;
        RecordPeaks();
        if (regrowth > 0)
            BringBack();
        else
            SetAside();
        return true;
    }

    private double Allowed(int i, double before, double after)
    {
        // A state that is no population may pass through 0.
        const double Swing = 1e-3,
            Least = 1e-300;
        var floor = field.Model.IsPopulation(field.States[i]) ? floors[i] : Swing * Peaks[i];
        return tolerance * (Math.Max(Math.Abs(before), Math.Abs(after)) + floor) + Least;
    }

    /// <summary>Cut loose in the implicit solve, those set aside stay exactly 0.</summary>
    private Matrix<double> WithoutAside(Matrix<double> jacobian)
    {
        foreach (var i in aside.Keys)
        {
            jacobian.ClearRow(i);
            jacobian.ClearColumn(i);
        }

        return jacobian;
    }

    private void RecordPeaks()
    {
        for (var i = 0; i < Peaks.Length; i++)
            Peaks[i] = Math.Max(Peaks[i], Math.Abs(Point[field.States[i]]));
        for (var k = 0; k < watched.Count; k++)
            WatchedPeaks[k] = Math.Max(WatchedPeaks[k], field.Size(watched[k], Point));
    }

    /// <summary>The rate at which a trace of the given states would grow; 0 if it would not.</summary>
    private double Growth(int[] group, double[] point)
    {
        if (group.Length == 0)
            return 0;
        var jacobian = field.Jacobian(point);
        var rate = Spectrum.Abscissa(Matrix<double>.Build.Dense(group.Length, group.Length, (i, j) => jacobian[group[i], group[j]]));
        return rate > field.Stillness(point) ? rate : 0;
    }

    private void BringBack()
    {
        foreach (var (i, value) in aside)
            Point[field.States[i]] = value;
        aside.Clear();
        HadTrough = true;
    }

    private void SetAside()
    {
        var values = field.Read(Point);
        var faded = Enumerable.Range(0, values.Length).Where(i => values[i] != 0 && Math.Abs(values[i]) < Faded * Peaks[i]).ToList();
        if (faded.Count > 0 && !TrySetAside(faded) && faded.Count > 1)
            faded.ForEach(i => TrySetAside([i]));
    }

    private bool TrySetAside(List<int> candidates)
    {
        var group = candidates.ToList();
        double[] Emptied() => field.With(Point, [.. field.Read(Point).Select((value, i) => group.Contains(i) ? 0 : value)], Time);

        // Those that others still feed would not stay at 0.
        while (field.Velocity(Emptied()) is var velocity && group.RemoveAll(i => velocity[i] != 0) > 0) { }
        var emptied = Emptied();
        double Change(Polynomial formula) => Math.Abs(field.Mean(formula, emptied) - field.Mean(formula, Point));
        bool IsUnmoved(int state) =>
            Change(field.Drift[state]) <= Effect * (field.Size(field.Drift[state], Point) + Math.Abs(Point[state]) / Time);
        var isHarmless =
            group.Count > 0
            && field.States.Where((_, i) => !group.Contains(i)).All(IsUnmoved)
            && watched.Index().All(entry => Change(entry.Item) <= Effect * WatchedPeaks[entry.Index])
            && Growth([.. group.Union(aside.Keys)], emptied) == 0;
        if (!isHarmless)
            return false;
        group.ForEach(i => aside[i] = Math.Abs(Point[field.States[i]]));
        Point = emptied;
        return true;
    }
}
