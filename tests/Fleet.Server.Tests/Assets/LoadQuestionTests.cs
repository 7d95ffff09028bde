using Fleet.V1;
using Grpc.Core;
using static Fleet.Server.Tests.Support.Endpoint;

namespace Fleet.Server.Tests.Assets;

public sealed class LoadQuestionTests(SharedServer shared)
{
    private Endpoint Server => shared.Endpoint;

    [Theory]
    [InlineData("wiener", "")]
    [InlineData("auto", "k * load^n")]
    public async Task Another_load_is_answered_for_an_asset_a_ranking_and_a_forecast_and_is_not_stored(string method, string law)
    {
        var fleet = await Server.FillWithLoadsAsync(new() { Signals = { "wear" }, Threshold = 1, Method = method, Law = law });
        await fleet.TrainAsync();
        var before = await fleet.RankAsync();
        var hard = before.Single(row => row.Asset == "hard");

        var slower = await Server.Assets.GetPrognosisAsync(new() { Name = fleet.AssetName("hard"), Assume = { "load=0.8" } }, Call);
        var ranked = await fleet.RankAsync(new() { Assume = { "load=0.8" } });
        var forecast = new ForecastFailuresRequest { Parent = fleet.Parent, Periods = new() { Length = 26, Count = 1 } };
        using var client = Server.Connect();
        var asNow = await client.Plans.ForecastFailuresAsync(forecast, Call);
        var eased = await client.Plans.ForecastFailuresAsync(new(forecast) { Assume = { "load=0.7" } }, Call);

        Assert.Equal([("easy", "load=1"), ("hard", "load=1.4")], before.Select(row => (row.Asset, row.Assumes)).Order());
        Assert.Equal(1, hard.Rul / (0.608 / (0.02 * 1.4 * 1.4)), 0.08);
        Assert.Equal(1, slower.Rul / (0.608 / (0.02 * 0.8 * 0.8)), 0.08);
        Assert.Equal([("easy", "load=0.8"), ("hard", "load=0.8")], ranked.Select(row => (row.Asset, row.Assumes)));
        Assert.Equal(slower.Rul, ranked[1].Rul);
        Assert.True(asNow.Periods[0].Total.Expected > 1 && eased.Periods[0].Total.Expected < 0.2, $"{asNow} {eased}");
        Assert.Equal(before, await fleet.RankAsync());
        Assert.Equal(hard.Rul, (await fleet.PrognosisAsync("hard")).Rul);
        var shown = (await Server.ToolAsync("show", fleet.Name, "hard", "--assume", "load=2@5")).Succeeded();
        Assert.Contains("assumes load=1.4; load=2@5. The load of 2 lies outside", shown);
        var beyond = await client.Plans.ForecastFailuresAsync(new(forecast) { Assume = { "load=2" } }, Call);
        Assert.Contains("widened: 2. The first is of 'easy'. The load of 2 lies outside the range", beyond.Basis.Caveat);
        Assert.DoesNotContain("outside", asNow.Basis.Caveat);
    }

    [Fact]
    public async Task A_model_that_follows_no_load_says_so_and_a_wrong_name_is_refused()
    {
        var fleet = await Server.FillWithLoadsAsync(new() { Signals = { "wear" }, Threshold = 1, Law = "0.02" });
        await fleet.TrainAsync();

        var answer = await Server.Assets.GetPrognosisAsync(new() { Name = fleet.AssetName("hard"), Assume = { "load=1" } }, Call);
        var ranking = await Assert.ThrowsAsync<RpcException>(() => fleet.RankAsync(new() { Assume = { "load=1" } }));
        var stranger = await Assert.ThrowsAsync<RpcException>(() => fleet.RankAsync(new() { Assume = { "speed=1" } }));

        Assert.Equal((PrognosisStatus.Unknown, false), (answer.Status, answer.HasRul));
        Assert.Contains("cannot say what another load would do", answer.Reason);
        Assert.Equal((StatusCode.FailedPrecondition, true), (ranking.StatusCode, ranking.Status.Detail.Contains(answer.Reason)));
        Assert.Equal((StatusCode.InvalidArgument, true), (stranger.StatusCode, stranger.Status.Detail.Contains("Use one of: load.")));
    }
}
