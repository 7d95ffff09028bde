using Fleet.Contracts;

namespace Fleet.Server.Tests.Fleets;

public sealed class DeactivationTests
{
    /// <summary>An activating shard waits for its fleet, so a fleet that waited for it in turn would stall until a call timed out.</summary>
    [Fact]
    public async Task A_fleet_leaves_memory_without_waiting_for_its_shards()
    {
        var asked = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var (answer, fleet) = (new TaskCompletionSource(), new TaskCompletionSource<IGrainContext>());
        using var folder = new TemporaryFolder();
        await using var server = await InProcessServer.StartAsync(folder, beforeCall: async call =>
        {
            if (call.Grain is IFleetGrain && call.MethodName == nameof(IFleetGrain.FindStampAsync))
            {
                fleet.TrySetResult(call.TargetContext);
            }
            else if (call.Grain is IShardGrain && call.SourceId?.Type == GrainType.Create("fleet"))
            {
                asked.TrySetResult();
                await answer.Task;
            }
        });
        await server.Endpoint.CreateAsync();
        await asked.Task.WaitAsync(Patience, Token);
        var activation = await fleet.Task;

        activation.Deactivate(new(DeactivationReasonCode.ApplicationRequested, "As when a silo leaves."), Token);

        await activation.Deactivated.WaitAsync(BeforeTimeout, Token);
        answer.SetResult();
    }
}
