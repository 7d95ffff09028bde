using Fleet.Contracts;
using Fleet.Grains.Records;
using Fleet.Prognostics.Records;
using Microsoft.Extensions.Logging;

namespace Fleet.Grains.Index;

/// <summary>Which segments a shard's log has. Those from <paramref name="Cleared"/> to <paramref name="First"/> are garbage, and may be gone.</summary>
internal readonly record struct LogRange(long Cleared, long First, long Next)
{
    public static LogRange Read(RecordReader reader) =>
        new LogRange(reader.ReadLong(), reader.ReadLong(), reader.ReadLong()) is { Cleared: >= 0, Next: < 1L << 38 } range
        && range.Cleared <= range.First && range.First <= range.Next && range.Next - range.Cleared <= ReadingLog.MostSegments
            ? range
            : throw RecordReader.Damaged();

    public static void Write(RecordWriter writer, LogRange range) => Array.ForEach([range.Cleared, range.First, range.Next], writer.WriteLong);
}

/// <summary>
/// A shard's log in the store. A segment is written first, and counts once the shard's marks hold a range that has it. That second write fails
/// for an activation that was replaced, so none acknowledges what its successor has not read.
/// </summary>
internal sealed class LogRecords(RecordStore store, FleetKey fleet, int shard, ReadingLog log)
{
    private const int ReadsAtOnce = 64;

    // From the first that is not cleared, and then that of the next segment. A crash may have left something there.
    private readonly List<StoredRecord> records = [];

    public LogRange Range { get; private set; }

    /// <param name="range">Null where its record is damaged.</param>
    /// <param name="table">With all its assets and their marks.</param>
    /// <param name="logger">Told of damage.</param>
    public async Task LoadAsync(LogRange? range, ShardTable table, ILogger logger)
    {
        Range = range ?? await SearchAsync();
        log.StartAt(Range.First);
        await foreach (var (sequence, record, segment) in ReadAsync(Range.Cleared, Range.Next + 1))
        {
            records.Add(record);
            if (sequence >= Range.First && sequence < Range.Next)
            {
                log.Restore(segment?.Sequence == sequence ? segment : ReadingSegment.Empty(sequence, []), table);
                if (segment?.Sequence != sequence && range is not null)
                {
                    logger.RecordDamaged($"A record of the log of the fleet {fleet.Name} is damaged or missing. Send the readings of its last minutes again.");
                }
            }
        }
    }

    /// <summary>Stores the segment that takes readings, and says whether there was one.</summary>
    public async Task<bool> WriteOpenAsync()
    {
        if (log.Seal() is not { } segment)
        {
            return false;
        }

        await records[^1].WriteAsync(segment.Write);
        Range = Range with { Next = Range.Next + 1 };
        records.Add(RecordOf(Range.Next));
        return true;
    }

    /// <summary>Takes what was folded for garbage, and says whether there is any.</summary>
    public bool Trim()
    {
        Range = Range with { First = Range.First + log.Trim() };
        return Range.Cleared < Range.First;
    }

    /// <summary>Only after the range has been stored.</summary>
    public async Task ClearGarbageAsync()
    {
        log.NoteTrimStored();
        var count = (int)(Range.First - Range.Cleared);
        await Task.WhenAll(records.Take(count).Select(record => record.ClearAsync()));
        records.RemoveRange(0, count);
        Range = Range with { Cleared = Range.First };
    }

    public Task DeleteAsync() => Task.WhenAll(records.Select(record => record.ClearAsync()));

    private StoredRecord RecordOf(long sequence) => store.ReadingLog(fleet, shard, (int)(sequence % ReadingLog.MostSegments));

    private async IAsyncEnumerable<(long Sequence, StoredRecord Record, ReadingSegment? Segment)> ReadAsync(long from, long to)
    {
        foreach (var some in Enumerable.Range(0, (int)(to - from)).Select(step => (Sequence: from + step, Record: RecordOf(from + step))).Chunk(ReadsAtOnce))
        {
            foreach (var (next, read) in some.Zip(await Task.WhenAll(some.Select(next => next.Record.TryReadAsync(ReadingSegment.Read)))))
            {
                yield return (next.Sequence, next.Record, read.Value);
            }
        }
    }

    private async Task<LogRange> SearchAsync()
    {
        var found = await ReadAsync(0, ReadingLog.MostSegments).Select(read => read.Segment).OfType<ReadingSegment>().Select(segment => segment.Sequence)
            .ToListAsync();
        var next = found.DefaultIfEmpty(-1).Max() + 1;
        var first = found.Where(sequence => sequence > next - ReadingLog.MostSegments).DefaultIfEmpty(next).Min();
        return new(first, first, next);
    }
}
