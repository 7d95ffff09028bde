using Fleet.Server.Tests.Backups;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using static Fleet.Server.Tests.Support.Endpoint;

namespace Fleet.Server.Tests.Records;

public sealed class DamageTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    [Fact]
    public async Task Damaged_records_are_reported_cost_nothing_else_and_give_way_to_a_restore()
    {
        var data = new DataFolder(folder.Path);
        var (sound, partial) = (folder.PathOf("sound.bak"), folder.PathOf("partial.bak"));
        string[] names = ["mended", "hurt", "lost", "doomed"];
        string expected;
        await using (var server = await InProcessServer.StartAsync(folder))
        {
            foreach (var name in names)
            {
                var fleet = await server.Endpoint.CreateAsync(name: name);
                await fleet.IngestAsync([.. Wear.Readings("long", 500, upTo: 200), .. Wear.Readings("whole", 50, upTo: 20)]);
                await fleet.IngestAsync(Wear.Readings("long", 500, upTo: 203));
            }

            await new TestFleet(server.Endpoint, "hurt").IngestAsync([Wear.Reading("headless", 1, 0.1, "marker")]);
            expected = await new TestFleet(server.Endpoint, "mended").DataAsync();
            (await server.Endpoint.ToolAsync("backup", sound)).Succeeded();
        }

        var head = Assert.Single(data.Keys("key LIKE 'asset/%' AND instr(bytes, CAST('marker' AS BLOB))"));
        data.Damage($"key = '{head}' OR key LIKE 'chunk/{head.Split('/', '.')[1]}.%'");
        data.Damage("key IN ('catalog/all#catalog', 'fleet/mended#fleet') OR key LIKE 'fleet/lost%' OR key LIKE 'fleet/doomed%'");
        using (var server = await ServerProcess.StartAsync(data.Path))
        {
            var tool = server.Endpoint;
            Assert.Equal(expected, await new TestFleet(tool, "mended").DataAsync());
            await server.Process.SaysAsync("fleet/mended is damaged or missing. Its copy takes its place");
            Assert.Equal(data.Bytes("fleet/mended.spare#fleet"), data.Bytes("fleet/mended#fleet"));
            var refusal = await Assert.ThrowsAsync<RpcException>(new TestFleet(tool, "lost").GetAsync);
            Assert.Equal((StatusCode.DataLoss, true), (refusal.StatusCode, refusal.Status.Detail.Contains("Both copies")));

            var backup = await tool.ToolAsync("backup", partial, "--format", "csv");
            Assert.Equal(
                (1, "fleet,assets,readings,events,models\nhurt,2,23,0,0\nmended,2,223,0,0\n"), (backup.Code, backup.Output));
            string[] losses =
                ["'long': 200 readings, from 1 to 200", "'headless': everything", "lost is left out", "doomed is left out"];
            Assert.All(losses, loss => Assert.Contains(loss, backup.Error));
            Assert.Contains("'headless'", (await tool.ToolAsync("restore", partial, "--fleet", "hurt", "--as", "saved")).Error);
            Assert.Equal(20, (await new TestFleet(tool, "saved").ReadingsAsync("whole")).Count);

            (await tool.ToolAsync("delete", "doomed", "--all")).Succeeded();
            Assert.Contains("--replace", (await tool.ToolAsync("restore", sound, "--fleet", "lost")).Failed());
            (await tool.ToolAsync("restore", sound, "--fleet", "lost", "--replace")).Succeeded();
            Assert.Equal(expected, await new TestFleet(tool, "lost").DataAsync());
            Assert.Equal(["hurt", "lost", "mended", "saved"], await ListAsync(tool));
            await server.StopAsync();
        }

        data.Damage("key LIKE 'catalog/%'");
        await using (var server = await InProcessServer.StartAsync(folder, services => services.AddLogging(log => log.ClearProviders())))
        {
            Assert.Empty(await ListAsync(server.Endpoint));
            await server.Endpoint.CreateAsync(name: "fresh");
            await new TestFleet(server.Endpoint, "mended").GetAsync();
            await UntilAsync(() => ListAsync(server.Endpoint), listed => listed is ["fresh", "mended"]);
        }
    }

    public void Dispose() => folder.Dispose();

    private static async Task<string[]> ListAsync(Endpoint server)
    {
        var page = await server.Fleets.ListFleetsAsync(new(), Call);
        return [.. page.Fleets.Select(fleet => fleet.Name).Concat(page.Unreachable).Select(name => name.Split('/')[1])];
    }
}
