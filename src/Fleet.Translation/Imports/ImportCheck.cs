using System.IO.Hashing;
using System.Runtime.InteropServices;
using Fleet.Files;
using Fleet.Prognostics;
using Fleet.Prognostics.Histories;

namespace Fleet.Translation.Imports;

/// <summary>Finds the rows that an import would reject, before it stores any.</summary>
/// <param name="target">Takes the calls.</param>
/// <param name="parent">The fleet, or null where it has no readings to clash with.</param>
/// <param name="definition">As the files complete it.</param>
/// <param name="replace">Whether the import overwrites other values.</param>
internal sealed class ImportCheck(IImportTarget target, string? parent, FleetDefinition definition, bool replace)
{
    /// <summary>Of more readings only a sample is compared, which gives the share of clashes to within about 1%.</summary>
    private const int MostCompared = 20_000;

    /// <summary>Rows that are not rejected count as read. It holds only its sample, which has all the rows of an asset and time or none.</summary>
    public async Task<Tally> EstimateAsync(IEnumerable<Entry> entries, bool history)
    {
        var (tally, weight) = (new Tally(), 1);
        var latest = definition.TimeAxis == TimeAxis.Timestamp
            ? (TimeProvider.System.GetUtcNow() + RequestLimits.MostAhead).ToUnixTimeSeconds()
            : long.MaxValue;
        var most = Math.Min(MostCompared, target.GatheringBytes / (500 + (sizeof(double) * definition.Columns.Length)));
        var readings = new Dictionary<(string, string, ClockTime), Compared>();
        foreach (var entry in Rereading.Settled(entries, () => (tally, weight, readings) = (new(), 1, [])).Where(entry => !entry.IsImplied))
        {
            if (entry.Kind == EntryKind.Rejected)
            {
                tally.Reject(entry.Place, entry.Cause);
                continue;
            }

            if (entry.IsReading && entry.Time.Value > latest)
            {
                tally.RejectByServer(entry.Place, RequestLimits.LiesAhead);
                continue;
            }

            tally.Read++;
            if (entry.IsReading && (entry.Asset, entry.Label, entry.Time) is var key && IsDrawn(key, weight) && !readings.TryAdd(key, new(entry)))
            {
                readings[key].Add(entry, replace, definition);
            }

            if (readings.Count > most)
            {
                weight *= 2;
                readings = readings.Where(drawn => IsDrawn(drawn.Key, weight)).ToDictionary();
            }
        }

        var among = new Tally();
        foreach (var reading in readings.Values.Where(reading => reading.Clashes > 0).OrderBy(reading => reading.FirstClash.Place.Line))
        {
            among.Reject(reading.FirstClash.Place, reading.FirstClash.Cause, reading.Clashes * weight);
        }

        var stored = await ClashesAsync(readings.Values.Select(reading => reading.Merged), history, weight);
        tally.Reject(among);
        tally.Reject(stored);
        return tally;
    }

    /// <summary>The readings that the fleet would reject, each of which stands for so many. It goes through the entries even where there is no fleet.</summary>
    public async Task<Tally> ClashesAsync(IEnumerable<Entry> entries, bool history, int weight = 1)
    {
        var clashes = new Tally();
        var readings = entries.Where(entry => entry.IsReading && parent is not null);
        foreach (var batch in new ImportWindow(definition.Columns.Length, target.GatheringBytes).Batches(readings))
        {
            var answer = await target.PreviewReadingsAsync(
                new() { Parent = parent, History = history, Columns = { definition.Columns }, Series = { batch.Series }, Replace = replace });
            foreach (var (place, reason) in answer.RejectedReadings.Select(row => (batch.ReadingPlaces[row.Index], row.Reason)).OrderBy(row => row.Item1.Line))
            {
                clashes.RejectByServer(place, reason, weight);
            }
        }

        return clashes;
    }

    /// <summary>By a hash that is the same in each run, so that the same files get the same answer.</summary>
    private static bool IsDrawn((string Asset, string Label, ClockTime Time) key, int weight) => weight == 1
        || XxHash3.HashToUInt64(MemoryMarshal.AsBytes(key.Asset.AsSpan()), BitConverter.DoubleToInt64Bits(key.Time.Value)) % (ulong)weight == 0;

    /// <summary>The rows of one asset and time.</summary>
    private sealed class Compared(Entry first)
    {
        public Entry Merged { get; private set; } = first;

        public long Clashes { get; private set; }

        public (Place Place, string Cause) FirstClash { get; private set; }

        public void Add(in Entry entry, bool replace, FleetDefinition definition)
        {
            var series = new ReadingSeries([Merged.ToReading()]);
            var result = series.Merge(entry.ToReading(), replace);
            Merged = Merged with { Values = series.InOrder[0].Values.ToArray() };
            if (result.Outcome == MergeOutcome.Conflict && Clashes++ == 0)
            {
                FirstClash = (entry.Place, entry.DescribeConflict(result, definition));
            }
        }
    }
}
