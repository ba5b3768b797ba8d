namespace Epi.Cli;

/// <summary>
/// A request to stop. Simulations look for it often, but reading and compiling a large model do not. So a command that has not stopped
/// soon is abandoned, unless it has something to save.
/// </summary>
internal sealed class Interruption
{
    public const string Message = "Interrupted; nothing was written.";

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private readonly Lock gate = new();
    private bool isSaving;

    public CancellationToken Token { get; init; }

    /// <summary>From here on the command is left to end by itself.</summary>
    public void BeginSaving()
    {
        lock (gate)
            isSaving = true;
    }

    /// <summary>Waits a little, and then calls what ends the process if no saving has begun.</summary>
    public void AbandonSoon(Action end) =>
        new Thread(() =>
        {
            Thread.Sleep(Patience);
            lock (gate)
            {
                if (!isSaving)
                    end();
            }
        })
        {
            IsBackground = true,
        }.Start();
}
