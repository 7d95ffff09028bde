using Fleet.Contracts;
using Fleet.Grains.Records;

namespace Fleet.Grains.Models;

/// <summary>Loads each model once for a silo, however many assets ask for it at the same time.</summary>
internal sealed class ModelCache(RecordStore store, TimingOptions timing, TimeProvider time)
{
    /// <summary>Unused models are looked for so many times within the time for which they are kept.</summary>
    private const int Sweeps = 30;

    private readonly Lock guard = new();
    private Dictionary<long, CachedModel> entries = [];
    private DateTimeOffset swept;

    /// <summary>The stamp's model, which it must have.</summary>
    public Task<LiveModel> GetAsync(FleetStamp stamp)
    {
        var model = stamp.Model!;
        var now = time.GetUtcNow();
        lock (guard)
        {
            if (!entries.TryGetValue(model.Id, out var entry) || (entry.Loading.IsFaulted && now - entry.Started > timing.ModelRetryDelay))
            {
                entry = entries[model.Id] = new CachedModel(Task.Run(() => store.ReadModelAsync(stamp.Fleet, model)), now);
            }

            entry.Used = now;
            if (now - swept > timing.UnusedModelKept / Sweeps)
            {
                swept = now;
                entries = entries.Where(cached => now - cached.Value.Used <= timing.UnusedModelKept).ToDictionary();
            }

            return entry.Loading;
        }
    }

    /// <summary>Null where the stamp has no model, or a damaged one, which the prognoses report and the next training replaces.</summary>
    public async Task<LiveModel?> FindAsync(FleetStamp stamp)
    {
        try
        {
            return stamp.Model is null ? null : await GetAsync(stamp);
        }
        catch (RefusalException refusal) when (refusal.Kind == Refusal.Damaged)
        {
            return null;
        }
    }

    private sealed record CachedModel(Task<LiveModel> Loading, DateTimeOffset Started)
    {
        public DateTimeOffset Used { get; set; }
    }
}
