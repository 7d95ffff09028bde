using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using Fleet.Contracts;
using Fleet.Grains.Index;
using Fleet.Prognostics;
using Fleet.Prognostics.Calibration;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace Fleet.Server.Tests.Index;

/// <summary>
/// A fleet's one shard with no silo: the real table, records and refresher under fake time, before assets whose answers the test
/// sets. Moving the clock runs all that falls due before it returns.
/// </summary>
internal sealed class SimulatedShard : IDisposable
{
    public static readonly FleetStamp FirstStamp = new(new("pumps", "1"), 1, 1, TimeAxis.Usage, null, Adjustment.None);

    private ShardRecords? records;
    private long turn;

    private SimulatedShard() => Grains = Stub.Of<IGrainFactory>((method, arguments) => method.GetGenericArguments()[0].Name switch
    {
        nameof(IAssetGrain) => AssetGrain(FleetKey.ParseAsset((string)arguments[0]!).Asset),
        nameof(IShardGrain) => ShardGrain(),
        nameof(IAlertGrain) => Stub.Of<IAlertGrain>((_, _) => Task.CompletedTask),
        var other => throw new NotSupportedException(other),
    });

    public FakeTimeProvider Time { get; } = new();

    public MemoryDatabase Database { get; private init; } = null!;

    public IGrainFactory Grains { get; }

    public ShardTable Table { get; private set; } = null!;

    public RowRefresher Refresher { get; private set; } = null!;

    /// <summary>What the assets hold.</summary>
    public Dictionary<AssetKey, AssetRow> Rows { get; } = [];

    public Dictionary<LifeId, Life> Lives { get; } = [];

    /// <summary>The assets that were asked for their rows, in order.</summary>
    public List<string> Asked { get; } = [];

    /// <summary>How many rows it has given in pages.</summary>
    public int RowsRead { get; set; }

    public bool IsOfRelease01 { get; set; }

    /// <summary>Given the name of each method that is called on a grain. It may delay the answer, or fail it.</summary>
    public Func<string, Task> OnCall { get; set; } = _ => Task.CompletedTask;

    public static async Task<SimulatedShard> StartAsync(MemoryDatabase? database = null)
    {
        var shard = new SimulatedShard { Database = database ?? new() };
        await shard.RestartAsync();
        return shard;
    }

    /// <summary>As after a kill: nothing more is stored first.</summary>
    public async Task RestartAsync(FleetStamp? stamp = null)
    {
        Refresher?.Stop();
        records?.Dispose();
        (Table, records) = await LoadAsync();
        Refresher = new(Table, records, Grains, stamp ?? FirstStamp, new(), Time, NullLogger.Instance);
        Refresher.Recover();
    }

    /// <summary>What a restart would find.</summary>
    public async Task<IReadOnlyCollection<Slot>> StoredAsync()
    {
        var (table, stored) = await LoadAsync();
        stored.Dispose();
        return table.Slots;
    }

    public Task WriteAsync(params AssetRow[] rows) =>
        Refresher.ChangeAsync([.. rows.Select(row => row.Asset)], rows.Length, (_, index) => Task.FromResult(Rows[rows[index].Asset] = rows[index]));

    public void Pass(int milliseconds)
    {
        for (var passed = 0; passed < milliseconds; passed++)
        {
            Time.Advance(TimeSpan.FromMilliseconds(1));
        }
    }

    /// <summary>Lets time pass, with a turn at storing pages after each second.</summary>
    public async Task RunAsync(int seconds)
    {
        for (var passed = 0; passed < seconds; passed++)
        {
            Pass(1000);
            await Refresher.SaveAsync(++turn);
        }
    }

    public void Dispose()
    {
        Refresher.Stop();
        records?.Dispose();
        Database.Dispose();
    }

    private async Task<(ShardTable Table, ShardRecords Records)> LoadAsync()
    {
        var table = new ShardTable();
        var loaded = new ShardRecords(Database.Store, FirstStamp.Fleet, 0, table, new(), Time);
        await loaded.LoadAsync(NullLogger.Instance);
        return (table, loaded);
    }

    private IAssetGrain AssetGrain(AssetKey asset) => Stub.Of<IAssetGrain>((method, arguments) => (method.Name, arguments) switch
    {
        (nameof(IAssetGrain.SummarizeAsync), [FleetStamp stamp]) => AnswerAsync(method, Summarize(asset, stamp)),
        (nameof(IAssetGrain.ReadLivesAsync), [_, LifeId[] lives]) => AnswerAsync(method, Array.ConvertAll(lives, id => Lives[id])),
        (nameof(IAssetGrain.ReadThinnedLivesAsync), [_, LifeId[] lives, int stride]) =>
            AnswerAsync(method, Array.ConvertAll(lives, id => new Life(Lives[id], [.. Lives[id].Readings.Where((_, index) => index % stride == 0)]))),
        _ => throw new NotSupportedException(method.Name),
    });

    private IShardGrain ShardGrain() => Stub.Of<IShardGrain>((method, arguments) => (method.Name, arguments) switch
    {
        (nameof(IShardGrain.SyncAsync), [FleetStamp stamp]) => AnswerAsync(method, Sync(stamp)),
        (nameof(IShardGrain.FindAsync), [AssetKey asset]) => AnswerAsync(method, Table.Find(asset) is null ? null : Refresher.Stamp),
        (nameof(IShardGrain.ReadRowsAsync), []) => AnswerAsync(method, Table.ReadRows()),
        (nameof(IShardGrain.ReadPageAsync), [RowQuery query, int position]) => AnswerAsync(method, Read(query, position)),
        (nameof(IShardGrain.FindRowsAsync), [AssetKey[] assets]) => AnswerAsync(method, Array.ConvertAll(assets, asset => Table.Find(asset)?.Row)),
        _ => throw new NotSupportedException(method.Name),
    });

    private async Task<T> AnswerAsync<T>(MethodInfo method, T answer)
    {
        await OnCall(method.Name);
        return answer;
    }

    private AssetRow? Summarize(AssetKey asset, FleetStamp stamp)
    {
        Asked.Add(asset.Name);
        var row = Rows.GetValueOrDefault(asset);
        return row?.Outlook is { } outlook ? row with { Outlook = outlook with { Generation = stamp.Generation } } : row;
    }

    private ShardState Sync(FleetStamp stamp)
    {
        Refresher.Follow(stamp);
        return IsOfRelease01 ? Refresher.State : Refresher.State with { IsIdle = Refresher.IsIdle, Revision = Table.Revisions.Current };
    }

    private RowPage Read(RowQuery query, int position)
    {
        var page = IsOfRelease01 ? throw new NotSupportedException() : Table.Revisions.Read(query, position);
        RowsRead += page.Rows.Length;
        return page;
    }
}

/// <summary>Answers all methods of an interface by one function.</summary>
[SuppressMessage("Performance", "CA1852", Justification = "The runtime derives the proxy from it.")]
internal class Stub : DispatchProxy
{
    private Func<MethodInfo, object?[], object> answer = null!;

    public static T Of<T>(Func<MethodInfo, object?[], object> answer)
        where T : class
    {
        var proxy = Create<T, Stub>();
        ((Stub)(object)proxy).answer = answer;
        return proxy;
    }

    protected override object? Invoke(MethodInfo? targetMethod, object?[]? args) => answer(targetMethod!, args!);
}
