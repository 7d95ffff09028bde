using System.Globalization;
using Fleet.Cli.Load;

namespace Fleet.Server.Tests.Tool;

public sealed class LoadTests(SharedServer shared)
{
    private static readonly string[] Small =
        ["load", "--assets", "100", "--readings", "20", "--lives", "10", "--rate", "100", "--seconds", "1", "--method", "survival", "--format", "csv"];

    [Fact]
    public async Task With_a_server_of_its_own_it_gives_every_measure()
    {
        var measures = Measures((await ToolRun.OfAsync([.. Small, "--attributes", "2"])).Succeeded());
        Assert.All(
            [
                "raw_store", "empty_grain", "bulk_import", "scattered_ingest", "line_protocol_ingest", "top_100_p99", "prognosis_p99",
                "reading_to_ranking_p99", "scattered_to_ranking_any_p99", "top_100_of_a_site_p99", "register_import", "restart_to_ranking",
            ],
            measure => Assert.True(measures[measure] > 0, measure));
    }

    [Fact]
    public async Task On_a_users_server_it_leaves_no_fleet()
    {
        var run = await ToolRun.OfAsync([.. Small, "--server", shared.Endpoint.Grpc.ToString()]);
        Assert.DoesNotContain("restart_to_ranking", Measures(run.Succeeded()).Keys);
        Assert.Contains("fleet is load-", run.Error);
        Assert.DoesNotContain("load-", (await shared.Endpoint.ToolAsync("list")).Succeeded());
    }

    [Fact]
    public async Task Without_a_server_it_joins_no_cluster_that_the_settings_name()
    {
        using var tool = ChildProcess.Product(
            "fleet", Small, new Dictionary<string, string> { ["Fleet__Store"] = "postgres", ["Fleet__Connection"] = "Host=/absent" });
        Assert.Equal(2, await tool.ExitAsync());
        Assert.Contains("Give --server", tool.Error);
    }

    [Fact]
    public void The_99th_percentile_of_200_values_is_the_198th() =>
        Assert.Equal(198, SteadyLoad.Percentile(Enumerable.Range(1, 200).Reverse().Select(value => (double)value), 0.99));

    private static Dictionary<string, double> Measures(string csv) => csv.Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1)
        .Select(line => line.Split(','))
        .ToDictionary(cells => cells[0], cells => double.Parse(cells[1], CultureInfo.InvariantCulture));
}
