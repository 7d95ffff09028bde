using Fleet.Contracts;
using Fleet.Prognostics;
using Microsoft.Extensions.DependencyInjection;

namespace Fleet.Server.Tests.Assets;

/// <summary>Calls the grain itself, since the gateway and the client would check or retry on its behalf.</summary>
public sealed class AssetGrainTests : IDisposable
{
    private static readonly AssetKey Asset = new("a", false);

    private readonly TemporaryFolder folder = new();

    [Fact]
    public async Task A_method_that_fails_on_an_assets_readings_gives_unknown()
    {
        await using var server = await InProcessServer.StartAsync(folder);
        var fleet = await (await server.Endpoint.CreateAsync(new() { Signals = { "wear" }, Method = "survival" })).WithHistoryAsync();
        await fleet.TrainAsync();
        var stamp = (await server.Grains.GetGrain<IFleetGrain>(fleet.Name).FindAsync())!.Stamp;
        var asset = new FleetIndex(server.Grains, stamp).Asset(Asset);

        // Every tracker refuses an infinite value.
        await asset.WriteAsync(Write(1, double.PositiveInfinity));
        var outlook = (await asset.SummarizeAsync(stamp))!.Outlook!;

        Assert.Equal((PrognosisStatus.Unknown, null, 1), (outlook.Status, outlook.Remaining, outlook.ModelVersion));
        Assert.Contains(server.Complaints, line => line.StartsWith("The method failed", StringComparison.Ordinal));
    }

    [Fact]
    public async Task After_a_write_that_failed_but_was_applied_the_asset_goes_on_from_what_is_stored()
    {
        using var database = new MemoryDatabase { AppliesFailedWrite = true };
        await using var server = await InProcessServer.StartAsync(folder, services => services.AddSingleton(database.Store));
        var asset = server.Grains.GetGrain<IAssetGrain>(new FleetKey("pumps", "1").GrainKey(Asset));
        await asset.WriteAsync(Write(1, 0.1));

        database.FailFrom = database.Writes;
        await Assert.ThrowsAsync<RefusalException>(() => asset.WriteAsync(Write(2, 0.2)));
        database.FailFrom = long.MaxValue;
        await asset.WriteAsync(Write(3, 0.3));

        Assert.Equal([1, 2, 3], (await asset.ListReadingsAsync(null, 10)).Readings.Select(row => row.Timed.Time.Value));
    }

    public void Dispose() => folder.Dispose();

    private static AssetWrite Write(double time, double wear) =>
        new(Asset, ["wear"], [LabelledReading.Of("", new(new(time), new[] { wear }))], [], Replace: false);
}
