using Fleet.Files;
using Fleet.V1;

namespace Fleet.Translation.Imports;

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

    // In the order of the files, since a later registration changes an earlier one. A register's row is followed by its dates.
    private readonly List<(Entry Entry, BatchKind Kind)> others = [];
    private long readings;
    private long attributeBytes;

    /// <summary>Whether waiting would no longer pay, or is no longer possible.</summary>
    public bool IsDue =>
        events.Count + others.Count >= RowsInBatch
        || (readings >= ReadingsInBatch && readings >= (long)LongSeries * open.Count)
        || (2 * readings * (readingBytes + 16)) + ((long)BytesOfSeries * open.Count) + attributeBytes >= mostBytes;

    private int ReadingsInBatch => Math.Min(RowsInBatch, BytesInBatch / readingBytes);

    /// <summary>Whether an entry is a date in the row of a register that came last, and so must be sent with it.</summary>
    public bool Continues(in Entry entry) =>
        entry.Kind == EntryKind.ImpliedEvent && others is [.., (var last, BatchKind.Register)] && last.Place == entry.Place;

    public void Add(in Entry entry)
    {
        if (entry.Kind == EntryKind.Event)
        {
            events.Add(entry);
            return;
        }

        if (entry.Kind != EntryKind.Reading)
        {
            others.Add((entry, entry.Kind == EntryKind.Registration || Continues(entry) ? BatchKind.Register : BatchKind.Implied));
            attributeBytes += BytesOfAttributes(entry);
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

    /// <summary>Gives up all that it holds: the readings of each life in their order, then the events, and then the rest.</summary>
    public List<ImportBatch> Empty()
    {
        var batches = new List<ImportBatch>();
        ImportBatch WithRoomFor(int rows, long bytes, BatchKind kind)
        {
            if (batches is not [.., var last] || last.Kind != kind || last.Series.Count >= SeriesInBatch
                || last.Rows + rows > 2 * RowsInBatch || last.Bytes + bytes > 2 * BytesInBatch)
            {
                batches.Add(last = new(kind));
            }

            last.Bytes += bytes;
            return last;
        }

        foreach (var (series, places) in gathered)
        {
            var batch = WithRoomFor(places.Count, BytesOf(series.Asset, series.Life) + ((long)places.Count * readingBytes), BatchKind.Rows);
            batch.Series.Add(series);
            batch.ReadingPlaces.AddRange(places);
        }

        foreach (var (entry, kind) in events.Select(entry => (entry, BatchKind.Rows)).Concat(others))
        {
            var isDateOfRegister = kind == BatchKind.Register && entry.IsEvent;
            (isDateOfRegister ? batches[^1] : WithRoomFor(1, BytesOf(entry.Asset, entry.Label) + BytesOfAttributes(entry), kind)).Add(entry);
        }

        open.Clear();
        gathered.Clear();
        events.Clear();
        others.Clear();
        (readings, attributeBytes) = (0, 0);
        return batches;
    }

    /// <summary>With a share for the write of its asset, so that a batch of events wakes no more assets than one of series.</summary>
    private static long BytesOf(string asset, string label) => (3 * (asset.Length + label.Length)) + 1000;

    private static long BytesOfAttributes(Entry entry) =>
        entry.Registration?.Attributes.Sum(pair => (3L * (pair.Key.Length + pair.Value.Length)) + 10) ?? 0;
}
