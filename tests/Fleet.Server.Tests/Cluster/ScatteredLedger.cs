using Fleet.V1;
using Grpc.Core;

namespace Fleet.Server.Tests.Cluster;

/// <summary>
/// Sends one new reading for each of many assets in one call, and keeps all that was acknowledged. After each such batch it replaces one
/// of its readings, sends another again, and deletes an asset. A new asset joins with each batch.
/// </summary>
internal sealed class ScatteredLedger(Uri address, string fleet, int seed, int assets, TimeSpan pace) : PacedLoad(pace)
{
    private readonly Random random = new(seed);

    /// <summary>No try that names these was given up. Such a try may still arrive, and would rightly bring a deleted asset back.</summary>
    private readonly List<string> certain = [];

    public Dictionary<string, List<Reading>> Readings { get; } = [];

    public List<string> Deleted { get; } = [];

    protected override async Task SendAsync(IAsyncEnumerable<int> numbers, CancellationToken cancellation)
    {
        using var client = new FleetClient(address) { RetryFor = TimeSpan.Zero };
        Task<IngestResponse> IngestAsync(List<Reading> readings, bool replace = false) => RetryAsync(
            () => client.Readings.IngestAsync(
                new() { Parent = ResourceNames.Fleet(fleet), Readings = { readings }, Replace = replace }, cancellationToken: cancellation).ResponseAsync,
            () => certain.RemoveAll(asset => readings.Exists(reading => reading.Asset == asset)),
            cancellation);

        await foreach (var number in numbers.WithCancellation(cancellation))
        {
            while (Readings.Count + Deleted.Count < assets + number)
            {
                certain.Add($"small-{Readings.Count + Deleted.Count}");
                Readings[certain[^1]] = [];
            }

            // They age slowly, so that they raise few alerts.
            List<Reading> batch = [.. Readings.Keys.Select(asset => Wear.Reading(asset, (number + 1) / 32.0, random.Next(1000) / 1e5))];
            var answer = await IngestAsync(batch);
            Assert.Equal(batch.Count, answer.StoredCount + answer.RepeatedCount);
            batch.ForEach(reading => Readings[reading.Asset].Add(reading));

            var replaced = batch[random.Next(batch.Count)];
            replaced.Values["wear"] += 0.001;
            Assert.Empty((await IngestAsync([replaced], replace: true)).RejectedReadings);
            Assert.Equal(1, (await IngestAsync([batch[random.Next(batch.Count)]])).RepeatedCount);

            if (certain.FindAll(asset => Readings[asset].Count > 1) is [_, ..] candidates)
            {
                await DeleteAsync(client, candidates[random.Next(candidates.Count)], cancellation);
            }

            Acknowledge();
        }
    }

    private static async Task<T> RetryAsync<T>(Func<Task<T>> call, Action givenUp, CancellationToken cancellation)
    {
        while (true)
        {
            try
            {
                return await call();
            }
            catch (RpcException error)
                when (error.Status is { StatusCode: StatusCode.Unavailable or StatusCode.ResourceExhausted } or { DebugException: not null })
            {
                givenUp();
                await Task.Delay(500, cancellation);
            }
        }
    }

    private async Task DeleteAsync(FleetClient client, string asset, CancellationToken cancellation)
    {
        var mayBeGone = false;
        try
        {
            await RetryAsync(
                () => client.Assets.DeleteAssetAsync(new() { Name = ResourceNames.Asset(fleet, asset) }, cancellationToken: cancellation).ResponseAsync,
                () => mayBeGone = true,
                cancellation);
        }
        catch (RpcException error) when (mayBeGone && error.StatusCode == StatusCode.NotFound)
        {
            // A try whose answer was lost has deleted it.
        }

        certain.Remove(asset);
        Readings.Remove(asset);
        Deleted.Add(asset);
    }
}
