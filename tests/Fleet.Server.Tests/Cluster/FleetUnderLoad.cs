using System.Globalization;
using Fleet.V1;
using Grpc.Core;
using static Fleet.Server.Tests.Support.Endpoint;

namespace Fleet.Server.Tests.Cluster;

/// <summary>A fleet with a model, an alert rule and a webhook, its two loads, and the checks of all that was acknowledged to them.</summary>
internal sealed class FleetUnderLoad : IAsyncDisposable
{
    private static readonly string[] Definition = ["--signals", "wear", "--method", "similarity"];

    private readonly TemporaryFolder folder = new();
    private readonly TestCluster cluster;
    private readonly FleetClient client;
    private readonly ScatteredLedger scattered;
    private TestReceiver? receiver;
    private string firstToken = "";
    private int changeCount;

    public FleetUnderLoad(TestCluster cluster, int seed, bool withComponents, (int Assets, TimeSpan Pace) scatter)
    {
        (this.cluster, client, Name) = (cluster, new(cluster.Address), withComponents ? "presses" : "pumps");
        Ledger = new(client, Name, seed, withComponents);
        scattered = new(cluster.Address, Name, seed, scatter.Assets, scatter.Pace);
    }

    public string Name { get; }

    public Ledger Ledger { get; }

    public string Summary => $"{Name}: {Readings.Count()} readings and {Ledger.Events.Count} ended lives are each there once, "
        + $"{scattered.Deleted.Count} deleted assets are gone, and the webhook got {changeCount} changes of alerts.";

    private string Parent => ResourceNames.Fleet(Name);

    private IEnumerable<Reading> Readings => Ledger.Readings.Concat(scattered.Readings.Values.SelectMany(readings => readings));

    public async Task StartAsync()
    {
        receiver = await TestReceiver.StartAsync();
        await ToolAsync(["create", Name, .. Definition]);
        await Task.WhenAll(
            ToolAsync("webhooks", "create", Name, "--url", receiver.Url), ToolAsync("alerts", "set", Name, "soon", "--safe-within", "8"), FlowsAsync());
        firstToken = await TokenAsync();
        await Task.WhenAll(ToolAsync("train", Name), FlowsAsync());
    }

    public Task FlowsAsync() => Task.WhenAll(Ledger.FlowsAsync(), scattered.FlowsAsync());

    public async Task CloseAndCheckAsync()
    {
        await Task.WhenAll(Ledger.CloseAsync(), scattered.CloseAsync());
        using var server = cluster.Gateways[0].Connect();
        var fleet = new TestFleet(server, Name);
        var predicted = Task.Run(PredictAsync, Token);
        await AssertLibraryAsync(fleet);

        // Before anything asks the assets themselves, which might bring their rows up to date.
        await AssertSelectionsAsync(fleet);
        await Task.WhenAll(AssertRankingAsync(predicted), AssertWebhookAsync());
        await AssertReadingsAsync(fleet);
    }

    public async ValueTask DisposeAsync()
    {
        Array.ForEach<IDisposable>([Ledger, scattered, client, folder], owned => owned.Dispose());
        await (receiver?.DisposeAsync() ?? ValueTask.CompletedTask);
    }

    private static string[] Lines(string table) => table.TrimEnd().Split('\n');

    private async Task<string> ToolAsync(params string[] arguments) => (await ToolRun.OfAsync(arguments, cluster.Address)).Succeeded();

    private async Task<string> TokenAsync() => (await client.Alerts.ListAlertsAsync(new() { Parent = Parent }, Call)).ResumeToken;

    private async Task AssertLibraryAsync(TestFleet fleet)
    {
        var expected = Ledger.Events.GroupBy(ending => (ending.Asset, ending.Component), ending => ending.Time)
            .SelectMany(ends => ends.Prepend(0).Zip(ends, (start, end) => $"{ends.Key} {start} {end}"));
        var library = (await fleet.LivesAsync()).Select(life => $"{(life.Id.Asset, life.Id.Component)} {life.Start} {life.End}");
        Assert.NotEmpty(Ledger.Events);
        Assert.Equal(expected.Order(), library.Order());
    }

    private async Task AssertSelectionsAsync(TestFleet fleet)
    {
        static IEnumerable<string> Keys(IEnumerable<Prognosis> rows) => rows.Select(row => $"{row.Asset} {row.Component}").Order();
        var all = await fleet.RankAsync();
        Assert.Equal(
            scattered.Readings.Select(asset => (asset.Key, asset.Value[^1].Time)).Order(),
            all.Where(row => !Ledger.AssetNames.Contains(row.Asset)).Select(row => (row.Asset, row.Time)).Distinct().Order());
        Assert.Contains("south", Ledger.Attributes.Values);
        foreach (var name in Ledger.Attributes.Where(known => known.Value == "south").Select(known => known.Key.Name).Distinct())
        {
            foreach (var rows in all.GroupBy(row => Ledger.Attributes.GetValueOrDefault((row.Asset, name))).Where(rows => rows.Key is not null))
            {
                Assert.Equal(Keys(rows), Keys(await fleet.RankAsync(new() { Where = { $"{name}={rows.Key}" } })));
            }
        }
    }

    private async Task AssertReadingsAsync(TestFleet fleet)
    {
        await Parallel.ForEachAsync(
            Readings.GroupBy(reading => reading.Asset),
            new ParallelOptions { MaxDegreeOfParallelism = 8, CancellationToken = Token },
            async (sent, _) => Assert.Equal(sent, await fleet.ReadingsAsync(sent.Key)));
        Assert.NotEmpty(scattered.Deleted);
        foreach (var asset in scattered.Deleted)
        {
            Assert.Equal(StatusCode.NotFound, (await Assert.ThrowsAsync<RpcException>(() => fleet.AssetAsync(asset))).StatusCode);
        }
    }

    private async Task<string> PredictAsync()
    {
        string Table(string name, string header, IEnumerable<string> rows) => folder.Write($"{name}.csv", string.Join('\n', rows.Prepend(header)));
        var (heading, hasComponents) = (string.Join(',', Ledger.AttributeNames), Ledger.Events[0].Component.Length > 0);
        var run = await ToolRun.OfAsync(
        [
            "predict", .. Definition, "--format", "csv",
            "--current", Table("readings", "asset,time,wear", Readings.Select(reading => $"{reading.Asset},{reading.Time},{reading.Values["wear"]}")),
            "--events", Table("events", $"asset,time,event{(hasComponents ? ",component" : "")}", Ledger.Events.Select(ending =>
                $"{ending.Asset},{ending.Time},failed,{ending.Component}".TrimEnd(','))),
            "--register", Table("register", $"asset,{heading}", Ledger.AssetNames.Select(asset =>
                string.Join(',', Ledger.AttributeNames.Select(name => Ledger.Attributes[(asset, name)]).Prepend(asset)))),
        ]);
        return run.Succeeded();
    }

    private async Task AssertRankingAsync(Task<string> predicted)
    {
        await ToolAsync("train", Name);
        var (ranking, expected) = (Lines(await ToolAsync("rank", Name, "--format", "csv")), Lines(await predicted));
        Assert.InRange(expected.Length, scattered.Readings.Count + (Ledger.Assets / 2), int.MaxValue);
        Assert.Equal(expected.Order(StringComparer.Ordinal), ranking.Order(StringComparer.Ordinal));
        var safe = Array.IndexOf(ranking[0].Split(','), "safe");
        var safeLives = ranking.Skip(1).Select(row => double.Parse(row.Split(',')[safe], CultureInfo.InvariantCulture)).ToList();
        Assert.Equal(safeLives.Order(), safeLives);
    }

    /// <summary>The stream of alerts says what has changed up to now. Later changes may reach the receiver too.</summary>
    private async Task AssertWebhookAsync()
    {
        var lastToken = await UntilAsync(TokenAsync, token => token != firstToken);
        var changes = new List<(string Asset, string Text)>();
        await foreach (var change in client.FollowAlertsAsync(new() { Parent = Parent, ResumeToken = firstToken }, Token).SelectMany(some => some.Changes))
        {
            changes.Add((change.Alert.Asset, $"alert.{change.Kind.ToString().ToLowerInvariant()} {change.Alert.Name}"));
            if (change.ResumeToken == lastToken)
            {
                break;
            }
        }

        List<(string Asset, string Text)> Taken() =>
            receiver!.Taken.Select(call => call.Json).Select(json => ($"{json["data"]!["asset"]}", $"{json["type"]} {json["data"]!["name"]}")).ToList();
        await UntilAsync(() => Task.FromResult(string.Join(", ", changes.Except(Taken()))), missing => missing.Length == 0);
        var taken = Taken().ToLookup(message => message.Asset);
        Assert.All(changes.GroupBy(change => change.Asset), own => Assert.Equal(own, taken[own.Key].Take(own.Count())));
        changeCount = changes.Count;
    }
}
