using System.Runtime.InteropServices;
using System.Text;
using Epi.Cli;

using var interrupt = new CancellationTokenSource();
void Interrupt(PosixSignalContext signal)
{
    // The first signal lets the work stop cleanly; a second ends the process at once.
    signal.Cancel = !interrupt.IsCancellationRequested;
    interrupt.Cancel();
}

using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
if (OperatingSystem.IsWindows())
    Console.OutputEncoding = utf8;
var terminal = new Terminal(
    Console.OpenStandardInput,
    new StreamWriter(Console.OpenStandardOutput(), utf8),
    new StreamWriter(Console.OpenStandardError(), utf8) { AutoFlush = true }
)
{
    OutputIsScreen = !Console.IsOutputRedirected,
    ErrorIsScreen = !Console.IsErrorRedirected,
    Cancellation = interrupt.Token,
};
return Tool.Run(args, terminal);
