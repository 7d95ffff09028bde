using System.Collections;
using Fleet.Contracts;
using Fleet.Grains.Records;
using Fleet.Prognostics.Records;
using Microsoft.Extensions.Logging;

namespace Fleet.Grains.Index;

/// <summary>
/// A shard in the store: pages of assets and rows, its log, and one bit for each asset that says that its stored row may be stale.
/// The bit is set before a change reaches the asset, so that a restart asks only those assets. After a failure, open it anew.
/// </summary>
internal sealed class ShardRecords(
    RecordStore store, FleetKey fleet, int shard, ShardTable table, TimingOptions timing, TimeProvider time, LogBudget? budget = null) : IDisposable
{
    private readonly StoredRecord marks = store.Marks(fleet, shard);
    private readonly List<(StoredRecord Roster, StoredRecord Rows)> pages = [];
    private readonly SemaphoreSlim writing = new(1);
    private readonly BitArray bits = new(0);
    private readonly HashSet<Slot> toMark = [];
    private DateTimeOffset? marksWritten;
    private string? failure;

    public event Action? WriteFailed;

    /// <summary>Whether a write failed, after which it is not known what the store holds.</summary>
    public bool Broken => failure is not null;

    public ReadingLog Log { get; } = new(budget ?? new());

    private LogRecords Segments => field ??= new(store, fleet, shard, Log);

    public async Task LoadAsync(ILogger logger)
    {
        async Task<(T? Value, bool Damaged)> ReadAsync<T>(StoredRecord record, Func<RecordReader, T> read)
            where T : class
        {
            var (value, damage) = await record.TryReadAsync(read);
            if (damage is not null)
            {
                logger.RecordDamaged($"{damage.Message} It is part of the index, which is being rebuilt from the assets.");
            }

            return (value, damage is not null);
        }

        var marked = await ReadAsync(marks, ShardMarks.Read);
        for (var page = 0; ; page++)
        {
            var records = RecordsOf(page);
            var roster = await ReadAsync(records.Roster, RowRecords.Read);
            if (roster is (null, false))
            {
                await Segments.LoadAsync(marked.Damaged ? null : marked.Value?.Log ?? default, table, logger);
                return;
            }

            var rows = (await ReadAsync(records.Rows, RowRecords.Read)).Value;
            pages.Add(records);
            for (var place = 0; place < ShardTable.PageSize; place++)
            {
                var full = rows?.ElementAtOrDefault(place);
                var listed = roster.Damaged ? full : roster.Value!.ElementAtOrDefault(place);
                if (table.Restore(listed?.Asset) is { } slot)
                {
                    var stored = full?.Asset == slot.Asset ? full : listed!;
                    (slot.Usage, slot.FormerCounter) = (stored.Usage, stored.FormerCounter);
                    table.Set(slot, stored.Row);
                    slot.Listed = true;
                    slot.Marked = marked.Damaged || (slot.Position < marked.Value?.Bits.Length && marked.Value.Bits[slot.Position]);
                    SetBit(slot, slot.Marked);
                }
            }

            table.ChangedRows.Remove(page);
            if (roster.Damaged)
            {
                table.ChangedRosters.Add(page);
            }
        }
    }

    /// <summary>Returns once these assets are durably listed and marked. Callers that wait together share one write.</summary>
    public async Task MarkAsync(Slot[] slots)
    {
        bool Done() => !Broken && time.GetUtcNow() - marksWritten < timing.MarkLease && slots.All(slot => slot is { Listed: true, Marked: true });
        if (!Done())
        {
            toMark.UnionWith(slots.Where(slot => !slot.Marked));
            await WriteAsync(async () =>
            {
                if (!Done())
                {
                    await WriteRostersAsync();
                    await WriteMarksAsync();
                }
            });
        }
    }

    /// <summary>Returns once all that the log has taken is durable, with the marks of these assets. Callers that wait together share one commit.</summary>
    public Task CommitLogAsync(IEnumerable<Slot> slots)
    {
        toMark.UnionWith(slots.Where(slot => !slot.Marked));
        return WriteAsync(async () => await (await Segments.WriteOpenAsync() ? WriteMarksAsync() : Task.CompletedTask));
    }

    /// <summary>Stores the rows that changed, and then lifts the marks of the assets that were and still are settled.</summary>
    /// <param name="isSettled">Whether a row is sure to be right.</param>
    /// <param name="isDue">Which pages to see to. Default: all.</param>
    public Task SaveAsync(Func<Slot, bool> isSettled, Func<int, bool>? isDue = null) => WriteAsync(async () =>
    {
        await WriteRostersAsync();
        var due = Enumerable.Range(0, pages.Count).Where(page => isDue?.Invoke(page) != false).ToList();
        var settled = due.SelectMany(table.Page).OfType<Slot>()
            .Where(slot => slot.Marked && isSettled(slot))
            .Select(slot => (Slot: slot, slot.Touched))
            .ToList();
        var changed = due.FindAll(page => table.ChangedRows.Remove(page));
        await Task.WhenAll(changed.Select(page =>
            pages[page].Rows.WriteAsync(writer => RowRecords.Write(writer, table.Page(page), withRows: true))));
        settled.RemoveAll(entry => entry.Slot.Touched != entry.Touched || !isSettled(entry.Slot));
        foreach (var (slot, _) in settled)
        {
            slot.Marked = false;
            SetBit(slot, false);
        }

        // The first write also tells an earlier activation that it has been replaced.
        if (Segments.Trim() || settled.Count > 0 || marksWritten is null)
        {
            await WriteMarksAsync();
            await Segments.ClearGarbageAsync();
        }
    });

    /// <summary>From the last page to the first, since pages are found by counting up.</summary>
    public Task DeleteAsync() => WriteAsync(async () =>
    {
        await Segments.DeleteAsync();
        for (; pages.Count > 0; pages.RemoveAt(pages.Count - 1))
        {
            await pages[^1].Rows.ClearAsync();
            await pages[^1].Roster.ClearAsync();
        }

        await marks.ClearAsync();
    });

    public void Dispose()
    {
        writing.Dispose();
        Log.Dispose();
    }

    private (StoredRecord Roster, StoredRecord Rows) RecordsOf(int page) => (store.Roster(fleet, shard, page), store.Rows(fleet, shard, page));

    private void SetBit(Slot slot, bool marked)
    {
        bits.Length = Math.Max(bits.Length, ((slot.Position / ShardTable.PageSize) + 1) * ShardTable.PageSize);
        bits[slot.Position] = marked;
    }

    /// <summary>One after another and in order, so that a crash leaves no gap among the pages.</summary>
    private async Task WriteRostersAsync()
    {
        while (table.ChangedRosters.Count > 0)
        {
            var page = table.ChangedRosters.Min;
            table.ChangedRosters.Remove(page);
            if (page == pages.Count)
            {
                pages.Add(RecordsOf(page));
            }

            var slots = table.Page(page);
            await pages[page].Roster.WriteAsync(writer => RowRecords.Write(writer, slots, withRows: false));
            foreach (var slot in slots)
            {
                slot?.Listed = true;
            }
        }
    }

    private async Task WriteMarksAsync()
    {
        var started = time.GetUtcNow();
        var marked = toMark.ToList();
        toMark.Clear();
        marked.ForEach(slot => SetBit(slot, true));
        await marks.WriteAsync(new ShardMarks(bits, Segments.Range).Write);
        marked.ForEach(slot => slot.Marked = true);
        marksWritten = started;
    }

    private async Task WriteAsync(Func<Task> write)
    {
        await writing.WaitAsync();
        try
        {
            if (failure is not null)
            {
                throw new RefusalException(Refusal.Unavailable, failure);
            }

            await write();
        }
        catch (Exception error)
        {
            failure ??= error is RefusalException
                ? error.Message
                : "A write to the store failed. Send the call again once it is back.";
            WriteFailed?.Invoke();
            throw;
        }
        finally
        {
            writing.Release();
        }
    }
}
