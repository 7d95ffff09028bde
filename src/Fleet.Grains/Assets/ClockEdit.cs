using Fleet.Contracts;
using Fleet.Grains.Records;
using Fleet.Prognostics.Histories;

namespace Fleet.Grains.Assets;

/// <summary>Changes to one clock. It opens only the chunks that a reading falls in, and rewrites only those that changed.</summary>
internal sealed class ClockEdit(Clock clock, ChunkAllowance chunks)
{
    public const int LargestChunk = 1 << 20;

    /// <summary>
    /// The last chunks are joined once they are this many times the first of them. So the head names a number of chunks that
    /// grows with the logarithm of the history, and a reading is rewritten about three times in all.
    /// </summary>
    private const int Growth = 6;

    // By the position of the chunk. The tail is one past the last.
    private readonly Dictionary<int, ReadingSeries> opened = [];
    private readonly HashSet<int> changed = [];
    private EventLog? events;

    public EventLog Events => events ??= new EventLog(clock.Events);

    public IReadOnlyList<TimedReading> Tail => opened.TryGetValue(clock.Chunks.Length, out var tail) ? tail.InOrder : clock.Tail;

    /// <summary>The time of its last reading, or of the last start or end of a life. An assumed end before it gives way.</summary>
    public ClockTime LastTime => ClockTime.Later(
        Tail is [.., var reading] ? reading.Time : clock.Chunks is [.., var chunk] ? chunk.Last : ClockTime.BeforeAll,
        LastBoundary(Events.InOrder)?.Time ?? ClockTime.BeforeAll);

    /// <summary>The times of its first and last reading before the changes, or null.</summary>
    public (ClockTime First, ClockTime Last)? FormerSpan => clock is { Chunks: [], Tail: [] } ? null
        : (clock.Chunks is [var first, ..] ? first.First : clock.Tail[0].Time, clock.Tail is [.., var last] ? last.Time : clock.Chunks[^1].Last);

    public bool HasOtherEvents => events is not null && !events.InOrder.SequenceEqual(clock.Events);

    public static int BytesOf(TimedReading reading) => (sizeof(double) * (1 + reading.Values.Length)) + 2;

    /// <summary>Whether a reading at this time can belong to a life that has ended.</summary>
    public bool PrecedesAnEvent(ClockTime time) => time <= LastBoundary(clock.Events)?.Time;

    /// <summary>Drops the assumed ends that something later has overtaken. Most clocks have none, and their events are then not copied.</summary>
    public void DropOvertakenEnds()
    {
        if (events is not null || Array.Exists(clock.Events, known => known.Assumed))
        {
            Events.DropAssumedBefore(LastTime);
        }
    }

    /// <summary>The first time at which an event has come or gone, or has changed in more than its note and its recorder.</summary>
    public ClockTime? FirstChangeOfEvents()
    {
        static LifeEvent Bare(LifeEvent known) => known with { Details = known.Details with { Note = "", Recorder = "" } };

        if (!HasOtherEvents)
        {
            return null;
        }

        var differing = clock.Events.Select(Bare).ToHashSet();
        differing.SymmetricExceptWith(Events.InOrder.Select(Bare));
        return differing.Min(known => (ClockTime?)known.Time);
    }

    /// <summary>Null where the reading is at a new time, and its life has no room for it.</summary>
    public async ValueTask<MergeResult?> MergeAsync(TimedReading reading, bool replace, LifeCounts? counts)
    {
        var position = await OpenAsync(reading.Time);
        if (counts is not null && !opened[position].Has(reading.Time) && !await counts.TryAddAsync(reading.Time))
        {
            return null;
        }

        var result = opened[position].Merge(reading, replace);
        if (result.Outcome == MergeOutcome.Stored)
        {
            changed.Add(position);
        }

        return result;
    }

    /// <summary>Sets the flag of a reading that it has, and says whether that changed it. A flag is lowered only where that is asked for.</summary>
    public async ValueTask<bool> FlagAsync(ClockTime time, int column, FailureFlag flag, bool replace)
    {
        var standing = FailureFlags.Of(opened[await OpenAsync(time)].At(time).Values.Span, column);
        if (flag == FailureFlag.None || flag == standing || (flag < standing && !replace))
        {
            return false;
        }

        await MergeAsync(new(time, Enumerable.Repeat(double.NaN, column).Append((int)flag).ToArray()), replace: true, counts: null);
        return true;
    }

    /// <summary>All its readings as changed, in order. It holds one more chunk at a time.</summary>
    public async IAsyncEnumerable<IReadOnlyList<TimedReading>> ReadAllAsync()
    {
        foreach (var (position, chunk) in clock.Chunks.Index())
        {
            yield return opened.TryGetValue(position, out var series) ? series.InOrder : await chunks.ReadAsync(chunk);
        }

        yield return Tail;
    }

    /// <summary>Some of its readings, in order. Among them are the neighbours of each of these, where they are so close.</summary>
    public async Task<IEnumerable<TimedReading>> ReadAroundAsync(IEnumerable<TimedReading> readings, double within)
    {
        foreach (var reading in readings)
        {
            if (await OpenAsync(reading.Time) is > 0 and var position && reading.Time.Value - clock.Chunks[position - 1].Last.Value < within)
            {
                await OpenAsync(clock.Chunks[position - 1].Last);
            }
        }

        return opened.OrderBy(series => series.Key).SelectMany(series => series.Value.InOrder);
    }

    /// <summary>The last reading before the changes, or null.</summary>
    public async ValueTask<TimedReading?> FormerLastAsync() =>
        clock.Tail is [.., var last] ? last : clock.Chunks is [.., var chunk] ? (await chunks.ReadAsync(chunk))[^1] : null;

    public async ValueTask<bool> RemoveAsync(ClockTime time)
    {
        var position = await OpenAsync(time);
        var removed = opened[position].Remove(time);
        if (removed)
        {
            changed.Add(position);
        }

        return removed;
    }

    /// <summary>Puts some of the readings of consecutive chunks in their place.</summary>
    public void Replace(Range positions, IEnumerable<TimedReading> readings)
    {
        foreach (var position in Enumerable.Range(0, clock.Chunks.Length).Take(positions))
        {
            opened[position] = new(position == positions.Start.Value ? readings : []);
            changed.Add(position);
        }
    }

    /// <summary>The clock as changed. The chunks that it newly names are added to <paramref name="parts"/>.</summary>
    public async Task<Clock> FinishAsync(bool seal, List<NewPart> parts)
    {
        var allEvents = events is null ? clock.Events : [.. events.InOrder];
        var next = events is null && changed.Count == 0 ? clock : clock with { Events = allEvents, Tail = [.. Tail] };
        if (!seal && changed.All(position => position == clock.Chunks.Length)
            && !(events is null ? clock.LacksSpans : Array.Exists(clock.Chunks, next.NeedsDividing)))
        {
            return next;
        }

        var runs = clock.Chunks
            .SelectMany((chunk, position) => changed.Contains(position) ? Cut(opened[position].InOrder) : [new Run(chunk, null)])
            .ToList();

        // A last reading that may be stray stays in the tail. The true ones then come before it there, and no chunk need be opened to find them.
        var before = Tail is [.., var second, _] ? second.Time : runs is [.., var sealedLast] ? sealedLast.Chunk.Last : ClockTime.BeforeAll;
        TimedReading[] kept = Tail is [.., var last] && StrayReadings.Leaps(before, last.Time) ? [last] : [];
        if (seal && Tail.Count > kept.Length)
        {
            runs.AddRange(Cut([.. Tail.SkipLast(kept.Length)]));

            // A labelled life that has ended gets no more readings, so it may as well take one entry in the head.
            var closed = clock.Label.Length > 0 && LastBoundary(allEvents) is { EndsLife: true };
            await JoinLastAsync(runs, closed ? 1 : Growth);
        }

        parts.AddRange(runs.Where(run => run.Unwritten is not null)
            .Select(run => new NewPart(run.Chunk.Id, writer => writer.WriteReadings(run.Unwritten!))));
        var finished = new List<Chunk>();
        foreach (var run in runs)
        {
            finished.Add(await next.DivideAsync(run.Chunk, async chunk => run.Unwritten ?? await chunks.ReadAsync(chunk)));
        }

        return next with { Chunks = [.. finished], Tail = seal ? kept : next.Tail };
    }

    private static LifeEvent? LastBoundary(IReadOnlyList<LifeEvent> events)
    {
        for (var position = events.Count - 1; position >= 0; position--)
        {
            if (events[position] is { IsWithinLife: false, Kind: not EventKind.Restored })
            {
                return events[position];
            }
        }

        return null;
    }

    /// <summary>Opens the chunk or the tail in which a time falls, and returns its position.</summary>
    private async ValueTask<int> OpenAsync(ClockTime time)
    {
        var position = clock.Chunks.Length;
        while (position > 0 && time <= clock.Chunks[position - 1].Last)
        {
            position--;
        }

        if (!opened.ContainsKey(position))
        {
            opened[position] = new(position == clock.Chunks.Length ? clock.Tail : await chunks.ReadAsync(clock.Chunks[position]));
        }

        return position;
    }

    /// <summary>Into equal parts, so that a full chunk that takes a late reading leaves no splinter. Stray readings of 1970 stand apart.</summary>
    private static IEnumerable<Run> Cut(IReadOnlyList<TimedReading> readings)
    {
        if (readings.TakeWhile(reading => StrayReadings.IsUnset(reading.Time.Value, readings[^1].Time.Value)).Count() is > 0 and var unset)
        {
            return Cut([.. readings.Take(unset)]).Concat(Cut([.. readings.Skip(unset)]));
        }

        var pieces = Math.Ceiling(readings.Sum(reading => (double)BytesOf(reading)) / LargestChunk);
        return readings.Chunk(readings.Count == 0 ? 1 : (int)Math.Ceiling(readings.Count / pieces))
            .Select(run => new Run(new(RecordStore.NewId(), run[0].Time, run[^1].Time, run.Length, run.Sum(BytesOf)), run));
    }

    private async Task JoinLastAsync(List<Run> runs, int growth)
    {
        var first = runs.Count - 1;
        var total = 0L;
        for (var position = runs.Count - 1; position >= 0 && (total += runs[position].Chunk.Bytes) <= LargestChunk; position--)
        {
            first = total >= (long)growth * runs[position].Chunk.Bytes ? position : first;
        }

        if (first == runs.Count - 1)
        {
            return;
        }

        try
        {
            var joined = await Task.WhenAll(runs.Skip(first).Select(async run => run.Unwritten ?? await chunks.ReadAsync(run.Chunk)));
            runs.RemoveRange(first, runs.Count - first);
            runs.AddRange(Cut([.. joined.SelectMany(readings => readings)]));
        }
        catch (RefusalException refusal) when (refusal.Kind == Refusal.Damaged)
        {
            // The chunks stay apart, so that new readings, which a shard's log may have acknowledged, are stored all the same.
        }
    }

    private sealed record Run(Chunk Chunk, TimedReading[]? Unwritten);
}
