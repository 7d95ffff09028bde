using Fleet.Contracts;
using Fleet.Grains.Records;
using Microsoft.Extensions.Logging;

namespace Fleet.Grains.Alerts;

/// <summary>Lets a reentrant grain change its records one call at a time, and opens them again after any failure.</summary>
internal sealed class AlertKeeper(RecordStore store, FleetKey fleet, AlertMetrics metrics, ILogger logger) : IDisposable
{
    private readonly SemaphoreSlim writing = new(1);
    private TaskCompletionSource changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private AlertRecords? open;
    private bool isGone;

    /// <summary>Raised once changes are durable.</summary>
    public event Action? Committed;

    /// <summary>Completes with the next change.</summary>
    public Task Changed => changed.Task;

    /// <summary>Null until they are first read, and after a failure.</summary>
    public AlertRecords? Opened => open;

    /// <summary>For reading, which need not wait for a write.</summary>
    public async Task<AlertRecords> ReadAsync() => open ?? await WriteAsync(_ => Task.CompletedTask);

    public async Task<AlertRecords> WriteAsync(Func<AlertRecords, Task> write)
    {
        await writing.WaitAsync();
        try
        {
            if (isGone)
            {
                throw RefusalException.NoFleet(fleet.Name);
            }

            await write(open ??= await AlertRecords.OpenAsync(store, fleet, logger));
            metrics.Show(this, isGone ? null : open.Book);
            return open;
        }
        catch (Exception error) when (error is not RefusalException { Kind: Refusal.NotFound or Refusal.Precondition })
        {
            open = null;
            throw;
        }
        finally
        {
            writing.Release();
        }
    }

    /// <summary>Makes the changes that are decided on from the records as they then stand, and says how many.</summary>
    public async Task<int> CommitAsync(Func<AlertRecords, List<LoggedChange>> decide)
    {
        List<LoggedChange> changes = [];
        await WriteAsync(records => records.CommitAsync(changes = decide(records), metrics.Count));
        if (changes.Count > 0)
        {
            Announce();
            Committed?.Invoke();
        }

        return changes.Count;
    }

    /// <summary>It holds up no call while it waits for a webhook, which may be calling this grain.</summary>
    public async Task PurgeAsync(Func<string, Task> purgeWebhook)
    {
        await writing.WaitAsync();
        (isGone, open) = (true, null);
        writing.Release();
        metrics.Show(this, null);
        Announce();
        await AlertRecords.PurgeAsync(store, fleet, purgeWebhook, logger);
    }

    public void Dispose()
    {
        isGone = true;
        metrics.Show(this, null);
        writing.Dispose();
    }

    private void Announce()
    {
        changed.SetResult();
        changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
