using Fleet.Prognostics;
using Fleet.Prognostics.Histories;

namespace Fleet.Contracts;

/// <summary>One asset: its history and its tracker. Changes come through its shard, which must know of them first.</summary>
[Alias("asset")]
internal interface IAssetGrain : IGrainWithStringKey
{
    /// <summary>Returns once all that it took is durable.</summary>
    Task<WriteResult> WriteAsync(AssetWrite write);

    /// <summary>The same, for a write that <see cref="AssetWrite.HasDetails"/>. A host of release 0.1 fails this call, where it would drop them.</summary>
    Task<WriteResult> WriteWithDetailsAsync(AssetWrite write);

    Task DeleteAsync();

    /// <summary>Its row for the index, or null where it has no records.</summary>
    Task<AssetRow?> SummarizeAsync(FleetStamp stamp);

    Task<Explanation?> ExplainAsync(FleetStamp stamp);

    /// <summary>For an asset with no sensors, whose evidence depends on the instant, in seconds since 1970, to which it has survived.</summary>
    Task<Explanation?> ExplainAtAsync(FleetStamp stamp, double instant);

    /// <summary>Its whole row, with the evidence for one of its components. The instant matters where it has no sensors.</summary>
    Task<Explanation?> ExplainComponentAsync(FleetStamp stamp, string component, double? instant);

    /// <summary>At most so many readings, of one label, that follow the given place.</summary>
    Task<ReadingPage> ListReadingsAsync(ReadingPlace? after, int most);

    Task<LabelledEvent[]> ListEventsAsync();

    /// <summary>About a megabyte of what it holds, from the given place on. Damaged records are named, and passed over.</summary>
    Task<AssetExtract> ExportWithDetailsAsync(ReadingPlace? after);

    /// <summary>The same, for a backup that cannot hold what release 0.1 lacks. An asset that has such a thing refuses.</summary>
    Task<AssetExtract> ExportAsync(ReadingPlace? after);

    /// <summary>Those of the named lives that it has, ended or not, with their values in the definition's order.</summary>
    Task<Life[]> ReadLivesAsync(FleetDefinition definition, LifeId[] lives);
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
    /// <summary>Whether it has a field that release 0.1 lacks.</summary>
    public bool HasDetails => Event is not { Entry: null, LastSound: null, Count: null };
}

/// <summary>Changes to one asset. The readings' values are in the order of <paramref name="Columns"/>.</summary>
[GenerateSerializer, Immutable]
internal sealed record AssetWrite(AssetKey Asset, string[] Columns, LabelledReading[] Readings, LabelledEvent[] Events, bool Replace)
{
    /// <summary>Events to take back. One that is there counts as stored.</summary>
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

    /// <summary>Whether it holds something that release 0.1 lacks.</summary>
    public bool HasDetails => Registrations is [_, ..] || Array.Exists(Events, added => added.HasDetails);
}

[GenerateSerializer, Immutable]
internal readonly record struct RowRejection(int Index, string Reason);

[GenerateSerializer, Immutable]
internal sealed record WriteResult(int Stored, RowRejection[] RejectedReadings, RowRejection[] RejectedEvents)
{
    [Id(0)]
    public RowRejection[]? RejectedRegistrations { get; init; }
}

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
}
