namespace Epi.Tests.Examples;

public class Sweeps
{
    [Fact]
    public void A_map_over_one_regimes_value_is_the_closed_form()
    {
        var sweep = Epidemic.Example("sirs-hybrid/7.1").Sweep([new("β[2]", 0, 1, 6), new("sigma", 1, 0, 3)]);
        Assert.Equal([0.2, 0.5], sweep.Rows[4].Values);
        Assert.All(sweep.Rows, row =>
            Assert.Equal(2.0 / 3 * (0.3 - 0.414) + (row.Values[0] - 0.285) / 3 - row.Values[1] * row.Values[1] / 2, row.Exponent, 1e-12)
        );
    }

    [Fact]
    public void The_region_where_a_claim_misleads_lies_between_the_two_boundaries()
    {
        // Without noise the exponent is 2β − 0.5 and Rswt = 8β.
        var sweep = Epidemic.Example("sirs-nonlinear/counterexample-3.1").With("sigma", 0).Sweep([new("beta", 0.01, 0.49, 25)]);
        Assert.All(sweep.Rows, row => Assert.Equal(row.Values[0] is > 0.125 and < 0.25 ? ["Theorem 3.1"] : [], sweep.Misleading(row)));
    }

    [Fact]
    public void A_point_that_makes_no_model_is_undecided_and_says_why()
    {
        var rows = Epidemic.Example("sirs-nonlinear/counterexample-3.1").Sweep([new("speed", 0, 1, 2)]).Rows;
        Assert.Equal((Verdict.Undecided, Verdict.Extinct), (rows[0].Verdict, rows[1].Verdict));
        Assert.Contains("reducible", rows[0].Fault);
    }

    [Fact]
    public void Critical_values_none_one_and_two()
    {
        var model = Epidemic.Example("sirs-hybrid/7.3");
        var one = model.Critical("sigma");
        Assert.Equal(Math.Sqrt(2 * (2.0 / 3 * 0.1968 - 0.113 / 3)), one.Value.Value, 1e-9);
        Assert.Equal(Verdict.Extinct, one.Crossings[0].Above);
        Assert.Empty(model.Critical("gamma").Crossings);
        var two = Typed("dI = (b*I*(1 - I) - 0.375*I) dt + b*I*(1 - I) dB|b = 1|I(0) = 0.1|infected = I").Critical("b");
        Assert.Null(two.Value);
        Assert.Equal([0.5, 1.5], two.Crossings.Select(crossing => Math.Round(crossing.Value, 8)));
    }

    [Fact]
    public void A_Monte_Carlo_critical_value_has_an_honest_bracket()
    {
        // With β = 0.25 in both regimes the exponent is 0, whatever κ does.
        var crossing = Example("seirs-switching").Set("kappa=[0.3, 0.9]").Critical("beta").Crossings.Single();
        Assert.Equal(0.25, crossing.Value, crossing.Error + 1e-12);
        Assert.InRange(crossing.Error, 0, 0.01);
    }
}
