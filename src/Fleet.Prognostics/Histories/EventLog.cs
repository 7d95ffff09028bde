namespace Fleet.Prognostics.Histories;

/// <summary>The values are stored, and their order is that of events at one time: a life ends before the next begins.</summary>
internal enum EventKind
{
    Failed = 1,
    Removed = 2,
    Installed = 3,
}

/// <summary>An end that is <paramref name="Assumed"/> was only inferred, and gives way to whatever is learned later.</summary>
internal readonly record struct LifeEvent(ClockTime Time, EventKind Kind, bool Assumed = false)
{
    /// <summary>
    /// Of an end: since when it would have been recorded, where its row says so. A row of a table of lifetimes always does, and its
    /// times are then never taken for dates.
    /// </summary>
    public ClockTime? Entry { get; init; }

    /// <summary>Of a failure that was only found at this time: when the life was last known to work.</summary>
    public ClockTime? LastSound { get; init; }

    /// <summary>Of an end: for how many like lives it stands, where that is more than one.</summary>
    public int? Count { get; init; }

    public bool EndsLife => Kind != EventKind.Installed;
}

/// <summary>Events on one run of a clock, in order. One time has at most one end and one installation.</summary>
/// <param name="known">Events to start from, in order.</param>
internal sealed class EventLog(IEnumerable<LifeEvent>? known = null)
{
    private readonly List<LifeEvent> events = [.. known ?? []];

    public IReadOnlyList<LifeEvent> InOrder => events;

    public MergeOutcome Merge(LifeEvent added, bool replace = false)
    {
        var position = events.FindLastIndex(other => (other.Time, !other.EndsLife).CompareTo((added.Time, !added.EndsLife)) <= 0);
        if (position < 0 || events[position].Time != added.Time || events[position].EndsLife != added.EndsLife)
        {
            events.Insert(position + 1, added);
            return MergeOutcome.Stored;
        }

        if (events[position] == added || (added.Assumed && !events[position].Assumed))
        {
            return MergeOutcome.Repeated;
        }

        if (!replace && !events[position].Assumed)
        {
            return MergeOutcome.Conflict;
        }

        events[position] = added;
        return MergeOutcome.Stored;
    }

    public bool Remove(LifeEvent removed) => events.RemoveAll(known => (known.Time, known.Kind) == (removed.Time, removed.Kind)) > 0;

    /// <summary>Drops the assumed ends before a time at which something else is known, and returns the earliest of them.</summary>
    public ClockTime? DropAssumedBefore(ClockTime time)
    {
        var dropped = events.FindAll(known => known.Assumed && known.Time < time);
        events.RemoveAll(dropped.Contains);
        return dropped.Count > 0 ? dropped[0].Time : null;
    }
}
