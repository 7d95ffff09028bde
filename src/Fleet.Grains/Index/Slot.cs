using Fleet.Contracts;
using Fleet.Prognostics.Histories;

namespace Fleet.Grains.Index;

/// <summary>An asset's place in a shard.</summary>
internal sealed class Slot(int position, AssetKey asset)
{
    private KeptRow row;
    private (double? Rate, (string Label, double Value, double Instant)? Counter)? usage;

    public int Position => position;

    public AssetKey Asset => asset;

    /// <summary>Null until the asset has been asked, and where it has no records. Each read makes a copy, with the usage.</summary>
    public AssetRow? Row
    {
        get => row.ToRow(asset, Usage);
        set => row.Set(value);
    }

    /// <summary>The row's ended lives. Null where there is no row.</summary>
    public EndedLife[]? Lives => row.Lives;

    /// <summary>The row's, where it has one.</summary>
    public Registration? Registration => row.Registration;

    /// <inheritdoc cref="KeptRow.InService"/>
    public IEnumerable<string?> InService => row.InService;

    /// <summary>That of the row's outlook, where it has one.</summary>
    public long? Generation => row.Generation;

    /// <inheritdoc cref="KeptRow.IsFull"/>
    public bool IsFull => row.IsFull;

    /// <inheritdoc cref="AssetRow.IdleSince"/>
    public long? IdleSince => row.IdleSince;

    /// <inheritdoc cref="AssetRow.History"/>
    public HistoryState? History => row.History;

    /// <summary>Whether its row has a life, an outlook or a registration.</summary>
    public bool HasRecords => row.Lives is [_, ..] || row.HasOtherLives || row.Generation is not null || row.Registration is not null;

    /// <summary>That of the row's outlook. It is 0 where the fleet had no model, or the asset could not be read.</summary>
    public int? ModelVersion => row.ModelVersion;

    /// <summary>Where time is usage. Unlike the row, it cannot be rebuilt from the asset.</summary>
    public Usage? Usage
    {
        get => usage is var (rate, counter) ? new(rate, counter is var (label, counted, instant) ? new(label, counted, instant) : null) : null;
        set => usage = value is null ? null : (value.Rate, value.Counter is { } counter ? (counter.Label, counter.Value, counter.Instant) : null);
    }

    /// <summary>Where an event has taken the counter on and no reading has yet, the counter as it was. It holds again if the event is taken back.</summary>
    public DatedCounter? FormerCounter { get; set; }

    /// <summary>What the log may take for the asset. It has none while a change may be on its way there, and none after a restart.</summary>
    public ReadingRoom Room { get; set; }

    /// <summary>The position of its last reading in the log.</summary>
    public long Logged { get; set; }

    /// <summary>The position up to which the asset has those readings itself.</summary>
    public long Folded { get; set; }

    public bool HasUnfolded => Logged > Folded;

    /// <summary>Whether the stored roster names it.</summary>
    public bool Listed { get; set; }

    /// <summary>Whether the stored marks say that its stored row may be stale.</summary>
    public bool Marked { get; set; }

    /// <summary>How many changes are on their way to the asset.</summary>
    public int Changes { get; set; }

    /// <summary>How many changes have set out in all.</summary>
    public int ChangesBegun { get; set; }

    /// <summary>When a change last began or ended.</summary>
    public DateTimeOffset Touched { get; set; }

    /// <summary>Dates the counter by a new row, which is yet to be set.</summary>
    public void DateCounter(Outlook outlook, bool hasReadings, DateTimeOffset arrival)
    {
        var before = Usage ?? Usage.None;
        if (FormerCounter?.Covers(outlook) == true)
        {
            (Usage, FormerCounter) = (before with { Counter = FormerCounter }, null);
            return;
        }

        var after = before.Retracting(Row?.Outlook, outlook).Seeing(outlook, arrival);
        (Usage, FormerCounter) = (after, hasReadings ? null : FormerCounter ?? (after.Counter == before.Counter ? null : before.Counter));
    }
}
