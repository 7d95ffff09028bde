using System.Globalization;
using System.Text.Json;
using Fleet.Server.Tests.Cluster;
using Npgsql;

namespace Fleet.Server.Tests.Deployment;

/// <summary>The real hosts, started with the commands and settings of the Dockerfile and the compose file.</summary>
[Collection<InCluster>]
public sealed class DockerTests
{
    private const int HttpPort = 8080;
    private const int GrpcPort = 8081;

    [Fact]
    public async Task The_command_of_the_image_serves_from_its_data_folder()
    {
        string[] Words(string instruction) => JsonSerializer.Deserialize<string[]>(DeployFiles.Instruction(instruction))!;
        using var container = new LocalContainer(
            [.. Words("ENTRYPOINT"), .. Words("CMD")],
            new Dictionary<string, string>
            {
                ["Fleet__HttpPort"] = $"{HttpPort}",
                ["Fleet__GrpcPort"] = $"{GrpcPort}",
                ["Fleet__AdminKey"] = DeployFiles.AdminKey,
            },
            DeployFiles.Instruction("EXPOSE").Split(' ').Select(Number),
            ["/tmp", DeployFiles.Instruction("WORKDIR")]);
        container.Start();
        await container.AnswersAsync(HttpPort, "/health/ready");
        Assert.True(File.Exists(Path.Combine(container.MakeLocal("/data"), "fleet.db")));
    }

    [Fact]
    public void The_compose_file_publishes_on_loopback_only() => Assert.Equal(
        ["127.0.0.1:8080:8080", "127.0.0.1:8081:8081"],
        DeployFiles.ComposeServices().Values.SelectMany(service => service.Ports));

    [Fact]
    public async Task The_compose_file_gives_two_silos_and_a_gateway_that_serve()
    {
        var services = DeployFiles.ComposeServices();
        using var store = await TestStore.StartAsync("postgres");
        using var first = Start(services, "silo", store);
        using var second = Start(services, "silo", store);
        using var gateway = Start(services, "gateway", store);
        LocalContainer[] all = [first, second, gateway];
        await LocalContainer.AllAsync(all.Select(container => container.AnswersAsync(HttpPort, "/health/ready")));

        using var server = new Endpoint(gateway.Url(GrpcPort), gateway.Url(HttpPort), DeployFiles.AdminKey);
        await Visit.WriteAsync(server);
        await Visit.ReadBackAsync(server);
        using var check = gateway.Execute(services["gateway"].Healthcheck.Test.Skip(1)
            .Select(word => word == $"http://127.0.0.1:{GrpcPort}" ? gateway.Url(GrpcPort).ToString() : word));
        Assert.Contains(Visit.FleetName, new ToolRun(await check.ExitAsync(), check.Output, check.Error).Succeeded());
        Assert.Equal(2, services["silo"].Deploy.Replicas);

        // The signal must get past the shell that finds a silo's address.
        await Task.WhenAll(all.Select(container => container.StopAsync()));
    }

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private static LocalContainer Start(Dictionary<string, ComposeService> services, string name, TestStore store)
    {
        var service = services[name];
        var variables = new Dictionary<string, string>(service.Environment);
        Assert.All(variables.Keys, variable => Assert.Matches("^(Fleet__.*|FLEET_TOKEN|PGPASSWORD)$", variable));

        // The test's server stands in for the one that the file describes, so the two must be shown to agree here.
        var connection = new NpgsqlConnectionStringBuilder(variables["Fleet__Connection"]);
        var database = services[connection.Host!].Environment;
        Assert.Equal(
            (database["POSTGRES_DB"], database["POSTGRES_USER"], database["POSTGRES_PASSWORD"]),
            (connection.Database, connection.Username, variables["PGPASSWORD"]));
        variables["Fleet__Connection"] = new NpgsqlConnectionStringBuilder(store.Connection) { Password = null }.ConnectionString;
        variables["PGPASSWORD"] = store.Secret;

        var ports = service.Expose.Concat(service.Ports.Select(port => Number(port.Split(':')[^1])));
        var container = new LocalContainer(service.Entrypoint, variables, ports, service.Tmpfs);
        container.Start();
        return container;
    }
}
