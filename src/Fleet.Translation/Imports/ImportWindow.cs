using Fleet.Files;
using Fleet.V1;

namespace Fleet.Translation.Imports;

/// <summary>Rows for one call, with the place in a file of each.</summary>
internal sealed class ImportBatch
{
    /// <summary>Whether its events were implied by a rule, and so are no rows of a file.</summary>
    public bool Implied { get; init; }

    public List<Series> Series { get; } = [];

    public List<Event> Events { get; } = [];

    public List<Place> ReadingPlaces { get; } = [];

    public List<Place> EventPlaces { get; } = [];

    public long Bytes { get; set; }

    public int Rows => ReadingPlaces.Count + EventPlaces.Count;
}

/// <summary>
/// Gathers a stretch of a file by life. A write costs the server about the same for one reading as for fifty, so a file that
/// is ordered by time imports many times faster in this way.
/// </summary>
/// <param name="columns">How many values a reading has.</param>
/// <param name="mostBytes">What it may hold while it waits for longer series.</param>
internal sealed class ImportWindow(int columns, long mostBytes)
{
    private const int RowsInBatch = 25_000;
    private const int BytesInBatch = 3 << 20;
    private const int SeriesInBatch = 2000;
    private const int LongSeries = 50;
    private const int BytesOfSeries = 500;

    private readonly int readingBytes = sizeof(double) * (1 + columns);
    private readonly Dictionary<(string Asset, string Label), (Series Series, List<Place> Places)> open = [];
    private readonly List<(Series Series, List<Place> Places)> gathered = [];
    private readonly List<Entry> events = [];
    private long readings;

    /// <summary>Whether waiting would no longer pay, or is no longer possible.</summary>
    public bool IsDue =>
        events.Count >= RowsInBatch
        || (readings >= ReadingsInBatch && readings >= (long)LongSeries * open.Count)
        || (2 * readings * (readingBytes + 16)) + ((long)BytesOfSeries * open.Count) >= mostBytes;

    private int ReadingsInBatch => Math.Min(RowsInBatch, BytesInBatch / readingBytes);

    public void Add(in Entry entry)
    {
        if (entry.IsEvent)
        {
            events.Add(entry);
            return;
        }

        if (!open.TryGetValue((entry.Asset, entry.Label), out var life) || life.Places.Count == ReadingsInBatch)
        {
            open[(entry.Asset, entry.Label)] = life = (new() { Asset = entry.Asset, Life = entry.Label }, []);
            gathered.Add(life);
        }

        life.Series.Times.Add(entry.Time.Value);
        life.Series.Values.AddRange(entry.Values);
        life.Places.Add(entry.Place);
        readings++;
    }

    /// <summary>Gives up all that it holds: the readings of each life in their order, and then the events.</summary>
    public List<ImportBatch> Empty()
    {
        var batches = new List<ImportBatch>();
        ImportBatch WithRoomFor(int rows, long bytes, bool implied)
        {
            if (batches is not [.., var last] || last.Implied != implied || last.Series.Count >= SeriesInBatch
                || last.Rows + rows > 2 * RowsInBatch || last.Bytes + bytes > 2 * BytesInBatch)
            {
                batches.Add(last = new() { Implied = implied });
            }

            last.Bytes += bytes;
            return last;
        }

        foreach (var (series, places) in gathered)
        {
            var batch = WithRoomFor(places.Count, BytesOf(series.Asset, series.Life) + ((long)places.Count * readingBytes), implied: false);
            batch.Series.Add(series);
            batch.ReadingPlaces.AddRange(places);
        }

        foreach (var entry in events.OrderBy(entry => entry.Kind == EntryKind.ImpliedEvent))
        {
            var batch = WithRoomFor(1, BytesOf(entry.Asset, entry.Label), entry.Kind == EntryKind.ImpliedEvent);
            batch.Events.Add(new()
            {
                Asset = entry.Asset,
                Life = entry.Label,
                Time = entry.Time.Value,
                Kind = (EventKind)entry.Event,
                Assumed = entry.IsAssumed,
            });
            batch.EventPlaces.Add(entry.Place);
        }

        open.Clear();
        gathered.Clear();
        events.Clear();
        readings = 0;
        return batches;
    }

    /// <summary>With a share for the write of its asset, so that a batch of events wakes no more assets than one of series.</summary>
    private static long BytesOf(string asset, string label) => (3 * (asset.Length + label.Length)) + 1000;
}
