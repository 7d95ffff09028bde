using Fleet.Files;
using Fleet.V1;

namespace Fleet.Translation.Imports;

/// <summary>Sends the entries of files to a server in batches, and counts what became of each row.</summary>
internal sealed class Importer(IImportTarget target, string parent, string[] columns, bool replace)
{
    /// <summary>Told how many rows of these entries have been dealt with, after each batch.</summary>
    public Func<long, Task>? Progress { get; init; }

    /// <summary>
    /// One batch is on its way while the next is read. They arrive in order, so of two rows that clash the first stands.
    /// </summary>
    public async Task<Tally> SendAsync(IEnumerable<Entry> entries, bool history)
    {
        var tally = new Tally();
        var sending = Task.FromResult<(ImportBatch, IngestResponse)>((new(), new()));
        foreach (var batch in Batches(entries, tally))
        {
            Count(await sending, tally);
            sending = SendAsync(batch, history);
            await (Progress?.Invoke(tally.Rows) ?? Task.CompletedTask);
        }

        Count(await sending, tally);
        return tally;
    }

    /// <summary>An event that a rule implied is no row of a file, so it counts only where it is refused.</summary>
    private static void Count((ImportBatch Batch, IngestResponse Response) sent, Tally tally)
    {
        var (batch, response) = sent;
        foreach (var row in response.RejectedReadings.OrderBy(row => batch.ReadingPlaces[row.Index].Line))
        {
            tally.Reject(batch.ReadingPlaces[row.Index], row.Reason);
        }

        foreach (var row in response.RejectedEvents)
        {
            tally.Reject(batch.EventPlaces[row.Index], row.Reason);
        }

        tally.Read += batch.Implied ? 0 : response.StoredCount;
        tally.Repeated += batch.Implied ? 0 : response.RepeatedCount;
    }

    private IEnumerable<ImportBatch> Batches(IEnumerable<Entry> entries, Tally tally)
    {
        var window = new ImportWindow(columns.Length, target.GatheringBytes);
        foreach (var entry in entries)
        {
            if (entry.Kind == EntryKind.Rejected)
            {
                tally.Reject(entry.Place, entry.Cause);
            }
            else if (entry.Kind == EntryKind.AfterFailure)
            {
                tally.AfterFailure++;
            }
            else
            {
                window.Add(entry);
            }

            if (window.IsDue)
            {
                foreach (var batch in window.Empty())
                {
                    yield return batch;
                }
            }
        }

        foreach (var batch in window.Empty())
        {
            yield return batch;
        }
    }

    private async Task<(ImportBatch, IngestResponse)> SendAsync(ImportBatch batch, bool history) => (batch, history
        ? await target.ImportHistoryAsync(
            new() { Parent = parent, Columns = { columns }, Series = { batch.Series }, Events = { batch.Events }, Replace = replace })
        : await target.IngestAsync(
            new() { Parent = parent, Columns = { columns }, Series = { batch.Series }, Events = { batch.Events }, Replace = replace }));
}
