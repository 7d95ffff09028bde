using Fleet.Contracts;
using Fleet.Gateway.Fleets;
using Fleet.V1;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace Fleet.Server.Tests.Index;

/// <summary>No asset gives its row until the test lets it, as after an import that takes the index long to catch up with.</summary>
public sealed class SlowIndexTests
{
    private readonly FakeTimeProvider time = new();

    [Fact]
    public async Task A_ranking_says_that_its_wait_ran_out_and_setting_all_assets_waits_on()
    {
        var released = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var waitRanOut = new TaskCompletionSource<bool>(TaskCreationOptions.RunContinuationsAsynchronously);
        using var folder = new TemporaryFolder();
        await using var server = await InProcessServer.StartAsync(
            folder,
            services => services.AddSingleton(provider => ActivatorUtilities.CreateInstance<FleetDirectory>(provider, time)),
            call =>
            {
                if (call.MethodName == nameof(IShardGrain.RankAsync))
                {
                    waitRanOut.TrySetResult(true);
                }

                return call.MethodName == nameof(IAssetGrain.SummarizeAsync) ? released.Task.WaitAsync(Patience) : Task.CompletedTask;
            });
        var fleet = await server.Endpoint.CreateAsync();
        await fleet.IngestAsync(Wear.Readings("a", 50, upTo: 5));
        Task<RankAssetsResponse> RankAsync() => PassTimeUntilAsync(
            server.Endpoint.Assets.RankAssetsAsync(new() { Parent = fleet.Parent, Query = new() { Fresh = true } }, Endpoint.Call).ResponseAsync);

        var tool = server.Endpoint.ToolAsync("usage", fleet.Name, "--all", "--rate", "2");
        await PassTimeUntilAsync(waitRanOut.Task);
        var slow = await RankAsync();
        released.SetResult();

        Assert.True(slow.FreshTimedOut);
        Assert.Contains("Assets set: 1.", (await PassTimeUntilAsync(tool)).Error);
        await UntilAsync(RankAsync, ranking => !ranking.FreshTimedOut);
    }

    private async Task<T> PassTimeUntilAsync<T>(Task<T> task)
    {
        await UntilAsync(
            () =>
            {
                time.Advance(TimeSpan.FromSeconds(4));
                return Task.FromResult(task.IsCompleted);
            },
            isDone => isDone);
        return await task;
    }
}
