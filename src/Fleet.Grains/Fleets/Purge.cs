using Fleet.Contracts;
using Fleet.Grains.Backups;
using Fleet.Grains.Manifests;
using Fleet.Grains.Models;

namespace Fleet.Grains.Fleets;

/// <summary>
/// Removes the records of tombstones. Each goes before the one that names it, so a crash leaves none that cannot be found.
/// </summary>
internal sealed class Purge(ManifestKeeper keeper, Upkeep upkeep, Restoration restoration, SiloServices silo)
{
    private Task running = Task.CompletedTask;

    public bool IsDone => Next is null;

    private Tombstone? Next => Array.Find(keeper.Stored.Tombstones, tombstone => !restoration.IsBuilding(tombstone.Fleet));

    public Task ContinueAsync() => running.IsCompleted ? running = RunAsync() : running;

    private async Task RunAsync()
    {
        while (Next is { } tombstone)
        {
            // This write proves that no other activation has committed the tombstone as a restore, and keeps it from doing so.
            var written = await keeper.ReplaceAsync(stored => stored with { });
            if (Array.Exists(written.Tombstones, kept => kept.Fleet == tombstone.Fleet))
            {
                await RemoveAsync(tombstone);
                await keeper.ReplaceAsync(stored => stored.Without(tombstone.Fleet));
            }
        }
    }

    private async Task RemoveAsync(Tombstone tombstone)
    {
        await upkeep.StopAsync(tombstone.Fleet);
        await silo.Grains.Alerts(tombstone.Fleet).PurgeAsync();
        await Task.WhenAll(Enumerable.Range(0, tombstone.ShardCount).Select(async shard =>
        {
            while (!await silo.Grains.GetGrain<IShardGrain>(tombstone.Fleet.GrainKey(shard)).PurgeAsync())
            {
                await Task.Delay(TimeSpan.FromMilliseconds(10), silo.Time);
            }
        }));
        await Task.WhenAll(tombstone.Models.Select(model => silo.Store.DiscardModelAsync(tombstone.Fleet, model)));
    }
}
