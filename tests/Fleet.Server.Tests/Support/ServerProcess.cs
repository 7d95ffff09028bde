using Grpc.Core;
using Xunit.v3;

[assembly: AssemblyFixture(typeof(SharedServer))]

namespace Fleet.Server.Tests.Support;

/// <summary><c>fleet serve</c> as a real process, on free ports of the loopback address.</summary>
internal sealed class ServerProcess(ChildProcess process, Endpoint endpoint) : IDisposable
{
    public ChildProcess Process => process;

    public Endpoint Endpoint => endpoint;

    public static Task<ServerProcess> StartAsync(string data) => StartAsync(["serve", "--data", data]);

    public static async Task<ServerProcess> StartAsync(string[] command, IReadOnlyDictionary<string, string>? variables = null)
    {
        var process = ChildProcess.Product("fleet", [.. command, "--http-port", "0", "--grpc-port", "0"], variables);
        try
        {
            var ports = (await process.SaysAsync(@"Serving gRPC on (\S+) and HTTP on (\S+)\. ")).Groups;
            return new(process, new(new(ports[1].Value), new(ports[2].Value), variables?.GetValueOrDefault("Fleet__AdminKey")));
        }
        catch
        {
            process.Dispose();
            throw;
        }
    }

    /// <summary>Stops it as Ctrl-C or Kubernetes would.</summary>
    public async Task StopAsync()
    {
        await process.SignalAsync("TERM");
        Assert.Equal(0, await process.ExitAsync());
    }

    public void Dispose()
    {
        process.Dispose();
        endpoint.Dispose();
    }
}

/// <summary>One server for all tests that do not stop it. Each has a fleet of its own there. It ends only after the last test.</summary>
public sealed class SharedServer : IAsyncLifetime, INotifyTestClassLifecycleAsync
{
    private readonly TemporaryFolder folder = new();
    private ServerProcess? process;

    internal Endpoint Endpoint => process!.Endpoint;

    internal string DataFolder => folder.Path;

    public async ValueTask InitializeAsync() => process = await ServerProcess.StartAsync(folder.Path);

    public ValueTask OnTestClassStartingAsync(IXunitTestClass testClass) => ValueTask.CompletedTask;

    /// <summary>Deletes the class's fleets, whose upkeep would go on taking processor time.</summary>
    public async ValueTask OnTestClassFinishedAsync(IXunitTestClass testClass)
    {
        foreach (var name in Endpoint.NamesGivenTo(testClass))
        {
            try
            {
                await Endpoint.Fleets.DeleteFleetAsync(new() { Name = V1.ResourceNames.Fleet(name) }, Endpoint.Call);
            }
            catch (RpcException refusal) when (refusal.StatusCode == StatusCode.NotFound)
            {
                // It is gone already, or was on another server.
            }
        }
    }

    public ValueTask DisposeAsync()
    {
        process?.Dispose();
        folder.Dispose();
        return ValueTask.CompletedTask;
    }
}
