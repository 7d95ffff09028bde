using System.Collections.Concurrent;
using Fleet.Contracts;
using Fleet.Grains;
using Microsoft.Extensions.DependencyInjection;

namespace Fleet.Server.Tests.Fleets;

public sealed class IdleFleetTests
{
    [Fact]
    public async Task A_fleet_is_idle_only_once_it_has_trained_and_its_shard_has_stored_all_and_a_write_wakes_the_shard()
    {
        using var fleet = await SimulatedFleet.WithHistoryAsync();
        await fleet.Shard.RunAsync(19);
        Assert.False(fleet.Shard.Refresher.IsIdle);
        await fleet.Shard.RunAsync(16);
        Assert.True(fleet.Shard.Refresher.IsIdle);
        await fleet.RunAsync(5);
        Assert.False(fleet.Upkeep.IsIdle);
        await fleet.RunAsync(15);
        Assert.Equal((1, true), (fleet.Manifest.Models.Length, fleet.Upkeep.IsIdle));

        var wasWoken = false;
        fleet.Shard.Refresher.Woken += () => wasWoken = true;
        await fleet.RunLivesAsync("running", 1, age: 5);
        await fleet.RunAsync(15);
        Assert.Equal((true, false), (wasWoken, fleet.Upkeep.IsIdle));
    }

    [Fact]
    public async Task A_fleet_keeps_asking_a_shard_of_release_01_which_would_not_wake_it()
    {
        using var fleet = await SimulatedFleet.WithHistoryAsync();
        fleet.Shard.IsOfRelease01 = true;
        await fleet.Shard.RunAsync(35);
        await fleet.RunAsync(20);
        Assert.Equal((12, false), (fleet.Manifest.Live!.FailedLives, fleet.Upkeep.IsIdle));
    }

    /// <summary>The slow poll never comes, so only the shards' calls can bring the training.</summary>
    [Fact]
    public async Task An_idle_fleet_stops_ticking_and_an_import_wakes_it()
    {
        var tick = TimeSpan.FromMilliseconds(20);
        var timing = new TimingOptions { UpkeepInterval = tick, SaveInterval = tick, QuietPeriod = tick, IdleInterval = TimeSpan.FromDays(1) };
        var ticks = new ConcurrentQueue<GrainId>();
        using var folder = new TemporaryFolder();
        await using var server = await InProcessServer.StartAsync(folder, services => services.AddSingleton(timing), call =>
        {
            if (call is { Grain: IAlertGrain, MethodName: nameof(IAlertGrain.TickAsync) })
            {
                ticks.Enqueue(call.TargetId);
            }

            return Task.CompletedTask;
        });
        var fleet = await server.Endpoint.CreateAsync(new() { Signals = { "wear" }, Method = "survival" }, "resting");
        await UntilAsync(
            async () =>
            {
                var before = ticks.Count;
                await Task.Delay(25 * tick, Token);
                return before > 0 && ticks.Count == before;
            },
            hasStopped => hasStopped);

        await fleet.WithHistoryAsync();
        var view = await UntilAsync(() => server.Grains.GetGrain<IFleetGrain>("resting").FindAsync(), found => found!.Live is not null);
        Assert.Equal("survival", view!.Live!.Definition.Method);
    }
}
