using Microsoft.Extensions.Hosting;

namespace Fleet.Hosting;

/// <summary>
/// Holds Orleans back until the store is prepared. By itself it would fill the log with stack traces, and then give up.
/// </summary>
internal sealed class StartAfterStore(StoreWatch store, IHostedService[] services) : IHostedService
{
    private readonly Stack<IHostedService> begun = [];

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        await store.Prepared.WaitAsync(cancellationToken);
        foreach (var service in services)
        {
            begun.Push(service);
            await service.StartAsync(cancellationToken);
        }
    }

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        while (begun.TryPop(out var service))
        {
            await service.StopAsync(cancellationToken);
        }
    }
}
