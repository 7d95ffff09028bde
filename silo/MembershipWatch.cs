using System.Net;
using Fleet.Contracts;
using Fleet.Hosting;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Fleet.Silo;

/// <summary>
/// Logs the silos that come and go, and takes up the work of one that went. A silo is ready while it is a member.
/// </summary>
internal sealed partial class MembershipWatch(
    IClusterMembershipService membership,
    ILocalSiloDetails self,
    IGrainFactory grains,
    IHostApplicationLifetime lifetime,
    ILogger<MembershipWatch> logger) : BackgroundService, IHealthCheck
{
    private bool IsMember => membership.CurrentSnapshot.GetSiloStatus(self.SiloAddress) == SiloStatus.Active;

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken) =>
        Task.FromResult(IsMember ? HealthCheckResult.Healthy() : HealthCheckResult.Unhealthy());

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var active = new Dictionary<SiloAddress, string>();
        await foreach (var snapshot in membership.MembershipUpdates.WithCancellation(stoppingToken))
        {
            foreach (var silo in snapshot.Members.Values.Where(silo => silo.Status == SiloStatus.Active))
            {
                if (!silo.SiloAddress.Equals(self.SiloAddress) && active.TryAdd(silo.SiloAddress, silo.Name))
                {
                    LogJoined(silo.Name, silo.SiloAddress.Endpoint);
                }
            }

            foreach (var (address, name) in active.Where(silo => snapshot.GetSiloStatus(silo.Key) == SiloStatus.Dead).ToList())
            {
                active.Remove(address);
                LogGone(name, address.Endpoint);
                if (lifetime.IsServing())
                {
                    // It wakes every fleet. Where this call is lost, its reminder does so within a minute.
                    grains.GetGrain<ICatalogGrain>(ICatalogGrain.Key).ListAsync().Ignore();
                }
            }
        }
    }

    [LoggerMessage(LogLevel.Information, "The silo {Name} at {Address} is in the cluster.")]
    private partial void LogJoined(string name, IPEndPoint address);

    [LoggerMessage(LogLevel.Information, "The silo {Name} at {Address} has left, or was declared dead.")]
    private partial void LogGone(string name, IPEndPoint address);
}
