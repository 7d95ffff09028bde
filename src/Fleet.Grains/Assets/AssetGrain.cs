using Fleet.Contracts;
using Fleet.Grains.Models;
using Fleet.Grains.Records;
using Fleet.Prognostics;
using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Models;
using Microsoft.Extensions.Logging;
using Orleans.Storage;

namespace Fleet.Grains.Assets;

[GrainType("asset")]
[CollectionAgeLimit(Minutes = IdleMinutes)]
internal sealed class AssetGrain(RecordStore store, ModelCache models, ComputeLimiter limiter, AssetLimits limits, ILogger<AssetGrain> logger)
    : Grain, IAssetGrain
{
    /// <summary>After so long without a call it leaves memory.</summary>
    public const int IdleMinutes = 3;

    private (AssetRecords Records, CheckpointedTracker Tracker)? open;
    private bool wokenByExport;

    public Task<WriteResult> WriteAsync(AssetWrite write) => UseAsync(async (records, tracker) =>
    {
        var edit = new AssetEdit(records, write, write.Restores ? AssetLimits.None : limits);
        var result = await edit.ApplyAsync();
        tracker.Notice(edit);
        return result;
    });

    public Task<WriteResult> WriteWithDetailsAsync(AssetWrite write) => WriteAsync(write);

    public async Task DeleteAsync()
    {
        var (fleet, asset) = FleetKey.ParseAsset(this.GetPrimaryKeyString());
        open = null;
        try
        {
            await (await AssetRecords.OpenAsync(store, fleet, asset)).DeleteAsync();
        }
        catch (RefusalException refusal) when (refusal.Kind == Refusal.Damaged)
        {
            await store.Head(fleet, asset).DiscardAsync();
        }

        DeactivateOnIdle();
    }

    public async Task<AssetRow?> SummarizeAsync(FleetStamp stamp) => (await DescribeAsync(stamp, explain: false))?.Row;

    public Task<Explanation?> ExplainAsync(FleetStamp stamp) => DescribeAsync(stamp, explain: true);

    public Task<Explanation?> ExplainAtAsync(FleetStamp stamp, double instant) => DescribeAsync(stamp, explain: true, new(instant));

    public Task<ReadingPage> ListReadingsAsync(ReadingPlace? after, int most) => UseAsync((records, _) => records.ListReadingsAsync(after, most));

    public Task<LabelledEvent[]> ListEventsAsync() => UseAsync((records, _) => Task.FromResult(records.Head.Events.ToArray()));

    public async Task<AssetExtract> ExportAsync(ReadingPlace? after)
    {
        var extract = await ExportWithDetailsAsync(after);
        return extract.Registration is null && !Array.Exists(extract.Events, known => known.HasDetails) ? extract : throw new RefusalException(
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

    public Task<Life[]> ReadLivesAsync(FleetDefinition definition, LifeId[] lives) =>
        UseAsync((records, _) => records.ReadLivesAsync(definition, lives));

    private static Prognosis Unknown(string reason) => new(PrognosisStatus.Unknown, reason, 0, null, Evidence.None);

    /// <summary>With no model to name the fleet's signals, the asset's own tell whether it has sensors.</summary>
    private static HazardSketch? UnknownHazard(AssetRow row, AssetHead head, TimeAxis axis) =>
        row.InService() is { } life && TimeAtRisk.AgesUpToNow(new() { TimeAxis = axis, Signals = head.Columns }, life)
            ? HazardSketch.Unknown(life.LastTime.Value)
            : null;

    private Task<Explanation?> DescribeAsync(FleetStamp stamp, bool explain, ClockTime? at = null) => UseAsync<Explanation?>(async (records, tracker) =>
    {
        if (records.Head is { Clocks: [], IsRegistered: false })
        {
            // This also finishes a deletion, or a first write, that a crash cut short.
            await records.DeleteAsync();
            return null;
        }

        var (row, lives) = await records.OutlineAsync(stamp.TimeAxis);
        if (records.Asset.Imported || AssetHistory.Running(lives, stamp.TimeAxis) is not { } running)
        {
            return new(row, Evidence.None);
        }

        row = row with { Outlook = Outlook.Of(running, Unknown("")) };
        var (prognosis, hazard) = await PredictAsync(stamp, tracker, running, row, explain, at);
        var unended = lives.Count(life => life.End is null);
        var outlook = Outlook.Of(running, prognosis, prognosis.Remaining is null ? hazard ?? UnknownHazard(row, records.Head, stamp.TimeAxis) : hazard) with
        {
            Generation = stamp.Generation,
            ModelVersion = stamp.Model?.Version ?? 0,
            Reason = unended > 1
                ? $"{prognosis.Reason} {unended} lives have no end, and '{running.Label}' is taken as in service. Record how the others ended.".TrimStart()
                : prognosis.Reason,
        };
        return new(row with { Outlook = outlook }, prognosis.Evidence);
    });

    private async Task<(Prognosis, HazardSketch?)> PredictAsync(
        FleetStamp stamp, CheckpointedTracker tracker, LifeSpan life, AssetRow row, bool explain, ClockTime? at)
    {
        if (stamp.Model is null)
        {
            return (Unknown("The fleet has no model yet. Import history, and train it."), null);
        }

        LiveModel live;
        try
        {
            live = await models.GetAsync(stamp);
        }
        catch (RefusalException refusal) when (refusal.Kind == Refusal.Damaged)
        {
            return (Unknown($"Model {stamp.Model.Version} is damaged. Train the fleet again."), null);
        }

        try
        {
            return await tracker.PredictAsync(live, life, row, stamp.Adaptation, explain, at);
        }
        catch (Exception error) when (error is not (RefusalException or InconsistentStateException or ObjectDisposedException))
        {
            // The same readings would fail again, so a retry would only hold up the ranking.
            logger.MethodFailed(error, this.GetPrimaryKeyString().ReplaceLineEndings(" "));
            return (Unknown("The method could not work with these readings. Check them for wild values, or choose another method."), null);
        }
    }

    /// <summary>After any failure the records are read again, since a write that failed may still have been applied.</summary>
    private async Task<T> UseAsync<T>(Func<AssetRecords, CheckpointedTracker, Task<T>> use)
    {
        if (open is not { } held)
        {
            var (fleet, asset) = FleetKey.ParseAsset(this.GetPrimaryKeyString());
            var records = await AssetRecords.OpenAsync(store, fleet, asset);
            held = (records, new CheckpointedTracker(records, limiter));
        }

        (open, wokenByExport) = (null, false);
        var result = await use(held.Records, held.Tracker);
        held.Records.Rest();
        open = held;
        return result;
    }
}
