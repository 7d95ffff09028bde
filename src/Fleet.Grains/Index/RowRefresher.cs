using Fleet.Contracts;
using Fleet.Grains.Assets;
using Fleet.Prognostics;
using Microsoft.Extensions.Logging;

namespace Fleet.Grains.Index;

/// <summary>Keeps a shard's rows and marks right, by asking the assets that changed or that have not seen the live model.</summary>
internal sealed class RowRefresher(
    ShardTable table, ShardRecords records, IGrainFactory grains, FleetStamp stamp, TimingOptions timing, TimeProvider time, ILogger logger)
{
    /// <summary>Few, so that a new model causes no stampede, and an asset is seldom kept from its writes.</summary>
    private const int AssetsAtOnce = 8;
    private const int ChangesAtOnce = 128;

    /// <summary>
    /// While so many readings are in flight, and just after, writes go first: each round is followed by a pause of many times its own length.
    /// With cores to spare a round is short and so is that, and without it leaves them to the writes.
    /// </summary>
    private const int HeavyWrites = 32;
    private const int PausePerRound = 40;

    /// <summary>The pages are stored in so many turns, so that a large shard never holds up the store or a core.</summary>
    private const int SaveTurns = 15;

    private readonly StaleRows stale = new();
    private int readingsInFlight;
    private DateTimeOffset lastHeavy;
    private bool running;
    private bool stopped;

    /// <summary>Raised when work arrives, and so whenever <see cref="IsIdle"/> may cease to hold.</summary>
    public event Action? Woken;

    public FleetStamp Stamp => stamp;

    /// <summary>Whether every row is right and stored, so that the shard needs no timer until it is <see cref="Woken"/>.</summary>
    public bool IsIdle => !running && stale.Count + table.ChangedRows.Count + table.ChangedRosters.Count == 0
        && table.Slots.All(slot => slot is { Changes: 0, InDoubt: false, Marked: false });

    public int Pending => stale.Count;

    public ShardState State =>
        new(table.Counts, Pending, time.GetUtcNow(), stale.OldestWrite, table.CountBefore(stamp)) { HasDetails = table.HasDetails };

    /// <summary>Takes up what the activation before left undone, the assets that it could not read, and those that a new limit may give room.</summary>
    public void Recover()
    {
        bool WasUnreadable(Slot slot) => stamp.Model is not null && slot.ModelVersion == 0 && !IsOutdated(slot);
        foreach (var slot in table.Slots.Where(slot => slot.Marked || slot.Lives is null || slot.IsFull || WasUnreadable(slot)))
        {
            slot.InDoubt = true;
            slot.Touched = time.GetUtcNow();
            stale.Add(slot, DateTimeOffset.MinValue);
        }

        QueueOutdated();
    }

    public void Follow(FleetStamp newer)
    {
        if (newer.Generation > stamp.Generation)
        {
            stamp = newer;
            QueueOutdated();
        }
    }

    /// <summary>Marks the assets durably, and then gives each, with its index, to the change.</summary>
    public async Task<T[]> ChangeAsync<T>(AssetKey[] assets, int readings, Func<IAssetGrain, int, Task<T>> change)
    {
        Woken?.Invoke();
        var slots = Array.ConvertAll(assets, table.FindOrAdd);
        var results = new List<T>(slots.Length);
        CountInFlight(slots, 1, readings);
        try
        {
            await records.MarkAsync(slots);
            foreach (var some in slots.Index().Chunk(ChangesAtOnce))
            {
                results.AddRange(await Task.WhenAll(some.Select(next => change(GrainOf(next.Item), next.Index))));
            }

            return [.. results];
        }
        finally
        {
            CountInFlight(slots, -1, -readings);
            foreach (var slot in slots)
            {
                slot.InDoubt |= results.Count < slots.Length;
                stale.Add(slot, slot.Touched);
            }

            Start();
        }
    }

    /// <summary>Stores the pages whose turn it is, or with no turn all of them.</summary>
    public async Task SaveAsync(long? turn)
    {
        if (turn % SaveTurns == 0)
        {
            Tidy();
        }

        try
        {
            await (records.Broken ? Task.CompletedTask : records.SaveAsync(IsSettled, page => turn is null || page % SaveTurns == turn % SaveTurns));
        }
        catch (Exception error)
        {
            logger.WillRetry("Storing the index", stamp.Fleet.Name, error);
        }
    }

    /// <summary>Whether its row is sure to be right, so that its mark may go once the row is stored.</summary>
    public bool IsSettled(Slot slot) => IsQuiet(slot) && time.GetUtcNow() - slot.Touched >= timing.MarkKept;

    public void Stop() => stopped = true;

    private IAssetGrain GrainOf(Slot slot) => slot.Grain ??= grains.GetGrain<IAssetGrain>(stamp.Fleet.GrainKey(slot.Asset));

    /// <summary>Counts changes and readings that enter the shard, or with negative numbers those that are done.</summary>
    private void CountInFlight(Slot[] slots, int changes, int readings)
    {
        var now = time.GetUtcNow();
        lastHeavy = readingsInFlight >= HeavyWrites ? now : lastHeavy;
        readingsInFlight += readings;
        foreach (var slot in slots)
        {
            slot.Changes += changes;
            slot.Touched = now;
        }
    }

    /// <summary>Asks once more for the rows that neither an earlier activation nor a delayed call can still reach, and lets go of idle assets.</summary>
    private void Tidy()
    {
        var now = time.GetUtcNow();
        foreach (var slot in table.Slots)
        {
            if (slot.InDoubt && now - slot.Touched >= timing.MarkLease + timing.CallLifetime)
            {
                slot.InDoubt = false;
                stale.Add(slot, now);
            }

            if ((now - slot.Touched).TotalMinutes >= AssetGrain.IdleMinutes)
            {
                slot.Grain = null;
            }
        }

        Start();
    }

    private bool IsQuiet(Slot slot) => slot is { Changes: 0, InDoubt: false } && !stale.Contains(slot);

    private bool IsOutdated(Slot slot) => (slot.Generation ?? (stamp.RunsOn ? slot.IdleSince : null)) < stamp.Generation;

    /// <summary>Such a row has the wrong lives, so it is waited for as one that lacks a write is.</summary>
    private bool HasOldEnding(Slot slot) => slot.History?.EndedUnder < stamp.Ending?.Since;

    private void QueueOutdated()
    {
        foreach (var slot in table.Slots.Where(HasOldEnding))
        {
            stale.Add(slot, DateTimeOffset.MinValue);
        }

        foreach (var slot in table.Slots.Where(IsOutdated).OrderBy(slot => slot.Row!.Outlook?.Remaining?.Safe))
        {
            stale.Add(slot, null);
        }

        Start();
    }

    private void Start()
    {
        if (!running && stale.Count > 0)
        {
            running = true;
            Woken?.Invoke();
            RunAsync().Ignore();
        }
    }

    private async Task RunAsync()
    {
        try
        {
            // One batch reaches all shards at once. In step, they would fill every core together, and questions would wait.
            await Task.Delay(timing.RefreshDelay * (0.5 + Random.Shared.NextDouble()), time);
            while (!stopped && stale.Take(AssetsAtOnce) is [_, ..] slots)
            {
                var begun = time.GetTimestamp();
                var errors = await Task.WhenAll(slots.Select(RefreshAsync));
                if (!stopped && errors.OfType<Exception>().FirstOrDefault() is { } error)
                {
                    logger.WillRetry("A refresh of the ranking", stamp.Fleet.Name, error);
                    await Task.Delay(timing.RefreshRetryDelay, time);
                }
                else if (readingsInFlight >= HeavyWrites || time.GetUtcNow() - lastHeavy < timing.RefreshDelay)
                {
                    var pause = time.GetElapsedTime(begun) * PausePerRound;
                    await Task.Delay(pause < timing.LongestRefreshPause ? pause : timing.LongestRefreshPause, time);
                }
            }
        }
        finally
        {
            running = false;
        }
    }

    private async Task<Exception?> RefreshAsync(Slot slot)
    {
        AssetRow? row;
        try
        {
            row = await AskAsync(slot);
        }
        catch (Exception error)
        {
            stale.Finish(slot, refreshed: false);
            return error is RefusalException { Kind: Refusal.Unfinished } ? null : error;
        }

        if (stale.Finish(slot, refreshed: true) is { } written && written > DateTimeOffset.MinValue)
        {
            SiloMetrics.PrognosisLag.Record((time.GetUtcNow() - written).TotalSeconds);
        }

        if (stopped)
        {
            return null;
        }

        if (stamp.TimeAxis == TimeAxis.Usage && row?.Outlook is { } outlook)
        {
            slot.DateCounter(outlook, row.Readings is not null, slot.Touched == default ? time.GetUtcNow() : slot.Touched);
        }

        table.Set(slot, row);
        if (row is null && IsQuiet(slot))
        {
            table.Remove(slot);
        }
        else if (IsOutdated(slot) || HasOldEnding(slot))
        {
            stale.Add(slot, HasOldEnding(slot) ? DateTimeOffset.MinValue : null);
        }

        return null;
    }

    private async Task<AssetRow?> AskAsync(Slot slot)
    {
        try
        {
            var row = await GrainOf(slot).SummarizeAsync(stamp);
            return row?.Outlook is { } outlook && !Enum.IsDefined(outlook.Status) ? throw StoredFormat.RefusalOf("Its prognosis", "a new status") : row;
        }
        catch (RefusalException refusal) when (refusal.Kind is Refusal.Damaged or Refusal.Precondition)
        {
            logger.RecordDamaged(refusal.Message);
            if (refusal.Kind == Refusal.Precondition)
            {
                // What a later release wrote can be read once the upgrade is over, so the asset is asked again.
                (slot.InDoubt, slot.Touched) = (true, time.GetUtcNow());
                await records.MarkAsync([slot]);
            }

            return Unanswered(slot, refusal.Message);
        }
    }

    /// <summary>An asset that cannot be read stays in the ranking as unknown, with the cause, and not with old numbers.</summary>
    private AssetRow Unanswered(Slot slot, string cause)
    {
        var last = slot.Row?.Outlook;
        var outlook = new Outlook(stamp.Generation, 0, last?.Label ?? "", last?.Time ?? 0, last?.Start ?? 0, PrognosisStatus.Unknown, cause, null)
        {
            Hazard = last?.Hazard is { } hazard ? HazardSketch.Unknown(hazard.From) : null,
        };
        var row = (slot.Row ?? new AssetRow(slot.Asset, 0, 0, [], null)) with { Outlook = slot.Asset.Imported ? null : outlook, IdleSince = null };
        row = row with { History = row.History is { } history ? history with { EndedUnder = null } : null };
        return row with { Components = row.Components?.Select(part => part with { Outlook = row.Outlook }).ToArray() };
    }
}
