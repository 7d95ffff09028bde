using Fleet.Gateway;
using Fleet.Hosting;
using Fleet.Silo;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace Fleet.Server.Tests.Support;

/// <summary>A silo and a gateway in this process, whose grain calls all pass through a test's own code.</summary>
internal sealed class WatchedServer(WebApplication app, TemporaryFolder folder) : IAsyncDisposable
{
    public Endpoint Endpoint { get; } = new(new(app.Urls.Last()), new(app.Urls.First()));

    public IGrainFactory Grains => app.Services.GetRequiredService<IGrainFactory>();

    /// <param name="watch">Must invoke the call.</param>
    public static async Task<WatchedServer> StartAsync(Func<IIncomingGrainCallContext, Task> watch)
    {
        var folder = new TemporaryFolder();
        var settings = new HostSettings { Connection = SiloSetup.SqliteConnection(folder.Path), HttpPort = 0, GrpcPort = 0 };
        var builder = HostFrame.CreateBuilder(["--Logging:LogLevel:Fleet=Warning"]);
        builder.AddFleetSilo(settings, opensPorts: false);
        builder.AddFleetGateway(settings);
        builder.Services.AddSingleton<IIncomingGrainCallFilter>(new Filter(watch));
        var app = builder.Build().MapFleetGateway();
        await app.StartAsync(Token);
        return new(app, folder);
    }

    public async ValueTask DisposeAsync()
    {
        Endpoint.Dispose();
        await app.StopAsync(Token);
        await app.DisposeAsync();
        folder.Dispose();
    }

    private sealed class Filter(Func<IIncomingGrainCallContext, Task> watch) : IIncomingGrainCallFilter
    {
        public Task Invoke(IIncomingGrainCallContext context) => watch(context);
    }
}
