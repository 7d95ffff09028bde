using System.Collections.Concurrent;
using System.CommandLine;
using Fleet.Contracts;
using Fleet.Grains;
using Fleet.V1;
using Microsoft.Extensions.DependencyInjection;

namespace Fleet.Server.Benchmarks;

/// <summary>What it costs a server to start with many fleets, and to hold them while nothing is sent.</summary>
internal static class IdleCommand
{
    private static readonly TimingOptions Timing = new();

    public static Command Build()
    {
        var command = new Command("idle", "Measure a server with 100 and with 1,000 idle fleets.");
        command.SetAction((_, cancellation) => HostedServer.CompareAsync(
            1000,
            ["Fleets", "Start, processor s", "Heap, MB", "Idle, cores", "Idle, grain calls/s"],
            (folder, fleets) => MeasureAsync(folder, fleets, cancellation)));
        return command;
    }

    private static async Task<double[]> MeasureAsync(string folder, int fleets, CancellationToken cancellation)
    {
        var hurried = new TimingOptions { MarkKept = TimeSpan.Zero, QuietPeriod = TimeSpan.FromSeconds(1) };
        await using (var filling = await HostedServer.StartAsync(folder, services => services.AddSingleton(hurried), cancellation))
        {
            var options = new ParallelOptions { MaxDegreeOfParallelism = 32, CancellationToken = cancellation };
            await Parallel.ForAsync(0, fleets, options, async (number, _) => await FillAsync(filling, number, cancellation));
        }

        var (calls, empty, begun) = (new GrainCalls(), HostedServer.MeasureHeap(), HostedServer.ProcessorSeconds);
        await using var server = await HostedServer.StartAsync(folder, services => services.AddSingleton<IIncomingGrainCallFilter>(calls), cancellation);
        await HostedServer.UntilAsync(() => Task.FromResult(calls.HaveSettled(fleets)), cancellation);
        var (start, heap) = (HostedServer.ProcessorSeconds - begun, HostedServer.MeasureHeap() - empty);
        var (since, before, seconds) = (HostedServer.ProcessorSeconds, calls.Count, Timing.IdleInterval.TotalSeconds);
        await Task.Delay(Timing.IdleInterval, cancellation);
        return [start, heap, (HostedServer.ProcessorSeconds - since) / seconds, (calls.Count - before) / seconds];
    }

    /// <summary>Ten assets have failed and ten run. One fleet in four has a rule that none of them meets, and a webhook, which so sends nothing.</summary>
    private static async Task FillAsync(HostedServer server, int number, CancellationToken cancellation)
    {
        var (name, client) = (FormattableString.Invariant($"fleet-{number}"), server.Client);
        var definition = new Definition { Signals = { "wear" }, Method = "survival" };
        await client.Fleets.CreateFleetAsync(new() { FleetId = name, Fleet = new() { Definition = definition } }, cancellationToken: cancellation);
        var batch = new IngestRequest { Parent = ResourceNames.Fleet(name), Columns = { "wear" } };
        for (var asset = 0; asset < 20; asset++)
        {
            var series = new Series { Asset = FormattableString.Invariant($"asset-{asset}"), Times = { 1, asset < 10 ? 100 + asset : 10 }, Values = { 0, 1 } };
            batch.Series.Add(series);
            batch.Events.AddRange(asset < 10 ? [new Event { Asset = series.Asset, Time = series.Times[^1], Kind = EventKind.Failed }] : []);
        }

        await client.Readings.IngestAsync(batch, cancellationToken: cancellation);
        var grain = server.Grains.GetGrain<IFleetGrain>(name);
        await grain.TrainAsync();
        await HostedServer.UntilAsync(async () => (await grain.FindAsync())!.Live is not null, cancellation);
        var stamp = (await grain.FindAsync())!.Stamp;
        await new FleetIndex(server.Grains, stamp).CatchUpWithModelAsync(_ => Task.CompletedTask, cancellation);
        if (number % 4 == 0)
        {
            await server.Grains.Alerts(stamp.Fleet).SetRuleAsync(new("soon", RuleKind.SafeLife, Within: 1));
            await server.Grains.Webhook(stamp.Fleet, "crew").CreateAsync(new("http://127.0.0.1:18659/", BodyKind.Json, new byte[32], MayBeLoopback: true));
        }
    }

    private sealed class GrainCalls : IIncomingGrainCallFilter
    {
        private readonly ConcurrentDictionary<GrainId, long> lastTicks = new();
        private long count;

        public long Count => Interlocked.Read(ref count);

        /// <summary>Whether each fleet has ticked, and then kept still for five seconds.</summary>
        public bool HaveSettled(int fleets) => lastTicks.Count == fleets && Environment.TickCount64 - lastTicks.Values.Max() > 5000;

        public Task Invoke(IIncomingGrainCallContext context)
        {
            Interlocked.Increment(ref count);
            if (context is { Grain: IAlertGrain, MethodName: nameof(IAlertGrain.TickAsync) })
            {
                lastTicks[context.TargetId] = Environment.TickCount64;
            }

            return context.Invoke();
        }
    }
}
