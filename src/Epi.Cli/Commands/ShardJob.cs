using Epi.Model;
using Epi.Reports;

namespace Epi.Cli;

/// <summary>One job of a cluster run.</summary>
internal static class ShardJob
{
    private const string Retry =
        "to run some tasks again, give --shard auto/N; or submit the whole array, since finished shards are skipped";

    private static readonly (string Rank, string Size)[] Launchers =
    [
        ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
        ("PMI_RANK", "PMI_SIZE"),
        ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
    ];

    /// <summary>
    /// Reads I/N, or for "auto" the scheduler's variables. Ranks inside the tasks of an array count as shares too.
    /// With "auto/N" a task's own number is its place among N, so any tasks can be run again by themselves.
    /// </summary>
    public static (int Index, int Count) Share(string text, Func<string, string?> variable)
    {
        var whole = text.Split('/') is ["auto", var stated] ? Flags.Whole(stated, "N in --shard") : (int?)null;
        if (text != "auto" && whole is null)
            return text.Split('/') is [var index, var count]
                ? (Flags.Whole(index, "I in --shard"), Flags.Whole(count, "N in --shard"))
                : throw Flags.Bad("--shard", text, "I/N, auto or auto/N");
        int? Read(string name) => variable(name) is { Length: > 0 } value ? Flags.Whole(value, name) : null;
        (int Index, int Count)? Pair((string Rank, string Size) names) =>
            (Read(names.Rank), Read(names.Size)) is ({ } rank, { } size) ? (rank, size) : null;
        var ranks = Launchers.Select(Pair).FirstOrDefault(pair => pair is not null);
        var (own, each) = ranks ?? (0, 1);
        if (whole is { } shards)
            return Read("SLURM_ARRAY_TASK_ID") is { } number
                ? (number * each + own, shards)
                : throw Flags.Bad("--shard", text, "I/N or auto outside a Slurm array");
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
        var first = Read("SLURM_ARRAY_TASK_MIN") ?? 0;
        var step = Math.Max(1, Read("SLURM_ARRAY_TASK_STEP") ?? 1);
        if (Read("SLURM_ARRAY_TASK_MAX") is { } last && (last - first) / step + 1 != tasks)
            throw new EpiException(Codes.Setting, "--shard auto needs an array without gaps", Retry);
        if (tasks == 1 && task > 1)
            throw new EpiException(Codes.Setting, $"--shard auto cannot tell the number of shards from task {task} alone", Retry);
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

            terminal.Interruption.BeginSaving();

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
            terminal.PrintJson(
                new
                {
                    Shard = share.Index,
                    Shards = share.Count,
                    File = file,
                    Fingerprint = fingerprint,
                    Skipped = isDone,
                }
            );

        bool IsDone()
        {
            if (Existing(file) is not { } found)
                return false;
            if ((found.Index, found.Count) == share)
                return found.Fingerprint == fingerprint;

            // The fingerprint has the options too, so the same model is known by its title.
            if (found.Fingerprint != fingerprint && (found.Header.Title, found.Header.Options.Seed) != (model.Model.Title, options.Seed))
                return false;
            throw new EpiException(
                Codes.Shard,
                $"{file} holds shard {found.Index}/{found.Count} with this seed, and shard {share.Index}/{share.Count} would replace it",
                found.Count == share.Count ? "put {i} in the file's name" : $"to start afresh, delete it; {Retry}"
            );
        }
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
