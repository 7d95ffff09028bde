using System.Runtime;
using System.Runtime.InteropServices;
using Fleet.Cli;
using Fleet.Cli.Frame;

// These answer nobody until they are done, so collecting garbage in the background would only cost them time.
if (args is ["predict" or "evaluate", ..])
{
    GCSettings.LatencyMode = GCLatencyMode.Batch;
}

using var stopping = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
return await Tool.RunAsync(args, Terminal.OfProcess(), stopping.Token);

// The first signal asks the command to stop. A second one ends the process.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = !stopping.IsCancellationRequested;
    _ = stopping.CancelAsync();
}
