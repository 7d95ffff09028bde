using System.Globalization;
using Fleet.V1;

namespace Fleet.Server.Tests.Cluster;

/// <summary>
/// Three silos and two gateways suffer faults under a stream of readings. The two stores share the faults between them, and
/// two silos are enough to go on with. With FLEET_CHAOS=long each store suffers all faults, and each fault meets three silos.
/// FLEET_CHAOS_SEED changes their order and their victims.
/// </summary>
public sealed class ChaosTests(ITestOutputHelper output) : IDisposable
{
    private const string Name = "pumps";
    private static readonly string[] Definition = ["--signals", "wear", "--method", "similarity"];

    private readonly TemporaryFolder folder = new();

    [Theory]
    [InlineData("postgres", "PauseSilo, RestartStore, RollingRestart, KillAllSilos")]
    [InlineData("azure", "KillTrainingSilo, KillGateway, AddSilo, KillOneOfTwoSilos")]
    public async Task Faults_lose_and_double_nothing_and_the_ranking_equals_predict(string kind, string shortForm)
    {
        var seed = int.Parse(Environment.GetEnvironmentVariable("FLEET_CHAOS_SEED") ?? "1", CultureInfo.InvariantCulture);
        var random = new Random(seed);
        var (faults, leastSilos) = Environment.GetEnvironmentVariable("FLEET_CHAOS") == "long"
            ? (Enum.GetValues<Fault>(), 3)
            : (Array.ConvertAll(shortForm.Split(", "), Enum.Parse<Fault>), 2);
        random.Shuffle(faults);

        using var store = await TestStore.StartAsync(kind);
        using var cluster = new TestCluster(store, silos: 3, gateways: 2);
        try
        {
            await cluster.ReadyAsync();
            (await ToolRun.OfAsync(["create", Name, .. Definition], cluster.Address)).Succeeded();
            using var client = new FleetClient(cluster.Address);
            using var ledger = new Ledger(client, Name, seed);
            await ledger.FlowsAsync();
            foreach (var fault in faults)
            {
                ledger.LongestStall = TimeSpan.Zero;
                await new Faults(cluster, leastSilos, Name, random, output.WriteLine).InflictAsync(fault);
                await ledger.FlowsAsync();
                output.WriteLine(
                    $"{DateTime.UtcNow:T} {kind}, {fault}: the stream stood for {ledger.LongestStall.TotalSeconds:F1} s.");
            }

            await ledger.CloseAsync();
            await AssertHoldsAsync(cluster, ledger);
            await AssertRanksAsPredictAsync(cluster, ledger);
            Assert.DoesNotContain(store.Secret, cluster.Logs);
            output.WriteLine($"{ledger.Readings.Count} readings and {ledger.Events.Count} ended lives are each there once.");
        }
        finally
        {
            var logs = Path.Combine(Repository.Root, "artifacts", $"chaos-{kind}.log");
            await File.WriteAllTextAsync(logs, cluster.Logs, Token);
            output.WriteLine($"The hosts' logs are in {logs}.");
        }
    }

    public void Dispose() => folder.Dispose();

    private static string[] Sorted(ToolRun run) => [.. run.Succeeded().TrimEnd().Split('\n').Order(StringComparer.Ordinal)];

    private static async Task AssertHoldsAsync(TestCluster cluster, Ledger ledger)
    {
        using var server = cluster.Gateways[0].Connect();
        var fleet = new TestFleet(server, Name);
        var library = (await fleet.LivesAsync()).ToLookup(life => life.Id.Asset, life => (life.Start, life.End));
        Assert.NotEmpty(ledger.Events);
        foreach (var asset in Ledger.AssetNames)
        {
            Assert.Equal(ledger.Readings.Where(reading => reading.Asset == asset), await fleet.ReadingsAsync(asset));
            var ends = ledger.Events.Where(ending => ending.Asset == asset).Select(ending => ending.Time).ToList();
            Assert.Equal(ends.Prepend(0).Zip(ends), library[asset]);
        }
    }

    private async Task AssertRanksAsPredictAsync(TestCluster cluster, Ledger ledger)
    {
        var readings = ledger.Readings.Select(reading => $"{reading.Asset},{reading.Time},{reading.Values["wear"]}")
            .Prepend("asset,time,wear");
        var events = ledger.Events.Select(ending => $"{ending.Asset},{ending.Time},failed").Prepend("asset,time,event");
        var expected = Sorted(await ToolRun.OfAsync(
        [
            "predict", .. Definition, "--format", "csv",
            "--current", folder.Write("readings.csv", string.Join('\n', readings)),
            "--events", folder.Write("events.csv", string.Join('\n', events)),
        ]));
        Assert.InRange(expected.Length, Ledger.Assets / 2, Ledger.Assets + 1);
        (await ToolRun.OfAsync(["train", Name], cluster.Address)).Succeeded();
        var ranking = await ToolRun.OfAsync(["rank", Name, "--format", "csv"], cluster.Address);
        Assert.Equal(expected, Sorted(ranking));
        var safeLives = ranking.Output.TrimEnd().Split('\n').Skip(1)
            .Select(row => double.Parse(row.Split(',')[5], CultureInfo.InvariantCulture))
            .ToList();
        Assert.Equal(safeLives.Order(), safeLives);
    }
}
