using Fleet.Contracts;
using Fleet.Grains.Assets;
using Fleet.Grains.Index;
using Fleet.Grains.Records;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using Orleans.Storage;
using static Fleet.Server.Tests.Index.SimulatedShard;

namespace Fleet.Server.Tests.Index;

/// <summary>Activations of one shard before real assets, on a store that answers at once, so that a test decides the order of everything.</summary>
internal sealed class LoggingShard : IGrainStorage
{
    public static readonly string[] Columns = ["wear"];

    private long versions;

    public FakeTimeProvider Time { get; } = new();

    public Dictionary<string, (byte[] Bytes, string ETag)> Records { get; } = [];

    public LogBudget Budget { get; init; } = new();

    public AssetLimits Limits { get; init; } = AssetLimits.Of(1_000_000);

    /// <summary>Given the key of each write, before and after it is applied. It may fail it.</summary>
    public Action<string> OnWrite { get; set; } = _ => { };

    /// <summary>Given the name of the asset of each call. It may delay the call, or fail it.</summary>
    public Func<string, Task> OnCall { get; set; } = _ => Task.CompletedTask;

    public int AssetWrites { get; private set; }

    public int Segments => Records.Keys.Count(key => key.StartsWith("log/", StringComparison.Ordinal));

    public static AssetWrite Reading(object asset, double time, double value = 0) =>
        new(new($"{asset}", false), Columns, [new("", new(time, new[] { value }))], [], Replace: false);

    public static AssetWrite[] Round(int assets, double time) => [.. Enumerable.Range(0, assets).Select(asset => Reading(asset, time))];

    public async Task<Activation> ActivateAsync(ILogger? logger = null)
    {
        var table = new ShardTable();
        var records = new ShardRecords(new(this), FirstStamp.Fleet, 0, table, new(), Time, Budget);
        await records.LoadAsync(logger ?? NullLogger.Instance);
        var grains = Stub.Of<IGrainFactory>((_, arguments) => AssetGrain(FleetKey.ParseAsset((string)arguments[0]!).Asset));
        var refresher = new RowRefresher(table, records, grains, FirstStamp, new(), Time, NullLogger.Instance);
        refresher.Recover();
        return new(table, records, refresher, Time);
    }

    /// <summary>What the asset itself has.</summary>
    public async Task<List<(double Time, double Value)>> HeldByAsync(object asset) =>
    [
        .. (await (await OpenAsync(new($"{asset}", false))).ListReadingsAsync(null, 10_000)).Readings
            .Select(row => (row.Reading.Time, row.Reading.Values.ToArray().Last(value => !double.IsNaN(value)))),
    ];

    public Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        grainState.RecordExists = Records.TryGetValue($"{grainId}", out var stored);
        (grainState.State, grainState.ETag) = ((T)(object)stored.Bytes, stored.ETag);
        return Task.CompletedTask;
    }

    public Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState) =>
        Apply($"{grainId}", grainState.ETag, () => Records[$"{grainId}"] = ((byte[])(object)grainState.State!, grainState.ETag = $"{++versions}"));

    public Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState) =>
        Apply($"{grainId}", grainState.ETag, () => Records.Remove($"{grainId}"));

    private Task Apply(string key, string? etag, Action change)
    {
        OnWrite(key);
        if (Records.GetValueOrDefault(key).ETag != etag)
        {
            throw new InconsistentStateException(key);
        }

        change();
        OnWrite(key);
        return Task.CompletedTask;
    }

    private Task<AssetRecords> OpenAsync(AssetKey asset) => AssetRecords.OpenAsync(new RecordStore(this), FirstStamp.Fleet, asset);

    private IAssetGrain AssetGrain(AssetKey asset)
    {
        async Task<T> UseAsync<T>(Func<AssetRecords, Task<T>> use)
        {
            await OnCall(asset.Name);
            return await use(await OpenAsync(asset));
        }

        return Stub.Of<IAssetGrain>((_, arguments) => arguments switch
        {
            [AssetWrite write] => UseAsync(async records =>
            {
                AssetWrites++;
                var result = await new AssetEdit(records, write, write.IsLogged ? AssetLimits.None : Limits).ApplyAsync();
                return result with { Room = Limits.RoomIn(records.Head) };
            }),
            [FleetStamp stamp] => UseAsync(async records => records.Head.IsEmpty ? null : (await records.OutlineAsync(stamp.TimeAxis)).Row),
            _ => UseAsync(async records =>
            {
                await records.DeleteAsync();
                return true;
            }),
        });
    }

    internal sealed record Activation(ShardTable Table, ShardRecords Records, RowRefresher Refresher, FakeTimeProvider Time) : IDisposable
    {
        private long turn;

        public ShardWriter Writer => new(Table, Records, Refresher);

        public Task<WriteResult[]> WriteAsync(params AssetWrite[] writes) => Writer.WriteAsync(writes);

        public async Task RunAsync(int seconds)
        {
            for (var tick = 1; tick <= 4 * seconds; tick++)
            {
                Time.Advance(TimeSpan.FromMilliseconds(250));
                await (tick % 4 == 0 ? Refresher.SaveAsync(++turn) : Task.CompletedTask);
            }
        }

        /// <summary>As a kill does.</summary>
        public void Dispose()
        {
            Refresher.Stop();
            Records.Dispose();
        }
    }
}
