using System.CommandLine;
using System.Diagnostics;
using Fleet.Contracts;
using Fleet.Grains;
using Fleet.V1;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;

namespace Fleet.Server.Benchmarks;

/// <summary>What each job that takes every row of a fleet costs. The shards, the training and the gateway are real, and the assets simulated.</summary>
internal static class PassesCommand
{
    private const string Name = "large";

    private static readonly string Parent = ResourceNames.Fleet(Name);

    public static Command Build()
    {
        var assets = new Option<int>("--assets") { Description = "How many, in the larger of the two fleets.", DefaultValueFactory = _ => 1_000_000 };
        var command = new Command("passes", "Measure the jobs that take every row, in a fleet and in one of a tenth of its size.") { assets };
        command.SetAction((parsed, cancellation) => HostedServer.CompareAsync(
            Math.Max(parsed.GetValue(assets), 10_000),
            [
                "Assets", "Index, MB", "Training, processor s", "peak MB", "top 100 beside it, p99 ms", "Sweep, processor s", "peak MB",
                "Life data, processor s", "peak MB", "Forecast for a site, processor s", "peak MB", "Forecast for all, processor s", "peak MB",
            ],
            (folder, count) => MeasureAsync(folder, count, cancellation),
            warmUp: true));
        return command;
    }

    private static async Task<double[]> MeasureAsync(string folder, int assets, CancellationToken cancellation)
    {
        var (never, empty) = (TimeSpan.FromDays(1), HostedServer.MeasureHeap());
        var timing = new TimingOptions { QuietPeriod = never, LongestTrainingWait = never, LongestAlertWait = TimeSpan.FromSeconds(25) };
        await using var server = await HostedServer.StartAsync(
            folder, services => services.AddSingleton(timing).AddSingleton<IOutgoingGrainCallFilter, SimulatedAssets>(), cancellation);
        var (client, fleet) = (server.Client, server.Grains.GetGrain<IFleetGrain>(Name));
        await client.Fleets.CreateFleetAsync(new() { FleetId = Name, Fleet = new() { Definition = new() } }, cancellationToken: cancellation);
        var stamp = (await fleet.FindAsync())!.Stamp;
        var index = new FleetIndex(server.Grains, stamp);
        foreach (var some in Enumerable.Range(0, assets).Select(SimulatedAssets.KeyOf).Chunk(16_000))
        {
            var byShard = some.GroupBy(stamp.ShardOf, asset => new AssetWrite(asset, [], [], [], false));
            await Task.WhenAll(byShard.Select(writes => index.WriteAsync(writes.Key, [.. writes])));
        }

        await index.CatchUpWithWritesAsync(cancellation);
        var (held, waits) = (HostedServer.MeasureHeap() - empty, new List<double>());
        var training = await WeighAsync(async () =>
        {
            for (var ticket = await fleet.TrainAsync(); (await fleet.FollowTrainingAsync(ticket)).Step != TrainingStep.Ended;)
            {
                var begun = Stopwatch.GetTimestamp();
                await client.Assets.RankAssetsAsync(new() { Parent = Parent, PageSize = 100 }, cancellationToken: cancellation);
                waits.Add(Stopwatch.GetElapsedTime(begun).TotalMilliseconds);
                await Task.Delay(50, cancellation);
            }
        });
        await new FleetIndex(server.Grains, (await fleet.FindAsync())!.Stamp).CatchUpWithModelAsync(_ => Task.CompletedTask, cancellation);
        Task ForecastAsync(params string[] where) => client.Plans.ForecastFailuresAsync(
            new() { Parent = Parent, Periods = new() { Length = 100, Count = 4 }, Where = { where } }, cancellationToken: cancellation).ResponseAsync;
        return
        [
            held,
            .. training,
            waits.Order().ElementAt((int)(0.99 * waits.Count)),
            .. await WeighAsync(() => server.Grains.Alerts(stamp.Fleet).SetRuleAsync(new("soon", RuleKind.SafeLife, Within: 100.001))),
            .. await WeighAsync(() => client.Reliability.GetReliabilityReportAsync(new() { Parent = Parent }, cancellationToken: cancellation).ResponseAsync),
            .. await WeighAsync(() => ForecastAsync("site=site-7")),
            .. await WeighAsync(() => ForecastAsync()),
        ];
    }

    /// <summary>The processor time of a job, and the most that it added to the heap, garbage included. Neither where it is refused.</summary>
    private static async Task<double[]> WeighAsync(Func<Task> run)
    {
        var (before, begun) = (HostedServer.MeasureHeap(), HostedServer.ProcessorSeconds);
        var (job, peak) = (run(), before);
        while (await Task.WhenAny(job, Task.Delay(20)) != job)
        {
            peak = Math.Max(peak, GC.GetTotalMemory(forceFullCollection: false) / 1e6);
        }

        try
        {
            await job;
            return [HostedServer.ProcessorSeconds - begun, Math.Round(peak - before)];
        }
        catch (RpcException refusal) when (refusal.StatusCode == StatusCode.FailedPrecondition)
        {
            await Console.Error.WriteLineAsync(refusal.Status.Detail);
            return [double.NaN, double.NaN];
        }
    }
}
