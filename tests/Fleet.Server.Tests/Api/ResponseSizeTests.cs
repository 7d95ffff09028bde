using Fleet.Gateway.Api;
using Fleet.V1;
using Google.Protobuf;
using Grpc.Core;

namespace Fleet.Server.Tests.Api;

/// <summary>The endpoint's channel has gRPC's default limit of 4 MiB for an answer, as do clients in other languages.</summary>
public sealed class ResponseSizeTests(SharedServer shared)
{
    private static readonly string Long = new('泵', 250);

    [Fact]
    public async Task The_largest_batch_can_be_told_that_each_of_its_rows_is_rejected()
    {
        var fleet = await shared.Endpoint.CreateAsync();
        var series = new Series { Asset = "a", Times = { Enumerable.Range(1, 50_000).Select(time => (double)time) } };
        var answer = await shared.Endpoint.Readings.IngestAsync(new() { Parent = fleet.Parent, Columns = { "wear" }, Series = { series } }, Endpoint.Call);
        Assert.Equal(Enumerable.Range(0, 50_000), answer.RejectedReadings.Select(row => row.Index));
        Assert.EndsWith("NaN where it is missing.", answer.RejectedReadings[0].Reason);
        Assert.StartsWith("The series has 0 values for 50000 times", answer.RejectedReadings[^1].Reason);
    }

    [Fact]
    public async Task Readings_with_long_names_come_in_smaller_pages()
    {
        var fleet = await shared.Endpoint.CreateAsync();
        var readings = Wear.Readings(Long, 3000, label: Long);
        await fleet.IngestAsync(readings);
        Assert.Equal(readings, await fleet.ReadingsAsync(Long));
    }

    [Fact]
    public async Task Fleets_with_large_definitions_come_in_smaller_pages()
    {
        using var folder = new TemporaryFolder();
        await using var server = await InProcessServer.StartAsync(folder);
        var definition = new Definition { Signals = { Enumerable.Range(0, 330).Select(number => $"{Long}{number}") } };
        var names = Enumerable.Range(10, 18).Select(number => $"{number}").ToList();
        await Task.WhenAll(names.Select(name => server.Endpoint.CreateAsync(definition, name)));
        var listed = await TestFleet.AllPagesAsync(async token =>
        {
            var page = await server.Endpoint.Fleets.ListFleetsAsync(new() { PageToken = token }, Endpoint.Call);
            return (page.Fleets.Select(fleet => fleet.Name), page.NextPageToken);
        });
        Assert.Equal(names.Select(ResourceNames.Fleet), listed);
    }

    [Fact]
    public void An_error_in_any_script_fits_the_8_KB_that_clients_take_in_headers()
    {
        var text = new string('泵', 5000);
        var status = Errors.Invalid([.. Enumerable.Repeat(new Prognostics.Definitions.Violation(text, text), 20)]).GetRpcStatus()!;
        const int OtherHeaders = 500;
        Assert.InRange(Uri.EscapeDataString(status.Message).Length + status.ToByteString().ToBase64().Length, 1000, 8192 - OtherHeaders);
    }
}
