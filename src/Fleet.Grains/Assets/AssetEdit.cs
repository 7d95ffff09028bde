using Fleet.Contracts;
using Fleet.Grains.Records;
using Fleet.Prognostics;
using Fleet.Prognostics.Histories;

namespace Fleet.Grains.Assets;

/// <summary>Merges one write into an asset's records. A row that contradicts them is rejected, and costs no other.</summary>
internal sealed class AssetEdit
{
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
    private ImportState import;
    private bool raisesFlag;
    private bool libraryChanged;
    private bool datesMoved;
    private int stored;

    public AssetEdit(AssetRecords records, AssetWrite write, AssetLimits limits)
    {
        (this.records, this.write, this.limits) = (records, write, limits);
        (head, registration, chunks) = (records.Head, records.Head.Registration, new(records));
        import = head.Import;
        clocks = new(head, chunks, limits.Labels);
        events = new(head, clocks, write, limits);
        meter = new(records, write, limits);
    }

    /// <summary>The names of the values after the write.</summary>
    private string[] Columns => field ??= write.Flags is not null ? [.. head.Columns.Union(write.Columns).Union([FailureFlags.Column])]
        : head.Columns.Length == 0 || head.Columns.AsSpan().SequenceEqual(write.Columns) ? write.Columns
        : [.. head.Columns.Union(write.Columns)];

    private MovedLife[] MovedLives => write.MovedLives is { } lives && (write.Restores || !head.IsEmpty) ? lives : head.MovedLives;

    public async Task<WriteResult> ApplyAsync()
    {
        try
        {
            var rejectedReadings = await MergeReadingsAsync();
            var rejectedEvents = events.Apply();
            var rejectedMeterReadings = await meter.ApplyAsync();
            var rejectedRegistrations = MergeRegistrations();
            await RetractReadingsAsync();
            stored += events.Stored + meter.Stored;
            FollowImport();
            await DeriveFromFlagsAsync();
            NoteChangedEvents();
            await NoteChangedDatesAsync();
            var hasMoved = !MovedLives.SequenceEqual(head.MovedLives);
            stored += hasMoved ? 1 : 0;
            libraryChanged |= import != head.Import || hasMoved;

            // With nothing to write, only a look at the store shows that no other activation has changed what was compared.
            await (stored > 0 || libraryChanged ? CommitAsync() : records.ConfirmAsync());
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

    /// <summary>In place of <see cref="ApplyAsync"/>: the readings that it would reject.</summary>
    public async Task<RowRejection[]> CheckReadingsAsync()
    {
        try
        {
            return [.. await MergeReadingsAsync()];
        }
        finally
        {
            chunks.GiveBack();
        }
    }

    /// <summary>In place of <see cref="ApplyAsync"/>: ends the lives of an asset of the history by its fleet's rule.</summary>
    public async Task<HistoryState> EndByRuleAsync(HistoryEnding ending, TimeAxis axis)
    {
        try
        {
            var (hasEvents, startsAbove) = (head.HasEvents, new List<bool?>());
            foreach (var label in clocks.OpenAll().Keys)
            {
                startsAbove.Add(await Derived(label).FromRuleAsync(hasEvents ? ending with { HasEvents = true } : ending, head.Columns, axis));
            }

            NoteChangedEvents();
            await (libraryChanged ? CommitAsync() : Task.CompletedTask);
            var (below, above) = (startsAbove.Count(side => side == false), startsAbove.Count(side => side == true));
            return new(false, hasEvents, import.IsAlsoCurrent, hasEvents ? null : ending.Since, below, above);
        }
        finally
        {
            chunks.GiveBack();
        }
    }

    /// <summary>Whether the write changed something that a tracker at this place has already seen.</summary>
    public bool Outdates(TrackerPlace place) => datesMoved || (earliestChanges.TryGetValue(place.Label, out var time) && time <= place.Time);

    private async Task<List<RowRejection>> MergeReadingsAsync()
    {
        var (columns, flagColumn) = (Columns, Array.IndexOf(Columns, FailureFlags.Column));
        var map = new ColumnMap(write.Columns, columns);
        var most = limits.MostReadings(columns.Length);
        var room = FullLife.MostDuring(write, most);
        var mayBeTooMany = head.ReadingCount + write.Readings.Length > room;
        var dropped = DroppedReadings.Of(write, head, chunks, columns);
        var rejected = new List<RowRejection>();
        var places = await PlaceStaggeredAsync(map);
        for (var index = 0; index < write.Readings.Length; index++)
        {
            var (label, reading) = (write.Readings[index].Label, write.Readings[index].Timed);
            if (clocks.CheckRoom(label) is { } tooMany)
            {
                rejected.Add(new(index, tooMany));
                continue;
            }

            var clock = clocks[label];
            reading = map.Apply(places?.GetValueOrDefault(label) is { } times ? reading with { Time = times[reading.Time] } : reading);
            if (dropped is not null && await dropped.HasAsync(label, reading, write.Flags?[index] ?? FailureFlag.None))
            {
                continue;
            }

            var merged = await clock.MergeAsync(reading, write.Replace, mayBeTooMany ? CountsOf(label, room) : null);
            if (merged is not { } result)
            {
                rejected.Add(new(index, $"A life of this fleet may have {most} readings. {FullLife.Remedy(write.Downsampling)}"));
            }
            else if (result.Outcome == MergeOutcome.Conflict)
            {
                rejected.Add(new(index, FormattableString.Invariant(
                    $"'{columns[result.Column]}' is already {result.Existing} for this asset and time. Ask to replace it, or give the life a label.")));
            }
            else if ((write.Flags is { } flags && await clock.FlagAsync(reading.Time, flagColumn, flags[index], write.Replace))
                || result.Outcome == MergeOutcome.Stored)
            {
                raisesFlag |= write.Restores || write.Flags?[index] == FailureFlag.Up;
                NoteChange(label, reading.Time, write.Asset.Imported || clock.PrecedesAnEvent(reading.Time));
            }
        }

        return rejected;
    }

    /// <summary>By label and time. Null where every reading keeps its time, as one does that has all of the signals.</summary>
    private async ValueTask<Dictionary<string, Dictionary<ClockTime, ClockTime>>?> PlaceStaggeredAsync(ColumnMap map)
    {
        if (write.JoinsWithin == 0 || !Array.Exists(write.Readings, row => row.Timed.Values.Span.Contains(double.NaN)))
        {
            return null;
        }

        var places = new Dictionary<string, Dictionary<ClockTime, ClockTime>>();
        foreach (var sent in write.Readings.GroupBy(row => row.Label, row => map.Apply(row.Timed)).Where(sent => clocks.CheckRoom(sent.Key) is null))
        {
            places[sent.Key] = StaggeredReadings.Place(sent, await clocks[sent.Key].ReadAroundAsync(sent, write.JoinsWithin), write.JoinsWithin);
        }

        return places;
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

    /// <summary>An import that brings an asset nothing new, or only events for readings that it has, leaves it as finished as it was.</summary>
    private void FollowImport()
    {
        import = write.Import ?? write.Step switch
        {
            ImportStep.Part when earliestChanges.Count > 0 || (stored > 0 && head.ReadingCount == 0) => new(true, import.EndsByRule, false),
            ImportStep.Finish when head.ReadingCount == 0 && import.IsUnfinished => new(false, EndsByRule: true, false),
            ImportStep.FinishAsStored or ImportStep.FinishByRule when !head.IsEmpty =>
                new(false, write.Step == ImportStep.FinishByRule, import.IsAlsoCurrent || write.IsAlsoCurrent),
            _ => import,
        };
        foreach (var clock in write.Step is ImportStep.FinishAsStored or ImportStep.FinishByRule ? clocks.OpenAll().Values : [])
        {
            clock.Events.RemoveAll(known => import.EndsByRule ? known is { Assumed: true, Source: EventSource.Record } : known.Source == EventSource.Rule);
        }
    }

    /// <summary>It takes all of a clock's readings, unless the write only adds to a flag that was down and stays so.</summary>
    private async Task DeriveFromFlagsAsync()
    {
        var column = Array.IndexOf(Columns, FailureFlags.Column);
        if (column < 0)
        {
            return;
        }

        foreach (var (label, clock) in write.Retractions is [_, ..] ? clocks.OpenAll() : clocks.Opened)
        {
            if (clock.HasOtherEvents || write.Retractions is [_, ..]
                || (earliestChanges.TryGetValue(label, out var changed) && (raisesFlag || !await StaysDownAsync(clock, changed))))
            {
                clock.DropOvertakenEnds();
                await Derived(label).FromFlagsAsync(column);
            }
        }

        if (clocks.EventCount > Math.Max(limits.Events, head.Events.Count()))
        {
            throw new RefusalException(
                Refusal.Precondition, $"An asset may have {limits.Events} events, and the failure flags of '{write.Asset.Name}' give more. Check that column.");
        }

        async ValueTask<bool> StaysDownAsync(ClockEdit clock, ClockTime changed) => await clock.FormerLastAsync() is not { } last
            || (changed > last.Time && FailureFlags.Of(last.Values.Span, column) is FailureFlag.None or FailureFlag.Down);
    }

    private DerivedEvents Derived(string label) => new(clocks[label], derived => events.IsRetracted(new(label, derived)));

    /// <summary>Drops the assumed ends that were overtaken. An event that has moved counts from the earlier of its two times.</summary>
    private void NoteChangedEvents()
    {
        foreach (var (label, clock) in clocks.Opened.Where(clock => earliestChanges.ContainsKey(clock.Key) || clock.Value.HasOtherEvents))
        {
            clock.DropOvertakenEnds();
            if (clock.FirstChangeOfEvents() is { } time)
            {
                NoteEffect(label, time, inLibrary: true);
            }
        }
    }

    /// <summary>A dated event gets its usage from the meter, so a change of either may move it to any place among the readings.</summary>
    private async Task NoteChangedDatesAsync()
    {
        var dated = clocks.Find(AssetHistory.Calendar)?.Events.InOrder ?? [];
        datesMoved = earliestChanges.ContainsKey(AssetHistory.Calendar) || (meter.Stored > 0 && dated.Count > 0);
        libraryChanged |= datesMoved;
        if (!libraryChanged && dated.Count > 0 && earliestChanges.Count > 0)
        {
            libraryChanged = earliestChanges.Values.Min() <= await meter.MostByAsync(dated[^1].Time);
        }
    }

    private async Task CommitAsync()
    {
        var parts = new List<NewPart>();
        var finished = await clocks.FinishAsync(parts);
        var next = head with
        {
            Columns = Columns,
            Import = import,
            MovedLives = MovedLives,
            Downsampled = write.Downsampled ?? DroppedReadings.Reopened(head.Downsampled, earliestChanges),
            Registration = registration,
            Meter = meter.Finish(parts),
            Retractions = events.Retractions,
            Clocks = finished,
            LibraryRevision = libraryChanged ? RecordStore.NewId() : head.LibraryRevision,
            Checkpoints = Array.Exists(head.Checkpoints, one => Outdates(one.Place))
                ? Array.FindAll(head.Checkpoints, one => !Outdates(one.Place))
                : head.Checkpoints,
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
            var clock = head.FindClock(label) ?? Clock.Empty(label);
            counts[label] = count = new(clock, chunks, write.Events.Where(added => added.Label == label).Select(added => added.Event), most);
        }

        return count;
    }
}
