using System.Runtime.InteropServices;
using System.Text;
using Epi.Cli;

var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
if (OperatingSystem.IsWindows())
    Console.OutputEncoding = utf8;
using var interrupt = new CancellationTokenSource();
var terminal = new Terminal(
    Console.OpenStandardInput,
    new(Console.OpenStandardOutput(), utf8),
    new(Console.OpenStandardError(), utf8) { AutoFlush = true }
)
{
    OutputIsScreen = !Console.IsOutputRedirected,
    ErrorIsScreen = !Console.IsErrorRedirected,
    Interruption = new() { Token = interrupt.Token },
};

void Interrupt(PosixSignalContext signal)
{
    // The first signal lets the work stop cleanly; a second ends the process at once.
    signal.Cancel = !interrupt.IsCancellationRequested;
    interrupt.Cancel();
    terminal.Interruption.AbandonSoon(() => Environment.Exit(Tool.Fail(terminal, Interruption.Message, Tool.Interrupted)));
}

using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
return Tool.Run(args, terminal);
