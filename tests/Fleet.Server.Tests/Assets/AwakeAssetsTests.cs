using Fleet.Grains.Assets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace Fleet.Server.Tests.Assets;

public sealed class AwakeAssetsTests
{
    [Fact]
    public async Task Past_their_number_assets_leave_memory_and_one_that_many_call_at_once_fails_none()
    {
        using var folder = new TemporaryFolder();
        var time = new FakeTimeProvider();
        var awake = new AwakeAssets(most: 0, time);
        await using var server = await InProcessServer.StartAsync(folder, services => services.AddSingleton(awake));
        var fleet = await server.Endpoint.CreateAsync();
        await fleet.IngestAsync(Enumerable.Range(0, 30).Select(asset => Wear.Reading($"{asset}", 1, 0.1)));
        await fleet.RankAsync();
        Assert.Equal(30, awake.Count(0));

        time.Advance(TimeSpan.FromSeconds(1));
        await Task.WhenAll(Enumerable.Range(2, 50).Select(step => fleet.IngestAsync([Wear.Reading("0", step, 0.1)])));
        await Waiting.UntilAsync(() => Task.FromResult(awake.Count(0)), count => count == 1);
        Assert.Equal((51, 1), ((await fleet.ReadingsAsync("0")).Count, (await fleet.ReadingsAsync("1")).Count));
    }
}
