using Fleet.Grains.Assets;
using Fleet.V1;
using Microsoft.Extensions.DependencyInjection;
using static Fleet.Server.Tests.Support.Endpoint;

namespace Fleet.Server.Tests.Assets;

public sealed class FullLifeTests : IDisposable
{
    private const int Most = 200;

    private readonly TemporaryFolder folder = new();

    [Fact]
    public async Task A_full_life_is_stale_and_says_why_until_it_ends_or_the_limit_is_raised()
    {
        string name;
        await using (var server = await StartAsync(Most))
        {
            var fleet = await (await server.Endpoint.CreateAsync(new() { Signals = { "wear" }, Method = "survival" })).WithHistoryAsync();
            using var client = server.Endpoint.Connect();
            name = fleet.Name;
            await fleet.TrainAsync();
            (await server.Endpoint.ToolAsync("alerts", "set", name, "silent", "--stale")).Succeeded();

            // A reading at the very time of an installation does not count against the life that follows.
            await fleet.IngestAsync(Run("roomy", 0, Most), [Wear.Event("roomy", 0, EventKind.Installed)]);
            await fleet.IngestAsync([.. Run("full", 1, Most), .. Run("ends", 1, Most)]);
            Assert.Contains("downsampling", Assert.Single((await fleet.IngestAsync(Run("full", Most + 1, 1))).RejectedReadings).Reason);
            await fleet.IngestAsync([], [Wear.Event("ends", 21, EventKind.Installed)]);

            var full = await fleet.PrognosisAsync("full");
            Assert.StartsWith("Readings are refused after time 20, as a life may have 200. Record its end, set downsampling", full.Reason);
            Assert.Equal((PrognosisStatus.Stale, true), (full.Status, full.HasRul));
            Assert.Equal(["full"], await StaleAsync(fleet));
            await UntilAsync(
                () => client.Alerts.ListAlertsAsync(new() { Parent = fleet.Parent }, Call).ResponseAsync,
                open => open.Alerts is [{ Asset: "full" } alert] && alert.Reason == full.Reason);
        }

        await using (var server = await StartAsync(Most))
        {
            Assert.Equal(["full"], await StaleAsync(new(server.Endpoint, name)));
        }

        await using (var server = await StartAsync(Most + 1))
        {
            Assert.Empty(await StaleAsync(new(server.Endpoint, name)));
        }
    }

    public void Dispose() => folder.Dispose();

    private static IEnumerable<Reading> Run(string asset, int first, int count) =>
        Enumerable.Range(first, count).Select(step => Wear.Reading(asset, step / 10.0, Wear.At(step, 500)));

    private static async Task<IEnumerable<string>> StaleAsync(TestFleet fleet) =>
        (await fleet.RankAsync()).Where(row => row.Status == PrognosisStatus.Stale).Select(row => row.Asset);

    /// <summary>No mark is kept, so that a restart has no other cause to ask the assets again.</summary>
    private Task<InProcessServer> StartAsync(int most) => InProcessServer.StartAsync(
        folder, services => services.AddSingleton(AssetLimits.Of(most)).AddSingleton(new Grains.TimingOptions { MarkKept = TimeSpan.Zero }));
}
