using FsCheck.Fluent;

namespace Epi.Tests.Properties;

/// <summary>What the positive scheme keeps at any step size, whatever the form of a rate.</summary>
public class NobodyIsLost
{
    private static readonly string[] States = ["A", "B1", "C", "D"];

    /// <summary>X is the donor, Y the receiver and Z any state. All but the last two vanish with the donor.</summary>
    private static readonly string[] Forms =
    [
        "X",
        "X*Y",
        "X*Z/(1 + Z)",
        "(X > 0)",
        "Z*(X > 0)",
        "(X > 0.3)",
        "min(X, 0.2)",
        "sqrt(X)",
        "(1 - exp(-X))",
        "sin(X)^2",
        "X*(1 + cos(t))",
        "X*(t > 3.3)",
        "0.01",
        "0.01*cos(Z)",
    ];

    [Fact]
    public void A_closed_population_keeps_its_size_and_a_counter_its_count()
    {
        var move =
            from states in Gen.Shuffle(States)
            from form in Gen.Choose(0, Forms.Length - 1)
            from size in Cases.Between(0.01, 5)
            select (
                From: states[0],
                To: states[1],
                Form: form,
                Rate: Invariant($"{size}*") + Forms[form].Replace("X", states[0]).Replace("Y", states[1]).Replace("Z", states[2])
            );
        var cases =
            from moves in Gen.Choose(1, 6).SelectMany(count => move.ArrayOf(count))
            from dt in Cases.Between(0.01, 5)
            from isStated in Gen.Elements(false, true)
            where
                moves.All(each => each.Form < Forms.Length - 2)
                || !moves.Any(each => each.Rate.Contains("sqrt") || each.Rate.Contains("/("))
            select (moves, dt, isStated);
        Search.ForAll(150, cases.ToArbitrary(), found =>
        {
            var (moves, dt, isStated) = found;
            var states = moves.SelectMany(each => new[] { each.From, each.To }).Distinct().ToList();
            string Equation(string state) =>
                $"d{state}/dt = 0"
                + string.Concat(
                    moves
                        .Where(each => each.From == state || each.To == state)
                        .Select(each => $" {(each.To == state ? '+' : '-')} {each.Rate}")
                );
            IEnumerable<string> lines =
            [
                .. isStated
                    ? moves.Select(each =>
                        $"{each.From} -> {each.To}{(each.From == moves[0].From ? " + Out" : "")}{(each.To == moves[0].From ? " + In" : "")} : {each.Rate}"
                    )
                    : [],
                .. States.Where(state => !isStated || !states.Contains(state)).Select(Equation),
                .. isStated ? ["-> In + Out : 0", "counter = In, Out", "In(0) = 0", "Out(0) = 0"] : Array.Empty<string>(),
                .. States.Select(state => $"{state}(0) = 0.5"),
            ];
            var text = string.Join('\n', lines);
            var path = Epidemic.Parse(text).Path(new() { Until = 10, Dt = dt });
            double End(string state) => path.States[state][^1];
            var staysPositive = moves.All(each => each.Form < Forms.Length - 2);

            // A compartment that its equation takes below 0 can blow up, and rounding is in proportion.
            if (!staysPositive && path.LeftDomain && !(States.Sum(state => Math.Abs(End(state))) < 100))
                return;
            Assert.True(Math.Abs(States.Sum(End) - 2) < 1e-10, $"the total is {States.Sum(End)} in\n{text}");
            Assert.True(!isStated || Math.Abs(0.5 + End("In") - End("Out") - End(moves[0].From)) < 1e-10, text);
            Assert.False(staysPositive && path.LeftDomain, text);
        });
    }

    [Fact]
    public void A_bounded_diffusion_stays_within_its_bounds_with_the_right_mean()
    {
        var cases =
            from low in Gen.Elements(0, 0, 0.2, -1)
            from width in Gen.Elements(1, 0.7, 100)
            from share in Cases.Between(0.05, 0.95)
            from size in Cases.Between(0.3, 2)
            from noise in Gen.Elements(
                "sqrt((X - L)*(H - X))",
                "sqrt(X - L)*sqrt(H - X)",
                "sqrt((L + H)*X - X^2 - L*H)",
                "(X - L)*(H - X)/(H - L)"
            )
            select (low, width, share, size, noise);
        Search.ForAll(40, cases.ToArbitrary(), found =>
        {
            const int Paths = 4000;
            var (low, width, share, size, noise) = found;
            var (level, start) = (low + share * width, low + width / 2);
            var text = Invariant(
                $"dX = ({level} - X) dt + {size}*{noise} dB\nL = {low}\nH = {low + width}\nX(0) = {start}\n{(low < 0 ? "environment = X" : "")}"
            );
            var run = Epidemic
                .Parse(text)
                .Simulate(
                    new()
                    {
                        Paths = Paths,
                        Until = 2,
                        Dt = 0.01,
                        Seed = Search.Options.Seed,
                        Threads = 1,
                    }
                );
            var x = run.States["X"];
            Assert.Equal(0, run.Failed);
            Assert.InRange(x.Min.Min(), low, low + width);
            Assert.InRange(x.Max.Max(), low, low + width);
            Assert.Equal(level + (start - level) * Math.Exp(-2), x.Mean[^1], 5 * x.StandardDeviation[^1] / Math.Sqrt(Paths) + 1e-3 * width);
        });
    }
}
