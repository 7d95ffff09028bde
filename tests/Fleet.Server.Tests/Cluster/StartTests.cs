using System.Net;
using Fleet.V1;

namespace Fleet.Server.Tests.Cluster;

[Collection<InCluster>]
public sealed class StartTests
{
    [Theory]
    [InlineData("postgres")]
    [InlineData("azure")]
    public async Task Hosts_wait_for_their_store_in_one_line_and_serve_opens_what_they_stored(string kind)
    {
        using var store = await TestStore.StartAsync(kind);
        await store.StopAsync();
        using var silo = HostProcess.Silo(store, "silo");
        using var gateway = HostProcess.Gateway(store, "gateway", FreePorts.Next());
        using var impatient = HostProcess.Silo(store, "impatient");
        foreach (var host in new[] { silo, gateway, impatient })
        {
            await host.Process.SaysAsync("Waiting for (PostgreSQL|Azure Storage) at 127.0.0.1");
            await host.UntilHealthAsync("live", HttpStatusCode.OK);
            Assert.Equal(HttpStatusCode.ServiceUnavailable, await host.HealthAsync("ready"));
        }

        await impatient.StopAsync();
        Assert.All([silo, gateway, impatient], host => Assert.Single(host.Process.Error.TrimEnd().Split('\n')));
        await store.StartAsync();
        await Task.WhenAll(silo.ReadyAsync(), gateway.ReadyAsync());
        using var first = gateway.Connect();
        var fleet = await first.CreateAsync();
        await fleet.IngestAsync(Wear.Readings("a", 300));
        await silo.StopAsync();
        Assert.Equal(HttpStatusCode.ServiceUnavailable, await gateway.HealthAsync("ready"));
        Assert.Equal(HttpStatusCode.OK, await gateway.HealthAsync("live"));
        Assert.DoesNotMatch($"fail:|crit:|{store.Secret}", silo.Process.Error);
        await gateway.StopAsync();

        using var served = await ServerProcess.StartAsync(["serve"], new Dictionary<string, string>
        {
            ["Fleet__Store"] = kind,
            ["Fleet__Connection"] = store.Connection,
            ["Fleet__SiloPort"] = $"{FreePorts.Next()}",
            ["Fleet__ClientPort"] = $"{FreePorts.Next()}",
        });
        Assert.Equal<Reading>(Wear.Readings("a", 300), await (fleet with { Server = served.Endpoint }).ReadingsAsync("a"));
        await served.StopAsync();
    }

    [Theory]
    [InlineData("Fleet.Silo")]
    [InlineData("Fleet.Gateway")]
    public async Task A_wrong_password_stops_the_start_in_one_line(string program)
    {
        using var store = await TestStore.StartAsync("postgres");
        var wrong = TestStore.NewSecret();
        using var host = ChildProcess.Product(program, [], new Dictionary<string, string>
        {
            ["Fleet__Store"] = store.Kind,
            ["Fleet__Connection"] = store.ConnectionFor(store.Port, wrong),
            ["Fleet__SiloPort"] = $"{FreePorts.Next()}",
            ["Fleet__ClientPort"] = $"{FreePorts.Next()}",
            ["Fleet__HttpPort"] = "0",
            ["Fleet__GrpcPort"] = "0",
        });
        var message = new ToolRun(await host.ExitAsync(), host.Output, host.Error).Failed();
        Assert.Contains("Check the user and the password", message);
        Assert.DoesNotContain(wrong, message);
    }
}
