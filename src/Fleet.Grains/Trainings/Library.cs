using Fleet.Contracts;
using Fleet.Prognostics;

namespace Fleet.Grains.Trainings;

/// <summary>A fleet's ended lives. The index lists them and their assets hold their readings, so nothing is stored twice.</summary>
internal sealed class Library(FleetIndex index)
{
    /// <summary>A larger library is trained on a sample of this many lives.</summary>
    public const int MostLivesTrained = 10_000;

    /// <summary>What lives that are read together may take: a quarter of the heap, and at most 2 GiB. More are left unread.</summary>
    private static readonly long MostBytes = Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4, 2L << 30);

    private const int ListedAtOnce = 20_000;
    private const int LivesAtOnce = 64;
    private const long BytesAtOnce = 32 << 20;

    public static bool IsFull(IEnumerable<Life> lives) => lives.Sum(BytesOf) >= MostBytes;

    public async Task<List<LibraryEntry>> ListAsync()
    {
        var entries = new List<LibraryEntry>();
        LibraryEntry[] page;
        do
        {
            page = await index.ListLivesAsync(entries.Count > 0 ? entries[^1].Id : null, ListedAtOnce);
            entries.AddRange(page);
        }
        while (page.Length == ListedAtOnce);
        return entries;
    }

    /// <summary>Leaves out the lives whose records are damaged, and those that follow once <see cref="IsFull"/>.</summary>
    public async Task<List<Life>> ReadAsync(
        IReadOnlyCollection<LibraryEntry> entries, FleetDefinition definition, Action<double> report, CancellationToken cancellation)
    {
        var waiting = new Queue<LibraryEntry>(entries.GroupBy(entry => entry.Asset).SelectMany(lives => lives));
        var read = new List<Life>();
        var (bytes, largest) = (0L, 1L);
        while (waiting.Count > 0 && bytes < MostBytes)
        {
            // A life's size shows only once it is read, so the rounds start small, and stay so where lives are large.
            cancellation.ThrowIfCancellationRequested();
            var count = Math.Clamp(Math.Min(read.Count, BytesAtOnce / largest), 1, Math.Min(LivesAtOnce, waiting.Count));
            var calls = Enumerable.Range(0, (int)count).Select(_ => waiting.Dequeue()).GroupBy(entry => entry.Asset, entry => entry.Id);
            foreach (var life in (await Task.WhenAll(calls.Select(call => ReadAsync(call.Key, [.. call], definition)))).SelectMany(lives => lives))
            {
                read.Add(life);
                (bytes, largest) = (bytes + BytesOf(life), Math.Max(largest, BytesOf(life)));
            }

            report((double)read.Count / entries.Count);
        }

        return read;
    }

    private static long BytesOf(Life life) =>
        life.Readings is [var first, ..] ? life.Readings.Count * (48L + (sizeof(double) * first.Values.Length)) : 0;

    private async Task<Life[]> ReadAsync(AssetKey asset, LifeId[] lives, FleetDefinition definition)
    {
        try
        {
            return await index.Asset(asset).ReadLivesAsync(definition, lives);
        }
        catch (RefusalException refusal) when (refusal.Kind == Refusal.Damaged)
        {
            return [];
        }
    }
}
