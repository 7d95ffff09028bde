using Fleet.Contracts;
using Fleet.Prognostics.Histories;

namespace Fleet.Grains.Index;

/// <summary>
/// A shard's log in memory: readings that it has taken for its assets, and that are folded into them later. It takes only what an asset is sure to
/// store as new. Each reading has a position, and that of its asset's reading before it, so an asset's readings are found with no list of its own.
/// </summary>
internal sealed class ReadingLog(LogBudget budget) : IDisposable
{
    /// <summary>Their keys are used in a ring, so that all can be found where the record of their range is damaged.</summary>
    public const int MostSegments = 16_384;

    /// <summary>More readings of one asset are worth a write of their own.</summary>
    private const int MostReadingsInWrite = 16;
    private const int RowBits = 24;

    private readonly List<Held> segments = [];
    private Held? open;
    private long bytes;

    // Where a restart would begin to read.
    private long storedFirst;

    /// <summary>The sequence number of its first segment.</summary>
    public long First { get; private set; }

    /// <summary>How many readings wait to be folded.</summary>
    public long Unfolded { get; private set; }

    public bool IsEmpty => segments.Count == 0;

    /// <summary>From 1 on, it takes no more readings.</summary>
    public double Fill => Math.Max(Math.Max(budget.Fill, budget.FillOf(bytes)), (segments.Count + 1.0) / (MostSegments - 64));

    public static bool Fits(Slot slot, AssetWrite write)
    {
        var last = slot.Room.After;
        foreach (var (label, reading) in write.Readings)
        {
            if (!(reading.Time > last) || label.Length > 0 || reading.Values.Length != write.Columns.Length
                || (write.JoinsWithin > 0 && reading.Values.Span.Contains(double.NaN)))
            {
                return false;
            }

            last = reading.Time;
        }

        return write.Readings.Length > 0 && write.Readings.Length <= Math.Min(slot.Room.Count, MostReadingsInWrite) && write.HasOnlyReadings;
    }

    /// <summary>False where the write does not fit, or has other columns than the readings that wait for the same commit.</summary>
    public bool TryAppend(Slot slot, AssetWrite write)
    {
        if (!Fits(slot, write) || (open is not null && open.Segment.Columns != write.Columns && !open.Segment.Columns.SequenceEqual(write.Columns)))
        {
            return false;
        }

        var held = Open(write.Columns);
        foreach (var (_, reading) in write.Readings)
        {
            held.Segment.Assets.Add(slot.Asset.Name);
            held.Segment.Numbers.Add(reading.Time);
            held.Segment.Numbers.AddRange(reading.Values.Span);
            Link(held, slot);
        }

        slot.Room = new(write.Readings[^1].Reading.Time, slot.Room.Count - write.Readings.Length);
        return true;
    }

    /// <summary>Whether a restart could fold one of the asset's readings again.</summary>
    public bool Mentions(Slot slot) => slot.Logged > storedFirst << RowBits;

    /// <summary>Keeps the asset's readings from being folded, now or after a restart. It must get no more before the next commit.</summary>
    public void Void(Slot slot)
    {
        if (First + segments.Count - storedFirst >= MostSegments - 2)
        {
            throw new RefusalException(Refusal.Unavailable, "The server is behind with the readings that it has taken. Send the call again.");
        }

        Open([]).Segment.Voided.Add(slot.Asset.Name);
        NoteFolded(slot, slot.Logged);
    }

    /// <summary>Ends the segment that takes readings, and gives it to be stored. Null where there is none.</summary>
    public ReadingSegment? Seal()
    {
        (var held, open) = (open, null);
        held?.Segment.Numbers.TrimExcess();
        Count(held?.Bytes ?? 0);
        return held?.Segment;
    }

    /// <summary>Begins an empty log at a sequence number.</summary>
    public void StartAt(long sequence) => storedFirst = First = sequence;

    /// <summary>Tells it that no restart will read what it has dropped.</summary>
    public void NoteTrimStored() => storedFirst = First;

    /// <summary>Takes the next segment as it was stored. An asset with no mark has all its readings, as a mark outlasts them.</summary>
    public void Restore(ReadingSegment segment, ShardTable table)
    {
        var held = new Held(segment with { Assets = [] });
        segments.Add(held);
        foreach (var slot in segment.Assets.Select(name => table.Find(new(name, false))))
        {
            if (slot is null)
            {
                held.Before.Add(0);
                continue;
            }

            Link(held, slot);
            NoteFolded(slot, slot.Marked ? 0 : slot.Logged);
        }

        foreach (var slot in segment.Voided.Select(name => table.Find(new(name, false))).OfType<Slot>())
        {
            NoteFolded(slot, slot.Logged);
        }

        Count(held.Bytes);
    }

    /// <summary>The asset's readings that wait, up to <see cref="Slot.Logged"/>, in order. There are several writes only where the columns changed.</summary>
    public List<AssetWrite> WritesOf(Slot slot)
    {
        var (rows, writes) = (RowsOf(slot, slot.Logged).Reverse().ToArray(), new List<AssetWrite>());
        for (var first = 0; first < rows.Length; first += writes[^1].Readings.Length)
        {
            var columns = rows[first].Held.Segment.Columns;
            var alike = rows.Skip(first).TakeWhile(next => next.Held.Segment.Columns == columns || next.Held.Segment.Columns.SequenceEqual(columns));
            writes.Add(new(slot.Asset, columns, [.. alike.Select(next => ToReading(next.Held.Segment.Row(next.Row)))], [], Replace: false) { IsLogged = true });
        }

        return writes;
    }

    public void NoteFolded(Slot slot, long upTo)
    {
        if (upTo > slot.Folded)
        {
            foreach (var (held, _) in RowsOf(slot, upTo))
            {
                held.Unfolded--;
                Unfolded--;
            }

            slot.Folded = upTo;
        }
    }

    /// <summary>Drops the segments at its start that hold nothing more to fold, and returns how many those were.</summary>
    public int Trim()
    {
        var done = segments.TakeWhile(held => held.Unfolded == 0 && held != open).ToList();
        segments.RemoveRange(0, done.Count);
        Count(-done.Sum(held => held.Bytes));
        First += done.Count;
        return done.Count;
    }

    public void Dispose() => Count(-bytes);

    private static LabelledReading ToReading(ReadOnlySpan<double> row) => LabelledReading.Of("", new TimedReading(new(row[0]), row[1..].ToArray()));

    private Held Open(string[] columns)
    {
        if (open is null)
        {
            var shared = segments is [.., var last] && last.Segment.Columns.SequenceEqual(columns) ? last.Segment.Columns : columns;
            segments.Add(open = new(ReadingSegment.Empty(First + segments.Count, shared)));
        }

        return open;
    }

    private void Link(Held held, Slot slot)
    {
        held.Before.Add(slot.Logged);
        held.Unfolded++;
        Unfolded++;
        slot.Logged = (held.Segment.Sequence << RowBits) + held.Before.Count;
    }

    /// <summary>From that position back to the last reading that was folded.</summary>
    private IEnumerable<(Held Held, int Row)> RowsOf(Slot slot, long position)
    {
        while (position > slot.Folded)
        {
            var (held, row) = (segments[(int)((position >> RowBits) - First)], (int)(position & ((1 << RowBits) - 1)) - 1);
            yield return (held, row);
            position = held.Before[row];
        }
    }

    private void Count(long change)
    {
        bytes += change;
        budget.Add(change);
    }

    private sealed class Held(ReadingSegment segment)
    {
        public ReadingSegment Segment => segment;

        /// <summary>For each reading, the position of its asset's reading before it.</summary>
        public List<long> Before { get; } = [];

        public int Unfolded { get; set; }

        public long Bytes => 512 + (sizeof(double) * (long)segment.Numbers.Count) + (24L * Before.Count);
    }
}
