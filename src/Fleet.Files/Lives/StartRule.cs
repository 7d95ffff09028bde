using Fleet.Prognostics.Histories;

namespace Fleet.Files.Lives;

/// <summary>Usage starts at 0, unless a reading or an installation comes earlier. An end before the start would end no life, and vanish.</summary>
internal static class StartRule
{
    /// <summary>Holds the ends at a negative usage back, and rejects those before which nothing has come when the rows are through.</summary>
    public static IEnumerable<Entry> Apply(IEnumerable<Entry> entries)
    {
        var starts = new Dictionary<(string, string), ClockTime>();
        var held = new List<Entry>();
        foreach (var entry in entries)
        {
            if (entry.Label == AssetHistory.Calendar || entry.IsMeter)
            {
                yield return entry;
                continue;
            }

            if (entry.Time.Value < 0 && entry is { Kind: EntryKind.Event, Event: not EventKind.Installed })
            {
                held.Add(entry);
                continue;
            }

            if (entry.Time.Value < 0)
            {
                starts[entry.Clock] = ClockTime.Earlier(entry.Time, starts.GetValueOrDefault(entry.Clock));
            }

            yield return entry;
        }

        foreach (var end in held)
        {
            yield return starts.GetValueOrDefault(end.Clock) < end.Time
                ? end
                : Entry.Rejected(end.Place, $"Its time {end.Time} is below 0, and so before the life began. Mend it, or give the installation.");
        }
    }
}
