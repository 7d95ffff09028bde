using System.Collections.Concurrent;
using Fleet.Contracts;
using Fleet.Grains.Manifests;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace Fleet.Server.Tests.Fleets;

public sealed class ActivationCollectionTests
{
    /// <summary>The fleets' clock stands, so the tick that holds a fleet in memory lasts for as long as the test looks.</summary>
    [Fact]
    public async Task A_fleet_that_trains_stays_in_memory_when_an_idle_one_is_dropped()
    {
        var time = new FakeTimeProvider();
        var (reading, released) = (new TaskCompletionSource(), new TaskCompletionSource());
        var activations = new ConcurrentDictionary<string, IGrainContext>();
        var ticks = 0;
        using var folder = new TemporaryFolder();
        var server = await InProcessServer.StartAsync(
            folder,
            services => services.AddSingleton(provider => ActivatorUtilities.CreateInstance<SiloServices>(provider, time)),
            call =>
            {
                switch (call.MethodName)
                {
                    case nameof(IFleetGrain.CreateAsync) or nameof(IFleetGrain.TrainAsync):
                        activations[call.TargetId.Key.ToString()] = call.TargetContext;
                        break;
                    case nameof(IAlertGrain.TickAsync) when reading.Task.IsCompleted && call.SourceId?.Key.ToString() == "idle":
                        Interlocked.Increment(ref ticks);
                        break;
                    case nameof(IAssetGrain.ReadLivesAsync):
                        reading.TrySetResult();
                        return released.Task;
                }

                return Task.CompletedTask;
            });
        try
        {
            var fleet = await (await server.Endpoint.CreateAsync(new() { Signals = { "wear" }, Method = "survival" }, "busy")).WithHistoryAsync();
            await server.Endpoint.CreateAsync(name: "idle");
            await fleet.RankAsync();
            await server.Grains.GetGrain<IFleetGrain>("busy").TrainAsync();

            // The hold begins with the first tick after the work has, and the idle fleet's ticks show when that is past.
            await UntilAsync(() => Task.FromResult(Volatile.Read(ref ticks)), count => count >= 3);
            await UntilAsync(
                async () =>
                {
                    await server.Grains.GetGrain<IManagementGrain>(0).ForceActivationCollection(TimeSpan.Zero);
                    return activations["idle"].Deactivated.IsCompleted;
                },
                isDropped => isDropped);

            await fleet.GetAsync();
            Assert.False(activations["busy"].Deactivated.IsCompleted);
        }
        finally
        {
            released.SetResult();
            var stopping = server.DisposeAsync().AsTask();
            while (await Task.WhenAny(stopping, Task.Delay(20, CancellationToken.None)) != stopping)
            {
                time.Advance(TimeSpan.FromSeconds(1));
            }
        }
    }
}
