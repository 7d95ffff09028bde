using Fleet.Translation;
using Fleet.V1;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using static Fleet.Server.Tests.Support.Endpoint;

namespace Fleet.Server.Tests.Assets;

public sealed class RankingTests(SharedServer shared)
{
    private readonly Endpoint server = shared.Endpoint;

    public static TheoryData<string> Methods => [.. Prognostics.Models.MethodCatalog.All.Select(method => method.Name)];

    [Theory]
    [MemberData(nameof(Methods))]
    public async Task Every_method_serves_a_fleet_with_the_numbers_of_the_library(string method)
    {
        // The numbers must only agree, so the methods are spared their dearest work.
        var definition = new Prognostics.FleetDefinition
        {
            Signals = ["wear"],
            Threshold = 1,
            Method = method,
            Settings = new Dictionary<string, string>
            {
                ["forest.trees"] = "12",
                ["gpr.form"] = "rate-over-state",
                ["gpr.warp"] = "0",
                ["model-ensemble.particles"] = "64",
            },
        };
        var fleet = await (await server.CreateAsync(definition.ToMessage())).WithHistoryAsync(lives: 4);
        await fleet.IngestAsync([.. Wear.Readings("young", 50, upTo: 15), .. Wear.Readings("old", 50, upTo: 30)]);
        var model = await fleet.TrainAsync();
        await fleet.IngestAsync(Wear.Readings("old", 50, upTo: 40));

        static Prognostics.Reading[] Plain(int length, int? upTo = null) =>
            [.. Wear.Readings("", length, upTo).Select(reading => new Prognostics.Reading(reading.Time, reading.Values.Values.ToArray()))];
        var library = (await fleet.LivesAsync()).Select(life => new Prognostics.Life(new(life.Id.Asset, "", 1, true), Plain((int)life.End), life.End, true));
        var tracker = Prognostics.Model.Train(definition, library, null, Token).NewTracker();
        Array.ForEach(Plain(50, upTo: 40), tracker.Observe);
        var expected = tracker.Predict(explain: true);

        var ranking = await fleet.RankAsync();
        Assert.Equal(["old", "young"], ranking.Select(row => row.Asset));
        Assert.Equal((expected.Remaining!.Rul, expected.Remaining.Safe), (ranking[0].Rul, ranking[0].Safe));
        Assert.Equal((40, model.Version), (ranking[0].Time, ranking[0].ModelVersion));
        var shown = await fleet.PrognosisAsync("old");
        Assert.Equal(expected.Evidence.Figures.Select(figure => figure.Name), shown.Evidence.Figures.Select(figure => figure.Name));
        Assert.NotEmpty(shown.Evidence.Figures);
    }

    [Fact]
    public async Task An_asset_has_its_age_before_its_fleet_has_a_model()
    {
        var fleet = await shared.Endpoint.CreateAsync(new() { TimeAxis = TimeAxis.Timestamp, TimeUnit = "days" });
        await fleet.IngestAsync([Wear.Reading("a", 1e9, 0), Wear.Reading("a", 1e9 + (35 * 86_400), 0.5)]);
        Assert.Equal(35, Assert.Single(await fleet.RankAsync()).Age);
    }

    [Fact]
    public async Task Pages_add_up_to_the_whole_ranking_in_order_of_safe_life()
    {
        var fleet = await RunningFleetAsync();
        var whole = await fleet.RankAsync();
        var paged = await TestFleet.AllPagesAsync(async token =>
        {
            var page = await server.Assets.RankAssetsAsync(new() { Parent = fleet.Parent, PageSize = 7, PageToken = token }, Call);
            Assert.Equal(60, page.TotalSize);
            return (page.Prognoses.AsEnumerable(), page.NextPageToken);
        });
        Assert.Equal(whole, paged);
        Assert.Equal(whole.Select(row => row.Safe).Order(), whole.Select(row => row.Safe));
    }

    [Fact]
    public async Task Filters_keep_the_assets_that_they_name()
    {
        var fleet = await RunningFleetAsync();
        var whole = await fleet.RankAsync(new() { Within = 20 });
        async Task HoldsAsync(RankingQuery query, Func<Prognosis, bool> kept)
        {
            query.Within = 20;
            Assert.InRange(whole.Count(kept), 1, whole.Count - 1);
            Assert.Equal(whole.Where(kept), await fleet.RankAsync(query));
        }

        await HoldsAsync(new() { AssetContains = "PUMP-1" }, row => row.Asset.StartsWith("pump-1", StringComparison.Ordinal));
        await HoldsAsync(new() { SafeWithin = 15 }, row => row.Safe <= 15);
        await HoldsAsync(new() { LeastProbability = 0.5 }, row => row.Probability >= 0.5);
        await HoldsAsync(new() { Statuses = { PrognosisStatus.AgeOnly } }, row => row.Asset == "pump-0");
    }

    [Fact]
    public async Task With_timestamps_a_silent_asset_is_stale_and_keeps_moving_up()
    {
        const double Day = 86_400;
        var fleet = await server.CreateAsync(new() { Signals = { "wear" }, Method = "survival", TimeAxis = TimeAxis.Timestamp, StaleAfter = 7 });
        await fleet.IngestAsync(
            [Wear.Reading("silent", 10 * Day, 0), Wear.Reading("heard", 60 * Day, 0), Wear.Reading("heard", 70 * Day, 0)],
            Enumerable.Range(40, 20).SelectMany(days => new[] { Wear.Event($"{days}", 0, EventKind.Installed), Wear.Failed($"{days}", days * Day) }));
        await fleet.TrainAsync();
        var ranking = await fleet.RankAsync(new() { Within = 5, AsOfTime = new Timestamp { Seconds = (long)(71 * Day) } });
        Assert.Equal([("silent", PrognosisStatus.Stale), ("heard", PrognosisStatus.Ok)], ranking.Select(row => (row.Asset, row.Status)));
        Assert.True(ranking[0].Safe > ranking[1].Safe, "Counted from its own last reading, the silent asset has longer.");
        Assert.Equal(1, ranking[0].Probability, 0.02);
        Assert.Equal(0, ranking[1].Probability, 0.02);
    }

    [Fact]
    public async Task A_probability_past_the_horizon_is_refused()
    {
        var fleet = await server.CreateAsync(new() { Horizon = 30 });
        var error = await Assert.ThrowsAsync<RpcException>(() => fleet.RankAsync(new() { Within = 31 }));
        Assert.Equal("within", error.GetRpcStatus()!.GetDetail<Google.Rpc.BadRequest>().FieldViolations[0].Field);
    }

    [Fact]
    public async Task With_no_model_an_asset_is_unknown_and_has_no_numbers()
    {
        var fleet = await server.CreateAsync();
        await fleet.IngestAsync([Wear.Reading("a", 1, 0)]);
        var row = Assert.Single(await fleet.RankAsync());
        Assert.Equal((PrognosisStatus.Unknown, false, false), (row.Status, row.HasRul, row.HasSafe));
    }

    [Fact]
    public async Task A_page_token_of_another_list_or_none_is_refused()
    {
        var fleet = await RunningFleetAsync();
        await fleet.RankAsync();
        var other = (await server.Assets.ListAssetsAsync(new() { Parent = fleet.Parent, PageSize = 1 }, Call)).NextPageToken;
        foreach (var token in new[] { other, "%%", "AAAA" })
        {
            var request = new RankAssetsRequest { Parent = fleet.Parent, PageToken = token };
            var error = await Assert.ThrowsAsync<RpcException>(() => server.Assets.RankAssetsAsync(request, Call).ResponseAsync);
            Assert.Equal(StatusCode.InvalidArgument, error.StatusCode);
        }
    }

    private async Task<TestFleet> RunningFleetAsync()
    {
        var fleet = await (await server.CreateAsync()).WithHistoryAsync();

        // Pairs of assets are alike, so that pages also break between equals.
        await fleet.IngestAsync(
            Enumerable.Range(1, 59).SelectMany(number => Wear.Readings($"pump-{number}", 50, upTo: 12 + (number / 2))),
            [Wear.Event("pump-0", 0, EventKind.Installed)]);
        await fleet.TrainAsync();
        return fleet;
    }
}
