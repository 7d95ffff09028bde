using Fleet.Prognostics;
using Fleet.Prognostics.Histories;

namespace Fleet.Contracts;

/// <summary>All that rankings and the library need to know of an asset, so that neither wakes it.</summary>
/// <param name="Asset">Which asset.</param>
/// <param name="ReadingCount">Over all its lives.</param>
/// <param name="LibraryRevision">Changes whenever one of its ended lives may have.</param>
/// <param name="Lives">Its entries in the library. They are derived from its events, so each stands there exactly once.</param>
/// <param name="Outlook">The prognosis of its life in service, where it has one.</param>
[GenerateSerializer, Immutable]
internal sealed record AssetRow(AssetKey Asset, long ReadingCount, long LibraryRevision, EndedLife[] Lives, Outlook? Outlook);

[GenerateSerializer, Immutable]
internal readonly record struct EndedLife(string Label, int Number, double Start, double End, bool Failed);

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
/// <param name="Remaining">Null where the status is unknown.</param>
[GenerateSerializer, Immutable]
internal sealed record Outlook(
    long Generation, int ModelVersion, string Label, double Time, double Start,
    PrognosisStatus Status, string Reason, RulSketch? Remaining)
{
    /// <summary>Where time is usage. The shard adds it, so an outlook that comes straight from the asset has none.</summary>
    [Id(0)]
    public Usage? Usage { get; init; }

    /// <summary>Under no stamp and no stored model.</summary>
    public static Outlook Of(LifeSpan life, Prognosis prognosis) => new(
        0, 0, life.Label, life.LastTime.Value, life.Start.Value, prognosis.Status, prognosis.Reason,
        prognosis.Remaining is { } remaining ? RulSketch.Of(remaining) : null);

    /// <summary>The age at the last reading, in a unit of so many seconds, or of 1 where time is usage.</summary>
    public double Age(double timePerUnit) => (Time - Start) / timePerUnit;
}
