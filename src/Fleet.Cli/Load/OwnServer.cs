using System.Diagnostics;
using System.Text.RegularExpressions;
using Fleet.Prognostics;

namespace Fleet.Cli.Load;

/// <summary><c>fleet serve</c> in a second process, with its data in a folder that goes with it.</summary>
internal sealed partial class OwnServer(string folder) : IDisposable
{
    private Process? process;

    public Uri Address { get; private set; } = null!;

    public Uri HttpAddress { get; private set; } = null!;

    public double ResidentBytes => Now.WorkingSet64;

    public double PeakResidentBytes => Now.PeakWorkingSet64;

    public TimeSpan ProcessorTime => Now.TotalProcessorTime;

    private Process Now
    {
        get
        {
            process!.Refresh();
            return process.HasExited ? throw new FleetException("The server has ended. It may have run out of memory.") : process;
        }
    }

    /// <summary>Kills the one that runs, as a crash would, and starts another on the same data, or on none.</summary>
    public async Task RestartAsync(Action<string> log, CancellationToken cancellation, bool empty = false)
    {
        Kill();
        var data = empty ? Path.Combine(folder, "empty") : folder;
        var start = Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "fleet"
            ? new ProcessStartInfo(Environment.ProcessPath!)
            : new(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", [typeof(OwnServer).Assembly.Location]);
        Array.ForEach(["serve", "--listen", "127.0.0.1", "--http-port", "0", "--grpc-port", "0", "--data", data], start.ArgumentList.Add);
        start.RedirectStandardError = true;
        start.Environment["Logging__LogLevel__Fleet"] = "Warning";
        start.Environment["Fleet__MostCallsPerSecond"] = "1000000";
        var serving = new TaskCompletionSource<(Uri Grpc, Uri Http)>(TaskCreationOptions.RunContinuationsAsynchronously);
        process = Process.Start(start)!;
        process.ErrorDataReceived += (_, line) =>
        {
            if (line.Data is null)
            {
                serving.TrySetException(new FleetException("The server for the test did not start."));
            }
            else if (Announcement().Match(line.Data) is { Success: true } match)
            {
                serving.TrySetResult((new(match.Groups[1].Value), new(match.Groups[2].Value)));
            }
            else
            {
                log($"Server: {line.Data}");
            }
        };
        process.BeginErrorReadLine();
        (Address, HttpAddress) = await serving.Task.WaitAsync(cancellation);
    }

    public void Dispose() => Kill();

    [GeneratedRegex(@"^Serving gRPC on (\S+) and HTTP on (\S+)\.")]
    private static partial Regex Announcement();

    private void Kill()
    {
        process?.Kill();
        process?.WaitForExit();
        process?.Dispose();
        process = null;
    }
}
