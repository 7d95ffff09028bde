using Fleet.Server.Tests.Cluster;

namespace Fleet.Server.Tests.Backups;

[Collection<InCluster>]
public sealed class MoveToClusterTests : IDisposable
{
    private const int Assets = 40;

    private readonly TemporaryFolder folder = new();

    [Fact]
    public async Task A_backup_taken_during_ingest_on_SQLite_restores_into_an_empty_PostgreSQL_cluster()
    {
        using var store = await TestStore.StartAsync("postgres");
        using var cluster = new TestCluster(store, silos: 2, gateways: 1);
        await using var served = await InProcessServer.StartAsync(folder);
        var laptop = served.Endpoint;
        var (quiet, busy) = (await laptop.FillAsync(), await (await laptop.CreateAsync()).WithHistoryAsync());
        var model = await busy.TrainAsync();
        await laptop.Models.PinModelAsync(new() { Name = model.Name }, Endpoint.Call);
        var file = folder.PathOf("fleet.bak");

        // Past 114 readings an asset seals its first chunk, so records move while the backup reads them.
        var acknowledged = 110;
        Task SendAsync(int first, int count) => busy.IngestAsync(
            from asset in Enumerable.Range(0, Assets) from time in Enumerable.Range(first, count) select Reading(asset, time));
        await SendAsync(1, acknowledged);
        var before = acknowledged;
        var backup = Task.Run(() => laptop.ToolAsync("backup", file, "--fleet", busy.Name, "--fleet", quiet.Name), Token);
        while (!backup.IsCompleted)
        {
            await SendAsync(++acknowledged, 1);
        }

        (await backup).Succeeded();
        await cluster.ReadyAsync();
        using var gateway = cluster.Gateways[0].Connect();
        (await gateway.ToolAsync("restore", file)).Succeeded();

        Assert.Equal(await quiet.AnswersAsync(), await (quiet with { Server = gateway }).AnswersAsync());
        Assert.Equal(await quiet.DataAsync(), await (quiet with { Server = gateway }).DataAsync());
        Assert.Equal(await busy.SettledModelsAsync(), await (busy with { Server = gateway }).SettledModelsAsync());
        for (var asset = 0; asset < Assets; asset++)
        {
            var restored = await (busy with { Server = gateway }).ReadingsAsync($"{asset}");
            Assert.InRange(restored.Count, before, acknowledged);
            Assert.Equal(Enumerable.Range(1, restored.Count).Select(time => Reading(asset, time)), restored);
        }
    }

    public void Dispose() => folder.Dispose();

    private static V1.Reading Reading(int asset, int time) => Wear.Reading($"{asset}", time, Wear.At(time, 500 + asset));
}
