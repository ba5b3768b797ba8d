using System.Globalization;
using System.Xml.Linq;

namespace Epi.Tests.Examples;

public class Commands : Workspace
{
    private const string Short = "sirs-hybrid/7.3 --paths 90 --until 4 --every 1";

    [Fact]
    public void Threshold_prints_the_promised_keys()
    {
        var json = Epi("threshold sirs-hybrid/7.1 --set beta=[0.5,0.8] --set σ=0 --critical beta --json").Json;
        Assert.Equal([2.0 / 3, 1.0 / 3], json["stationary"].AsArray().Select(value => (double)value));
        Assert.Equal(("closed-form", "persistent"), ((string)json["method"], (string)json["verdict"]));
        Assert.Equal<double>(
            [0.6 / 0.371, 0.229, 0, 0.371],
            [(double)json["r0"], (double)json["exponent"], (double)json["error"], (double)json["critical"]],
            (x, y) => Math.Abs(x - y) < 1e-9
        );
    }

    [Fact]
    public void Simulate_prints_the_promised_keys_and_writes_the_same_numbers()
    {
        var json = Epi($"simulate {Short} --json --out ~/a.csv --plot ~/a.svg --trace ~/path.csv").Json;
        Assert.Equal([0, 1, 2, 3, 4], json["times"].AsArray().Select(time => (int)time));
        Assert.Equal(
            ["mean", "sd", "min", "max", "q05", "median", "q95", "timeMean"],
            json["states"]["I"].AsObject().Select(entry => entry.Key).Take(8)
        );
        Assert.True((double)json["exponent"]["stderr"] > 0 && (int)json["leftDomain"] == 0);
        var rows = File.ReadAllLines(In("a.csv")).Select(line => line.Split(',')).ToList();
        Assert.Equal((double)json["states"]["I"]["q95"][4], Numbers.Parse(rows[5][Array.IndexOf(rows[0], "I_q95")]));
        Assert.Equal("t,regime,S,I,R,ln_infected", File.ReadLines(In("path.csv")).First());
        Assert.Contains(XElement.Load(In("a.svg")).Descendants(), element => element.Value == "median");
        Assert.Equal(3, Directory.GetFiles(Folder).Length);
    }

    [Fact]
    public void Show_lists_the_examples_and_its_output_can_be_piped_back()
    {
        Assert.Equal(Epidemic.Examples, Epi("show").Output.TrimEnd().Split('\n').Select(line => line.Split(' ')[0]));
        Input = Epi("show sirs-nonlinear/counterexample-3.1").Output;
        Assert.Equal(Input, Epi("show -").Output);
        Assert.Equal((0, 1), (Epi("validate -").Status, Epi("validate - --strict").Status));
        Assert.Contains("--set ", Epi("falsify - --tries 50").Output);
    }

    [Fact]
    public void The_long_run_has_the_promised_keys_a_table_a_figure_and_a_place_in_the_report()
    {
        var json = Epi("endemic examples/two-strains.epi --json --plot ~/laws.svg").Json;
        Assert.Equal(
            (true, -0.05),
            ((bool)json["equilibria"][2]["stable"], Math.Round((double)json["equilibria"][2]["eigenvalues"][0]["re"], 9))
        );
        Assert.Equal(
            ["mean", "sd", "q05", "median", "q95", "error", "method"],
            json["stationary"]["S"].AsObject().Select(entry => entry.Key).Take(7)
        );
        Assert.Equal(Math.Pow(0.4 * 0.3125 * 0.6875, 2) / 1.1, (double)json["linearCovariance"]["I1"]["I1"], 1e-12);
        Assert.Contains(XElement.Load(In("laws.svg")).Descendants(), element => element.Value == "exact");
        Assert.Contains("I1 = 0.6875", Epi("endemic examples/two-strains.epi").Output);
        Assert.Equal(0.13, (double)Epi("threshold examples/two-strains.epi --json").Json["strains"][0]["exponent"], 1e-12);
        var finding = Epi("validate examples/sirs-stationary.epi --json --report ~/report.html").Json["findings"][2];
        Assert.Equal(("mean(I)", "theory"), ((string)finding["measurements"][0]["name"], (string)finding["measurements"][0]["basis"]));
        Assert.Contains("Stationary laws", File.ReadAllText(In("report.html")));
    }

    [Fact]
    public void Findings_and_rows_have_the_promised_keys()
    {
        var finding = Epi("validate sirs-nonlinear --json").Json["findings"][0];
        Assert.Equal(
            ("sirs-nonlinear", "Case I", "refuted", 0.4016),
            ((string)finding["source"], (string)finding["label"], (string)finding["status"], (double)finding["printed"])
        );
        Assert.Equal(0.748327, (double)finding["computed"], 1e-6);
        Assert.Equal(0.45, (double)Epi("falsify examples/sir-jumps.epi --tries 9 --json").Json["findings"][1]["counterexample"]["beta"]);
        var rows = Epi("sweep sirs-hybrid/7.1 --vary beta=0:1:3 --vary sigma[1]=0:1:2 --json --out ~/s.csv --plot ~/s.svg")
            .Json["rows"]
            .AsArray();
        Assert.Equal((6, 1, 1, "persistent"), (rows.Count, (int)rows[5]["beta"], (int)rows[5]["sigma[1]"], (string)rows[5]["verdict"]));
        Assert.StartsWith("beta,sigma[1],exponent,verdict", File.ReadAllText(In("s.csv")));
    }

    [Theory]
    [InlineData("threshold sirs-hybrid/7.1 --set mu=-1", "mu = -1")]
    [InlineData("threshold sirs-hybrid/7.1 --set beta=NaN", "beta = NaN")]
    [InlineData("threshold sirs-hybrid/7.1 --set beta=[1,2,3]", "beta = [1, 2, 3]")]
    [InlineData("threshold sirs-hybrid/7.1 --set generator=[[0,0],[1,-1]]", "reducible")]
    [InlineData("threshold sirs-hybrid/7.1 --set betta=1", "did you mean beta")]
    [InlineData("threshold sirs-hybrid/7.4", "sirs-hybrid/7.3")]
    [InlineData("threshold ~/", "folder")]
    [InlineData("simulate sirs-hybrid/7.1 --dt 0", "dt = 0")]
    [InlineData("simulate sirs-hybrid/7.1 --dt 0,1", "0,1")]
    [InlineData("simulate sirs-hybrid/7.1 --paths -5", "paths = -5")]
    [InlineData("simulate sirs-hybrid/7.1 --scheme rk4", "rk4")]
    [InlineData("simulate sirs-hybrid/7.1 --every 1e-9", "E015")]
    [InlineData("simulate sirs-hybrid/7.1 --set speed=1e12", "E015")]
    [InlineData("simulate sirs-hybrid/7.1 --paths 1e9 --out ~/no/such.csv", "such.csv")]
    [InlineData("simulate sirs-hybrid/7.1 --shard 2/2 --out ~/x", "2/2")]
    [InlineData("simulate sirs-hybrid/7.1 --shard auto --out ~/x", "Slurm")]
    [InlineData("simulate examples/sis-ou.epi --out examples/sis-ou.epi", "input")]
    [InlineData("sweep sirs-hybrid/7.1 --vary beta=0:1", "COUNT")]
    [InlineData("sweep sirs-hybrid/7.1 --vary beta=0:1:5000 --vary mu=0:1:5000", "E015")]
    [InlineData("validate --stric", "--stric")]
    [InlineData("merge examples/sis-ou.epi", "not a shard")]
    [InlineData("frobnicate", "frobnicate")]
    public void Bad_input_is_named_and_exits_with_2(string words, string named)
    {
        var ran = Epi(words);
        Assert.Equal((2, ""), (ran.Status, ran.Output));
        Assert.Contains(named, ran.Error);
        Assert.Empty(Directory.GetFiles(Folder));
    }

    [Fact]
    public void The_locale_changes_nothing()
    {
        string[] commands =
        [
            $"simulate {Short} --dt 0.25",
            "sweep sirs-hybrid/7.1 --vary beta=0.1:0.9:3 --json",
            "validate examples/sirs-hybrid.epi",
            "threshold examples/sis-ou.epi",
            "simulate sirs-hybrid/7.1 --paths -1",
        ];
        var (expected, before) = (Array.ConvertAll(commands, Epi), CultureInfo.CurrentCulture);
        CultureInfo.CurrentCulture = new CultureInfo("")
        {
            NumberFormat =
            {
                NumberDecimalSeparator = ",",
                NumberGroupSeparator = ".",
                NegativeSign = "−",
            },
        };
        var actual = Array.ConvertAll(commands, Epi);
        CultureInfo.CurrentCulture = before;
        Assert.Equal(expected, actual);
    }

    [Theory]
    [InlineData("OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=2", 1, 2)]
    [InlineData("PMI_RANK=2 PMI_SIZE=3", 2, 3)]
    [InlineData("SLURM_PROCID=3 SLURM_NTASKS=4", 3, 4)]
    [InlineData(
        "SLURM_ARRAY_TASK_ID=4 SLURM_ARRAY_TASK_COUNT=4 SLURM_ARRAY_TASK_MIN=1 SLURM_ARRAY_TASK_MAX=4 SLURM_PROCID=0 SLURM_NTASKS=1",
        3,
        4
    )]
    [InlineData("SLURM_ARRAY_TASK_ID=1 SLURM_ARRAY_TASK_COUNT=3 SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=2", 3, 6)]
    [InlineData(
        "SLURM_ARRAY_TASK_ID=7 SLURM_ARRAY_TASK_COUNT=4 SLURM_ARRAY_TASK_MIN=1 SLURM_ARRAY_TASK_MAX=10 SLURM_ARRAY_TASK_STEP=3",
        2,
        4
    )]
    public void Auto_takes_the_share_from_the_scheduler(string variables, int index, int count)
    {
        foreach (var pair in variables.Split(' ').Select(pair => pair.Split('=')))
            Variables[pair[0]] = pair[1];
        Assert.Equal(0, Epi($"simulate {Short} --shard auto --out ~/part{{i}}").Status);
        var shard = Shard.Load(In($"part{index}"));
        Assert.Equal((index, count), (shard.Index, shard.Count));
    }

    [Fact]
    public void A_finished_shard_is_skipped_and_a_stale_or_damaged_one_is_made_again()
    {
        bool Skipped(string more) => (bool)Epi($"simulate {Short} --shard 0/2 --out ~/a --json {more}").Json["skipped"];
        Assert.Equal([false, true, false, true], [Skipped(""), Skipped("--threads 1"), Skipped("--seed 2"), Skipped("--seed 2")]);
        File.WriteAllBytes(In("a"), File.ReadAllBytes(In("a"))[..100]);
        Assert.False(Skipped(""));
        Assert.Equal(2, Epi($"simulate {Short} --shard 1/2 --out ~/a").Status);
        Epi($"simulate {Short} --shard 1/2 --out ~/b");
        Assert.Equal(
            (double)Epi($"simulate {Short} --json").Json["exponent"]["mean"],
            (double)Epi("merge ~/b ~/a --json --plot ~/m.svg").Json["exponent"]["mean"],
            1e-12
        );
    }

    [Fact]
    public void Text_from_a_file_stays_text()
    {
        const string Label = "=1+1, <script>alert(1)</script> [red]x_{y}";
        Input =
            $"title \"{Label} \e[2J\"\ndI/dt = b*I*(1 - I) - I\nb = 2\nI(0) = 0.5\ninfected = I\nclaim \"{Label}\" if b < 3 then extinct";
        var shown =
            Epi("validate - --report ~/r.html").Output
            + Epi("sweep - --vary b=0:4:9 --out ~/s.csv --plot ~/s.svg").Output
            + Epi("simulate - --paths 1 --plot ~/p.svg").Output;
        Assert.Contains(Label, shown);
        Assert.DoesNotContain('\e', shown);
        Assert.DoesNotContain("<script", File.ReadAllText(In("r.html")));
        Assert.All(["s.svg", "p.svg"], name => Assert.StartsWith(Label, XElement.Load(In(name)).Elements().First().Value));
        Assert.Contains($",\"'{Label}\"", File.ReadAllText(In("s.csv")));
    }
}
