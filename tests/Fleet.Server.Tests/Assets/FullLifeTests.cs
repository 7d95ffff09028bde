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

    [Fact]
    public async Task With_downsampling_a_full_life_goes_on_and_a_backup_and_an_export_know_of_it()
    {
        await using var server = await StartAsync(Most);
        using var files = new TemporaryFolder();
        var fleet = await (await server.Endpoint.CreateAsync(new() { Signals = { "wear" }, Method = "survival" })).WithHistoryAsync();
        async Task<ToolRun> RunAsync(params string[] arguments)
        {
            var run = await server.Endpoint.ToolAsync(arguments);
            run.Succeeded();
            return run;
        }

        await fleet.TrainAsync();
        await fleet.IngestAsync(Run("pump", 1, Most));
        Assert.Equal(["pump"], await StaleAsync(fleet));
        await RunAsync("update", fleet.Name, "--downsampling", "on");
        await UntilAsync(() => StaleAsync(fleet), stale => !stale.Any());

        var later = Enumerable.Range(1, 3000).Select(step => Wear.Reading("pump", 20 + (step / 300.0), 0.3)).ToList();
        Assert.Equal(later.Count, (await fleet.IngestAsync(later)).StoredCount);
        Assert.Equal(30, (await fleet.PrognosisAsync("pump")).Age);
        Assert.Empty(await StaleAsync(fleet));
        Assert.InRange((await fleet.ReadingsAsync("pump")).Count, Most / 4, Most);

        var lines = later.Select(row => FormattableString.Invariant($"pump,{row.Time},0.3"));
        var csv = files.Write("current.csv", string.Join('\n', lines.Prepend("asset,time,wear")));
        var (backup, copy) = (Path.Combine(files.Path, "all.backup"), new TestFleet(server.Endpoint, NewName()));
        await RunAsync("backup", backup, "--fleet", fleet.Name);
        await RunAsync("restore", backup, "--as", copy.Name);
        await RunAsync("import", copy.Name, "--current", csv);
        Assert.Equal(later.Count, (await copy.IngestAsync(later)).RepeatedCount);
        Assert.Equal(await fleet.ReadingsAsync("pump"), await copy.ReadingsAsync("pump"));
        Assert.Contains("Old readings of 'pump' were downsampled.", (await RunAsync("export", copy.Name, Path.Combine(files.Path, "out"))).Error);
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
