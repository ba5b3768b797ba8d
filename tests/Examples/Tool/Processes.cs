namespace Epi.Tests.Examples;

/// <summary>The tool as a process among others.</summary>
public class Processes : Workspace
{
    private const string Short = "dotnet \"$EPI\" simulate sirs-hybrid/7.3 --paths 200 --until 20";

    [Needs("bash")]
    public void An_interrupt_exits_with_130_and_leaves_the_earlier_file()
    {
        // The unused parameter's warning shows that the run has begun.
        var ran = Bash(
            """
            set -m; echo earlier > out.csv; printf 'dI = I dB\nI(0) = 1\nunused = 1' > m.epi
            dotnet "$EPI" simulate m.epi --paths 1e9 --out out.csv 2> log &
            until grep -q W003 log; do sleep 0.1; done
            kill -INT $!; wait $!; echo $?; cat out.csv; ls -A
            """
        );
        Assert.Equal("130\nearlier\nlog\nm.epi\nout.csv\n", ran.Output);
    }

    [Needs("bash")]
    public void A_model_that_comes_by_redirection_is_not_overwritten() =>
        Assert.Equal(
            "2\nI(0) = 1",
            Bash("printf 'dI = I dB\\nI(0) = 1' > m.epi; dotnet \"$EPI\" simulate - --out m.epi < m.epi; echo $?; tail -1 m.epi").Output
        );

    [Needs("bash")]
    public void A_closed_pipe_ends_quietly() =>
        Assert.Equal(new(0, "{", ""), Bash($"set -o pipefail; {Short} --every 0.01 --json | head -c 1"));

    [Needs("bash")]
    public void A_full_disk_is_reported_and_leaves_the_earlier_file()
    {
        Assert.All([" > /dev/full", " --out /dev/full"], target =>
            Assert.Matches("^2 error E019.*\n$", Bash(Short + target) is var ran ? $"{ran.Status} {ran.Error}" : "")
        );

        // A limit on file size fails a write halfway, as a full disk does.
        var limited = Bash(
            $"echo earlier > out.csv; trap '' XFSZ; (ulimit -f 8; DOTNET_EnableWriteXorExecute=0 {Short} --out out.csv); echo $?; cat out.csv; ls -A"
        );
        Assert.Equal("2\nearlier\nout.csv\n", limited.Output);
    }

    [Needs("bash")]
    public void A_processor_without_AVX_gives_the_same_bits() =>
        Assert.Equal(
            "1\n",
            Bash(
                $"for off in NONE EnableAVX512 EnableAVX2 EnableHWIntrinsic; do env DOTNET_$off=0 {Short} --json | cksum; done | sort -u | wc -l"
            ).Output
        );

    [Needs("mpirun")]
    public void Two_MPI_ranks_give_the_unsharded_result()
    {
        var ran = Bash(
            $$"""
            [ "$(id -u)" = 0 ] && root=--allow-run-as-root
            mpirun $root --oversubscribe --host localhost:2 -n 2 {{Short}} --threads 1 --shard auto --out 'part{i}' >&2 && dotnet "$EPI" merge part0 part1 --json
            """
        );
        Assert.Equal((double)Bash(Short + " --json").Json["states"]["I"]["timeMean"], (double)ran.Json["states"]["I"]["timeMean"], 1e-12);
    }
}
