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
        var (sent, answer) = (new ImportBatch(BatchKind.Rows), Task.FromResult(new IngestResponse()));
        foreach (var batch in Batches(entries, tally))
        {
            sent.Count(await answer, tally);
            (sent, answer) = (batch, SendAsync(batch, history));
            await (Progress?.Invoke(tally.Rows) ?? Task.CompletedTask);
        }

        sent.Count(await answer, tally);
        return tally;
    }

    private IEnumerable<ImportBatch> Batches(IEnumerable<Entry> entries, Tally tally)
    {
        var window = new ImportWindow(columns.Length, target.GatheringBytes);
        foreach (var entry in entries)
        {
            if (window.IsDue && !window.Continues(entry))
            {
                foreach (var batch in window.Empty())
                {
                    yield return batch;
                }
            }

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
        }

        foreach (var batch in window.Empty())
        {
            yield return batch;
        }
    }

    private Task<IngestResponse> SendAsync(ImportBatch batch, bool history) => history
        ? target.ImportHistoryAsync(new()
        {
            Parent = parent,
            Columns = { columns },
            Series = { batch.Series },
            Events = { batch.Events },
            Registrations = { batch.Registrations },
            Replace = replace,
        })
        : target.IngestAsync(new()
        {
            Parent = parent,
            Columns = { columns },
            Series = { batch.Series },
            Events = { batch.Events },
            Registrations = { batch.Registrations },
            Replace = replace,
        });
}
