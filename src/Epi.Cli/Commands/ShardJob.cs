using Epi.Model;
using Epi.Reports;

namespace Epi.Cli;

/// <summary>One job of a cluster run.</summary>
internal static class ShardJob
{
    private static readonly (string Rank, string Size)[] Launchers =
    [
        ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
        ("PMI_RANK", "PMI_SIZE"),
        ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
    ];

    /// <summary>Reads I/N, or for "auto" the scheduler's variables. Ranks inside the tasks of an array count as shares too.</summary>
    public static (int Index, int Count) Share(string text, Func<string, string?> variable)
    {
        if (text != "auto")
            return text.Split('/') is [var index, var count]
                ? (Flags.Whole(index, "I in --shard"), Flags.Whole(count, "N in --shard"))
                : throw Flags.Bad("--shard", text, "I/N or auto");
        int? Read(string name) => variable(name) is { Length: > 0 } value ? Flags.Whole(value, name) : null;
        (int Index, int Count)? Pair((string Rank, string Size) names) =>
            (Read(names.Rank), Read(names.Size)) is ({ } rank, { } size) ? (rank, size) : null;
        var ranks = Launchers.Select(Pair).FirstOrDefault(pair => pair is not null);
        if (Pair(("SLURM_ARRAY_TASK_ID", "SLURM_ARRAY_TASK_COUNT")) is not var (task, tasks))
        {
            return ranks
                ?? Pair(("SLURM_PROCID", "SLURM_NTASKS"))
                ?? throw new EpiException(
                    Codes.Setting,
                    "--shard auto found no Slurm or MPI variables",
                    "run it under mpirun, srun or a Slurm array, or give --shard I/N"
                );
        }

        var (first, step) = (Read("SLURM_ARRAY_TASK_MIN") ?? 0, Math.Max(1, Read("SLURM_ARRAY_TASK_STEP") ?? 1));
        if (Read("SLURM_ARRAY_TASK_MAX") is { } last && (last - first) / step + 1 != tasks)
            throw new EpiException(
                Codes.Setting,
                "--shard auto needs an array without gaps",
                "submit the whole array again, since finished shards are skipped; or give --shard I/N"
            );
        var (own, each) = ranks ?? (0, 1);
        return ((task - first) / step * each + own, tasks * each);
    }

    public static void Run(
        Terminal terminal,
        string source,
        Epidemic model,
        SimulationOptions options,
        (int Index, int Count) share,
        string pattern,
        bool asJson
    )
    {
        var file = pattern.Replace("{i}", Invariant($"{share.Index}"), StringComparison.Ordinal);
        _ = new OutputSet(terminal, [source], file);
        var run = new Run(model, options, terminal.Cancellation);
        var fingerprint = run.Fingerprint;
        var isDone = IsDone();
        if (!isDone)
        {
            var shard = terminal.WithProgress("Simulating", progress =>
                run.Share(share.Index, share.Count, progress, terminal.Cancellation)
            );
            shard.Header.StepError.Value(terminal.Cancellation);

            // Another job with the same file name may have finished meanwhile.
            if (!IsDone())
                OutputFile.Write(file, shard);
        }

        terminal.Say(
            isDone
                ? $"Skipped: {file} already holds shard {share.Index}/{share.Count}"
                : $"Wrote shard {share.Index}/{share.Count} to {file}"
        );
        if (asJson)
            terminal.Output.Write(
                Json.Text([
                    ("shard", share.Index),
                    ("shards", share.Count),
                    ("file", file),
                    ("fingerprint", fingerprint),
                    ("skipped", isDone),
                ])
            );

        bool IsDone() =>
            Existing(file) is { } found
            && found.Fingerprint == fingerprint
            && found.Count == share.Count
            && (
                found.Index == share.Index
                    ? true
                    : throw new EpiException(
                        Codes.Shard,
                        $"{file} holds shard {found.Index}/{found.Count} of this run, and shard {share.Index} would replace it",
                        "put {i} in the file's name"
                    )
            );
    }

    private static Shard? Existing(string file)
    {
        try
        {
            return new FileInfo(file) is { Exists: true, Length: > 0 } ? Shard.Load(file) : null;
        }
        catch (EpiException)
        {
            // A damaged file is no finished shard.
            return null;
        }
    }
}
