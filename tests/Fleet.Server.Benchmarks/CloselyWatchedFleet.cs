using Fleet.Grains;
using Fleet.Grains.Assets;
using Fleet.V1;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;

namespace Fleet.Server.Benchmarks;

/// <summary>
/// A simulated fleet with a reading for each unit of time. Wear is a Wiener process with a rate of its own for each life, which fails at 1. The signal
/// grows ever faster with it, and has noise of 2% of its range, and a wild value in one reading of a thousand. A second signal is noise alone.
/// </summary>
/// <param name="client">Of its server.</param>
/// <param name="name">Its own.</param>
/// <param name="typicalLife">In readings.</param>
/// <param name="cancellation">For all calls.</param>
internal sealed class CloselyWatchedFleet(FleetClient client, string name, int typicalLife, CancellationToken cancellation)
{
    private static readonly string[] Signals = ["wear", "temperature"];

    public string Parent { get; } = ResourceNames.Fleet(name);

    /// <summary>One on which fleets train only when asked to, and a life may have so many readings.</summary>
    public static Task<HostedServer> StartServerAsync(string folder, int limit, CancellationToken cancellation) => HostedServer.StartAsync(
        folder,
        services => services.AddSingleton(AssetLimits.Of(limit))
            .AddSingleton(new TimingOptions { QuietPeriod = TimeSpan.FromDays(1), LongestTrainingWait = TimeSpan.FromDays(1) }),
        cancellation);

    /// <summary>The values of each reading of a life, up to its failure.</summary>
    public static IEnumerable<double[]> Life(int seed, int typicalLife)
    {
        var random = new Random(seed);
        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
        var rate = Math.Exp(0.25 * Normal()) / typicalLife;
        for (var wear = 0.0; wear < 1;)
        {
            wear += rate + (0.05 * Normal() / Math.Sqrt(typicalLife));
            var wild = random.NextDouble() < 0.001 ? 60 : 0;
            yield return [10 + (90 * (Math.Exp(2 * wear) - 1) / (Math.Exp(2) - 1)) + (2 * Normal()) + wild, 40 + Normal()];
        }
    }

    public static Series SeriesOf(string asset, int sentBefore, IReadOnlyCollection<double[]> readings) => new()
    {
        Asset = asset,
        Times = { Enumerable.Range(sentBefore + 1, readings.Count).Select(time => (double)time) },
        Values = { readings.SelectMany(values => values) },
    };

    /// <summary>With downsampling on, and with a model of 30 lives that have failed.</summary>
    public async Task CreateAsync(string method)
    {
        var definition = new Definition
        {
            Signals = { Signals },
            Indicator = Signals[0],
            Method = method,
            Survivors = Survivors.Ignore,
            Downsampling = Downsampling.On,
        };
        await client.Fleets.CreateFleetAsync(new() { FleetId = name, Fleet = new() { Definition = definition } }, cancellationToken: cancellation);
        foreach (var number in Enumerable.Range(1, 30))
        {
            var (asset, life) = (FormattableString.Invariant($"past-{number}"), Life(-1_000_000 - number, typicalLife).ToList());
            foreach (var (index, some) in life.Chunk(10_000).Index())
            {
                await SendAsync([SeriesOf(asset, 10_000 * index, some)]);
            }

            var failure = new Event { Asset = asset, Time = life.Count, Kind = EventKind.Failed };
            await client.Readings.IngestAsync(new() { Parent = Parent, Events = { failure } }, cancellationToken: cancellation);
        }

        await TrainAsync();
    }

    /// <summary>It returns once every prognosis follows the new model.</summary>
    public async Task TrainAsync()
    {
        using var call = client.Models.TrainModel(new() { Parent = Parent }, cancellationToken: cancellation);
        await call.ResponseStream.ReadAllAsync(cancellation).LastAsync(cancellation);
        await CatchUpAsync();
    }

    public Task CatchUpAsync() => HostedServer.UntilAsync(
        async () => (await client.Fleets.GetFleetAsync(new() { Name = Parent }, cancellationToken: cancellation)).PendingAssetCount == 0, cancellation);

    /// <exception cref="InvalidOperationException">A reading was not stored.</exception>
    public async Task SendAsync(IReadOnlyCollection<Series> series)
    {
        var answer = await client.Readings.IngestAsync(new() { Parent = Parent, Columns = { Signals }, Series = { series } }, cancellationToken: cancellation);
        if (answer.StoredCount != series.Sum(one => one.Times.Count))
        {
            throw new InvalidOperationException($"Only {answer.StoredCount} readings were stored. {answer.RejectedReadings.FirstOrDefault()?.Reason}");
        }
    }

    public async Task<V1.Prognosis> PrognosisAsync(string asset) =>
        await client.Assets.GetPrognosisAsync(new() { Name = ResourceNames.Asset(name, asset) }, cancellationToken: cancellation);
}
