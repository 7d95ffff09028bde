using Fleet.Contracts;
using Fleet.Grains.Models;
using Fleet.Grains.Records;
using Fleet.Prognostics;
using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Methods.Loads;
using Microsoft.Extensions.Logging;

namespace Fleet.Grains.Assets;

[GrainType("asset")]
[CollectionAgeLimit(Minutes = IdleMinutes)]
internal sealed class AssetGrain(
    RecordStore store, ModelCache models, ComputeLimiter limiter, AssetLimits limits, AwakeAssets awake, ILogger<AssetGrain> logger) : Grain, IAssetGrain
{
    /// <summary>After so long without a call it leaves memory.</summary>
    public const int IdleMinutes = 3;

    private (AssetRecords Records, AssetSummary Summary)? open;
    private bool wokenByExport;
    private int calls;

    public override Task OnActivateAsync(CancellationToken cancellationToken) => Task.FromResult(awake.Count(1));

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) => Task.FromResult(awake.Count(-1));

    public Task<WriteResult> WriteAsync(AssetWrite write) => UseAsync<WriteResult>(async (records, summary) =>
    {
        if (write.IsLogged && records.Head.IsEmpty)
        {
            return new(0, [], []);
        }

        var edit = new AssetEdit(records, write, write.Restores || write.IsLogged ? AssetLimits.None : limits);
        var result = await edit.ApplyAsync();
        summary.Notice(edit);
        await Downsampler.MakeRoomAsync(records, write, limits);
        return result with { Room = records.Asset.Imported ? default : limits.RoomIn(records.Head) };
    });

    public Task<WriteResult> WriteWithDetailsAsync(AssetWrite write) => WriteAsync(write);

    public Task<RowRejection[]> CheckReadingsAsync(AssetWrite write) => UseAsync((records, _) => new AssetEdit(records, write, limits).CheckReadingsAsync());

    public async Task DeleteAsync()
    {
        var (fleet, asset) = FleetKey.ParseAsset(this.GetPrimaryKeyString());
        open = null;
        await AssetRecords.DeleteAsync(store, fleet, asset);
        DeactivateOnIdle();
    }

    /// <summary>Only this call follows the rule by which history ends, as only the shard is sure to have no older stamp than the last time.</summary>
    public Task<AssetRow?> SummarizeAsync(FleetStamp stamp) => UseAsync(async (records, summary) =>
    {
        var history = records.Head.Import is { IsUnfinished: false, EndsByRule: true } && stamp.Ending is { } ending
            ? await new AssetEdit(records, new(records.Asset, [], [], [], Replace: false), limits).EndByRuleAsync(ending, stamp.TimeAxis)
            : null;
        var row = (await DescribeAsync(records, summary, stamp, null, null))?.Row;
        return history is null || row is null ? row : row with { History = history };
    });

    public Task<Explanation?> ExplainAsync(FleetStamp stamp) => DescribeAsync(stamp, "");

    public Task<Explanation?> ExplainAtAsync(FleetStamp stamp, double instant) => DescribeAsync(stamp, "", instant);

    public Task<Explanation?> ExplainComponentAsync(FleetStamp stamp, string component, double? instant) => DescribeAsync(stamp, component, instant);

    public Task<Explanation?> ExplainAsOfAsync(FleetStamp stamp, string component, double instant) => AssumeAsync(stamp, [], component, instant);

    public Task<Explanation?> AssumeAsync(FleetStamp stamp, string[] assumed, string? explained, double? instant) => UseAsync(async (records, summary) =>
        records.Head.IsEmpty ? null
        : instant is { } then ? await summary.DescribeAsOfAsync(stamp, explained, then, Assumption.Parse(assumed))
        : await summary.DescribeAsync(stamp, explained, null, Assumption.Parse(assumed)));

    public Task<ReadingPage> ListReadingsAsync(ReadingPlace? after, int most) => UseAsync((records, _) => records.ListReadingsAsync(after, most));

    public Task<LabelledEvent[]> ListEventsAsync() => UseAsync((records, _) => Task.FromResult(records.Head.Events.ToArray()));

    public Task<MeterReading[]> ListMeterReadingsAsync() => UseAsync((records, _) => records.ReadMeterAsync().AsTask());

    public async Task<AssetExtract> ExportAsync(ReadingPlace? after)
    {
        var extract = await ExportWithDetailsAsync(after);
        return !extract.HasDetails ? extract : throw new RefusalException(
            Refusal.Unavailable, "An asset has attributes or details of events that this backup's format cannot hold. Start again, and upgrade all gateways.");
    }

    public async Task<AssetExtract> ExportWithDetailsAsync(ReadingPlace? after)
    {
        var wasAsleep = open is null || wokenByExport;
        try
        {
            var extract = await UseAsync((records, _) => new AssetExport(records).ReadAsync(after));

            // Or a backup would leave a whole fleet awake.
            wokenByExport = wasAsleep;
            if (wasAsleep && extract.Next is null)
            {
                DeactivateOnIdle();
            }

            return extract;
        }
        catch (RefusalException refusal) when (refusal.Kind == Refusal.Damaged)
        {
            return AssetExport.Lost(refusal);
        }
    }

    public Task<Life[]> ReadLivesAsync(FleetDefinition definition, LifeId[] lives) => ReadThinnedLivesAsync(definition, lives, 1);

    public Task<Life[]> ReadThinnedLivesAsync(FleetDefinition definition, LifeId[] lives, int stride) =>
        UseAsync((records, _) => records.ReadLivesAsync(definition, lives, stride));

    private Task<Explanation?> DescribeAsync(FleetStamp stamp, string explained, double? instant = null) =>
        UseAsync((records, summary) => DescribeAsync(records, summary, stamp, explained, instant));

    private static async Task<Explanation?> DescribeAsync(AssetRecords records, AssetSummary summary, FleetStamp stamp, string? explained, double? instant)
    {
        if (records.Head.IsEmpty)
        {
            // This also finishes a deletion, or a first write, that a crash cut short.
            await records.DeleteAsync();
            return null;
        }

        return await summary.DescribeAsync(stamp, explained, instant is { } at ? new(at) : null);
    }

    /// <summary>After any failure the records are read again, since a write that failed may still have been applied.</summary>
    private async Task<T> UseAsync<T>(Func<AssetRecords, AssetSummary, Task<T>> use)
    {
        var call = Interlocked.Increment(ref calls);
        if (open is not { } held)
        {
            var (fleet, asset) = FleetKey.ParseAsset(this.GetPrimaryKeyString());
            var records = await AssetRecords.OpenAsync(store, fleet, asset);
            held = (records, new(records, models, limiter, limits, logger));
        }

        (open, wokenByExport) = (null, false);
        T result;
        try
        {
            result = await use(held.Records, held.Summary);
        }
        catch (RefusalException refusal) when (refusal.Kind == Refusal.Unfinished)
        {
            open = held;
            throw;
        }

        held.Records.Rest();
        open = held;
        if (awake.AreTooMany)
        {
            awake.LineUp(LeavingAfter(call));
        }

        return result;
    }

    /// <summary>It is run by other assets' calls.</summary>
    private Action LeavingAfter(int call) => () =>
    {
        if (Volatile.Read(ref calls) == call)
        {
            GrainContext.Deactivate(new(DeactivationReasonCode.ApplicationRequested, "Many assets are in memory."));
        }
    };
}
