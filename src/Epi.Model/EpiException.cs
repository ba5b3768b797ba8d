namespace Epi.Model;

/// <summary>A model, a file or a setting was refused. The message names the cause and the place.</summary>
public sealed class EpiException : Exception
{
    internal EpiException(IEnumerable<Diagnostic> diagnostics) => Diagnostics = [.. diagnostics];

    internal EpiException(string code, string message, string? suggestion = null, string? subject = null)
        : this([new Diagnostic(code, message, suggestion) { Subject = subject }]) { }

    /// <summary>Every fault that was found; never empty.</summary>
    public ImmutableArray<Diagnostic> Diagnostics { get; }

    /// <inheritdoc/>
    public override string Message => string.Join('\n', Diagnostics);
}
