using Epi.Building;
using static Epi.Building.Maths;

namespace Epi.Tests.Examples;

/// <summary>A model that is built in C# is the one that the same file gives.</summary>
public class Built
{
    private static readonly State S = new("S", 90),
        I = new("I", 10, StateKind.Infected),
        C = new("C", 0, StateKind.Counter);
    private static readonly Parameter Beta = new("beta", [0.5, 0.2]),
        Gamma = new("gamma", 0.25);
    private static readonly Noise B = Noise.Brownian("B");

    [Fact]
    public void Transitions_with_noise_regimes_claims_and_outcomes()
    {
        var total = new Parameter("N", S + I);
        var built = new ModelBuilder("SIS")
            .Infection([S], [I, C], Beta * S * I / total, 0.1 * S * I / total * B)
            .Transition(I, S, Gamma * I)
            .Transition(null, S, 1)
            .Transition([S, S], [], 0.001 * S * S)
            .Switching(MarkovChain.FromGenerator([-1, 1], [2, -2]), start: 1)
            .Event(30, [S], [0.7 * S], period: 7)
            .Output("cases", Ask.Change(C))
            .Outcome("peak", Ask.Highest(I))
            .Claim("A", Ask.Persistent(), given: Average(Beta) > Gamma & !(Ask.R0 < 1))
            .Claim("B", Ask.Printed(Ask.Probability(Ask.Final(I) <= 1), "0.10"))
            .Range(Beta, 0.1, 1)
            .Range(S, 1, 99)
            .Run(new() { Until = 50, Scheme = Scheme.Milstein });
        AssertSame(
            built,
            """
            title "SIS"
            infection S -> I + C : beta*S*I/N dt + 0.1*S*I/N dB
            I -> S : gamma*I
            -> S : 1
            2 S -> : 0.001*S*S
            generator = [[-1, 1], [2, -2]]|regime(0) = 2|every 7 from 30: S = 0.7*S
            beta = [0.5, 0.2]|N = S + I|gamma = 0.25|output cases = change(C)|outcome peak = highest(I)
            S(0) = 90|I(0) = 10|C(0) = 0|infected = I|counter = C
            claim "A" if avg(beta) > gamma and not R0 < 1 then persistent
            claim "B" probability(final(I) <= 1) = 0.10
            range beta = 0.1 .. 1|range S(0) = 1 .. 99|run until = 50, scheme = milstein
            """
        );
    }

    [Fact]
    public void Equations_with_jumps_delays_schedules_and_correlations()
    {
        var x = new State("x", -1, StateKind.Environment);
        var sick = I with { History = 10 * Expr.Exp(Time) };
        var w = Noise.Brownian("W", stratonovich: true);
        var jumps = Noise.Jumps("J", 0.5 * Abs(x), compensated: true);
        var built = new ModelBuilder()
            .Equation(
                sick,
                Steps([0, 30], [0.5, 0.2]) * sick.Ago(2) - Gamma * sick,
                0.1 * sick * B,
                new JumpMark("u", Law.Uniform(0, 0.2)) * sick * jumps
            )
            .Equation(x, -x, 0.3 * w)
            .Correlation(B, w, 0.5)
            .SwitchingAt(2, (from, _) => from == 0 ? 0.1 * sick : 2);
        AssertSame(
            built,
            """
            dI = (steps(0: 0.5, 30: 0.2)*I(t - 2) - gamma*I) dt + 0.1*I dB + u*I dJ
            dx = -x dt + 0.3 ∘ dW
            corr(dB, dW) = 0.5|J = compensated_poisson(0.5*abs(x))|u = uniform(0, 0.2)|generator = [[-(0.1*I), 0.1*I], [2, -2]]
            gamma = 0.25|I(0) = 10|x(0) = -1|history I = 10*exp(t)|infected = I|environment = x
            """
        );
    }

    [Fact]
    public void A_sum_of_many_terms_stays_within_the_limits()
    {
        var groups = Enumerable.Range(1, 500).Select(k => new State($"X_{k}", k)).ToList();
        var built = groups.Aggregate(new ModelBuilder(), (model, state) => model.Equation(state, 0)).Equation(C, Sum(groups)).Build();
        Assert.Equal(500 * 501 / 2, Solver.Step(built.Model, Solver.Start(built.Model), 1, []).Values[^1], 1e-6);
    }

    public static TheoryData<string, Func<ModelBuilder, ModelBuilder>> Faults =>
        new()
        {
            { "S has no equation", model => model.Equation(I, S * I) },
            { "I has two equations", model => model.Equation(I, 0).Transition(I, null, I) },
            { "two different things are called I", model => model.Equation(I, new Parameter("I", 1)) },
            { "\"a b\" cannot be a name", model => model.Equation(I, new Parameter("a b", 1)) },
            { "\"t\" cannot be a name", model => model.Equation(new("t", 1), 0) },
            { "starts with B or W", model => model.Equation(I, 0, I * Noise.Brownian("Z")) },
            { "has 2 value(s)", model => model.Equation(I, Beta) },
            { "cannot have the law gamma", model => model.Equation(I, 0, new JumpMark("u", Law.Gamma(1, 1)) * Noise.Jumps("J", 1)) },
            { "must be given once", model => model.Equation(I, 0, I * B).Correlation(B, B, 0.5) },
            { "spellings of one motion", model => model.Equation(I, 0, I * Noise.Brownian("B1"), I * Noise.Brownian("B_1")) },
            { "spellings of one motion", model => model.Equation(I, 0, I * Noise.Brownian("B"), I * Noise.Brownian("Bt")) },
            { "\"regime\" cannot be a name", model => model.Equation(new("regime", 1), 0) },
            { "on one line", model => model.Equation(I, 0).Claim("two\nlines", Ask.Extinct()) },
            { "two claims are called A", model => model.Equation(I, 0).Claim("A", Ask.Extinct()).Claim("A", Ask.Extinct()) },
            { "given twice", model => model.Equation(I, 0).SwitchingAt(2, (_, _) => 1).SwitchingAt(2, (_, _) => 2) },
            { "no regime 2 among 2", model => model.Equation(I, 0).SwitchingAt(2, (_, _) => 1, start: 2) },
            { "changes no state", model => model.Transition(I, I, 1) },
            { "depends on the states", model => model.Equation(I, 0).Claim("A", I < 1) },
        };

    [Theory]
    [MemberData(nameof(Faults))]
    public void A_fault_is_named(string message, Func<ModelBuilder, ModelBuilder> build) =>
        Assert.Contains(message, Assert.Throws<EpiException>(() => build(new()).Build()).Message);

    [Fact]
    public void Each_path_gives_its_outcomes()
    {
        var model = Example("outbreak");
        var options = model.Options with { Paths = 100 };
        Assert.Equal(model.Simulate(options).Outcomes["peak"].Mean, model.OutcomesByPath(options)["peak"].Average(), 1e-9);
    }

    [Fact]
    public void No_public_result_prints_as_its_type_name()
    {
        var types = new[]
        {
            typeof(Epidemic),
            typeof(Threshold),
            typeof(Expr),
            typeof(Solver),
            typeof(Statement),
            typeof(Reports.Figure),
            typeof(Posterior),
        }
            .SelectMany(type => type.Assembly.GetExportedTypes())
            .Where(type => type is { IsClass: true, IsAbstract: false } && type != typeof(ModelBuilder));

        // What the compiler writes for a record prints a list as its type.
        static bool IsUseless(Type type) =>
            type.GetMethod("ToString", []) is var print
            && (
                print.DeclaringType == typeof(object)
                || (
                    print.IsDefined(typeof(System.Runtime.CompilerServices.CompilerGeneratedAttribute), false)
                    && type.GetProperties().Any(each => each.PropertyType.IsInterface)
                )
            );
        Assert.DoesNotContain(types, IsUseless);
    }

    /// <summary>The order of the definitions is free. What the built model prints must read back as itself.</summary>
    private static void AssertSame(ModelBuilder builder, string text)
    {
        var built = builder.Build();
        Assert.Equal(Typed(text).ToString().Split('\n').Order(), built.ToString().Split('\n').Order());
        Assert.Equal(built.Model, Epidemic.Parse(built.ToString()).Model);
    }
}
