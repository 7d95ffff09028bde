using Fleet.Contracts;
using Fleet.Grains.Models;
using Fleet.Server.Tests.Fleets;

namespace Fleet.Server.Tests.Models;

public sealed class ModelCacheTests
{
    [Fact]
    public async Task A_model_is_loaded_once_and_dropped_after_five_minutes_unused()
    {
        using var fleet = await SimulatedFleet.WithHistoryAsync();
        await fleet.TrainAsync();
        var first = fleet.Manifest.Stamp;
        await fleet.TrainAsync();
        var cache = new ModelCache(fleet.Shard.Database.Store, new(), fleet.Shard.Time);
        async Task<LiveModel> FirstAfterAsync(int seconds)
        {
            fleet.Shard.Time.Advance(TimeSpan.FromSeconds(seconds));
            await cache.GetAsync(fleet.Manifest.Stamp);
            return await cache.GetAsync(first);
        }

        var loaded = await FirstAfterAsync(0);
        Assert.Same(loaded, await FirstAfterAsync(300));
        Assert.NotSame(loaded, await FirstAfterAsync(301));
    }

    [Fact]
    public async Task A_model_that_could_not_be_loaded_is_tried_again_after_a_second()
    {
        using var fleet = await SimulatedFleet.WithHistoryAsync();
        await fleet.TrainAsync();
        var (database, stamp) = (fleet.Shard.Database, fleet.Manifest.Stamp);
        var cache = new ModelCache(database.Store, new(), fleet.Shard.Time);
        var bytes = database.Records.Single(record => record.Key.StartsWith("model/", StringComparison.Ordinal)).Value.Bytes;
        bytes[3] ^= 1;
        await Assert.ThrowsAsync<RefusalException>(() => cache.GetAsync(stamp));
        bytes[3] ^= 1;
        Assert.Null(await cache.FindAsync(stamp));
        fleet.Shard.Pass(1001);
        Assert.NotNull(await cache.FindAsync(stamp));
    }
}
