using System.Text;

namespace Epi.Model;

/// <summary>An error or a warning about a model or a setting. docs/language.md lists the codes.</summary>
public sealed record Diagnostic
{
    internal Diagnostic(string code, string message, string? suggestion = null)
    {
        Code = code;
        Message = message;
        Suggestion = suggestion;
    }

    /// <summary>A stable code: <c>E</c> and three digits for an error, <c>W</c> for a warning.</summary>
    public string Code { get; }

    /// <summary>What is wrong.</summary>
    public string Message { get; }

    /// <summary>What to write instead, where that can be told.</summary>
    public string? Suggestion { get; }

    /// <summary>The file or other origin of the text, if any.</summary>
    public string? Source { get; internal init; }

    /// <summary>The line, from 1; 0 where the fault has no place in a text.</summary>
    public int Line { get; internal init; }

    /// <summary>The column, from 1; 0 where the fault has no place in a text.</summary>
    public int Column { get; internal init; }

    /// <summary>The text of the line.</summary>
    public string? Excerpt { get; internal init; }

    /// <summary>The declared name that the fault concerns, by which a reader of files finds its place.</summary>
    internal string? Subject { get; init; }

    internal bool IsError => Code[0] == 'E';

    /// <summary>Whether it is about how the text was read, and so still holds when a value is changed.</summary>
    internal bool IsOfText => Code is Codes.CodePage or Codes.ReadAs or Codes.ValuesDiffer or Codes.MixedUnits;

    /// <summary>The message with its place, excerpt and suggestion, as a compiler prints it.</summary>
    public override string ToString()
    {
        var text = new StringBuilder();
        if (Source is not null)
            text.Append(Line > 0 ? Invariant($"{Source}:{Line}:{Column}: ") : $"{Source}: ");
        text.Append(IsError ? "error " : "warning ").Append(Code).Append(": ").Append(Message);
        if (Excerpt is not null)
        {
            var from = Math.Clamp(Column - 70, 0, Excerpt.Length);
            text.Append("\n    ").Append(Excerpt.AsSpan(from, Math.Min(110, Excerpt.Length - from)));
            text.Append("\n    ").Append(' ', Math.Max(0, Column - 1 - from)).Append('^');
        }

        return (Suggestion is null ? text : text.Append("\n    ").Append(Suggestion)).ToString();
    }
}
