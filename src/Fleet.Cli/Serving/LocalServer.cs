using Fleet.Contracts;
using Fleet.Gateway;
using Fleet.Hosting;
using Fleet.Prognostics;
using Fleet.Silo;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Fleet.Cli.Serving;

/// <summary>A silo and a gateway in this process.</summary>
internal sealed class LocalServer(WebApplication app) : IAsyncDisposable
{
    public Uri Http => new(app.Urls.First());

    public Uri Grpc => new(app.Urls.Last());

    public string Announcement => $"Serving gRPC on {app.Urls.Last()} and HTTP on {app.Urls.First()}. Ctrl-C stops it.";

    /// <param name="choose">Makes the settings from those that the environment gives.</param>
    /// <param name="isQuiet">Whether to log only what goes wrong.</param>
    /// <param name="cancellation">Stops the start.</param>
    public static async Task<LocalServer> StartAsync(Func<HostSettings, HostSettings> choose, bool isQuiet, CancellationToken cancellation)
    {
        var builder = HostFrame.CreateBuilder(isQuiet ? ["--Logging:LogLevel:Fleet=Warning"] : []);
        var settings = choose(HostSettings.Read(builder.Configuration));
        var needsStoredKey = settings.NeedsSignIn && !settings.SignIn.IsConfigured;
        if (!needsStoredKey)
        {
            DemandPorts(settings);
        }

        // On a shared store it is a silo like any other. Listening for clients everywhere must not open Orleans' ports there.
        builder.AddFleetSilo(
            settings with { Address = settings.ReachableAddress, ListenAddress = null },
            opensPorts: settings.Store != StoreKind.Sqlite);
        if (needsStoredKey)
        {
            // In order, so that the silo can be asked before a port is opened.
            builder.Services.Configure<HostOptions>(host => host.ServicesStartConcurrently = false)
                .AddHostedService(services => new KeyCheck(services, settings));
        }

        builder.AddFleetGateway(settings);
        builder.Services.AddSingleton<IHostLifetime, ToolLifetime>();
        var app = builder.Build().MapFleetGateway();
        try
        {
            await app.StartAsync(cancellation);
            return new(app);
        }
        catch (Exception error)
        {
            // The silo has started by the time that the keys are checked.
            await (needsStoredKey && error is FleetException ? app.StopAsync(CancellationToken.None) : Task.CompletedTask);
            await app.DisposeAsync();
            throw;
        }
    }

    public Task RunUntilAsync(CancellationToken cancellation) => app.WaitForShutdownAsync(cancellation);

    public async ValueTask DisposeAsync()
    {
        if (!app.Lifetime.ApplicationStopping.IsCancellationRequested)
        {
            await app.StopAsync();
        }

        await app.DisposeAsync();
    }

    private static void DemandPorts(HostSettings settings)
    {
        HostFrame.DemandPort(settings.BoundAddress, settings.HttpPort, "--http-port");
        HostFrame.DemandPort(settings.BoundAddress, settings.GrpcPort, "--grpc-port");
    }

    /// <summary>Keys that were made on loopback are sign-in enough to listen elsewhere.</summary>
    private sealed class KeyCheck(IServiceProvider services, HostSettings settings) : IHostedService
    {
        public async Task StartAsync(CancellationToken cancellationToken)
        {
            var keys = await services.GetRequiredService<IGrainFactory>().GetGrain<IKeysGrain>(IKeysGrain.Key).ListAsync();
            DemandPorts(keys.Length > 0 ? settings : throw GatewaySetup.NoSignIn(settings));
        }

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }

    /// <summary>The tool listens for signals, so the host must not.</summary>
    private sealed class ToolLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
