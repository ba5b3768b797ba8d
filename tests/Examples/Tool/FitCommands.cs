using MathNet.Numerics.Distributions;

namespace Epi.Tests.Examples;

public class FitCommands : Workspace
{
    private const string Fit = "fit ~/m.epi ~/d.csv --draws 200 --chains 2";

    public FitCommands()
    {
        File.WriteAllText(
            In("m.epi"),
            "title \"<b>x\"\ndI/dt = r*I\nr = 0\nI(0) = 4\ninfected = I\nrun origin = \"2020-03-01\"\nobserve cases ~ poisson(I)\nestimate r ~ normal(0, 1)"
        );
        File.WriteAllText(In("d.csv"), "day,cases\n1,3\n2,NA\n3,6\n");
    }

    [Theory]
    [InlineData("day,cases|1,3|2,-1", "row 3", "negative")]
    [InlineData("day,cases|1,3|2,1.5", "row 3", "not a whole number")]
    [InlineData("day,cases|2,3|1,1", "row 3", "before")]
    [InlineData("day,cases|1,3|1,1", "row 3", "the same as")]
    [InlineData("day,cases|-1,3|1,1", "row 2", "starts at t = 0")]
    [InlineData("date,cases|03/04/2020,3|04/04/2020,1", "row 2", "03/04/2020")]
    [InlineData("day,cases|#DIV/0!,3|2,1", "row 2", "#DIV/0!")]
    [InlineData("day,cases|1,3|,1", "row 3", "time is missing")]
    [InlineData("day,deaths|1,3", "d.csv", "cases")]
    [InlineData("day,cases|1,3|2,many", "row 3", "many")]
    public void A_bad_table_is_refused_with_its_row(string table, string place, string cause)
    {
        File.WriteAllText(In("d.csv"), table.Replace('|', '\n'));
        var ran = Epi("likelihood ~/m.epi ~/d.csv");
        Assert.Equal(2, ran.Status);
        Assert.All([Codes.Table, place, cause], part => Assert.Contains(part, ran.Error));
    }

    [Fact]
    public void Dates_count_from_the_origin_and_columns_have_any_case()
    {
        File.WriteAllText(In("d.csv"), "place;Date;CASES\nx;2020-03-03;9\nx;2020-03-04;\n");
        Assert.Equal(
            Poisson.PMFLn(4 * Math.E, 9),
            (double)Epi("likelihood ~/m.epi ~/d.csv --set r=0.5 --json").Json["logLikelihood"],
            1e-4
        );
    }

    [Fact]
    public void A_fit_writes_its_draws_its_figure_and_its_page()
    {
        var json = Epi($"{Fit} --forecast 3 --out ~/draws.csv --plot ~/p.svg --report ~/r.html --json").Json;
        var draws = File.ReadLines(In("draws.csv")).Skip(1).Select(line => Numbers.Parse(line.Split(',')[2])).ToList();
        Assert.Equal(400, draws.Count);
        Assert.Equal(draws.Average(), (double)json["parameters"]["r"]["mean"], 1e-12);
        Assert.Equal(draws.Average(draw => draw > 0 ? 1 : 0), (double)json["persistence"], 1e-12);
        Assert.Contains("forecast", File.ReadAllText(In("p.svg")));
        Assert.Contains("&lt;b&gt;x", File.ReadAllText(In("r.html")));
        Assert.DoesNotMatch("<b>x|NaN", File.ReadAllText(In("r.html")));
        Assert.Equal(2, Epi($"{Fit} --out ~/d.csv").Status);
    }

    [Fact]
    public void Too_few_draws_are_said_not_to_have_converged()
    {
        var ran = Epi("fit ~/m.epi ~/d.csv --draws 10");
        Assert.Contains("NOT converged", ran.Output);
        Assert.Contains(Codes.DoubtfulFit, ran.Error);
    }

    [Fact]
    public void Shards_merge_into_the_whole_fit_and_refuse_strangers()
    {
        Assert.All([0, 1], index => Assert.Equal(0, Epi($"{Fit} --shard {index}/2 --out ~/{{i}}.shard").Status));
        Assert.Equal(Epi($"{Fit} --json").Output, Epi("merge ~/1.shard ~/0.shard --json").Output);
        Assert.Contains("missing", Epi("merge ~/0.shard").Error);
        Epi($"{Fit} --shard 1/2 --seed 2 --out ~/other.shard");
        Assert.Contains("another fit", Epi("merge ~/0.shard ~/other.shard").Error);
        File.WriteAllBytes(In("1.shard"), File.ReadAllBytes(In("1.shard"))[..^40]);
        Assert.Contains(Codes.Shard, Epi("merge ~/0.shard ~/1.shard").Error);
    }

    [Fact]
    public void A_stored_fit_of_format_1_still_opens()
    {
        var stored = FitShard.Merge([FitShard.Load(At("tests/Examples/Stored/fit1.shard"))]);
        Assert.Equal(20, Assert.Single(stored.Parameters["r"].Draws).Count);
        Assert.Equal(stored.Parameters["r"].Mean, stored.Exponent.Mean, 1e-12);
        Assert.Equal([3, double.NaN, 6], stored.Prediction.Observed["cases"].Data);
    }

    [Fact]
    public void Show_prints_what_reads_back()
    {
        var model = Typed(
            "dI/dt = r*I|r = [1, 2]|generator = [[-1, 1], [1, -1]]|I(0) = 4|run dt = 1/8|observe \"new cases\" ~ negbin(change(I), 3)|estimate r[2] ~ gamma(2, 1)|estimate I(0) ~ lognormal(1, 1)"
        );
        Assert.Equal(model.Model, Epidemic.Parse(model.ToString()).Model);
        Assert.Equal(0.125, model.Options.Dt);
    }
}
