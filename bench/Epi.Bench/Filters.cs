using static Epi.Bench.Timing;

namespace Epi.Bench;

/// <summary>What a particle's step costs, on one core. The data are simulated from the model, unless WEEKS names a table of weeks and cases.</summary>
internal static class Filters
{
    private const int Particles = 200_000,
        Repeats = 10,
        StepsInAWeek = 7;

    /// <summary>The two log likelihoods must agree within so many standard errors of their difference.</summary>
    private const double Errors = 5;

    private const string Measles = """
        S -> I : 3.629251*S*I/38000
        I -> C : 2*I
        S(0) = 23277
        I(0) = 1
        C(0) = 0
        run scheme = leap, dt = 1/7
        observe cases ~ negbin(0.0556942*change(C), 10)
        """;

    public static void Run(Programs programs)
    {
        var table = Environment.GetEnvironmentVariable("WEEKS") ?? "bench/peers/simulated-weeks.csv";
        var steps = (double)Particles * StepsInAWeek * (File.ReadLines(table).Count() - 1);
        var (seconds, found) = Best(() =>
            Epidemic.Parse(Measles).Likelihood(Observations.Load(table), new() { Particles = Particles, Threads = 1 })
        );
        var peer = Programs.Fastest(Path.Combine(programs.Peers, "filter"), table, Particles / Repeats, Repeats);
        if (!(Math.Abs(found.LogLikelihood - peer[1]) < Errors * Math.Sqrt(2) * found.StandardError))
            throw new InvalidOperationException($"the filters disagree: {found} and {peer[1]}");
        Row("filter", "ns a particle's step", "log likelihood");
        Row("Epi", 1e9 * seconds / steps, Invariant($"{found.LogLikelihood:F2} ± {found.StandardError:F2}"));
        Row("C++", peer[0], Invariant($"{peer[1]:F2}"));
    }
}
