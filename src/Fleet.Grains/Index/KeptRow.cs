using Fleet.Contracts;
using Fleet.Prognostics;
using Fleet.Prognostics.Histories;

namespace Fleet.Grains.Index;

/// <summary>
/// A row's values, overwritten in place. Kept as objects, each new row would outlive the young generations of the heap, and
/// moving thousands of them a second is what makes the garbage collector pause.
/// </summary>
internal struct KeptRow
{
    private static readonly string?[] WholeAsset = [null];

    private (long ReadingCount, long LibraryRevision, bool HasDetails) totals;
    private (long Generation, int ModelVersion, double Time, double Start, PrognosisStatus Status)? outlook;
    private (double Rul, double Lower, double Upper, double Safe, double? Horizon, double Failing)? remaining;
    private ReadingSpan? readings;
    private string? label;
    private string? reason;
    private string? assumes;
    private float[]? quantiles;
    private HazardSketch? hazard;
    private Rarer? rarer;

    /// <summary>Null where there is no row.</summary>
    public EndedLife[]? Lives { get; private set; }

    public Registration? Registration { get; private set; }

    /// <summary>Null where there is no outlook.</summary>
    public readonly long? Generation => outlook?.Generation;

    public readonly int? ModelVersion => outlook?.ModelVersion;

    /// <summary>Whether a life in service has no room for another reading.</summary>
    public readonly bool IsFull => Outlook.IsRefusal(reason) || rarer?.Components?.Any(row => Outlook.IsRefusal(row.Outlook?.Reason)) == true;

    /// <inheritdoc cref="AssetRow.IdleSince"/>
    public readonly long? IdleSince => rarer?.IdleSince;

    public readonly HistoryState? History => rarer?.History;

    /// <summary>Whether it has lives apart from <see cref="Lives"/>.</summary>
    public readonly bool HasOtherLives => rarer is { OtherLives: not null } or { Components: not null };

    /// <summary>The component of each row that <see cref="AssetRow.InService"/> gives, which is null for a whole asset.</summary>
    public readonly IEnumerable<string?> InService => rarer?.Components?.Where(row => row.Outlook is not null).Select(row => row.Component)
        ?? (outlook is null ? [] : WholeAsset);

    public void Set(AssetRow? row)
    {
        rarer = row is null or { OtherLives: null, Components: null, IdleSince: null, History: null, Outlook: null or { Meter: null, Cause: null } }
            ? null
            : new(row.OtherLives, row.Components, row.IdleSince, row.Outlook?.Meter, row.Outlook?.Cause, row.History);
        totals = (row?.ReadingCount ?? 0, row?.LibraryRevision ?? 0, row?.HasDetails ?? false);
        Lives = Lives is not null && row?.Lives.SequenceEqual(Lives) == true ? Lives : row?.Lives;
        Registration = row?.Registration;
        readings = row?.Readings;
        outlook = row?.Outlook is { } next ? (next.Generation, next.ModelVersion, next.Time, next.Start, next.Status) : null;
        label = label == row?.Outlook?.Label ? label : row?.Outlook?.Label;
        reason = reason == row?.Outlook?.Reason ? reason : row?.Outlook?.Reason;
        assumes = assumes == row?.Outlook?.Assumes ? assumes : row?.Outlook?.Assumes;
        hazard = row?.Outlook?.Hazard;
        var sketch = row?.Outlook?.Remaining;
        remaining = sketch is null ? null : (sketch.Rul, sketch.Lower, sketch.Upper, sketch.Safe, sketch.Horizon, sketch.Failing);
        if (sketch is not null)
        {
            quantiles = quantiles?.Length == sketch.Quantiles.Length ? quantiles : new float[sketch.Quantiles.Length];
            sketch.Quantiles.CopyTo(quantiles, 0);
        }
    }

    /// <summary>A copy, which later changes do not reach.</summary>
    public readonly AssetRow? ToRow(AssetKey asset, Usage? usage) => Lives is null
        ? null
        : new(asset, totals.ReadingCount, totals.LibraryRevision, Lives, ToOutlook(usage))
        {
            Registration = Registration,
            Readings = readings,
            HasDetails = totals.HasDetails,
            OtherLives = rarer?.OtherLives,
            Components = rarer?.Components,
            IdleSince = rarer?.IdleSince,
            History = History,
        };

    private readonly Outlook? ToOutlook(Usage? usage) => outlook is var (generation, version, time, start, status)
        ? new(generation, version, label!, time, start, status, reason!, ToSketch())
        {
            Usage = usage,
            Hazard = hazard,
            Meter = rarer?.Meter,
            Cause = rarer?.Cause,
            Assumes = assumes,
        }
        : null;

    private readonly RulSketch? ToSketch() => remaining is var (rul, lower, upper, safe, horizon, failing)
        ? new(rul, lower, upper, safe, horizon, failing, [.. quantiles!])
        : null;

    /// <summary>What most rows lack.</summary>
    private sealed record Rarer(
        (EndedLife[], EndedLife?)? OtherLives, AssetRow[]? Components, long? IdleSince, Usage? Meter, (string, double)? Cause, HistoryState? History);
}
