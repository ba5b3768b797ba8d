using Epi.Model;
using Epi.Reports;

namespace Epi.Cli;

/// <summary>One job of a cluster run.</summary>
internal sealed class ShardJob
{
    private const string Retry =
        "to run some tasks again, give --shard auto/N; or submit the whole array, since finished shards are skipped";

    private static readonly (string Rank, string Size)[] Launchers =
    [
        ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
        ("PMI_RANK", "PMI_SIZE"),
        ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
    ];

    private readonly Terminal terminal;
    private readonly string file;
    private readonly (int Index, int Count) share;

    /// <exception cref="EpiException">The file cannot be written.</exception>
    public ShardJob(Terminal terminal, IEnumerable<string> inputs, string pattern, (int Index, int Count) share)
    {
        this.terminal = terminal;
        this.share = share;
        file = pattern.Replace("{i}", Invariant($"{share.Index}"), StringComparison.Ordinal);
        _ = new OutputSet(terminal, inputs, file);
    }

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

    /// <summary>Whether a file begins as the shard of a fit does, and not as that of an ensemble.</summary>
    public static bool HoldsChains(string path) => File.Exists(path) && new FileInfo(path).Length > 0 && InputFile.Read(path, stream =>
        {
            var head = new byte[FitShard.Envelope.Magic.Length];
            return stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false) == head.Length && FitShard.Envelope.Begins(head);
        });

    /// <summary>Does the work and saves its result, unless the file holds that already.</summary>
    public void Run(string fingerprint, string title, ulong seed, bool asJson, Func<Action<Stream>> work)
    {
        var isDone = IsDone();
        if (!isDone)
        {
            var save = work();
            terminal.Interruption.BeginSaving();

            // Another job with the same file name may have finished meanwhile.
            if (!IsDone())
                OutputFile.Write([(file, save)]);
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
            if (Existing() is not { } found)
                return false;
            if ((found.Index, found.Count) == share)
                return found.Fingerprint == fingerprint && found.IsWhole;

            // The fingerprint has the options too, so the same model is known by its title.
            if (found.Fingerprint != fingerprint && (found.Title, found.Seed) != (title, seed))
                return false;
            throw new EpiException(
                Codes.Shard,
                $"{file} holds shard {found.Index}/{found.Count} with this seed, and shard {share.Index}/{share.Count} would replace it",
                found.Count == share.Count ? "put {i} in the file's name" : $"to start afresh, delete it; {Retry}"
            );
        }
    }

    private Stamp? Existing()
    {
        try
        {
            if (HoldsChains(file) && FitShard.Load(file) is var chains)
                return new(
                    chains.Index,
                    chains.Count,
                    chains.Fingerprint,
                    chains.Contents.Context.Title,
                    chains.Contents.Context.Seed,
                    !chains.IsInterrupted
                );
            return new FileInfo(file) is { Exists: true, Length: > 0 } && Shard.Load(file) is var paths
                ? new(paths.Index, paths.Count, paths.Fingerprint, paths.Header.Title, paths.Header.Options.Seed, IsWhole: true)
                : null;
        }
        catch (EpiException)
        {
            // A damaged file is no finished shard.
            return null;
        }
    }

    private sealed record Stamp(int Index, int Count, string Fingerprint, string Title, ulong Seed, bool IsWhole);
}
