namespace Epi.Theory;

/// <summary>The range and the mean of each state over a stretch of a trajectory, beside those of the stretch before.</summary>
internal sealed class Swings
{
    /// <summary>The steps in the first stretch. Each later one has twice as many.</summary>
    private const int FirstLength = 128;

    /// <summary>A stretch shows an oscillation if some state turns round so often in it.</summary>
    private const int Turns = 6;

    /// <summary>Ranges have shrunk if they are below the first share of those before, and have stayed if they are within the second.</summary>
    private const double Shrunk = 0.8,
        Stayed = 0.02;

    private readonly VectorField system;
    private readonly Swings? before;
    private readonly int length;
    private readonly double[] first;
    private readonly double[] lows;
    private readonly double[] highs;
    private readonly double[] integrals;
    private readonly int[] headings;
    private readonly int[] turns;
    private double[] last;
    private int count;

    public Swings(VectorField system, Swings? before, double[] point)
    {
        this.system = system;
        this.before = before;
        length = 2 * before?.length ?? FirstLength;
        first = last = point;
        lows = system.Read(point);
        highs = system.Read(point);
        integrals = new double[lows.Length];
        headings = new int[lows.Length];
        turns = new int[lows.Length];
    }

    public bool IsFull => count >= length;

    /// <summary>Whether it oscillates, with every range smaller than before.</summary>
    public bool IsDamped => Oscillates && Ratios.All(ratio => ratio < Shrunk);

    /// <summary>Whether it oscillates with the same ranges for the third stretch running.</summary>
    public bool IsSteady => HasStayed && before!.HasStayed;

    /// <summary>The mean over time.</summary>
    public double[] Centre => system.With(last, Array.ConvertAll(integrals, integral => integral / (TimeOf(last) - TimeOf(first))), 0);

    private bool Oscillates => before is not null && turns.Max() >= Turns;

    private bool HasStayed => Oscillates && Ratios.All(ratio => Math.Abs(ratio - 1) < Stayed);

    private IEnumerable<double> Ratios =>
        Enumerable
            .Range(0, lows.Length)
            .Where(i => turns[i] >= Turns)
            .Select(i => (highs[i] - lows[i]) / (before!.highs[i] - before.lows[i]));

    public void Add(double[] point)
    {
        foreach (var (i, state) in system.States.Index())
        {
            lows[i] = Math.Min(lows[i], point[state]);
            highs[i] = Math.Max(highs[i], point[state]);
            integrals[i] += (point[state] + last[state]) / 2 * (TimeOf(point) - TimeOf(last));

            // Rounding makes a state at rest tremble, which is no turn.
            const double Tremor = 1e-9;
            var move = point[state] - last[state];
            var heading = Math.Abs(move) > Tremor * Math.Abs(point[state]) ? Math.Sign(move) : headings[i];
            turns[i] += heading * headings[i] < 0 ? 1 : 0;
            headings[i] = heading;
        }

        last = point;
        count++;
    }

    /// <summary>Whether the point lies within the range of each state that oscillates.</summary>
    public bool Surrounds(double[] point) =>
        system
            .Read(point)
            .Index()
            .All(entry => turns[entry.Index] < Turns || (lows[entry.Index] <= entry.Item && entry.Item <= highs[entry.Index]));

    private double TimeOf(double[] point) => point[system.Model.Symbols.Time];
}
