using System.Net;
using System.Net.Sockets;
using Fleet.Prognostics;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Fleet.Hosting;

/// <summary>
/// What every Fleet host has: its configuration, its log, its health routes and a plain message where it cannot start.
/// </summary>
internal static class HostFrame
{
    public static WebApplicationBuilder CreateBuilder(string[] arguments)
    {
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.Configuration
            .AddInMemoryCollection(HostLog.Levels)
            .AddJsonFile("appsettings.json", optional: true)
            .AddEnvironmentVariables()
            .AddCommandLine(arguments);
        builder.WebHost.UseKestrelCore();
        builder.Logging.AddConfiguration(builder.Configuration.GetSection("Logging")).AddConsole(HostSettings.Read(builder.Configuration));
        builder.AddTelemetry();
        builder.Services.Configure<HostOptions>(host =>
        {
            // So the HTTP port says "live, not ready" while Orleans waits for the store. It still closes first.
            host.ServicesStartConcurrently = true;
            host.ShutdownTimeout = TimeSpan.FromSeconds(120);
        });
        builder.Services.AddRouting().AddHealthChecks().AddCheck<LifetimeCheck>("lifetime");
        return builder;
    }

    /// <summary>Whether the host has started, and has not been told to stop.</summary>
    public static bool IsServing(this IHostApplicationLifetime lifetime) =>
        lifetime.ApplicationStarted.IsCancellationRequested && !lifetime.ApplicationStopping.IsCancellationRequested;

    /// <summary>Anyone may ask these, so they hold no fleet's data.</summary>
    public static void MapHealthAndMetrics(this IEndpointRouteBuilder routes)
    {
        routes.MapHealthChecks("/health/live", new() { Predicate = _ => false });
        routes.MapHealthChecks("/health/ready");
        routes.MapPrometheusScrapingEndpoint("/metrics");
    }

    /// <summary>Refuses a port that cannot be listened on, before anything else has been started.</summary>
    public static void DemandPort(IPAddress address, int port, string setting)
    {
        try
        {
            using var probe = new TcpListener(address, port);
            probe.Start();
        }
        catch (SocketException error)
        {
            throw new FleetException(
                error.SocketErrorCode == SocketError.AddressAlreadyInUse
                    ? $"Port {port} on {address} is in use. Stop the program that has it, or choose another with {setting}."
                    : $"Fleet cannot listen on port {port} of {address}: {error.Message}. Check the address and {setting}.",
                error);
        }
    }

    /// <summary>Builds and runs a host until it is told to stop, and returns the exit code of the process.</summary>
    public static async Task<int> RunAsync(string[] arguments, Func<WebApplicationBuilder, HostSettings, WebApplication> build)
    {
        try
        {
            var builder = CreateBuilder(arguments);
            await using var app = build(builder, HostSettings.Read(builder.Configuration));
            var stopping = app.Lifetime.ApplicationStopping;
            try
            {
                await app.StartAsync();
            }
            catch (Exception) when (stopping.IsCancellationRequested)
            {
                return 0;
            }
            catch (Exception error) when (error is not (FleetException or IOException))
            {
                throw new FleetException($"The host could not join its cluster: {error.Message.Split('\n')[0]}", error);
            }

            await Console.Error.WriteLineAsync($"Listening on {string.Join(" and ", app.Urls)}.");
            await app.WaitForShutdownAsync();
            return 0;
        }
        catch (Exception error) when (error is FleetException or IOException)
        {
            await Console.Error.WriteLineAsync($"Error: {error.Message}");
            return 1;
        }
    }

    private sealed class LifetimeCheck(IHostApplicationLifetime lifetime) : IHealthCheck
    {
        public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken) =>
            Task.FromResult(lifetime.IsServing() ? HealthCheckResult.Healthy() : HealthCheckResult.Unhealthy());
    }
}
