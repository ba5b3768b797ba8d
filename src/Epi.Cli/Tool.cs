using System.CommandLine;
using Epi.Model;

namespace Epi.Cli;

/// <summary>The <c>epi</c> command: parses the arguments, runs a subcommand, and turns what went wrong into an exit status.</summary>
internal static class Tool
{
    public const int Done = 0,
        Refuted = 1,
        BadInput = 2,
        InternalError = 70,
        Interrupted = 130;

    public static int Run(string[] arguments, Terminal terminal)
    {
        var root = new Command(
            "epi",
            "Stochastic epidemic models: simulate them inside their region, compute the exact threshold, check a paper's claims, and fit data."
        )
        {
            new ValidateCommand(terminal),
            new ThresholdCommand(terminal),
            new EndemicCommand(terminal),
            new SimulateCommand(terminal),
            new FalsifyCommand(terminal),
            new SweepCommand(terminal),
            new LikelihoodCommand(terminal),
            new FitCommand(terminal),
            new ShowCommand(terminal),
            new ExplainCommand(terminal),
            new MergeCommand(terminal),
            new System.CommandLine.Help.HelpOption { Recursive = true },
            new VersionOption(),
        };
        try
        {
            var parsed = root.Parse(arguments is [] ? ["--help"] : arguments, new() { ResponseFileTokenReplacer = null });
            if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
            {
                terminal.Say(string.Join('\n', parsed.Errors.Select(error => $"error {Codes.Setting}: {error.Message}")));
                terminal.Say($"Try: epi {(parsed.CommandResult.Command == root ? "" : parsed.CommandResult.Command.Name + " ")}--help");
                return BadInput;
            }

            var status = parsed.Invoke(
                new()
                {
                    Output = terminal.Output,
                    Error = terminal.Error,
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = null,
                }
            );
            terminal.Output.Flush();
            return arguments is [] ? BadInput : status;
        }
        catch (Exception fault) when (fault.GetBaseException() is OperationCanceledException)
        {
            return Fail(terminal, Interruption.Message, Interrupted);
        }
        catch (EpiException fault)
        {
            return Fail(terminal, fault.Message, BadInput);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return Fail(terminal, $"error {Codes.File}: standard input or output failed: {fault.Message}", BadInput);
        }
        catch (Exception fault) when (fault.GetBaseException() is OutOfMemoryException)
        {
            return Fail(terminal, $"error {Codes.Limit}: there is not enough memory; ask for fewer output times or threads", BadInput);
        }
        catch (Exception fault)
        {
            var cause = fault.GetBaseException();
            var what = $"{cause.GetType().Name}: {cause.Message.Split('\n')[0]}";
            return Fail(
                terminal,
                $"error {Codes.Internal}: Epi failed unexpectedly ({what}). Please report it with the input.",
                InternalError
            );
        }
    }

    /// <summary>The command as a shell would take it again.</summary>
    public static string CommandLine(ParseResult arguments) =>
        "epi " + string.Join(' ', arguments.Tokens.Select(token => Reports.Words.Quoted(token.Value)));

    public static int Fail(Terminal terminal, string message, int status)
    {
        try
        {
            terminal.Say(message);
        }
        catch (IOException)
        {
            // With standard error unwritable too, the status is all that is left to report with.
        }

        return status;
    }
}
