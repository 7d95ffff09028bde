using System.Net;
using Fleet.Contracts;
using Fleet.Grains;
using Fleet.Grains.Alerts;
using Fleet.Grains.Assets;
using Fleet.Grains.Index;
using Fleet.Grains.Manifests;
using Fleet.Grains.Models;
using Fleet.Grains.Records;
using Fleet.Grains.Webhooks;
using Fleet.Hosting;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Fleet.Silo;

internal static class GrainServices
{
    /// <summary>Adds what the grains need, apart from the default grain storage and reminders, which the host chooses.</summary>
    public static ISiloBuilder AddFleetGrains(this ISiloBuilder silo, HostSettings settings)
    {
        silo.Services.TryAddSingleton(TimeProvider.System);
        silo.Services.AddSingleton<RecordStore>().AddSingleton<ModelCache>().AddSingleton<ComputeLimiter>().AddSingleton<SiloServices>();
        silo.Services.AddSingleton(new LogBudget()).AddSingleton(new AwakeAssets());
        silo.Services.AddMetrics().AddSingleton<AlertMetrics>().AddSingleton<TimingOptions>();
        silo.Services.AddSingleton<WebhookMetrics>().AddSingleton(services => new WebhookSender(
            ListensOnLoopbackAlone(settings, services),
            services.GetRequiredService<TimingOptions>(),
            services.GetRequiredService<TimeProvider>(),
            settings.WebhookProxy is { } proxy ? new ChatProxy(proxy) : null));
        return silo.AddStartupTask((services, _) =>
        {
            var started = services.GetRequiredService<IHostApplicationLifetime>().ApplicationStarted;
            started.Register(SiloMetrics.Start);
            started.Register(services.GetRequiredService<WebhookMetrics>().Start);
            services.GetRequiredService<IGrainFactory>().GetGrain<ICatalogGrain>(ICatalogGrain.Key).ListAsync().Ignore();
            return Task.CompletedTask;
        });
    }

    /// <summary>A gateway in the same process has settings of its own, and may listen where the silo does not.</summary>
    internal static bool ListensOnLoopbackAlone(HostSettings silo, IServiceProvider services) =>
        services.GetServices<HostSettings>().Append(silo).All(host => IPAddress.IsLoopback(host.BoundAddress));
}
