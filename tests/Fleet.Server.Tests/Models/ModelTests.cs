using Fleet.Grains;
using Fleet.V1;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using static Fleet.Server.Tests.Support.Endpoint;

namespace Fleet.Server.Tests.Models;

public sealed class ModelTests(SharedServer shared)
{
    private readonly Endpoint server = shared.Endpoint;

    [Fact]
    public async Task Training_reports_its_stages_in_order_and_ends_with_a_fresh_ranking()
    {
        var fleet = await (await server.CreateAsync()).WithHistoryAsync();
        await fleet.IngestAsync(Enumerable.Range(0, 300).SelectMany(number => Wear.Readings($"pump-{number}", 50, upTo: 20)));
        using var call = server.Models.TrainModel(new() { Parent = fleet.Parent }, Call);
        var steps = await call.ResponseStream.ReadAllAsync(Token).ToListAsync(Token);
        Assert.Equal(steps.Select(step => step.Stage).Order(), steps.Select(step => step.Stage));
        Assert.Equal([TrainingStage.Ranking, TrainingStage.Done], steps.TakeLast(2).Select(step => step.Stage));

        var ranking = await server.Assets.RankAssetsAsync(new() { Parent = fleet.Parent, PageSize = 1000 }, Call);
        Assert.Equal(Enumerable.Repeat(steps[^1].Model.Version, 300), ranking.Prognoses.Select(row => row.ModelVersion));
    }

    [Fact]
    public async Task Rolling_back_pins_the_earlier_model_with_its_numbers_until_a_training()
    {
        var fleet = await (await server.CreateAsync()).WithHistoryAsync(lives: 5);
        await fleet.IngestAsync(Wear.Readings("a", 50, upTo: 20));
        var first = await fleet.TrainAsync();
        await server.Models.PinModelAsync(new() { Name = first.Name }, Call);
        var before = await fleet.RankAsync();
        await fleet.WithHistoryAsync(lives: 12);
        Assert.False((await fleet.TrainAsync()).Pinned);
        Assert.NotEqual(before[0].Rul, (await fleet.RankAsync())[0].Rul);

        var back = await server.Models.RollBackModelAsync(new() { Parent = fleet.Parent }, Call);
        Assert.Equal((first.Version, true), (back.Version, back.Pinned));
        Assert.Equal(before, await fleet.RankAsync());
        Assert.False((await server.Models.UnpinModelAsync(new() { Parent = fleet.Parent }, Call)).Pinned);
    }

    [Fact]
    public async Task A_fleet_trains_by_itself_and_when_assets_fail_sooner_its_model_warns_and_adapts_until_the_next_training()
    {
        var hurried = new TimingOptions { UpkeepInterval = TimeSpan.FromMilliseconds(100), QuietPeriod = TimeSpan.Zero, ScoringInterval = TimeSpan.Zero };
        using var folder = new TemporaryFolder();
        await using var own = await InProcessServer.StartAsync(folder, services => services.AddSingleton(hurried));
        var fleet = await (await own.Endpoint.CreateAsync(new() { Signals = { "wear" }, Method = "survival" })).WithHistoryAsync(lives: 46);
        await fleet.IngestAsync(Wear.Readings("watched", 50, upTo: 5));
        await UntilAsync(() => fleet.RankAsync(), ranking => ranking[0].HasRul);
        await own.Endpoint.Models.PinModelAsync(new() { Name = (await fleet.TrainAsync()).Name }, Call);
        var before = Assert.Single(await fleet.RankAsync());

        await EndLivesAsync(fleet, "usual", Enumerable.Range(40, 23));
        var quiet = (await UntilAsync(fleet.ModelsAsync, models => models[0].LiveScore?.LifeCount == 23))[0];
        Assert.Equal("", quiet.DriftWarning);
        Assert.Equal(before, Assert.Single(await fleet.RankAsync()));

        await EndLivesAsync(fleet, "fast", Enumerable.Range(0, 46).Select(number => (int)((40 + (number / 2)) / 1.3)));
        var drifted = (await UntilAsync(fleet.ModelsAsync, models => models[0].LiveScore.LifeCount == 69))[0];
        Assert.Contains("sooner", drifted.DriftWarning);

        // The mean life falls from 51 to 39, and the asset's age is 5.
        Assert.Equal((39.0 - 5) / (51 - 5), Assert.Single(await fleet.RankAsync()).Rul / before.Rul, 0.15);

        var trained = await fleet.TrainAsync();
        Assert.Equal(("", null), (trained.DriftWarning, trained.LiveScore));
    }

    [Fact]
    public async Task A_version_that_is_not_kept_cannot_be_pinned()
    {
        var fleet = await server.CreateAsync();
        var error = await Assert.ThrowsAsync<RpcException>(() =>
            server.Models.PinModelAsync(new() { Name = ResourceNames.Model(fleet.Name, 4) }, Call).ResponseAsync);
        Assert.Equal(StatusCode.NotFound, error.StatusCode);
    }

    private static Task<IngestResponse> EndLivesAsync(TestFleet fleet, string prefix, IEnumerable<int> lengths) => fleet.IngestAsync(
        lengths.SelectMany((length, number) => Wear.Readings($"{prefix}-{number}", length)),
        lengths.Select((length, number) => Wear.Failed($"{prefix}-{number}", length)));
}
