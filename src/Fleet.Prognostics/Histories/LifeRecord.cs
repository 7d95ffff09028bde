namespace Fleet.Prognostics.Histories;

/// <summary>When a life's readings begin and end, and how many there are.</summary>
internal readonly record struct ReadingSpan(ClockTime First, ClockTime Last, long Count)
{
    /// <summary>The mean time between two readings, or 0 where there is only one.</summary>
    public double Step => Count > 1 ? (Last.Value - First.Value) / (Count - 1) : 0;
}

/// <summary>What the records say of one life, without its readings. A server's index has this for every life.</summary>
/// <param name="Id">Its name.</param>
/// <param name="Start">The time at age 0.</param>
/// <param name="End">The event that ended it, or null for the life in service.</param>
/// <param name="Readings">Null where it has none, or where that is not known.</param>
/// <param name="Registration">Of its asset.</param>
internal sealed record LifeRecord(LifeId Id, ClockTime Start, LifeEvent? End, ReadingSpan? Readings, Registration Registration)
{
    public bool Failed => End?.Kind == EventKind.Failed;

    /// <summary>The last time at which anything is known of it.</summary>
    public ClockTime LastTime => End?.Time ?? Readings?.Last ?? Start;
}
