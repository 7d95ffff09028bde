using Fleet.Prognostics;
using Fleet.Prognostics.Histories;

namespace Fleet.Contracts;

/// <summary>All that rankings and the library need to know of an asset, so that neither wakes it.</summary>
/// <param name="Asset">Which asset.</param>
/// <param name="ReadingCount">Over all its lives.</param>
/// <param name="LibraryRevision">Changes whenever its registration or one of its ended lives may have.</param>
/// <param name="Lives">Its entries in the library. They are derived from its events, so each stands there exactly once.</param>
/// <param name="Outlook">The prognosis of its life in service, where it has one.</param>
[GenerateSerializer, Immutable]
internal sealed record AssetRow(AssetKey Asset, long ReadingCount, long LibraryRevision, EndedLife[] Lives, Outlook? Outlook)
{
    /// <summary>A copy of what the asset's head holds. Null where that is nothing.</summary>
    [Id(0)]
    public Registration? Registration { get; init; }

    /// <summary>Of its life in service, where that has readings.</summary>
    [Id(1)]
    public ReadingSpan? Readings { get; init; }

    /// <summary>Whether the asset holds something that release 0.1 lacks, which decides the format of a backup.</summary>
    [Id(2)]
    public bool HasDetails { get; init; }

    public int FailedLives => Lives.Count(life => life.Failed);

    /// <summary>Release 0.1 stored no spans.</summary>
    private bool LacksSpans => ReadingCount > 0 && Readings is null && Array.TrueForAll(Lives, life => life.Readings is null);

    /// <summary>The records of a whole fleet. Imported history also has the attributes of the asset with its name, and its own come first.</summary>
    public static List<LifeRecord> RecordsOf(IReadOnlyCollection<AssetRow> rows)
    {
        var registered = rows.Where(row => row is { Asset.Imported: false, Registration: not null })
            .ToDictionary(row => row.Asset.Name, row => row.Registration!);
        AssetRow WithRegister(AssetRow row) => row.Asset.Imported && registered.TryGetValue(row.Asset.Name, out var shared)
            ? row with { Registration = new Registration(shared.Attributes).With(row.Registration ?? Registration.None) }
            : row;
        return [.. rows.SelectMany(row => WithRegister(row).Records())];
    }

    /// <summary>Every ended life, and then the life in service. For a fleet's table of lifetimes, use <see cref="RecordsOf"/>.</summary>
    public IEnumerable<LifeRecord> Records()
    {
        var lacksSpans = LacksSpans;
        var ended = Lives.Select(life =>
            Record(life.Label, life.Number, life.Start, life.ToEvent(), lacksSpans ? Throughout(life.Start, life.End) : life.Readings));
        return InService() is { } running ? ended.Append(running) : ended;
    }

    /// <summary>Null where it has no life in service, or has never been readable, so that nothing is known of it.</summary>
    public LifeRecord? InService() => Outlook is { } outlook && (ReadingCount, LibraryRevision) != (0, 0)
        ? Record(
            outlook.Label,
            1 + Lives.Count(life => life.Label == outlook.Label),
            outlook.Start,
            null,
            LacksSpans ? Throughout(outlook.Start, outlook.Time) : Readings)
        : null;

    private LifeRecord Record(string label, int number, double start, LifeEvent? end, ReadingSpan? readings) =>
        new(new(Asset.Name, label, number, Asset.Imported), new(start), end, readings, Registration ?? Registration.None);

    /// <summary>Stands in for a span that was not stored: the life was watched from its start, with an equal share of the readings.</summary>
    private ReadingSpan? Throughout(double start, double last) =>
        last > start ? new(new(start), new(last), Math.Max(2, ReadingCount / (Lives.Length + (Outlook is null ? 0 : 1)))) : null;
}

[GenerateSerializer, Immutable]
internal readonly record struct EndedLife(string Label, int Number, double Start, double End, bool Failed)
{
    /// <summary>Null where it has none, or its row is from release 0.1.</summary>
    [Id(0)]
    public ReadingSpan? Readings { get; init; }

    /// <inheritdoc cref="LifeEvent.Entry"/>
    [Id(1)]
    public double? Entry { get; init; }

    /// <inheritdoc cref="LifeEvent.LastSound"/>
    [Id(2)]
    public double? LastSound { get; init; }

    /// <inheritdoc cref="LifeEvent.Count"/>
    [Id(3)]
    public int? Count { get; init; }

    /// <summary>Whether its end was only inferred. So is that of imported history which merely stops.</summary>
    [Id(4)]
    public bool Assumed { get; init; }

    public static EndedLife Of(LifeSpan life, ReadingSpan? readings) =>
        new(life.Label, life.Number, life.Start.Value, life.LastTime.Value, life.End?.Kind == EventKind.Failed)
        {
            Readings = readings,
            Entry = life.End?.Entry?.Value,
            LastSound = life.End?.LastSound?.Value,
            Count = life.End?.Count,
            Assumed = life.End?.Assumed ?? true,
        };

    public LifeEvent ToEvent() => new(new(End), Failed ? EventKind.Failed : EventKind.Removed, Assumed)
    {
        Entry = Entry is { } entry ? new(entry) : null,
        LastSound = LastSound is { } sound ? new(sound) : null,
        Count = Count,
    };
}

[GenerateSerializer, Immutable]
internal readonly record struct LibraryEntry(AssetKey Asset, EndedLife Life)
{
    public LifeId Id => new(Asset.Name, Life.Label, Life.Number, Asset.Imported);
}

/// <summary>A prognosis as the index keeps it.</summary>
/// <param name="Generation">That of the <see cref="FleetStamp"/> under which it was made.</param>
/// <param name="ModelVersion">0 where there was no model.</param>
/// <param name="Label">The label of the life in service.</param>
/// <param name="Time">The time of the last reading that it saw.</param>
/// <param name="Start">When that life began.</param>
/// <param name="Status">Never stale, as that depends on when one asks.</param>
/// <param name="Reason">The cause of the status.</param>
/// <param name="Remaining">Null where the status is unknown, and where it has a <see cref="Hazard"/> and has not been aged.</param>
[GenerateSerializer, Immutable]
internal sealed record Outlook(
    long Generation, int ModelVersion, string Label, double Time, double Start,
    PrognosisStatus Status, string Reason, RulSketch? Remaining)
{
    /// <summary>Where time is usage. The shard adds it, so an outlook that comes straight from the asset has none.</summary>
    [Id(0)]
    public Usage? Usage { get; init; }

    /// <summary>Of an asset with no sensors. <see cref="Viewpoint.Aged(Outlook)"/> gives its numbers for an instant.</summary>
    [Id(1)]
    public HazardSketch? Hazard { get; init; }

    /// <summary>Under no stamp and no stored model.</summary>
    public static Outlook Of(LifeSpan life, Prognosis prognosis, HazardSketch? hazard = null) => new(
        0, 0, life.Label, life.LastTime.Value, life.Start.Value, prognosis.Status, prognosis.Reason,
        hazard is null && prognosis.Remaining is { } remaining ? RulSketch.Of(remaining) : null)
    {
        Hazard = hazard,
    };

    /// <summary>The age at the last reading, in a unit of so many seconds, or of 1 where time is usage.</summary>
    public double Age(double timePerUnit) => (Time - Start) / timePerUnit;
}
