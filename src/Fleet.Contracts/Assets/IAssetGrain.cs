using Fleet.Prognostics;
using Fleet.Prognostics.Histories;

namespace Fleet.Contracts;

/// <summary>One asset: its history and its tracker. Changes come through its shard, which must know of them first.</summary>
[Alias("asset")]
internal interface IAssetGrain : IGrainWithStringKey
{
    /// <summary>Returns once all that it took is durable.</summary>
    Task<WriteResult> WriteAsync(AssetWrite write);

    /// <summary>The same, for a write that <see cref="AssetWrite.NeedsLaterHost"/>. A host of release 0.1 fails it, and so drops no part.</summary>
    Task<WriteResult> WriteWithDetailsAsync(AssetWrite write);

    /// <summary>The readings of a write that it would reject. It stores nothing.</summary>
    Task<RowRejection[]> CheckReadingsAsync(AssetWrite write);

    Task DeleteAsync();

    /// <summary>Its row for the index, or null where it has no records.</summary>
    Task<AssetRow?> SummarizeAsync(FleetStamp stamp);

    Task<Explanation?> ExplainAsync(FleetStamp stamp);

    /// <summary>For an asset with no sensors, whose evidence depends on the instant, in seconds since 1970, to which it has survived.</summary>
    Task<Explanation?> ExplainAtAsync(FleetStamp stamp, double instant);

    /// <summary>Its whole row, with the evidence for one of its components. The instant matters where it has no sensors.</summary>
    Task<Explanation?> ExplainComponentAsync(FleetStamp stamp, string component, double? instant);

    /// <summary>The same from the readings and events up to the instant alone. The component is empty for the whole asset.</summary>
    Task<Explanation?> ExplainAsOfAsync(FleetStamp stamp, string component, double instant);

    /// <summary>Its row under another load, which is stored nowhere.</summary>
    /// <param name="stamp">The fleet's.</param>
    /// <param name="assumed">As users write them.</param>
    /// <param name="explained">The component to gather the evidence for, which is empty in a fleet with none. Null for no evidence.</param>
    /// <param name="instant">Where given, later readings and events are left out.</param>
    Task<Explanation?> AssumeAsync(FleetStamp stamp, string[] assumed, string? explained, double? instant);

    /// <summary>At most so many readings, of one label, that follow the given place.</summary>
    Task<ReadingPage> ListReadingsAsync(ReadingPlace? after, int most);

    Task<LabelledEvent[]> ListEventsAsync();

    /// <summary>In order of date.</summary>
    Task<MeterReading[]> ListMeterReadingsAsync();

    /// <summary>About a megabyte of what it holds, from the given place on. Damaged records are named, and passed over.</summary>
    Task<AssetExtract> ExportWithDetailsAsync(ReadingPlace? after);

    /// <summary>The same, for a backup that cannot hold what release 0.1 lacks. An asset that has such a thing refuses.</summary>
    Task<AssetExtract> ExportAsync(ReadingPlace? after);

    /// <summary>Those of the named lives that it has, ended or not, with their values in the definition's order.</summary>
    Task<Life[]> ReadLivesAsync(FleetDefinition definition, LifeId[] lives);

    /// <summary>The same with the first and the last reading of each, and one in so many of the others.</summary>
    Task<Life[]> ReadThinnedLivesAsync(FleetDefinition definition, LifeId[] lives, int stride);
}

/// <summary>Hosts of release 0.1 fixed the type of <paramref name="Reading"/>, which here holds a time and not an age. Use <see cref="Timed"/>.</summary>
[GenerateSerializer, Immutable]
internal readonly record struct LabelledReading(string Label, Reading Reading)
{
    public TimedReading Timed => new(new(Reading.Time), Reading.Values);

    public static LabelledReading Of(string label, TimedReading reading) => new(label, new(reading.Time.Value, reading.Values));
}

[GenerateSerializer, Immutable]
internal readonly record struct LabelledEvent(string Label, LifeEvent Event)
{
    /// <summary>In a write: the time of the stored event with no id whose place it takes.</summary>
    [Id(0)]
    public double? FormerTime { get; init; }

    /// <summary>In a write: whether it is to be stored even if it was taken back.</summary>
    [Id(1)]
    public bool Reinstates { get; init; }

    public bool IsDated => Label == AssetHistory.Calendar;

    /// <summary>Whether release 0.1 would misread it. That release only loses a note or a recorder.</summary>
    public bool HasDetails => IsDated || FormerTime is not null || Event.EndsFailedReadings || Event is not
    {
        Kind: EventKind.Failed or EventKind.Removed or EventKind.Installed,
        Entry: null,
        LastSound: null,
        Count: null,
        Details: { Component: "", Cause: "", Id: "", Until: null },
    };
}

/// <summary>Changes to one asset. The readings' values are in the order of <paramref name="Columns"/>.</summary>
[GenerateSerializer, Immutable]
internal sealed record AssetWrite(AssetKey Asset, string[] Columns, LabelledReading[] Readings, LabelledEvent[] Events, bool Replace)
{
    /// <summary>Events to take back. One that is there counts as stored. One of the kind Ignored stands for all with its id.</summary>
    [Id(0)]
    public LabelledEvent[] RetractedEvents { get; init; } = [];

    /// <summary>Readings to take back. One that is there counts as stored.</summary>
    [Id(1)]
    public ReadingPlace[] RetractedReadings { get; init; } = [];

    /// <summary>Whether it comes from a backup. What was once stored is taken back, whatever the limits are here.</summary>
    [Id(2)]
    public bool Restores { get; init; }

    /// <summary>Rows of a register, each of which changes what the ones before it said.</summary>
    [Id(3)]
    public Registration[]? Registrations { get; init; }

    [Id(4)]
    public MeterReading[]? MeterReadings { get; init; }

    /// <summary>Whether events that were taken back stay so even where they have no id.</summary>
    [Id(5)]
    public bool KeepsRetracted { get; init; }

    /// <summary>From a backup: what the asset remembered of the events that were taken back.</summary>
    [Id(6)]
    public LabelledEvent[]? Retractions { get; init; }

    /// <summary>One for each reading, where any has one.</summary>
    [Id(7)]
    public FailureFlag[]? Flags { get; init; }

    /// <summary>Of the history.</summary>
    [Id(8)]
    public ImportStep Step { get; init; }

    /// <summary>Of one of the fleet's own assets: all of its lives that the history has. Null leaves them as they are.</summary>
    [Id(9)]
    public MovedLife[]? MovedLives { get; init; }

    /// <summary>From a backup: how the import of an asset of the history stood.</summary>
    [Id(10)]
    public ImportState? Import { get; init; }

    /// <summary>With a step that finishes an import of readings: whether the import also had the fleet's own asset of this name.</summary>
    [Id(11)]
    public bool IsAlsoCurrent { get; init; }

    /// <summary>The meter reading of this date's day is taken back. One that is there counts as stored.</summary>
    [Id(12)]
    public double? RetractedMeterDate { get; init; }

    /// <summary>A reading joins one with other signals that is closer than this in time. With 0, every reading keeps its time.</summary>
    [Id(13)]
    public double JoinsWithin { get; init; }

    /// <summary>Null where no reading may be dropped. A host that passes over it only refuses the readings of a full life.</summary>
    [Id(14)]
    public DownsamplingRule? Downsampling { get; init; }

    /// <summary>From a backup: where the asset's readings were downsampled.</summary>
    [Id(15)]
    public DownsampledPeriod[]? Downsampled { get; init; }

    /// <summary>Whether it comes from a shard's log. It was acknowledged, so no limit holds it back, and it does not make a deleted asset anew.</summary>
    [Id(20)]
    public bool IsLogged { get; init; }

    public bool HasOnlyReadings =>
        this is { Events: [], RetractedEvents: [], RetractedReadings: [], Retractions: null, Restores: false, NeedsLaterHost: false };

    public bool NeedsLaterHost => HasDetails || Step != ImportStep.None || MovedLives is not null || Import is not null || RetractedMeterDate is not null;

    /// <summary>Whether it holds something that release 0.1 would misread in a backup.</summary>
    public bool HasDetails => Registrations is [_, ..] || MeterReadings is [_, ..] || Flags is not null || Downsampled is not null
        || Array.Exists(Events, added => added.HasDetails) || Array.Exists(RetractedEvents, retracted => retracted.HasDetails);
}

[GenerateSerializer, Immutable]
internal readonly record struct RowRejection(int Index, string Reason);

[GenerateSerializer, Immutable]
internal sealed record WriteResult(int Stored, RowRejection[] RejectedReadings, RowRejection[] RejectedEvents)
{
    [Id(0)]
    public RowRejection[]? RejectedRegistrations { get; init; }

    [Id(1)]
    public RowRejection[]? RejectedMeterReadings { get; init; }

    /// <summary>How many events were not stored because they had been taken back.</summary>
    [Id(2)]
    public int StillRetracted { get; init; }

    /// <summary>As the write has left the asset.</summary>
    [Id(3)]
    public ReadingRoom Room { get; init; }
}

/// <summary>So many readings with no label, each later than the one before and than this time, are sure to be stored as new.</summary>
[GenerateSerializer, Immutable]
internal readonly record struct ReadingRoom(double After, int Count);

[GenerateSerializer, Immutable]
internal sealed record ReadingPlace(string Label, double Time);

[GenerateSerializer, Immutable]
internal sealed record ReadingPage(string[] Columns, LabelledReading[] Readings, bool More);

[GenerateSerializer, Immutable]
internal sealed record Explanation(AssetRow Row, Evidence Evidence)
{
    /// <inheritdoc cref="Prognosis.Causes"/>
    [Id(0)]
    public (string Name, double Chance)[]? Causes { get; init; }

    /// <summary>The repairs and recalibrations of the life in service, by age, where it has any.</summary>
    [Id(5)]
    public (double Age, bool IsRepair)[]? Services { get; init; }
}
