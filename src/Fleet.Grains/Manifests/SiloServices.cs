using Fleet.Contracts;
using Fleet.Grains.Models;
using Fleet.Grains.Records;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Fleet.Grains.Manifests;

/// <summary>What a fleet's background work needs from its silo.</summary>
internal sealed record SiloServices(
    IGrainFactory Grains, RecordStore Store, ModelCache Models, ComputeLimiter Limiter, TimingOptions Timing, TimeProvider Time,
    IHostApplicationLifetime Lifetime, ILogger<SiloServices> Logger)
{
    public DateTimeOffset Now => Time.GetUtcNow();

    /// <summary>
    /// Must end every wait of a fleet's calls and timer for a shard. Orleans holds new calls to a grain back until those under way
    /// have ended, and a shard that wakes calls its fleet. On a silo that stops, each would wait for the other.
    /// </summary>
    public CancellationToken Stopping => Lifetime.ApplicationStopping;

    public FleetIndex IndexOf(FleetStamp stamp) => new(Grains, stamp, Time);
}
