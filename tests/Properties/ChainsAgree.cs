using FsCheck.Fluent;
using MathNet.Numerics.Distributions;

namespace Epi.Tests.Properties;

/// <summary>Whole individuals against the master equation, the equations without chance, and the samplers' laws.</summary>
public class ChainsAgree
{
    private const int People = 5;

    private static readonly string[] States = ["A", "C", "D"];

    [Fact]
    public void Both_schemes_follow_the_master_equation()
    {
        const int Paths = 4000;
        const double Dt = 0.004;
        var move =
            from states in Gen.Shuffle(Enumerable.Range(0, States.Length).ToArray())
            from size in Cases.Between(0.1, 1)
            from isContact in Gen.Elements(false, true)
            from swing in Gen.Elements(0, 0.9)
            select new Move(states[0], states[1], size, isContact, swing);
        Search.ForAll(12, Gen.Choose(1, 5).SelectMany(count => move.ArrayOf(count)).ToArbitrary(), moves =>
        {
            var model = Epidemic.Parse(
                string.Join('\n', moves.Select(each => each.Text))
                    + "\nA -> C + D : 0\nA(0) = 3\nC(0) = 1\nD(0) = 1\noutcome left = final(A)\noutcome even = final(A) = final(C)"
            );
            var law = MasterEquation(moves);
            double Mean(Func<int, int, double> value) => law.Sum(each => each.Value * value(each.Key.A, each.Key.C));
            foreach (var scheme in new[] { Scheme.Exact, Scheme.Leap })
            {
                // A leap reads its rates at its start, which errs by at most their total times the step.
                var allowance = scheme == Scheme.Leap ? Dt * moves.Sum(each => 2 * each.Size) : 0;
                var run = model.Simulate(
                    new()
                    {
                        Paths = Paths,
                        Until = 1,
                        Every = 1,
                        Dt = Dt,
                        Scheme = scheme,
                        Threads = 1,
                        Seed = Search.Options.Seed,
                    }
                );
                Assert.Equal(0, run.LeftDomain);
                Assert.Equal(
                    Mean((a, _) => a),
                    run.Outcomes["left"].Mean,
                    4.5 * run.Outcomes["left"].StandardError + People * allowance + 1e-9
                );
                Assert.Equal(Mean((a, c) => a == c ? 1 : 0), run.Outcomes["even"].Mean, 4.5 * 0.5 / Math.Sqrt(Paths) + allowance);
            }
        });
    }

    /// <summary>
    /// A row of 100 places, in which the regime sets the pace: the first empties as exp(−∫ pace). Beside it two of three form a dimer,
    /// and one bystander waits for a rate that is no product.
    /// </summary>
    [Theory]
    [InlineData(1, 1)]
    [InlineData(0.5, 3)]
    public void A_large_network_follows_its_closed_forms(double slow, double fast)
    {
        var row = Enumerable.Range(1, 100).Select(k => $"X{k} -> X{k + 1} : pace*X{k}\nX{k + 1}(0) = 0");
        var model = Epidemic.Parse(
            string.Join('\n', row)
                + Invariant($"\nX1(0) = 20\npace = [{slow}, {fast}]\ngenerator = [[-1, 1], [1, -1]]")
                + "\n2 P -> D : P^2/2\nP(0) = 3\nD(0) = 0\nY -> : 3*Y/(1 + Y)\nY(0) = 1"
        );
        Assert.NotNull(new Simulator(model.Dynamics, Scheme.Exact, 1).Graph);
        var options = new SimulationOptions
        {
            Paths = 4000,
            Until = 1,
            Every = 1,
            Scheme = Scheme.Exact,
            Seed = Search.Options.Seed,
        };
        var run = model.Simulate(options with { Threads = 1 });
        void AssertMean(string state, double expected) =>
            Assert.Equal(expected, run.States[state].Mean[^1], 4.5 * run.States[state].StandardDeviation[^1] / Math.Sqrt(options.Paths));

        // The first row's sum of exp(Q − diag(pace)).
        var (half, root) = ((fast - slow) / 2, Math.Sqrt(1 + Math.Pow((fast - slow) / 2, 2)));
        AssertMean("X1", 20 * Math.Exp(-1 - (slow + fast) / 2) * (Math.Cosh(root) + (half + 1) * Math.Sinh(root) / root));
        AssertMean("D", 1 - Math.Exp(-4.5));
        AssertMean("Y", Math.Exp(-1.5));
        var lateMean = run.States["Y"].TimeMean;
        Assert.Equal((Math.Exp(-0.75) - Math.Exp(-1.5)) / 0.75, lateMean.Mean, 4.5 * lateMean.StandardError);
        Assert.Equal(1, run.States["P"].Min[^1]);
        Assert.Equal(run.States["X3"].Mean, model.Simulate(options with { Threads = 2 }).States["X3"].Mean);
    }

    /// <summary>For births at the rate X, a leap's mean is (1 + dt)^(1/dt), which tends to the exact scheme's e.</summary>
    [Theory]
    [InlineData(0.5)]
    [InlineData(0.1)]
    [InlineData(0.01)]
    public void A_leap_tends_to_the_exact_scheme(double dt)
    {
        var model = Epidemic.Parse("-> X : X\nX(0) = 100\noutcome end = final(X)/100");
        OutcomeSummary By(Scheme scheme) =>
            model
                .Simulate(
                    new()
                    {
                        Paths = 4000,
                        Until = 1,
                        Every = 1,
                        Dt = dt,
                        Scheme = scheme,
                        Threads = 1,
                    }
                )
                .Outcomes["end"];
        var (leap, exact) = (By(Scheme.Leap), By(Scheme.Exact));
        Assert.Equal(Math.Pow(1 + dt, 1 / dt), leap.Mean, 4 * leap.StandardError);
        Assert.Equal(Math.E, exact.Mean, 4 * exact.StandardError);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(10_000)]
    public void Means_tend_to_the_equation_without_chance(int people)
    {
        var model = Epidemic.Parse(Invariant($"S -> I : S*I/N\nN = {people}\nS(0) = 0.9*N\nI(0) = 0.1*N\noutcome share = final(I)/N"));
        var share = model
            .Simulate(
                new()
                {
                    Paths = 1000,
                    Until = 3,
                    Every = 3,
                    Scheme = Scheme.Exact,
                    Threads = 1,
                }
            )
            .Outcomes["share"];

        // The first correction is of the order of one over the infected at the start.
        Assert.Equal(1 / (1 + 9 * Math.Exp(-3)), share.Mean, 4 * share.StandardError + 0.2 / (0.1 * people));
    }

    [Theory]
    [InlineData(1, 0.3)]
    [InlineData(40, 0.001)]
    [InlineData(25, 0.39)]
    [InlineData(21, 0.5)]
    [InlineData(100, 0.85)]
    [InlineData(31, 0.5)]
    [InlineData(33, 0.5)]
    [InlineData(1e6, 1.59e-5)]
    [InlineData(1e6, 1.61e-5)]
    [InlineData(5000, 0.02)]
    [InlineData(1e9, 3e-9)]
    [InlineData(1e9, 0.3)]
    [InlineData(1e14, 1e-13)]
    [InlineData(1e15, 0.4)]
    public void The_binomial_sampler_fits_its_law(double trials, double chance)
    {
        var binomials = new Binomials(new(null));
        foreach (var lane in Enumerable.Range(0, Kernel.Lanes))
            binomials.Streams.Start(lane, RandomStreams.Branch(Search.Options.Seed, lane));
        var drawn = 0;
        double Draw()
        {
            if (drawn % Kernel.Lanes == 0)
            {
                binomials.Rows.Row(BinomialTapes.Trials).Fill(trials);
                binomials.Rows.Row(BinomialTapes.Chance).Fill(chance);
                binomials.Draw(ulong.MaxValue, isHazard: false);
            }

            return binomials.Rows[BinomialTapes.Count, drawn++ % Kernel.Lanes];
        }

        AssertFits(Draw, trials * chance, trials * chance * (1 - chance), k =>
            k < trials ? (trials - k) / (k + 1) * chance / (1 - chance) : 0
        );
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(0.7)]
    [InlineData(9.99)]
    [InlineData(10)]
    [InlineData(37.5)]
    [InlineData(3000)]
    [InlineData(1e8)]
    [InlineData(1e15)]
    public void The_Poisson_sampler_fits_its_law(double mean)
    {
        var stream = Search.Options.Seed;
        AssertFits(() => Variates.Poisson(mean, ref stream), mean, mean, k => mean / (k + 1));
    }

    /// <summary>Pearson's test on cells of half a deviation. The masses come from their ratios; a law too wide for that is normal.</summary>
    private static void AssertFits(Func<double> draw, double mean, double variance, Func<double, double> nextOverThis)
    {
        const int Draws = 200_000;
        var deviation = Math.Sqrt(variance);
        var width = Math.Max(1, Math.Floor(deviation / 2));
        double Cell(double count) => Math.Clamp(Math.Floor((count - Math.Floor(mean)) / width), -7, 7);
        var first = Math.Max(0, Math.Floor(mean - 9 * deviation));
        var masses = new Dictionary<double, double>();
        var (k, mass) = (first, 1.0);
        for (; deviation < 1e5 && k < mean + 9 * deviation + 9 && mass > 0; mass *= nextOverThis(k++))
            masses[Cell(k)] = masses.GetValueOrDefault(Cell(k)) + mass;
        double Below(int cell) => Math.Abs(cell - 0.5) > 7 ? (cell > 0 ? 1 : 0) : Normal.CDF(0, deviation, cell * width);
        foreach (var cell in Enumerable.Range(-7, masses.Count == 0 ? 15 : 0))
            masses[cell] = Below(cell + 1) - Below(cell);
        var seen = Enumerable.Range(0, Draws).CountBy(_ => Cell(draw())).ToDictionary();
        var expected = masses
            .ToDictionary(each => each.Key, each => Draws * each.Value / masses.Values.Sum())
            .Where(each => each.Value > 5)
            .ToList();
        var statistic = expected.Sum(each => Math.Pow(seen.GetValueOrDefault(each.Key) - each.Value, 2) / each.Value);
        Assert.Subset(masses.Keys.ToHashSet(), seen.Keys.ToHashSet());
        Assert.InRange(ChiSquared.CDF(expected.Count, statistic), 0, 1 - 1e-5);
    }

    /// <summary>The law of (A, C) at t = 1, by the midpoint rule in a thousand steps.</summary>
    private static Dictionary<(int A, int C), double> MasterEquation(Move[] moves)
    {
        const int Steps = 1000;
        Dictionary<(int A, int C), double> Stepped(
            Dictionary<(int A, int C), double> from,
            Dictionary<(int A, int C), double> at,
            double time,
            double length
        )
        {
            var next = new Dictionary<(int, int), double>(from);
            foreach (var ((a, c), chance) in at)
            {
                foreach (var move in moves)
                {
                    int[] counts = [a, c, People - a - c];
                    var flow = length * chance * move.Rate(counts, time);
                    if (counts[move.From]-- == 0)
                        continue;
                    counts[move.To]++;
                    next[(a, c)] = next.GetValueOrDefault((a, c)) - flow;
                    next[(counts[0], counts[1])] = next.GetValueOrDefault((counts[0], counts[1])) + flow;
                }
            }

            return next;
        }

        return Enumerable
            .Range(0, Steps)
            .Aggregate(new Dictionary<(int A, int C), double> { [(3, 1)] = 1 }, (law, k) =>
                Stepped(law, Stepped(law, law, (double)k / Steps, 0.5 / Steps), (k + 0.5) / Steps, 1.0 / Steps)
            );
    }

    private sealed record Move(int From, int To, double Size, bool IsContact, double Swing)
    {
        public string Text =>
            Invariant(
                $"{States[From]} -> {States[To]} : {Size}*{States[From]}*{(IsContact ? States[To] + "/2" : "1")}*(1 + {Swing}*cos(5*t))"
            );

        public double Rate(int[] counts, double time) =>
            Size * counts[From] * (IsContact ? counts[To] / 2.0 : 1) * (1 + Swing * Math.Cos(5 * time));
    }
}
