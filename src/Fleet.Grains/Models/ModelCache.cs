using Fleet.Contracts;
using Fleet.Grains.Records;

namespace Fleet.Grains.Models;

/// <summary>Loads each model once for a silo, however many assets ask for it at the same time.</summary>
internal sealed class ModelCache(RecordStore store, TimeProvider time)
{
    private static readonly TimeSpan UnusedKept = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan SweepInterval = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan FailureKept = TimeSpan.FromSeconds(1);

    private readonly Lock guard = new();
    private readonly Dictionary<long, CachedModel> entries = [];
    private DateTimeOffset swept;

    /// <summary>The stamp's model, which it must have.</summary>
    public Task<LiveModel> GetAsync(FleetStamp stamp)
    {
        var model = stamp.Model!;
        var now = time.GetUtcNow();
        lock (guard)
        {
            if (!entries.TryGetValue(model.Id, out var entry) || (entry.Loading.IsFaulted && now - entry.Started > FailureKept))
            {
                entry = entries[model.Id] = new CachedModel(Task.Run(() => store.ReadModelAsync(stamp.Fleet, model)), now);
            }

            entry.Used = now;
            if (now - swept > SweepInterval)
            {
                DropUnused(now);
            }

            return entry.Loading;
        }
    }

    private void DropUnused(DateTimeOffset now)
    {
        swept = now;
        foreach (var (id, entry) in entries)
        {
            if (now - entry.Used > UnusedKept)
            {
                entries.Remove(id);
            }
        }
    }

    private sealed record CachedModel(Task<LiveModel> Loading, DateTimeOffset Started)
    {
        public DateTimeOffset Used { get; set; }
    }
}
