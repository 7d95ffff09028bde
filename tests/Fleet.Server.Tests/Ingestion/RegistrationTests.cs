using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Fleet.Contracts;
using Fleet.V1;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Serialization;
using static Fleet.Server.Tests.Support.Endpoint;

namespace Fleet.Server.Tests.Ingestion;

public sealed class RegistrationTests(SharedServer shared)
{
    private readonly Endpoint server = shared.Endpoint;

    [Fact]
    public async Task A_later_registration_changes_what_it_names_and_the_same_again_changes_nothing()
    {
        var fleet = await server.CreateAsync();
        Registration[] rows =
        [
            new() { Asset = "a", Attributes = { ["maker"] = "X", ["site"] = "north", ["power"] = "5.5" }, ObservedFrom = 3 },
            new() { Asset = "a", Attributes = { ["maker"] = "Y", ["power"] = "" } },
        ];

        var (first, again) = (await fleet.RegisterAsync(rows), await fleet.RegisterAsync(rows));

        Assert.Equal((2, 2, 0, 2), (first.StoredCount, first.ChangedRegistrations.Count, again.StoredCount, again.RepeatedCount));
        Assert.Empty(await fleet.RankAsync());
        var expected = new Asset { Name = fleet.AssetName("a"), DisplayName = "a", Attributes = { ["maker"] = "Y", ["site"] = "north" }, ObservedFrom = 3 };
        Assert.Equal(expected, await fleet.AssetAsync("a"));
        Assert.Equal([expected], (await server.Assets.ListAssetsAsync(new() { Parent = fleet.Parent }, Call)).Assets);
    }

    [Fact]
    public async Task A_bad_registration_costs_no_other()
    {
        var fleet = await server.CreateAsync();
        static Registration Many(int first, int count) =>
            new() { Asset = "full", Attributes = { Enumerable.Range(first, count).ToDictionary(number => $"{number}", _ => "x") } };

        var response = await fleet.RegisterAsync(
            new() { Attributes = { ["site"] = "north" } },
            new() { Asset = "a", Attributes = { [""] = "north" } },
            new() { Asset = "a", Attributes = { ["site"] = new('x', 257) } },
            new() { Asset = "a", ObservedFrom = double.NaN },
            new() { Asset = "a", ObservedFromTime = new() },
            Many(0, 101),
            Many(0, 100),
            Many(100, 1),
            new() { Asset = "a", Attributes = { ["site"] = new('x', 256) } });

        Assert.Equal([0, 1, 2, 3, 4, 5, 7], response.RejectedRegistrations.Select(row => row.Index));
        Assert.Equal((2, 0), (response.StoredCount, response.RepeatedCount));
        Assert.Equal(100, (await fleet.AssetAsync("full")).Attributes.Count);
    }

    [Fact]
    public async Task The_details_of_an_end_are_checked_read_back_and_changed_only_where_that_is_asked_for()
    {
        var fleet = await server.CreateAsync();
        var found = new Event(Wear.Failed("a", 10)) { Entry = 2, LastSound = 8, Count = 3 };
        Event[] events =
        [
            new(found) { Entry = 11 },
            new(found) { Entry = double.NaN },
            new(found) { LastSound = 11 },
            new(found) { Count = 0 },
            new(found) { Kind = EventKind.Removed },
            new(Wear.Event("a", 10, EventKind.Installed)) { Entry = 2 },
            new(found) { EntryTime = new() },
            found,
            new(found) { Count = 4 },
            Wear.Failed("new", 0),
            new(Wear.Failed("new", 0)) { Count = 1 },
        ];

        var response = await fleet.IngestAsync([], events);

        Assert.Equal([0, 1, 2, 3, 4, 5, 6, 8], response.RejectedEvents.Select(row => row.Index));
        Assert.Equal([found], (await server.Readings.ListEventsAsync(new() { Parent = fleet.AssetName("a") }, Call)).Events);
        Assert.Equal([("a", 10.0), ("new", 0.0)], (await fleet.LivesAsync()).Select(life => (life.Id.Asset, life.End)));
        Assert.Equal(1, (await fleet.IngestAsync([], [events[8]], replace: true)).StoredCount);
    }

    [Fact]
    public async Task With_timestamps_a_lifetime_may_be_longer_than_the_time_since_1970_and_json_takes_dates()
    {
        var fleet = await server.CreateAsync(new() { TimeAxis = TimeAxis.Timestamp });
        var old = new Event(Wear.Failed("old", 200 * 365.25 * 86_400)) { Entry = 0 };
        var row = new { asset = "a", attributes = new { site = "north" }, observedFromTime = "1970-01-02T00:00:00Z" };

        using var sent = await server.Http.PostAsJsonAsync($"/v1/{fleet.Parent}:ingest", new { registrations = new[] { row } }, Token);

        var asset = (await server.Http.GetFromJsonAsync<JsonNode>($"/v1/{fleet.AssetName("a")}", Token))!;
        Assert.Equal(("north", 86_400), ((string?)asset["attributes"]!["site"], (double?)asset["observedFrom"]));
        Assert.Equal(1, (await server.Readings.ImportHistoryAsync(new() { Parent = fleet.Parent, Events = { old } }, Call)).StoredCount);
        Assert.Contains("future", Assert.Single((await fleet.IngestAsync([], [old])).RejectedEvents).Reason);
    }

    [Fact]
    public void Details_cross_between_hosts()
    {
        using var services = new ServiceCollection().AddSerializer().BuildServiceProvider();
        var serializer = services.GetRequiredService<Serializer>();
        var registration = new Prognostics.Histories.Registration(new Dictionary<string, string> { ["site"] = "north" }, new(1));
        var ended = new EndedLife("", 1, 0, 9, true) { Readings = new(new(1), new(8), 4), Entry = 2, LastSound = 7, Count = 3, Assumed = true };
        var row = new AssetRow(new("a", false), 6, 1, [ended], null) { Registration = registration, Readings = new(new(10), new(11), 2) };
        var write = new AssetWrite(row.Asset, [], [], [new("", ended.ToEvent())], false) { Registrations = [registration] };

        var (sameRow, sameWrite) = serializer.Deserialize<(AssetRow, AssetWrite)>(serializer.SerializeToArray((row, write)));

        Assert.Equal(row.Lives, sameRow.Lives);
        Assert.Equal(row, sameRow with { Lives = row.Lives });
        Assert.Equal(write.Events, sameWrite.Events);
        Assert.Equal(write.Registrations, sameWrite.Registrations);
    }

    /// <summary>A host of release 0.1 lacks the calls with details, and so fails them.</summary>
    [Fact]
    public async Task Only_details_go_by_the_new_calls_and_the_old_export_refuses_them()
    {
        using var folder = new TemporaryFolder();
        var calls = new System.Collections.Concurrent.ConcurrentQueue<string>();
        await using var own = await InProcessServer.StartAsync(folder, beforeCall: call =>
        {
            calls.Enqueue(call.MethodName);
            return Task.CompletedTask;
        });
        var fleet = await own.Endpoint.CreateAsync();

        await fleet.IngestAsync([Wear.Reading("a", 1, 0)], [Wear.Failed("a", 2)]);
        await fleet.RegisterAsync(new Registration { Asset = "a", Attributes = { ["site"] = "north" } });

        Assert.Equal(
            ["WriteAsync", "WriteAsync", "WriteWithDetailsAsync", "WriteWithDetailsAsync"],
            calls.Where(name => name.StartsWith("Write", StringComparison.Ordinal)));
        var asset = new FleetIndex(own.Grains, (await own.Grains.GetGrain<IFleetGrain>(fleet.Name).FindAsync())!.Stamp).Asset(new("a", false));
        Assert.Equal(Refusal.Unavailable, (await Assert.ThrowsAsync<RefusalException>(() => asset.ExportAsync(null))).Kind);
    }
}
