using Fleet.Prognostics.Histories;

namespace Fleet.Prognostics.Models;

/// <summary>A fleet's library as a table of lifetimes: which lives count, and from which age to which. It needs no readings.</summary>
/// <param name="Lives">In the library's order, with no readings.</param>
/// <param name="Notes">What was assumed, in plain sentences.</param>
/// <param name="Until">With timestamps, when the time at risk ends.</param>
internal sealed record TimeAtRisk(IReadOnlyList<Life> Lives, IReadOnlyList<string> Notes, ClockTime? Until)
{
    /// <param name="definition">The fleet's.</param>
    /// <param name="records">Every ended life, and each asset's life in service.</param>
    /// <param name="now">In seconds since 1970. It matters only where time is a timestamp.</param>
    public static TimeAtRisk Of(FleetDefinition definition, IReadOnlyList<LifeRecord> records, double now)
    {
        var until = definition.TimeAxis == TimeAxis.Timestamp ? new ClockTime(now) : (ClockTime?)null;
        var counts = definition.Survivors != SurvivorChoice.Ignore && (definition.Survivors == SurvivorChoice.Count || !records.Any(life => life.Id.Imported));
        var lives =
            from record in records
            where record.End is not null || counts
            let end = record.End is null && AgesUpToNow(definition, record) ? ClockTime.Later(until!.Value, record.LastTime) : record.LastTime
            select new Life(record.Id, [], end.AgeSince(record.Start, definition), record.Failed)
            {
                IsRunning = record.End is null,
                Attributes = record.Registration.Attributes,
            };
        return new([.. lives.OrderBy(life => life.Id, LifeId.Order)], [], until);
    }

    /// <summary>Whether a life in service has no sensors, and so works up to now unless an event says otherwise. It is never silent or stale.</summary>
    public static bool AgesUpToNow(FleetDefinition definition, LifeRecord life) =>
        definition.TimeAxis == TimeAxis.Timestamp && (definition.Signals.Count == 0 || (life.Readings is null && life.Id.Number == 1));
}
