using System.Text.RegularExpressions;
using Fleet.Server.Tests.Backups;
using Fleet.Server.Tests.Planning;
using Fleet.Storage.Sqlite;
using Fleet.V1;
using Grpc.Core;
using static Fleet.Server.Tests.Support.Endpoint;

namespace Fleet.Server.Tests.Hosts;

public sealed class CrashTests : IDisposable
{
    private const int Assets = 32;
    private const int Steps = 130;
    private const int Kills = 2;

    private readonly TemporaryFolder folder = new();

    [Fact]
    public async Task Kills_in_the_middle_of_a_stream_lose_and_double_nothing_and_the_ranking_catches_up()
    {
        var random = new Random(1);
        var acknowledged = 0;
        var (name, orders) = (NewName(), "");
        for (var round = 0; round <= Kills; round++)
        {
            using var server = await ServerProcess.StartAsync(folder.Path);
            var (fleet, metered) = (new TestFleet(server.Endpoint, name), new TestFleet(server.Endpoint, "metered"));
            if (round == 0)
            {
                await (await server.Endpoint.CreateAsync(name: name)).WithHistoryAsync();
                await server.Endpoint.Models.PinModelAsync(new() { Name = (await fleet.TrainAsync()).Name }, Call);
                await server.Endpoint.CreateAsync(name: metered.Name);
                await metered.IngestAsync(Enumerable.Range(0, Assets).Select(asset => Wear.Reading($"{asset}", 5, 0)));
            }
            else
            {
                // Before anything is sent again, which would mend what the crash lost.
                await AssertHoldsAsync(fleet, acknowledged);
                var usages = (await metered.RowsAsync("usage")).Select(row => (row["rate"], row["counter"], row["counter_date"]));
                Assert.Equal(Enumerable.Repeat(($"{round}", "5", "2020-01-01T00:00:00Z"), Assets), usages);
                var ordered = new TestFleet(server.Endpoint, $"orders-{round - 1}");
                await server.Endpoint.Readings.IngestAsync(new() { Parent = ordered.Parent, Events = { FleetContents.TakenBack }, KeepRetracted = true }, Call);
                Assert.Equal(orders, await ordered.DataAsync());
            }

            orders = await (await server.Endpoint.FillWithOrdersAsync($"orders-{round}")).DataAsync();

            // Usage cannot be rebuilt from the assets, and the kill comes before most pages have had their turn.
            (await metered.ToolAsync("usage", $"--all --rate {round + 1} --at 2020-01-01")).Succeeded();
            var killAfter = round < Kills ? acknowledged + random.Next(32, 48) : int.MaxValue;
            acknowledged = await StreamAsync(server, fleet, acknowledged, killAfter, random.Next(6));
            Assert.Equal(round == Kills, acknowledged == Steps);
            if (round == Kills)
            {
                await AssertHoldsAsync(fleet, Steps);
                await server.StopAsync();

                // Kestrel warns of any stall, which a busy machine may cause, and these lives are shorter than those of the history.
                var complaint = Regex.Match(server.Process.Error, "(fail:|warn:(?!.*(the heartbeat has been running|drifts from its model))|crit:).*");
                Assert.False(complaint.Success, complaint.Value);
            }
        }
    }

    /// <summary>A kill seldom falls between an early answer and its commit, so here the commit is held back.</summary>
    [Fact]
    public async Task No_answer_comes_before_the_commit()
    {
        await using var server = await InProcessServer.StartAsync(folder);
        var fleet = await server.Endpoint.CreateAsync();
        await fleet.IngestAsync([Wear.Reading("a", 1, 0)]);
        Task sent;
        using (var session = new SqliteSession(folder.PathOf("fleet.db")))
        {
            session.Execute("BEGIN IMMEDIATE");
            sent = fleet.IngestAsync([Wear.Reading("a", 2, 0)]);
            await Task.WhenAny(sent, Task.Delay(500, Token));
            Assert.False(sent.IsCompletedSuccessfully);
        }

        // On a busy machine the store may have given up waiting for the lock.
        var isAcknowledged = await Record.ExceptionAsync(() => sent) is null;
        Assert.Equal(isAcknowledged ? 2 : 1, (await fleet.ReadingsAsync("a")).Count);
    }

    [Fact]
    public async Task A_damaged_asset_costs_no_other_and_deleting_its_fleet_leaves_no_record()
    {
        string name;
        await using (var server = await InProcessServer.StartAsync(folder))
        {
            var fleet = await (await server.Endpoint.CreateAsync()).WithHistoryAsync();
            await fleet.IngestAsync([.. Wear.Readings("hurt", 50, upTo: 20, label: "marker"), .. Wear.Readings("whole", 500, upTo: 300)]);
            await fleet.TrainAsync();
            name = fleet.Name;
        }

        Sql("UPDATE records SET bytes = zeroblob(40) WHERE key LIKE 'asset/%' AND instr(bytes, CAST('marker' AS BLOB))");
        await using (var server = await InProcessServer.StartAsync(folder))
        {
            var fleet = new TestFleet(server.Endpoint, name);
            var response = await fleet.IngestAsync([Wear.Reading("whole", 301, 0.5), Wear.Reading("hurt", 21, 0.5, "marker")]);
            Assert.Equal((1, 1), (response.StoredCount, Assert.Single(response.RejectedReadings).Index));
            var ranking = await fleet.RankAsync();
            Assert.Equal([("whole", true), ("hurt", false)], ranking.Select(row => (row.Asset, row.HasRul)));
            Assert.Contains("damaged", ranking[1].Reason);
            await server.Endpoint.Fleets.DeleteFleetAsync(new() { Name = fleet.Parent }, Call);
        }

        Assert.Equal(0L, Sql("SELECT count(*) FROM records WHERE key NOT LIKE 'catalog/%' AND key NOT LIKE 'audit/%'"));
    }

    public void Dispose() => folder.Dispose();

    private static int LifeOf(int asset) => 30 + (asset % 25);

    /// <summary>One reading of every asset, and the failure and the new part of those whose life ends then.</summary>
    private static IngestRequest Step(TestFleet fleet, int time) => new()
    {
        Parent = fleet.Parent,
        Readings = { Enumerable.Range(0, Assets).Select(asset => Wear.Reading($"{asset}", time, Wear.At(((time - 1) % LifeOf(asset)) + 1, LifeOf(asset)))) },
        Events = { EndingAt(time).Select(asset => Orders.Failed($"{asset}", time, $"WO-{time}")) },
        Registrations = { EndingAt(time).Select(asset => new Registration { Asset = $"{asset}", Attributes = { [$"part {time}"] = "new" } }) },
    };

    private static IEnumerable<int> EndingAt(int time) => Enumerable.Range(0, Assets).Where(asset => time % LifeOf(asset) == 0);

    /// <summary>Sends all that is not acknowledged, far ahead of the answers, and returns how many steps then are.</summary>
    private static async Task<int> StreamAsync(ServerProcess server, TestFleet fleet, int acknowledged, int killAfter, int delay)
    {
        using var call = server.Endpoint.Readings.StreamIngest(Call);
        var unsent = Enumerable.Range(acknowledged + 1, Steps - acknowledged);
        var sending = Record.ExceptionAsync(async () =>
        {
            foreach (var time in killAfter == int.MaxValue ? unsent : unsent.TakeWhile(time => time <= killAfter + 20))
            {
                await call.RequestStream.WriteAsync(new() { Batch = Step(fleet, time) }, Token);
            }
        });
        try
        {
            while (acknowledged < Steps && await call.ResponseStream.MoveNext(Token))
            {
                Assert.Empty(call.ResponseStream.Current.RejectedReadings.Concat(call.ResponseStream.Current.RejectedEvents));
                if (++acknowledged == killAfter)
                {
                    await Task.Delay(delay, Token);
                    server.Process.Kill();
                }
            }
        }
        catch (RpcException) when (acknowledged >= killAfter)
        {
            // The kill broke the stream.
        }

        await sending;
        return acknowledged;
    }

    private static async Task AssertHoldsAsync(TestFleet fleet, int acknowledged)
    {
        // The ranking is read before any asset is, so it has caught up by itself.
        var ranking = (await fleet.RankAsync()).ToDictionary(row => row.Asset);
        var library = (await fleet.LivesAsync()).Where(life => !life.Id.History).ToLookup(life => life.Id.Asset, life => (life.Start, life.End));
        var listed = (await fleet.Server.Assets.ListAssetsAsync(new() { Parent = fleet.Parent }, Call)).Assets.ToDictionary(asset => asset.DisplayName);
        var sent = Enumerable.Range(1, Steps).Select(time => Step(fleet, time)).ToList();
        for (var asset = 0; asset < Assets; asset++)
        {
            var stored = await fleet.ReadingsAsync($"{asset}");
            Assert.InRange(stored.Count, acknowledged, Steps);
            Assert.Equal(sent.Take(stored.Count).Select(step => step.Readings[asset]), stored);

            var life = LifeOf(asset);
            Assert.Equal(Enumerable.Range(0, stored.Count / life).Select(ended => ((double)ended * life, (ended + 1.0) * life)), library[$"{asset}"]);
            Assert.Equal(stored.Count / life, listed[$"{asset}"].Attributes.Count);
            Assert.Equal(
                Enumerable.Range(1, stored.Count / life).Select(ended => $"WO-{ended * life}"), (await fleet.EventsAsync($"{asset}")).Select(end => end.Id));
            var direct = await fleet.AssetAsync($"{asset}");
            Assert.Equal(stored.Count % life, direct.Prognosis?.Age ?? 0);
            Assert.Equal(Basis(direct.Prognosis), Basis(ranking.GetValueOrDefault($"{asset}")));
        }

        // The numbers must be the same too, in a pair of reads that no adaptation falls between.
        await UntilAsync(
            async () =>
            {
                var ranked = await fleet.RankAsync();
                var asked = await Task.WhenAll(ranked.Select(row => fleet.Server.Assets.GetAssetAsync(new() { Name = row.Name }, Call).ResponseAsync));
                return ranked.Zip(asked).Count(pair => !pair.First.Equals(pair.Second.Prognosis));
            },
            differing => differing == 0);
    }

    /// <summary>What a prognosis rests on. Its numbers may differ between two reads, as ended lives adapt the model meanwhile.</summary>
    private static (double, double, int, PrognosisStatus, bool)? Basis(Prognosis? prognosis) =>
        prognosis is null ? null : (prognosis.Time, prognosis.Age, prognosis.ModelVersion, prognosis.Status, prognosis.HasRul);

    private object? Sql(string statement)
    {
        using var session = new SqliteSession(folder.PathOf("fleet.db"));
        return session.Execute(statement);
    }
}
