using Fleet.V1;
using Grpc.Core;

namespace Fleet.Server.Benchmarks;

/// <summary>
/// A simulated fleet with a reading for each unit of time. Every other signal grows with the square of the share of life that is used. All have an
/// offset for each life and noise, and one value in a thousand is wild.
/// </summary>
internal sealed class WearingAssets(FleetClient client, int width, CancellationToken cancellation)
{
    private const string Name = "wearing";

    private static readonly string Parent = ResourceNames.Fleet(Name);

    private readonly string[] signals = [.. Enumerable.Range(1, width).Select(signal => FormattableString.Invariant($"signal-{signal}"))];
    private readonly Random random = new(1);

    /// <summary>The processor seconds of some work, and the most megabytes by which the heap grew meanwhile, with its garbage.</summary>
    public static async Task<(double Seconds, double Megabytes)> MeasureAsync(Func<Task> work)
    {
        var (before, begun) = (HostedServer.MeasureHeap(), HostedServer.ProcessorSeconds);
        var (running, peak) = (work(), before);
        while (await Task.WhenAny(running, Task.Delay(50)) != running)
        {
            peak = Math.Max(peak, GC.GetTotalMemory(forceFullCollection: false) / 1e6);
        }

        await running;
        return (Math.Round(HostedServer.ProcessorSeconds - begun, 2), Math.Round(peak - before));
    }

    public async Task CreateAsync(Survivors survivors = default) => await client.Fleets.CreateFleetAsync(
        new() { FleetId = Name, Fleet = new() { Definition = new() { Signals = { signals }, Survivors = survivors } } }, cancellationToken: cancellation);

    /// <summary>From four fifths to six fifths of the typical one.</summary>
    public int NextLength(int typical) => (int)(typical * (0.8 + (0.4 * random.NextDouble())));

    /// <summary>The readings after one age and up to another, of a life of this length that began at that time.</summary>
    public Series SeriesOf(string asset, int length, int after, int upTo, int start = 0)
    {
        var (series, own) = (new Series { Asset = asset }, new Random(length));
        var offsets = Array.ConvertAll(signals, _ => 0.1 * own.NextDouble());
        for (var age = after + 1; age <= upTo; age++)
        {
            series.Times.Add(start + age);
            var wear = Math.Pow((double)age / length, 2);
            for (var signal = 0; signal < width; signal++)
            {
                series.Values.Add(offsets[signal] + (signal % 2 == 0 ? wear : 0) + (0.2 * random.NextDouble()) + (random.Next(1000) == 0 ? 3 : 0));
            }
        }

        return series;
    }

    /// <summary>Up to this age. It fails where that is its length.</summary>
    public async Task SendLifeAsync(string asset, int length, int age)
    {
        for (var sent = 0; sent < age; sent += 20_000)
        {
            await SendAsync([SeriesOf(asset, length, sent, Math.Min(sent + 20_000, age))]);
        }

        await (age == length ? SendAsync([], [new() { Asset = asset, Time = age, Kind = EventKind.Failed }]) : Task.CompletedTask);
    }

    /// <exception cref="InvalidOperationException">A row was rejected.</exception>
    public async Task SendAsync(IEnumerable<Series> series, IEnumerable<Event>? events = null)
    {
        var batch = new IngestRequest { Parent = Parent, Columns = { signals }, Series = { series }, Events = { events ?? [] } };
        var answer = await client.Readings.IngestAsync(batch, cancellationToken: cancellation);
        if (answer.RejectedReadings.Concat(answer.RejectedEvents).FirstOrDefault() is { } rejected)
        {
            throw new InvalidOperationException(rejected.Reason);
        }
    }

    /// <summary>It returns once the model is live, and the ranking has begun to follow it.</summary>
    public async Task TrainAsync()
    {
        using var call = client.Models.TrainModel(new() { Parent = Parent }, cancellationToken: cancellation);
        await call.ResponseStream.ReadAllAsync(cancellation).FirstAsync(step => step.Stage >= TrainingStage.Ranking, cancellation);
    }

    public Task CatchUpAsync() => HostedServer.UntilAsync(
        async () => (await client.Fleets.GetFleetAsync(new() { Name = Parent }, cancellationToken: cancellation)).PendingAssetCount == 0, cancellation);

    public async Task<V1.Prognosis> PrognosisAsync(string asset) =>
        await client.Assets.GetPrognosisAsync(new() { Name = ResourceNames.Asset(Name, asset) }, cancellationToken: cancellation);
}
