using System.Text.RegularExpressions;

namespace Fleet.Server.Tests.Tool;

public sealed class DemoTests
{
    [Fact]
    public async Task It_prints_the_ten_most_urgent_keeps_replacing_assets_and_leaves_no_files()
    {
        using var folder = new TemporaryFolder();
        using var demo = await ServerProcess.StartAsync(["demo"], new Dictionary<string, string> { ["TMPDIR"] = folder.Path });
        await UntilAsync(() => Task.FromResult(demo.Process.Output), output => Regex.Count(output, "plate-") == 10);

        var fleet = new TestFleet(demo.Endpoint, "crack");
        var before = await fleet.GetAsync();
        var after = await UntilAsync(fleet.GetAsync, now => now.FailedLifeCount > before.FailedLifeCount);
        Assert.Equal((1000, 1000), (after.AssetCount, after.RunningAssetCount));

        using var client = demo.Endpoint.Connect();
        foreach (var (name, rule, asset) in new[] { ("filters", "silent", "filter-007"), ("gearboxes", "unusual", "gearbox-13") })
        {
            await UntilAsync(
                async () => await client.Alerts.ListAlertsAsync(new() { Parent = $"fleets/{name}", Rule = rule }, Endpoint.Call),
                list => list.Alerts.Any(alert => alert.Asset == asset));
        }

        // The simulation gives this maker four times the risk of the others.
        var transformers = new TestFleet(demo.Endpoint, "transformers");
        Assert.Equal("C", (await transformers.AssetAsync((await transformers.RankAsync())[0].Asset)).Attributes["maker"]);

        Assert.Contains($"Open {demo.Endpoint.Http.BaseAddress} ", demo.Process.Error);
        Assert.DoesNotContain(" info: ", demo.Process.Error);
        var advice = Regex.Matches(demo.Process.Error, "^  fleet (.*)$", RegexOptions.Multiline);
        Assert.NotEmpty(advice);
        foreach (var command in advice.AsEnumerable())
        {
            Assert.NotEmpty((await ToolRun.OfAsync(command.Groups[1].Value.Split(' '))).Succeeded());
        }

        // A first key turns sign-in on, and the assets go on ageing.
        var made = await demo.Endpoint.ToolAsync("keys", "create", "first", "--role", "admin");
        var token = Regex.Match(made.Succeeded(), @"fleet_\w+");
        using var signedIn = new Endpoint(demo.Endpoint.Grpc, demo.Endpoint.Http.BaseAddress!, token.Value);
        fleet = new(signedIn, "crack");
        before = await fleet.GetAsync();
        await UntilAsync(fleet.GetAsync, now => now.FailedLifeCount > before.FailedLifeCount);

        await demo.StopAsync();
        Assert.Empty(Directory.GetDirectories(folder.Path, "fleet-*"));
    }
}
