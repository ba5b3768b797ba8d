namespace Epi.Tests.Examples;

/// <summary>No output destroys an input, a log or a finished shard.</summary>
public class NothingIsLost : Workspace
{
    private const string Model = "dI/dt = (error - 1)*I\nerror = 2\nI(0) = 0.1\ninfected = I\n",
        Short = "simulate ~/model.epi --paths 4 --until 1 --every 1";

    public NothingIsLost() => File.WriteAllText(In("model.epi"), Model);

    [Theory]
    [InlineData("folder/model.epi")]
    [InlineData("folder/folder/alias")]
    [InlineData("rates.csv")]
    public void An_input_is_known_by_any_name(string output)
    {
        File.WriteAllText(In("rates.csv"), "t,b\n0,1\n5,2\n");
        File.AppendAllText(In("model.epi"), "dx/dt = steps(\"rates.csv\")\nx(0) = 0\n");
        Directory.CreateSymbolicLink(In("folder"), ".");
        File.CreateSymbolicLink(In("alias"), "folder/model.epi");
        var before = File.ReadAllText(In(output));
        Assert.Contains("also an input", Epi($"{Short} --out ~/{output}").Error);
        Assert.Equal(before, File.ReadAllText(In(output)));
    }

    [Theory]
    [InlineData("--out")]
    [InlineData("--trace")]
    [InlineData("--plot")]
    public void A_dash_gets_what_a_file_would_and_nothing_else(string flag)
    {
        Epi($"{Short} {flag} ~/file");
        Assert.Equal(File.ReadAllText(In("file")), Epi($"{Short} {flag} -").Output);
    }

    [Theory]
    [InlineData("--out --json")]
    [InlineData("--out - --json")]
    [InlineData("--out - --trace -")]
    [InlineData("--out - --shard 0/2")]
    public void Outputs_that_cannot_be_meant_are_refused(string flags) => Assert.Equal(2, Epi($"{Short} {flags}").Status);

    [Needs("bash")]
    public void A_log_is_added_to()
    {
        var run = "dotnet \"$EPI\" simulate model.epi --paths 4 --until 1 --every 1";
        Bash($"echo earlier | tee log > other; {run} --out /dev/stdout --trace /dev/fd/3 >> log 3>> other");
        Assert.All(["log", "other"], name => Assert.StartsWith("earlier\nt,", File.ReadAllText(In(name))));
    }

    [Fact]
    public void One_task_of_an_array_is_retried_and_replaces_no_other()
    {
        int Task(int number, int first, int count, string shard)
        {
            foreach (var (name, value) in new[] { ("ID", number), ("MIN", first), ("COUNT", count) })
                Variables["SLURM_ARRAY_TASK_" + name] = Invariant($"{value}");
            return Epi($"{Short} --shard {shard} --out ~/{{i}}").Status;
        }

        Assert.Equal([0, 2, 2], [Task(0, 0, 3, "auto"), Task(1, 1, 1, "auto"), Task(2, 2, 1, "auto")]);
        Assert.Equal([0, 0], [Task(1, 1, 1, "auto/3"), Task(2, 2, 1, "auto/3")]);
        Assert.Equal(4, (int)Epi("merge ~/0 ~/1 ~/2 --json").Json["paths"]);
    }

    [Fact]
    public void A_parameter_with_the_name_of_a_result_keeps_its_own_key()
    {
        var row = Epi("sweep ~/model.epi --vary error=3:4:2 --json").Json["rows"][0];
        Assert.Equal((3, 2, 0), ((double)row["varied.error"], (double)row["exponent"], Math.Round((double)row["error"], 6)));
    }

    [Theory]
    [InlineData("dX_i/dt = X_i*sum(j, tanh(X_i - 2*X_j))", "positive")]
    [InlineData("dX_i = -X_i dt + sum(j, X_i*tanh(X_i - 2*X_j) dB_j)", "milstein")]
    public void A_step_past_the_limit_on_operations_is_refused(string equation, string scheme)
    {
        Input = $"index i, j = 1..70\n{equation}\nX_i(0) = 1";
        Assert.Contains("operations in one step", Epi($"simulate - --scheme {scheme}").Error);
    }

    [Fact]
    public void Work_that_does_not_look_for_an_interrupt_is_abandoned_unless_it_saves()
    {
        using var ended = new SemaphoreSlim(0);
        var (saving, busy) = (new Cli.Interruption(), new Cli.Interruption());
        var wasLost = false;
        saving.BeginSaving();
        saving.AbandonSoon(() => wasLost = true);
        for (var round = 0; round < 2; round++)
        {
            busy.AbandonSoon(() => ended.Release());
            Assert.True(ended.Wait(TimeSpan.FromMinutes(1)));
        }

        Assert.False(wasLost);
    }
}
