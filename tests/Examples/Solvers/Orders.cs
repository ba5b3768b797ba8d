using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Epi.Tests.Examples;

/// <summary>
/// Orders of convergence, measured with the public step on shared Brownian paths. An order is the slope of ln error against ln dt.
/// </summary>
public class Orders
{
    private const int Fine = 4096;
    private const string Logistic = "dX = X*(1 - X/2) dt + 0.8*X dB|X(0) = 0.5";

    private static readonly int[] Steps = [16, 32, 64, 128];

    [Theory]
    [InlineData(Scheme.Euler, 0.5)]
    [InlineData(Scheme.Milstein, 1)]
    [InlineData(Scheme.Positive, 1)]
    public void Strong_order_on_the_stochastic_logistic_equation(Scheme scheme, double order)
    {
        Assert.Equal(order, Order(Logistic, scheme, 1, 400, ExactLogistic, errors => errors.Average(Math.Abs)), 0.15);
        Assert.Equal(
            order,
            Typed(Logistic)
                .Simulate(
                    new()
                    {
                        Scheme = scheme,
                        Paths = 1,
                        Until = 1,
                    }
                )
                .StrongOrder
        );
    }

    [Theory]
    [InlineData(Scheme.Euler)]
    [InlineData(Scheme.Milstein)]
    public void Weak_order_on_geometric_Brownian_motion(Scheme scheme)
    {
        // E X(1) = e². The errors, from 0.8 down, are over a hundred standard errors.
        var errors = Steps.Select(steps =>
            Math.Exp(2)
            - Typed("dX = 2*X dt + 0.05*X dB|X(0) = 1")
                .Simulate(
                    new()
                    {
                        Scheme = scheme,
                        Paths = 200_000,
                        Until = 1,
                        Dt = 1.0 / steps,
                        Every = 1,
                    }
                )
                .States["X"]
                .Mean[^1]
        );
        Assert.Equal(1, Slope(errors), 0.1);
    }

    [Fact]
    public void Weak_order_of_the_positive_scheme() =>
        Assert.InRange(
            Order(Logistic, Scheme.Positive, 1, 3000, ExactLogistic, errors => Math.Abs(errors.Average()), [2, 4, 8, 16]),
            0.8,
            2.2
        );

    [Theory]
    [InlineData("dS = (0.3 - f - 0.2*S + 0.1*I) dt - 0.7*f dB|dI = (f - 0.4*I) dt + 0.7*f dB|f = S*I/(1 + I)|S(0) = 1|I(0) = 0.5", 1, 1)]
    [InlineData("dS = (0.3 - S*I) dt + (0.4*S - 0.5*S*I) dB|dI = (S*I - 0.4*I) dt + (0.5*S*I - 0.3*I) dB|S(0) = 1|I(0) = 0.5", 1, 1)]
    [InlineData("dI = (2*I*(1 - I) - I) dt + 0.9*I*(1 - I) dB|I(0) = 0.4", 1, 1)]
    [InlineData("dS/dt = 1 - b*S*I - S|dI/dt = b*S*I - I|db = (1 - b) dt + 0.7*b dB|environment = b|S(0) = 1|I(0) = 0.5|b(0) = 1", 1, 1)]
    [InlineData("dS = (0.3 - S*I) dt + 0.6*S dB1|dI = (S*I - 0.4*I) dt + 0.5*I dB2|S(0) = 1|I(0) = 0.5", 2, 1)]
    [InlineData("dS = -S*I dt + 0.8*S dB1 - S*I dB2|dI = S*I dt + S*I dB2|S(0) = 1|I(0) = 0.5", 2, 0.5)]
    [InlineData("dX = (1 - X) dt + 0.6*sqrt(X) dB|X(0) = 1", 1, 0.5)]
    public void The_positive_scheme_converges_to_fine_Milstein_at_its_stated_order(string text, int motions, double order)
    {
        var model = Typed(text);
        Assert.Equal(order, model.Simulate(new() { Paths = 1, Until = 1 }).StrongOrder);
        Assert.Equal(
            order,
            Order(
                text,
                Scheme.Positive,
                motions,
                120,
                noise => Solve(model.Model, Scheme.Milstein, noise, Fine),
                errors => errors.Average(Math.Abs)
            ),
            0.2
        );
    }

    [Theory]
    [InlineData("dI/dt = 3*I*(1 - I) - I|I(0) = 0.1", 0.3773086705140163)]
    [InlineData("dX/dt = cos(3*t)*X|dY/dt = X|X(0) = 1|Y(0) = 0", 1.0481639376145484)]
    [InlineData("dX/dt = -X^2|dY/dt = X^2 - Y|X(0) = 1|Y(0) = 0", 0.5)]
    [InlineData("dX/dt = Y|dY/dt = -X|environment = X, Y|X(0) = 0|Y(0) = 1", 0.8414709848078965)]
    public void Without_noise_the_positive_scheme_has_order_two(string text, double exact) =>
        Assert.Equal(2, Order(text, Scheme.Positive, 0, 1, _ => exact, errors => Math.Abs(errors[0])), 0.05);

    private static double ExactLogistic(double[][] noise)
    {
        var (growth, integral) = (1.0, 0.0);
        foreach (var increment in noise[0])
        {
            var next = growth * Math.Exp((1 - 0.32) / Fine + 0.8 * increment);
            (growth, integral) = (next, integral + (growth + next) / 2 / Fine);
        }

        return growth / (2 + integral / 2);
    }

    private static double Order(
        string text,
        Scheme scheme,
        int motions,
        int paths,
        Func<double[][], double> exact,
        Func<double[], double> norm,
        int[] steps = null
    )
    {
        var (model, random) = (Typed(text).Model, new Random(1));
        var errors = Enumerable
            .Range(0, paths)
            .Select(_ =>
            {
                double[][] noise =
                [
                    .. Enumerable.Range(0, motions).Select(_ => Normal.Samples(random, 0, Math.Sqrt(1.0 / Fine)).Take(Fine).ToArray()),
                ];
                var truth = exact(noise);
                return Array.ConvertAll(steps ?? Steps, count => Solve(model, scheme, noise, count) - truth);
            })
            .ToList();
        return Slope(Enumerable.Range(0, 4).Select(k => norm([.. errors.Select(path => path[k])])));
    }

    private static double Solve(EpidemicModel model, Scheme scheme, double[][] noise, int steps) =>
        Enumerable
            .Range(0, steps)
            .Aggregate(Solver.Start(model), (state, k) =>
                Solver.Step(
                    model,
                    state,
                    1.0 / steps,
                    Array.ConvertAll(noise, motion => motion[(k * Fine / steps)..((k + 1) * Fine / steps)].Sum()),
                    scheme
                )
            )
            .Values[0];

    private static double Slope(IEnumerable<double> errorsAtHalvingSteps) =>
        -Fit.Line([0, 1, 2, 3], [.. errorsAtHalvingSteps.Select(Math.Log2)]).B;
}
