namespace Fleet.Server.Tests.Overload;

/// <summary>A server with a heap of 512 MiB, and with the limits that can be moved set low. It starts when asked for.</summary>
public sealed class CappedServer : IDisposable
{
    public const int ReadingsPerLife = 3000;
    public const int Lives = 20;
    public const int Assets = 200;

    private readonly TemporaryFolder folder = new();
    private readonly Lazy<Task<ServerProcess>> server;

    public CappedServer() => server = new(() => ServerProcess.StartAsync(["serve", "--data", folder.Path], new Dictionary<string, string>
    {
        ["DOTNET_GCHeapHardLimit"] = "0x20000000",
        ["Fleet__MostReadingsPerLife"] = $"{ReadingsPerLife}",
        ["Fleet__MostLivesPerLibrary"] = $"{Lives}",
        ["Fleet__MostAssetsPerFleet"] = $"{Assets}",
    }));

    public void Dispose()
    {
        if (server is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        {
            server.Value.Result.Dispose();
        }

        folder.Dispose();
    }

    internal async Task<Endpoint> EndpointAsync() => (await server.Value).Endpoint;

    internal async Task AssertSoundAsync()
    {
        var (process, endpoint) = ((await server.Value).Process, await EndpointAsync());
        Assert.DoesNotContain("OutOfMemory", process.Error);
        Assert.Equal("Healthy", await endpoint.ReadyAsync());
    }
}
