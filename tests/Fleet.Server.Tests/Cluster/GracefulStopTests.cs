using Fleet.Grains.Manifests;
using Fleet.Grains.Records;
using Fleet.Prognostics;
using Fleet.Prognostics.Calibration;
using Fleet.Server.Tests.Storage;
using Npgsql;

namespace Fleet.Server.Tests.Cluster;

[Collection<InCluster>]
public sealed class GracefulStopTests
{
    /// <summary>A locked table holds each fleet at the start of its upkeep, so that it wakes its shards only once its silo is stopping.</summary>
    [Fact]
    public async Task A_stopping_fleet_does_not_wait_for_shards_that_wait_for_it()
    {
        using var store = await TestStore.StartAsync("postgres");
        using var cluster = new TestCluster(store, silos: 2, gateways: 1);
        string[] fleets = [.. Enumerable.Range(0, 6).Select(number => $"fleet-{number}")];
        await StoreAsleepAsync(store, fleets);
        await cluster.ReadyAsync();
        using var client = new V1.FleetClient(cluster.Address);
        await client.Fleets.ListFleetsAsync(new(), Endpoint.Call);

        await using var source = NpgsqlDataSource.Create(store.Connection);
        await using var locker = await source.OpenConnectionAsync(Token);
        await using var locking = new NpgsqlCommand("BEGIN; LOCK fleet_records", locker);
        await locking.ExecuteNonQueryAsync(Token);
        var answers = Task.WhenAll(fleets.Select(fleet => client.Fleets.GetFleetAsync(new() { Name = $"fleets/{fleet}" }, Endpoint.Call).ResponseAsync));
        await UntilAsync(() => CountAsync(source, "pg_locks WHERE NOT granted"), waiting => waiting >= fleets.Length);

        var stop = cluster.Silos[0].StopAsync();
        await UntilAsync(() => CountAsync(source, $"fleet_silos WHERE status = {(int)SiloStatus.Active}"), active => active == 1);
        await Task.Delay(500, Token);
        await locker.CloseAsync();

        var both = Task.WhenAll(stop, answers);
        await Task.WhenAny(both, Task.Delay(BeforeTimeout, Token));
        Assert.True(both.IsCompleted, $"The stop is {stop.Status}, and the answers are {answers.Status}.\n{cluster.Logs}");
        await both;
    }

    private static async Task<long> CountAsync(NpgsqlDataSource source, string rows)
    {
        await using var command = source.CreateCommand($"SELECT count(*) FROM {rows}");
        return (long)(await command.ExecuteScalarAsync(Token))!;
    }

    /// <summary>The catalog does not list them, so nothing wakes them before they are called.</summary>
    private static async Task StoreAsleepAsync(TestStore server, string[] fleets)
    {
        await using var store = StoreFixture.Open(server.Kind, server.Connection);
        await store.PrepareAsync(Token);
        foreach (var fleet in fleets)
        {
            var manifest = new FleetManifest(new(new(fleet, fleet), 16, 1, TimeAxis.Usage, null, Adjustment.None), DateTimeOffset.UnixEpoch, new(new(), []));
            await new RecordStore(store.Records).Manifest(fleet).First.WriteAsync(writer => ManifestRecords.Write(writer, new FleetRecord(manifest, [])));
        }
    }
}
