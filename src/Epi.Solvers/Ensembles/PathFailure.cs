using Epi.Model;

namespace Epi.Solvers;

/// <summary>A path that turned NaN or infinite.</summary>
public sealed record PathFailure
{
    internal PathFailure(long path, double time, string state, ModelState last)
    {
        Path = path;
        Time = time;
        State = state;
        LastFinite = last;
    }

    /// <summary>The path's number, from 0.</summary>
    public long Path { get; }

    /// <summary>The end of the step in which it happened.</summary>
    public double Time { get; }

    /// <summary>The name of the first state that was not finite.</summary>
    public string State { get; }

    /// <summary>Where the path was before that step.</summary>
    public ModelState LastFinite { get; }

    /// <summary>Why, as a clause; empty where that is not known.</summary>
    internal string Cause { get; init; } = "";

    /// <summary>The same with the totals of the given groups as its last state.</summary>
    internal PathFailure In(IReadOnlyList<int[]> series) =>
        new(
            Path,
            Time,
            State,
            new(series.Select(states => states.Sum(state => LastFinite.Values[state])), LastFinite.Regime, LastFinite.Time)
        )
        {
            Cause = Cause,
        };

    /// <summary>Which path failed, when and why.</summary>
    public override string ToString() =>
        $"Path {Path}: {State} was not finite at t = {Numbers.Short(Time)}{(Cause == "" ? "" : $", because {Cause}")}";
}
