using Fleet.Contracts;
using Fleet.Grains.Records;
using Microsoft.Extensions.Logging;
using Orleans.Concurrency;

namespace Fleet.Grains.Webhooks;

/// <summary>Each webhook is a grain, so a receiver that hangs holds up no other. It sends outside any call, as the sweep for alerts runs.</summary>
[Reentrant]
[GrainType("webhook")]
internal sealed class WebhookGrain(
    RecordStore store, WebhookSender sender, WebhookMetrics metrics, TimingOptions timing, TimeProvider time, ILogger<WebhookGrain> logger)
    : Grain, IWebhookGrain, IDisposable
{
    private readonly SemaphoreSlim changing = new(1);
    private readonly Backoff afterFault = new(timing, time);
    private WebhookMessages messages = null!;
    private MirroredRecord<StoredWebhook> record = null!;
    private Delivery? delivery;
    private Task sending = Task.CompletedTask;
    private CancellationTokenSource stop = new();
    private IGrainTimer timer = null!;

    // The end of the log, until all before it is sent. For so long the grain ticks by itself.
    private long? owedUpTo;

    private FleetKey Fleet => messages.Fleet;

    private string Id => messages.Webhook;

    private IAlertGrain Alerts => GrainFactory.Alerts(Fleet);

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        var parts = this.GetPrimaryKeyString().Split('/');
        messages = new(new(parts[0], parts[1]), parts[2]);
        record = RecordIn(Fleet);
        timer = this.RegisterGrainTimer(
            () => owedUpTo is { } logEnd ? TickAsync(logEnd) : Task.CompletedTask,
            new() { DueTime = Timeout.InfiniteTimeSpan, Period = Timeout.InfiniteTimeSpan, Interleave = true });
        return Task.CompletedTask;
    }

    /// <summary>It is listed before its record is written, since a store cannot list its keys.</summary>
    public Task<DeliveryStatus> CreateAsync(Receiver receiver) => ChangeAsync(async () =>
    {
        if (await OpenAsync() is not null)
        {
            throw new RefusalException(Refusal.AlreadyExists, $"The fleet '{Fleet.Name}' already has a webhook '{Id}'. Choose another name, or delete it.");
        }

        var created = new StoredWebhook(receiver, time.GetUtcNow(), await Alerts.AddWebhookAsync(Id));
        await record.WriteAsync(created);
        return created.StatusAt(created.Position);
    });

    /// <summary>What was held is still sent. What waited in the other fleet's log goes with that log.</summary>
    public Task InheritAsync(FleetKey replaced) => ChangeAsync(async () =>
    {
        if (await RecordIn(replaced).ReadAsync() is { } former && await OpenAsync() is null)
        {
            var end = (await GrainFactory.Alerts(replaced).FollowAsync(null, wait: false, CancellationToken.None))!.Position;
            await DeliveryOf(former).MissAsync(end - former.Position, await Alerts.AddWebhookAsync(Id));
        }

        return true;
    });

    public async Task<DeliveryStatus?> FindAsync() =>
        await ReadAsync() is { } open && await ReadLogAsync(null) is { } end ? open.Stored.StatusAt(end.Position) : null;

    public Task TickAsync(long logEnd)
    {
        if (delivery is not null)
        {
            delivery.LogEnd = logEnd;
        }

        owedUpTo = logEnd;
        sending = sending.IsCompleted && afterFault.IsDue && changing.CurrentCount > 0 ? SendAsync(logEnd, stop.Token) : sending;
        ShowMetrics(logEnd);
        timer.Change(owedUpTo is null ? Timeout.InfiniteTimeSpan : timing.UpkeepInterval, Timeout.InfiniteTimeSpan);
        return Task.CompletedTask;
    }

    public async Task<string?> TestAsync()
    {
        var open = await ReadAsync() ?? throw NoWebhook();
        var failure = await sender.SendAsync(open.Stored.Receiver, messages.Test(open.Stored.Receiver.Body, time.GetUtcNow()), CancellationToken.None);
        if (failure is null)
        {
            open.Resume();
        }

        return failure?.Cause;
    }

    public async Task DeleteAsync()
    {
        if (!await ClearAsync(() => Alerts.RemoveWebhookAsync(Id)))
        {
            throw NoWebhook();
        }
    }

    public Task PurgeAsync() => ClearAsync(() => Task.CompletedTask);

    public void Dispose()
    {
        stop.Cancel();
        stop.Dispose();
        changing.Dispose();
        metrics.Forget(this);
    }

    private MirroredRecord<StoredWebhook> RecordIn(FleetKey fleet) => new(store.Webhook(fleet, Id), StoredWebhook.Read, StoredWebhook.Write, logger);

    private Delivery DeliveryOf(StoredWebhook stored) => new(stored, record, messages, ReadLogAsync, new(sender.SendAsync, metrics, timing, time, logger));

    private Task<ChangePage?> ReadLogAsync(long? position) => Alerts.FollowAsync(position, wait: false, CancellationToken.None);

    private void ShowMetrics(long logEnd)
    {
        var status = delivery?.Stored.StatusAt(logEnd);
        metrics.Show(this, status?.Pending ?? 0, status?.Failure is not null || afterFault.Failures > 0);
    }

    private RefusalException NoWebhook() => new(Refusal.NotFound, $"The fleet '{Fleet.Name}' has no webhook '{Id}'. List its webhooks.");

    private async Task<Delivery?> ReadAsync() => delivery ?? await ChangeAsync(OpenAsync);

    private async Task<Delivery?> OpenAsync() => delivery ??= await record.ReadAsync() is { } stored ? DeliveryOf(stored) : null;

    private async Task<T> ChangeAsync<T>(Func<Task<T>> change)
    {
        await changing.WaitAsync();
        try
        {
            return await change();
        }
        finally
        {
            changing.Release();
        }
    }

    /// <summary>It never fails. Once the delivery is open it takes no turn at changing, so a change can wait for it.</summary>
    private async Task SendAsync(long logEnd, CancellationToken cancellation)
    {
        try
        {
            var open = delivery ?? await ChangeAsync(OpenOrUnlistAsync);
            if (open is not null)
            {
                open.LogEnd = logEnd;
                delivery = await open.RunAsync(cancellation) ? open : null;
            }

            afterFault.Reset();
            if (open is null || (delivery?.Stored is { Held: [] } stored && stored.Position >= owedUpTo))
            {
                owedUpTo = null;
                ShowMetrics(open?.LogEnd ?? logEnd);
            }
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested && error is not RefusalException { Kind: Refusal.NotFound })
        {
            afterFault.Fail();
            logger.WillRetry($"The webhook {Id}", Fleet.Name, error);
        }
        catch (Exception)
        {
            // The webhook or its fleet was deleted, or this activation has ended.
            owedUpTo = null;
        }
    }

    /// <summary>A crash can leave a webhook listed that has no record.</summary>
    private async Task<Delivery?> OpenOrUnlistAsync()
    {
        if (await OpenAsync() is null)
        {
            await Alerts.RemoveWebhookAsync(Id);
            metrics.Forget(this);
        }

        return delivery;
    }

    /// <summary>False where it had no record. Nothing is sent once this has ended.</summary>
    private Task<bool> ClearAsync(Func<Task> unlist) => ChangeAsync(async () =>
    {
        using var stopped = stop;
        stop = new();
        await stopped.CancelAsync();
        await sending;
        (delivery, owedUpTo) = (null, null);
        afterFault.Reset();
        var existed = true;
        try
        {
            existed = await record.ReadAsync() is not null;
        }
        catch (RefusalException refusal) when (refusal.Kind == Refusal.Damaged)
        {
            // A damaged record can be cleared.
        }

        await record.ClearAsync();
        await unlist();
        metrics.Forget(this);
        return existed;
    });
}
