using System.IO.Compression;
using System.Net;
using Fleet.Server.Tests.Access;
using Fleet.V1;
using Google.Protobuf;
using Google.Rpc;
using Grpc.Core;

namespace Fleet.Server.Tests.Overload;

/// <summary>Each stated limit, at it and just past it. The tests of one class run in turn, so none takes another's memory.</summary>
public sealed class LimitTests(CappedServer capped) : IClassFixture<CappedServer>
{
    private const int Message = 32 << 20;

    [Theory]
    [InlineData(0, false)]
    [InlineData(1, false)]
    [InlineData(0, true)]
    [InlineData(1, true)]
    public async Task A_message_may_take_32_MiB_unpacked(int excess, bool packed)
    {
        var server = await capped.EndpointAsync();
        var request = new IngestRequest { Parent = (await server.CreateAsync()).Parent, Readings = { Wear.Reading(new('a', Message - 100), 1, 0) } };
        request.Readings[0].Asset += new string('a', Message + excess - request.CalculateSize());
        Assert.Equal(Message + excess, request.CalculateSize());
        var body = request.ToByteArray();
        if (packed)
        {
            using var buffer = new MemoryStream();
            await using (var gzip = new GZipStream(buffer, CompressionLevel.Fastest))
            {
                await gzip.WriteAsync(body, Token);
            }

            body = buffer.ToArray();
        }

        Assert.Equal(excess == 0 ? "0" : "8 A message may take 32 MiB. Split it.", await SendAsync(server, body, packed));
        await capped.AssertSoundAsync();
    }

    [Theory]
    [InlineData(0, HttpStatusCode.OK)]
    [InlineData(1, HttpStatusCode.RequestEntityTooLarge)]
    public async Task A_body_of_JSON_may_take_32_MiB(int excess, HttpStatusCode expected)
    {
        var server = await capped.EndpointAsync();
        using var request = new HttpRequestMessage(HttpMethod.Post, $"/v1/{(await server.CreateAsync()).Parent}:ingest")
        {
            Content = new StringContent("{}".PadRight(Message + excess), null, "application/json"),
            Headers = { ExpectContinue = true },
        };
        using var response = await server.Http.SendAsync(request, Token);
        Assert.Equal(expected, response.StatusCode);
    }

    [Fact]
    public async Task A_message_that_is_small_on_the_wire_and_huge_in_memory_is_refused_unparsed()
    {
        var server = await capped.EndpointAsync();
        var emptyReading = new IngestRequest { Readings = { new Reading() } }.ToByteArray();
        Assert.StartsWith("8 A message may hold", await SendAsync(server, [.. Enumerable.Repeat(emptyReading, Message / 2).SelectMany(bytes => bytes)]));
        Assert.StartsWith("3 A batch may hold", await SendAsync(
            server, [.. new IngestRequest { Parent = "fleets/a" }.ToByteArray(), .. Enumerable.Repeat(emptyReading, 200_000).SelectMany(bytes => bytes)]));

        using var json = new StringContent($"{{\"readings\":[{string.Join(',', Enumerable.Repeat("{}", 10_000_000))}]}}", null, "application/json");
        using var response = await server.Http.PostAsync("/v1/fleets/any:ingest", json, Token);
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, response.StatusCode);
        await capped.AssertSoundAsync();
    }

    [Fact]
    public async Task A_batch_may_hold_50000_rows_and_a_million_with_their_values()
    {
        string[] signals = [.. Enumerable.Range(0, 19).Select(number => $"s{number}")];
        var fleet = await (await capped.EndpointAsync()).CreateAsync(new() { Signals = { signals }, Method = "survival" });
        var readings = Enumerable.Range(0, 50_000)
            .Select(row => new Reading { Asset = $"{row % 100}", Time = row, Values = { signals.ToDictionary(name => name, _ => 1.0) } })
            .ToList();
        Assert.Equal(50_000, (await fleet.IngestAsync(readings)).StoredCount);

        readings[0].Values["one more"] = 1;
        Assert.Contains("1000000 rows and values", await RefusalAsync(fleet.IngestAsync(readings)));
        Assert.Contains("50000 readings", await RefusalAsync(fleet.IngestAsync(Enumerable.Repeat(new Reading(), 50_001))));
        await capped.AssertSoundAsync();
    }

    [Fact]
    public async Task A_fleet_may_have_1000_signals_and_its_lives_and_pages_are_then_shorter()
    {
        var server = await capped.EndpointAsync();
        string[] signals = [.. Enumerable.Range(0, 1000).Select(number => $"s{number}")];
        Assert.Contains("at most 1000", await RefusalAsync(server.CreateAsync(new() { Signals = { signals, "one more" } })));
        var fleet = await server.CreateAsync(new() { Signals = { signals } });

        Assert.Single((await fleet.IngestAsync([.. Enumerable.Repeat(new Reading { Asset = "b", Time = 1 }, 4999), new()])).RejectedReadings);
        Assert.Contains("5000 readings", await RefusalAsync(fleet.IngestAsync(Enumerable.Repeat(new Reading(), 5001))));

        // A life may hold 25 values for each reading that it may have.
        var response = await fleet.IngestAsync(Enumerable.Range(1, 76).Select(time => new Reading { Asset = "a", Time = time, Values = { ["s0"] = 1 } }));
        Assert.Equal((75, 75), (response.StoredCount, Assert.Single(response.RejectedReadings).Index));
        var page = await server.Readings.ListReadingsAsync(new() { Parent = fleet.AssetName("a"), PageSize = 51 }, Endpoint.Call);
        Assert.Equal(50, page.Readings.Count);
    }

    [Theory]
    [InlineData("forest.trees", 2000)]
    [InlineData("similarity.window", 1_000_000)]
    [InlineData("bootstrap.members", 1000)]
    [InlineData("fuzzy-similarity.most-references", 20_000)]
    public async Task A_methods_setting_has_its_range(string setting, int most)
    {
        var server = await capped.EndpointAsync();
        await server.CreateAsync(new() { Settings = { [setting] = $"{most}" } });
        Assert.Contains($"to {most}", await RefusalAsync(server.CreateAsync(new() { Settings = { [setting] = $"{most + 1}" } })));
    }

    [Fact]
    public async Task A_definition_may_take_256_KiB_with_its_layout()
    {
        var server = await capped.EndpointAsync();
        async Task CreateAsync(int length) => await server.Fleets.CreateFleetAsync(
            new() { FleetId = Endpoint.NewName(), Fleet = new() { FileLayout = { ["note"] = new('x', length) } } }, Endpoint.Call);
        await CreateAsync((256 << 10) - 100);
        Assert.Contains("256 KiB", await RefusalAsync(CreateAsync(256 << 10)));
    }

    [Fact]
    public async Task Of_200_exports_that_nobody_reads_4_run_and_50_wait()
    {
        var server = await capped.EndpointAsync();
        var fleet = await server.CreateAsync();
        foreach (var first in (int[])[0, 15, 30, 45])
        {
            var times = Enumerable.Range(1, 3000).Select(time => (double)time).ToList();
            var series = Enumerable.Range(first, 15).Select(asset => new Series { Asset = $"{asset}", Times = { times }, Values = { times } });
            await server.Readings.IngestAsync(new() { Parent = fleet.Parent, Columns = { "wear" }, Series = { series } }, Endpoint.Call);
        }

        var readers = Enumerable.Range(0, 4).Select(_ => server.As(null)).ToList();
        var calls = Enumerable.Range(0, 200).Select(number => readers[number % 4].Backups.ExportFleet(new() { Name = fleet.Parent }, Endpoint.Call)).ToList();
        var firsts = calls.ConvertAll(call => call.ResponseStream.MoveNext(Token));
        await UntilAsync(() => Task.FromResult(firsts.Count(first => first.IsCompleted)), answered => answered >= 150);
        Assert.Equal(
            (4, 146),
            (firsts.Count(first => first.IsCompletedSuccessfully),
                firsts.Count(first => first.Exception?.InnerException is RpcException { StatusCode: StatusCode.ResourceExhausted })));
        calls.ForEach(call => call.Dispose());
        readers.ForEach(reader => reader.Dispose());
        await capped.AssertSoundAsync();
    }

    [Fact]
    public async Task Names_have_their_lengths()
    {
        var server = await capped.EndpointAsync();
        var (longest, tooLong) = (new string('名', 256), new string('名', 257));
        Assert.Contains("1 to 63", await RefusalAsync(server.CreateAsync(name: new('f', 64))));
        Assert.Contains("1 to 256", await RefusalAsync(server.CreateAsync(new() { Signals = { tooLong } })));
        var fleet = await server.CreateAsync(new() { Signals = { "wear", longest } }, new('f', 63));
        var response = await fleet.IngestAsync([Wear.Reading(longest, 1, 0, longest), Wear.Reading(tooLong, 1, 0), Wear.Reading("a", 1, 0, tooLong)]);
        Assert.Equal([1, 2], response.RejectedReadings.Select(row => row.Index));
        Assert.Single(await fleet.ReadingsAsync(longest));
    }

    [Fact]
    public async Task A_full_life_takes_repeats_and_corrections_and_the_next_life_starts_empty()
    {
        const int Most = CappedServer.ReadingsPerLife;
        var fleet = await (await capped.EndpointAsync()).CreateAsync();
        Assert.Equal(Most - 1, (await fleet.IngestAsync(Wear.Readings("a", Most - 1))).StoredCount);
        var response = await fleet.IngestAsync([Wear.Reading("a", Most, 1), Wear.Reading("a", Most + 1, 1), Wear.Reading("a", 0.5, 0)]);
        Assert.Equal([1, 2], response.RejectedReadings.Select(row => row.Index));
        Assert.Contains($"{Most} readings", response.RejectedReadings[0].Reason);

        response = await fleet.IngestAsync([Wear.Reading("a", Most, 1), Wear.Reading("a", 7, 9)], replace: true);
        Assert.Equal((1, 1), (response.StoredCount, response.RepeatedCount));

        // The end divides a chunk, and leaves 10 of its readings to the next life.
        response = await fleet.IngestAsync(Wear.Readings("a", Most - 9, start: Most), [Wear.Event("a", Most - 10, EventKind.Removed)]);
        Assert.Equal(Most - 10, Assert.Single(response.RejectedReadings).Index);
    }

    [Fact]
    public async Task An_asset_may_have_20000_events_and_10000_labels()
    {
        var fleet = await (await capped.EndpointAsync()).CreateAsync();
        var labels = await fleet.IngestAsync(Enumerable.Range(0, 10_001).Select(label => Wear.Reading("a", 1, 0, $"{label}")));
        Assert.Equal(10_000, Assert.Single(labels.RejectedReadings).Index);
        var events = await fleet.IngestAsync([], Enumerable.Range(0, 20_001).Select(time => Wear.Event("b", time, EventKind.Installed)));
        Assert.Equal(20_000, Assert.Single(events.RejectedEvents).Index);
        await fleet.Server.Fleets.DeleteFleetAsync(new() { Name = fleet.Parent }, Endpoint.Call);
    }

    [Fact]
    public async Task A_full_library_refuses_only_what_would_add_a_life()
    {
        var fleet = await (await (await capped.EndpointAsync()).CreateAsync(new() { Method = "survival" })).WithHistoryAsync(CappedServer.Lives - 1);
        var response = await fleet.IngestAsync([.. Wear.Readings("a", 9), .. Wear.Readings("b", 9)], [Wear.Failed("a", 9), Wear.Failed("b", 9)]);
        Assert.Equal((19, 1), (response.StoredCount, Assert.Single(response.RejectedEvents).Index));
        Assert.Equal(1, (await fleet.IngestAsync([], [Wear.Failed("a", 9)])).RepeatedCount);

        var history = await fleet.Server.Readings.ImportHistoryAsync(
            new() { Parent = fleet.Parent, Readings = { Wear.Reading("past-0", 0.5, 0), Wear.Reading("new", 1, 0) } }, Endpoint.Call);
        Assert.Contains($"{CappedServer.Lives} lives", Assert.Single(history.RejectedReadings).Reason);
        Assert.Equal(CappedServer.Lives, (await fleet.LivesAsync()).Count);
    }

    [Fact]
    public async Task A_full_fleet_refuses_only_new_assets()
    {
        var fleet = await (await capped.EndpointAsync()).CreateAsync();
        foreach (var time in (int[])[1, 2])
        {
            var response = await fleet.IngestAsync(Enumerable.Range(0, CappedServer.Assets + 1).Select(asset => Wear.Reading($"{asset}", time, 0)));
            Assert.Equal(CappedServer.Assets, Assert.Single(response.RejectedReadings).Index);
        }
    }

    [Fact]
    public async Task A_page_holds_at_most_1000_items()
    {
        var fleet = await (await capped.EndpointAsync()).CreateAsync();
        await fleet.IngestAsync([], Enumerable.Range(0, 1001).Select(time => Wear.Event("a", time, EventKind.Installed)));
        foreach (var (asked, given) in ((int, int)[])[(999, 999), (1000, 1000), (1001, 1000)])
        {
            var page = await fleet.Server.Readings.ListEventsAsync(new() { Parent = fleet.AssetName("a"), PageSize = asked }, Endpoint.Call);
            Assert.Equal(given, page.Events.Count);
        }
    }

    [Fact]
    public async Task At_ten_times_its_capacity_the_server_turns_calls_away_with_a_hint_and_loses_nothing_that_it_took()
    {
        // A gateway works on 50,000 rows and lets 200,000 wait, so this offers ten times that, from ten connections.
        var server = await capped.EndpointAsync();
        var fleet = await server.CreateAsync();
        var senders = Enumerable.Range(0, 10).Select(_ => server.As(null)).ToList();

        // The batches are kept as bytes, since as objects they would take a gigabyte of this process.
        var rows = Enumerable.Range(0, 25_000).Select(row => Wear.Reading("", row, 0, $"{row / 2500}")).ToList();
        var batches = Enumerable.Range(0, 100).Select(number => $"{number}").Select(asset =>
        {
            rows.ForEach(row => row.Asset = asset);
            return new IngestRequest { Parent = fleet.Parent, Readings = { rows } }.ToByteArray();
        }).ToList();
        var ingest = new Method<byte[], IngestResponse>(
            MethodType.Unary,
            ReadingService.Descriptor.FullName,
            "Ingest",
            new(bytes => bytes, bytes => bytes),
            new(response => response.ToByteArray(), IngestResponse.Parser.ParseFrom));
        var taken = await Task.WhenAll(batches.Select(async (batch, number) =>
        {
            try
            {
                return (await senders[number % 10].Invoker.AsyncUnaryCall(ingest, null, Endpoint.Call, batch)).StoredCount;
            }
            catch (RpcException error) when (error.StatusCode == StatusCode.ResourceExhausted)
            {
                Assert.NotNull(error.GetRpcStatus()?.GetDetail<RetryInfo>());
                return 0;
            }
        }));
        senders.ForEach(sender => sender.Dispose());

        Assert.Equal([0, 25_000], taken.Distinct().Order());
        await fleet.RankAsync();
        var assets = await server.Assets.ListAssetsAsync(new() { Parent = fleet.Parent }, Endpoint.Call);
        Assert.Equal(taken.Sum(), assets.Assets.Sum(asset => asset.ReadingCount));
        await capped.AssertSoundAsync();
    }

    private static async Task<string> RefusalAsync(Task call) => (await Assert.ThrowsAsync<RpcException>(() => call)).Status.Detail;

    /// <summary>The status of an ingest of any bytes, as its number and its message.</summary>
    private static async Task<string> SendAsync(Endpoint server, byte[] message, bool packed = false)
    {
        using var request = Route.GrpcRequest(new(server.Grpc, "/fleet.v1.ReadingService/Ingest"), message, packed);
        request.Headers.Add("grpc-encoding", packed ? "gzip" : "identity");
        using var response = await server.Http.SendAsync(request, Token);
        var headers = response.Headers.Concat(response.TrailingHeaders).ToDictionary(header => header.Key, header => header.Value.First());
        return $"{headers["grpc-status"]} {Uri.UnescapeDataString(headers.GetValueOrDefault("grpc-message", ""))}".Trim();
    }
}
