using Fleet.Contracts;
using Fleet.Grains.Records;
using Fleet.Prognostics.Histories;

namespace Fleet.Grains.Assets;

/// <summary>Merges one write into an asset's records. A row that contradicts them is rejected, and costs no other.</summary>
internal sealed class AssetEdit(AssetRecords records, AssetWrite write, AssetLimits limits)
{
    /// <summary>The open tails are sealed once they hold this many readings and this many bytes.</summary>
    private const int TailReadings = 16;
    private const int TailBytes = 2048;

    private readonly AssetHead head = records.Head;
    private readonly Dictionary<string, ClockEdit> clocks = [];
    private readonly Dictionary<string, ClockTime> earliestChanges = [];
    private readonly Dictionary<string, LifeCounts> counts = [];
    private readonly ChunkAllowance chunks = new(records);
    private Registration registration = records.Head.Registration;
    private bool libraryChanged;
    private int stored;

    private string TooManyLabels => $"An asset may have {limits.Labels} labels of lives. Check the labels, or go on under a new name.";

    public async Task<WriteResult> ApplyAsync()
    {
        foreach (var clock in head.Clocks)
        {
            clocks[clock.Label] = new(clock, chunks);
        }

        try
        {
            var columns = head.Columns.Length == 0 || head.Columns.AsSpan().SequenceEqual(write.Columns)
                ? write.Columns
                : [.. head.Columns.Union(write.Columns)];
            var rejectedReadings = await MergeReadingsAsync(columns);
            var rejectedEvents = MergeEvents();
            var rejectedRegistrations = MergeRegistrations();
            await RetractAsync();
            DropOvertakenEnds();

            // With nothing to write, only a look at the store shows that no other activation has changed what was compared.
            await (stored > 0 ? CommitAsync(columns) : records.ConfirmAsync());
            return new(stored, [.. rejectedReadings], [.. rejectedEvents]) { RejectedRegistrations = rejectedRegistrations };
        }
        finally
        {
            chunks.GiveBack();
        }
    }

    /// <summary>Whether the write changed something that a tracker at this place has already seen.</summary>
    public bool Outdates(TrackerPlace place) => earliestChanges.TryGetValue(place.Label, out var time) && time <= place.Time;

    private async Task<List<RowRejection>> MergeReadingsAsync(string[] columns)
    {
        var map = new ColumnMap(write.Columns, columns);
        var most = limits.MostReadings(columns.Length);
        var mayBeTooMany = head.ReadingCount + write.Readings.Length > most;
        var rejected = new List<RowRejection>();
        for (var index = 0; index < write.Readings.Length; index++)
        {
            var (label, reading) = (write.Readings[index].Label, write.Readings[index].Timed);
            if (IsLabelTooMany(label))
            {
                rejected.Add(new(index, TooManyLabels));
                continue;
            }

            var clock = ClockOf(label);
            var merged = await clock.MergeAsync(map.Apply(reading), write.Replace, mayBeTooMany ? CountsOf(label, most) : null);
            if (merged is not { } result)
            {
                rejected.Add(new(index, $"A life of this fleet may have {most} readings. Record its end, or average its readings."));
            }
            else if (result.Outcome == MergeOutcome.Conflict)
            {
                rejected.Add(new(index, FormattableString.Invariant(
                    $"'{columns[result.Column]}' is already {result.Existing} for this asset and time. Ask to replace it, or give the life a label.")));
            }
            else if (result.Outcome == MergeOutcome.Stored)
            {
                NoteChange(label, reading.Time, write.Asset.Imported || clock.PrecedesAnEvent(reading.Time));
            }
        }

        return rejected;
    }

    private List<RowRejection> MergeEvents()
    {
        var rejected = new List<RowRejection>();
        var room = limits.Events - head.Clocks.Sum(clock => clock.Events.Length);
        foreach (var (index, (label, added)) in write.Events.Index())
        {
            if (IsLabelTooMany(label))
            {
                rejected.Add(new(index, TooManyLabels));
                continue;
            }

            var clock = ClockOf(label);
            var before = clock.Events.InOrder.Count;
            var outcome = added.Assumed && added.Time < clock.LastTime ? MergeOutcome.Repeated : clock.Events.Merge(added, write.Replace);
            if (clock.Events.InOrder.Count > before && room-- <= 0)
            {
                clock.Events.Remove(added);
                rejected.Add(new(index, $"An asset may have {limits.Events} events. Go on under a new name."));
            }
            else if (outcome == MergeOutcome.Conflict)
            {
                rejected.Add(new(index, "The life already ends in another way at this time. Ask to replace that event."));
            }
            else if (outcome == MergeOutcome.Stored)
            {
                NoteChange(label, added.Time, inLibrary: true);
            }
        }

        return rejected;
    }

    /// <summary>Rows that together change nothing are all repeats, even where one undoes another.</summary>
    private RowRejection[]? MergeRegistrations()
    {
        if (write.Registrations is not { } rows)
        {
            return null;
        }

        var rejected = new List<RowRejection>();
        var changes = 0;
        foreach (var (index, row) in rows.Index())
        {
            var merged = registration.With(row);
            if (merged.Attributes.Count > limits.Attributes)
            {
                rejected.Add(new(index, $"An asset may have {limits.Attributes} attributes. Take some away, by sending them with an empty value."));
            }
            else if (merged != registration)
            {
                registration = merged;
                changes++;
            }
        }

        if (registration != head.Registration)
        {
            stored += changes;
            libraryChanged = true;
        }

        return [.. rejected];
    }

    private async Task RetractAsync()
    {
        foreach (var (label, retracted) in write.RetractedEvents)
        {
            if (ClockOf(label).Events.Remove(retracted))
            {
                NoteChange(label, retracted.Time, inLibrary: true);
            }
        }

        foreach (var (label, time) in write.RetractedReadings.Select(place => (place.Label, new ClockTime(place.Time))))
        {
            if (await ClockOf(label).RemoveAsync(time))
            {
                NoteChange(label, time, write.Asset.Imported || ClockOf(label).PrecedesAnEvent(time));
            }
        }
    }

    private void DropOvertakenEnds()
    {
        foreach (var label in earliestChanges.Keys.ToList())
        {
            if (clocks[label].Events.DropAssumedBefore(clocks[label].LastTime) is { } time)
            {
                NoteEffect(label, time, inLibrary: true);
            }
        }
    }

    private async Task CommitAsync(string[] columns)
    {
        var seal = clocks.Values.Sum(clock => clock.Tail.Count) >= TailReadings
            && clocks.Values.Sum(clock => clock.Tail.Sum(reading => (long)ClockEdit.BytesOf(reading))) >= TailBytes;
        var parts = new List<NewPart>();
        var finished = new List<Clock>();
        foreach (var (_, clock) in clocks.OrderBy(entry => entry.Key, StringComparer.Ordinal))
        {
            finished.Add(await clock.FinishAsync(seal, parts));
        }

        var next = head with
        {
            Columns = columns,
            Registration = registration,
            Clocks = [.. finished.Where(clock => clock is not { Events: [], Chunks: [], Tail: [] })],
            LibraryRevision = libraryChanged ? RecordStore.NewId() : head.LibraryRevision,
            Checkpoint = head.Checkpoint is { } checkpoint && !Outdates(checkpoint.Place) ? checkpoint : null,
        };
        await records.CommitAsync(next, parts);
    }

    private void NoteChange(string label, ClockTime time, bool inLibrary)
    {
        stored++;
        NoteEffect(label, time, inLibrary);
    }

    private void NoteEffect(string label, ClockTime time, bool inLibrary)
    {
        libraryChanged |= inLibrary;
        earliestChanges[label] = ClockTime.Earlier(time, earliestChanges.GetValueOrDefault(label, time));
    }

    private bool IsLabelTooMany(string label) => clocks.Count >= limits.Labels && !clocks.ContainsKey(label);

    private LifeCounts CountsOf(string label, int most)
    {
        if (!counts.TryGetValue(label, out var count))
        {
            var clock = Array.Find(head.Clocks, clock => clock.Label == label) ?? Clock.Empty(label);
            var events = clock.Events.Concat(write.Events.Where(added => added.Label == label).Select(added => added.Event));
            counts[label] = count = new(clock, chunks, [.. events.Select(known => known.Time).Distinct().Order()], most);
        }

        return count;
    }

    private ClockEdit ClockOf(string label) =>
        clocks.TryGetValue(label, out var clock) ? clock : clocks[label] = new ClockEdit(Clock.Empty(label), chunks);
}
