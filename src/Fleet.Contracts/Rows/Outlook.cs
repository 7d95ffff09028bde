using Fleet.Prognostics;
using Fleet.Prognostics.Histories;

namespace Fleet.Contracts;

/// <summary>A prognosis as the index keeps it.</summary>
/// <param name="Generation">That of the <see cref="FleetStamp"/> under which it was made.</param>
/// <param name="ModelVersion">0 where there was no model.</param>
/// <param name="Label">The label of the life in service.</param>
/// <param name="Time">The time of the last reading that it saw.</param>
/// <param name="Start">When that life began.</param>
/// <param name="Status">Stale only where its life is full, as silence depends on when one asks.</param>
/// <param name="Reason">The cause of the status.</param>
/// <param name="Remaining">Null where the status is unknown, and where it has a <see cref="Hazard"/> and has not been aged.</param>
[GenerateSerializer, Immutable]
internal sealed record Outlook(
    long Generation, int ModelVersion, string Label, double Time, double Start,
    PrognosisStatus Status, string Reason, RulSketch? Remaining)
{
    /// <summary>How the reason begins where the life is full.</summary>
    public const string RefusalOpening = "Readings are refused";

    /// <summary>Where time is usage. The shard adds it, so an outlook that comes straight from the asset has none.</summary>
    [Id(0)]
    public Usage? Usage { get; init; }

    /// <summary>Of an asset with no sensors. <see cref="Viewpoint.Aged(Outlook)"/> gives its numbers for an instant.</summary>
    [Id(1)]
    public HazardSketch? Hazard { get; init; }

    /// <summary>The rate and the date that the asset's meter gives, where it has one.</summary>
    [Id(2)]
    public Usage? Meter { get; init; }

    /// <summary>Where causes compete, the likeliest, with the chance that the next failure is from it.</summary>
    [Id(3)]
    public (string Name, double Chance)? Cause { get; init; }

    /// <summary>The future load that it assumes. Null where the model follows no condition.</summary>
    [Id(4)]
    public string? Assumes { get; init; }

    /// <summary>Under no stamp and no stored model.</summary>
    public static Outlook Of(LifeSpan life, Prognosis prognosis, HazardSketch? hazard = null) => new(
        0, 0, life.Label, life.LastTime.Value, life.Start.Value, prognosis.Status, prognosis.Reason,
        hazard is null && prognosis.Remaining is { } remaining ? RulSketch.Of(remaining) : null)
    {
        Hazard = hazard,
        Meter = life.Dates is { } dates ? new(dates.Rate * AssetClock.Day, new(life.Label, life.LastTime.Value, dates.End)) : null,
        Cause = prognosis.Causes is [var likeliest, ..] ? likeliest : null,
        Assumes = prognosis.Assumes.Length > 0 ? prognosis.Assumes : null,
    };

    /// <summary>Whether this is the reason of a life that is full.</summary>
    public static bool IsRefusal(string? reason) => reason?.StartsWith(RefusalOpening, StringComparison.Ordinal) == true;

    /// <summary>The age at the last reading, in a unit of so many seconds, or of 1 where time is usage.</summary>
    public double Age(double timePerUnit) => (Time - Start) / timePerUnit;
}
