using System.Threading.RateLimiting;
using Fleet.Gateway.Api;
using Fleet.Hosting;
using Grpc.Core;

namespace Fleet.Gateway.Overload;

/// <summary>Keeps one caller from taking a gateway from the others. A second's worth of calls may come at once.</summary>
internal sealed class CallRate(Limits limits) : IDisposable
{
    private readonly PartitionedRateLimiter<string> callers = PartitionedRateLimiter.Create<string, string>(caller =>
        RateLimitPartition.GetTokenBucketLimiter(caller, _ => new()
        {
            TokenLimit = limits.CallsPerSecond,
            TokensPerPeriod = limits.CallsPerSecond,
            ReplenishmentPeriod = TimeSpan.FromSeconds(1),
        }));

    public void Demand(string caller)
    {
        using var lease = callers.AttemptAcquire(caller);
        if (!lease.IsAcquired)
        {
            throw Errors.RetryLater(
                StatusCode.ResourceExhausted,
                $"A caller may make {limits.CallsPerSecond} calls a second. Send it again shortly, and put readings in batches.");
        }
    }

    public void Dispose() => callers.Dispose();
}
