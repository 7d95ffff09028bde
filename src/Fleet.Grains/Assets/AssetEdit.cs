using Fleet.Contracts;
using Fleet.Grains.Records;
using Fleet.Prognostics.Histories;

namespace Fleet.Grains.Assets;

/// <summary>Merges one write into an asset's records. A row that contradicts them is rejected, and costs no other.</summary>
internal sealed class AssetEdit
{
    /// <summary>The open tails are sealed once they hold this many readings and this many bytes.</summary>
    private const int TailReadings = 16;
    private const int TailBytes = 2048;

    private readonly AssetRecords records;
    private readonly AssetWrite write;
    private readonly AssetLimits limits;
    private readonly AssetHead head;
    private readonly ChunkAllowance chunks;
    private readonly ClockEdits clocks;
    private readonly EventEdit events;
    private readonly MeterEdit meter;
    private readonly Dictionary<string, ClockTime> earliestChanges = [];
    private readonly Dictionary<string, LifeCounts> counts = [];
    private Registration registration;
    private bool libraryChanged;
    private bool datesMoved;
    private int stored;

    public AssetEdit(AssetRecords records, AssetWrite write, AssetLimits limits)
    {
        (this.records, this.write, this.limits) = (records, write, limits);
        (head, registration, chunks) = (records.Head, records.Head.Registration, new(records));
        clocks = new(head, chunks, limits.Labels);
        events = new(head, clocks, write, limits);
        meter = new(records, write, limits);
    }

    public async Task<WriteResult> ApplyAsync()
    {
        try
        {
            var columns = head.Columns.Length == 0 || head.Columns.AsSpan().SequenceEqual(write.Columns)
                ? write.Columns
                : [.. head.Columns.Union(write.Columns)];
            var rejectedReadings = await MergeReadingsAsync(columns);
            var rejectedEvents = events.Apply();
            var rejectedMeterReadings = await meter.ApplyAsync();
            var rejectedRegistrations = MergeRegistrations();
            await RetractReadingsAsync();
            NoteChangedEvents();
            await NoteChangedDatesAsync();
            stored += events.Stored + meter.Stored;

            // With nothing to write, only a look at the store shows that no other activation has changed what was compared.
            await (stored > 0 ? CommitAsync(columns) : records.ConfirmAsync());
            return new(stored, [.. rejectedReadings], rejectedEvents)
            {
                RejectedRegistrations = rejectedRegistrations,
                RejectedMeterReadings = rejectedMeterReadings,
                StillRetracted = events.StillRetracted,
            };
        }
        finally
        {
            chunks.GiveBack();
        }
    }

    /// <summary>Whether the write changed something that a tracker at this place has already seen.</summary>
    public bool Outdates(TrackerPlace place) => datesMoved || (earliestChanges.TryGetValue(place.Label, out var time) && time <= place.Time);

    private async Task<List<RowRejection>> MergeReadingsAsync(string[] columns)
    {
        var map = new ColumnMap(write.Columns, columns);
        var most = limits.MostReadings(columns.Length);
        var mayBeTooMany = head.ReadingCount + write.Readings.Length > most;
        var rejected = new List<RowRejection>();
        for (var index = 0; index < write.Readings.Length; index++)
        {
            var (label, reading) = (write.Readings[index].Label, write.Readings[index].Timed);
            if (clocks.CheckRoom(label) is { } tooMany)
            {
                rejected.Add(new(index, tooMany));
                continue;
            }

            var clock = clocks[label];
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

    private async Task RetractReadingsAsync()
    {
        foreach (var (label, time) in write.RetractedReadings.Select(place => (place.Label, new ClockTime(place.Time))))
        {
            if (await clocks[label].RemoveAsync(time))
            {
                NoteChange(label, time, write.Asset.Imported || clocks[label].PrecedesAnEvent(time));
            }
        }
    }

    /// <summary>Drops the assumed ends that were overtaken. An event that has moved counts from the earlier of its two times.</summary>
    private void NoteChangedEvents()
    {
        foreach (var (label, clock) in clocks.ByLabel.Where(clock => earliestChanges.ContainsKey(clock.Key) || clock.Value.HasOtherEvents))
        {
            clock.Events.DropAssumedBefore(clock.LastTime);
            if (clock.FirstChangeOfEvents() is { } time)
            {
                NoteEffect(label, time, inLibrary: true);
            }
        }
    }

    /// <summary>A dated event gets its usage from the meter, so a change of either may move it to any place among the readings.</summary>
    private async Task NoteChangedDatesAsync()
    {
        var dated = clocks.ByLabel.GetValueOrDefault(AssetHistory.Calendar)?.Events.InOrder ?? [];
        datesMoved = earliestChanges.ContainsKey(AssetHistory.Calendar) || (meter.Stored > 0 && dated.Count > 0);
        libraryChanged |= datesMoved;
        if (!libraryChanged && dated.Count > 0 && earliestChanges.Count > 0)
        {
            libraryChanged = earliestChanges.Values.Min() <= await meter.MostByAsync(dated[^1].Time);
        }
    }

    private async Task CommitAsync(string[] columns)
    {
        var seal = clocks.ByLabel.Values.Sum(clock => clock.Tail.Count) >= TailReadings
            && clocks.ByLabel.Values.Sum(clock => clock.Tail.Sum(reading => (long)ClockEdit.BytesOf(reading))) >= TailBytes;
        var parts = new List<NewPart>();
        var finished = new List<Clock>();
        foreach (var (_, clock) in clocks.ByLabel.OrderBy(entry => entry.Key, StringComparer.Ordinal))
        {
            finished.Add(await clock.FinishAsync(seal, parts));
        }

        var next = head with
        {
            Columns = columns,
            Registration = registration,
            Meter = meter.Finish(parts),
            Retractions = events.Retractions,
            Clocks = [.. finished.Where(clock => clock is not { Events: [], Chunks: [], Tail: [] })],
            LibraryRevision = libraryChanged ? RecordStore.NewId() : head.LibraryRevision,
            Checkpoint = head.Checkpoint is { } checkpoint && !Outdates(checkpoint.Place) ? checkpoint : null,
        };
        await records.CommitAsync(next.IsEmpty && !write.Restores ? next with { Retractions = [] } : next, parts);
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

    private LifeCounts CountsOf(string label, int most)
    {
        if (!counts.TryGetValue(label, out var count))
        {
            var clock = Array.Find(head.Clocks, clock => clock.Label == label) ?? Clock.Empty(label);
            var divisions = clock.Events.Concat(write.Events.Where(added => added.Label == label).Select(added => added.Event))
                .Where(known => known.EndsLife || known.Kind == EventKind.Installed);
            counts[label] = count = new(clock, chunks, [.. divisions.Select(known => known.Time).Distinct().Order()], most);
        }

        return count;
    }
}
