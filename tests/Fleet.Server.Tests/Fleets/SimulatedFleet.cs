using Fleet.Contracts;
using Fleet.Grains;
using Fleet.Grains.Fleets;
using Fleet.Grains.Manifests;
using Fleet.Prognostics;
using Fleet.Server.Tests.Index;
using Microsoft.Extensions.Hosting.Internal;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Fleet.Server.Tests.Fleets;

/// <summary>A fleet's upkeep with no silo. It trains, scores and stores for real, on a simulated shard and under its fake time.</summary>
internal sealed class SimulatedFleet : IDisposable
{
    private const string Name = "pumps";

    private readonly SiloServices silo;

    private SimulatedFleet(SimulatedShard shard)
    {
        Shard = shard;
        var (store, timing) = (shard.Database.Store, new TimingOptions());
        var logger = new LoggerFactory([Log]).CreateLogger<SiloServices>();
        silo = new(shard.Grains, store, new(store, timing, shard.Time), new(timing, shard.Time), timing, shard.Time, Lifetime, logger);
        Restart();
    }

    public SimulatedShard Shard { get; }

    public ApplicationLifetime Lifetime { get; } = new(NullLogger<ApplicationLifetime>.Instance);

    public ComplaintLog Log { get; } = new();

    public ManifestKeeper Keeper { get; private set; } = null!;

    public Upkeep Upkeep { get; private set; } = null!;

    public FleetManifest Manifest => Keeper.Current;

    /// <summary>With imported lives that last from 40 to about 60.</summary>
    public static async Task<SimulatedFleet> WithHistoryAsync(int lives = 12, MemoryDatabase? database = null)
    {
        var fleet = new SimulatedFleet(await SimulatedShard.StartAsync(database));
        var manifest = new FleetManifest(SimulatedShard.FirstStamp, fleet.silo.Now, new(new() { Signals = ["wear"], Method = "survival" }, []));
        await fleet.Keeper.ReplaceAsync(stored => stored.SucceededBy(manifest));
        await fleet.EndLivesAsync("past", Enumerable.Range(0, lives).Select(number => 40 + (number * 7 % 23)), imported: true);
        return fleet;
    }

    /// <summary>As after a kill: the next activation knows only what is stored.</summary>
    public void Restart()
    {
        Upkeep?.Dispose();
        var catalog = Stub.Of<ICatalogGrain>((_, _) => Task.CompletedTask);
        Keeper = new(new(silo.Store.Manifest(Name), ManifestRecords.Read, ManifestRecords.Write, silo.Logger), catalog, Name, Shard.Time);
        Upkeep = new(Keeper, silo, Name);
    }

    public async Task EndLivesAsync(string prefix, IEnumerable<int> lengths, bool failed = true, bool imported = false)
    {
        var rows = new List<AssetRow>();
        foreach (var (number, length) in lengths.Index())
        {
            var entry = new LibraryEntry(new($"{prefix}-{number}", imported), new("", 1, 0, length, failed));
            Shard.Lives[entry.Id] = new(entry.Id, Readings(length, length), length, failed);
            rows.Add(new(entry.Asset, length, (long)entry.Asset.StableHash + 1, [entry.Life], null));
        }

        await Shard.WriteAsync([.. rows]);
        Shard.Pass(150);
    }

    /// <summary>Puts assets in service, or takes them on, to this age.</summary>
    public async Task RunLivesAsync(string prefix, int count, int age)
    {
        var assets = Enumerable.Range(0, count).Select(number => new AssetKey($"{prefix}-{number}", false)).ToList();
        assets.ForEach(asset => Shard.Lives[new(asset.Name)] = new(new(asset.Name), Readings(age + 20, age), age, false));
        await Shard.WriteAsync([.. assets.Select(asset => new AssetRow(asset, age, 1, [], new(0, 0, "", age, 0, PrognosisStatus.Ok, "", null)))]);
        Shard.Pass(150);
    }

    /// <summary>Stores a request for a training, as the grain does before it tells the upkeep.</summary>
    public Task RequestAsync() => Keeper.ChangeAsync(manifest => manifest with { Requested = manifest.Requested + 1 });

    public async Task TrainAsync()
    {
        await RequestAsync();
        await Upkeep.ServeRequestAsync();
        await UntilIdleAsync();
    }

    /// <summary>A second passes, and the upkeep has its tick.</summary>
    public async Task TickAsync()
    {
        Shard.Time.Advance(TimeSpan.FromSeconds(1));
        await Keeper.LoadAsync();
        await Upkeep.TickAsync();
    }

    /// <summary>A tick each second. The clock stands while a job runs.</summary>
    public async Task RunAsync(int seconds)
    {
        for (var second = 0; second < seconds; second++)
        {
            await TickAsync();
            await UntilIdleAsync();
        }
    }

    public Task UntilIdleAsync() => UntilAsync(() => Task.FromResult(Upkeep.IsAtWork), isAtWork => !isAtWork);

    /// <summary>What the live model, with its adaptation, expects of a life of this length at this age.</summary>
    public async Task<double> RulAsync(int length, int age)
    {
        var tracker = (await silo.Models.GetAsync(Manifest.Stamp)).Model.NewTracker();
        Readings(length, age).ForEach(reading => tracker.Observe(reading));
        return tracker.Predict(explain: false, Manifest.Stamp.Adaptation).Remaining!.Rul;
    }

    public void Dispose()
    {
        Upkeep.Dispose();
        Keeper.Dispose();
        Shard.Dispose();
    }

    private static List<Reading> Readings(int length, int upTo) => [.. Enumerable.Range(1, upTo).Select(age => new Reading(age, Wear.At(age, length)))];
}
