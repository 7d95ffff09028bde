using Fleet.Contracts;
using Fleet.Grains;
using Fleet.Grains.Alerts;
using Fleet.Grains.Manifests;
using Fleet.Grains.Models;
using Fleet.Grains.Records;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Fleet.Silo;

internal static class GrainServices
{
    /// <summary>Adds what the grains need, apart from the default grain storage and reminders, which the host chooses.</summary>
    public static ISiloBuilder AddFleetGrains(this ISiloBuilder silo)
    {
        silo.Services.TryAddSingleton(TimeProvider.System);
        silo.Services.AddSingleton<RecordStore>().AddSingleton<ModelCache>().AddSingleton<ComputeLimiter>().AddSingleton<SiloServices>();
        silo.Services.AddMetrics().AddSingleton<AlertMetrics>().AddSingleton<TimingOptions>();
        return silo.AddStartupTask((services, _) =>
        {
            services.GetRequiredService<IHostApplicationLifetime>().ApplicationStarted.Register(SiloMetrics.Start);
            services.GetRequiredService<IGrainFactory>().GetGrain<ICatalogGrain>(ICatalogGrain.Key).ListAsync().Ignore();
            return Task.CompletedTask;
        });
    }
}
