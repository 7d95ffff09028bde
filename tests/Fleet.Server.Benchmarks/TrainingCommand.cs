using System.Collections.Concurrent;
using System.CommandLine;
using System.Diagnostics;
using Fleet.Contracts;
using Fleet.Grains;
using Fleet.V1;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;

namespace Fleet.Server.Benchmarks;

/// <summary>Times a server's training on a <see cref="ServiceFleet"/>, after a restart, and counts the assets that the training calls.</summary>
internal static class TrainingCommand
{
    private const string Name = "in-service";

    private static readonly string Parent = ResourceNames.Fleet(Name);

    public static Command Build()
    {
        var assets = new Option<int>("--assets") { Description = "How many run, from 1,000 to 1,000,000.", DefaultValueFactory = _ => 100_000 };
        assets.Validators.Add(result =>
        {
            if (result.GetValueOrDefault<int>() is < 1000 or > 1_000_000)
            {
                result.AddError("--assets must be from 1000 to 1000000.");
            }
        });
        var command = new Command("training", "Time a server's training on a fleet in service, with a failure for each hundred running assets.") { assets };
        command.SetAction((parsed, cancellation) => RunAsync(parsed.GetValue(assets), cancellation));
        return command;
    }

    private static async Task RunAsync(int assets, CancellationToken cancellation)
    {
        var folder = Directory.CreateTempSubdirectory("fleet-training-");
        var calls = new AssetCalls();
        try
        {
            await ServeAsync(folder.FullName, calls, client => FillAsync(client, assets, cancellation), cancellation);
            await ServeAsync(folder.FullName, calls, client => TrainAsync(client, calls, cancellation), cancellation);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>On loopback. The fleet is kept from training by itself, so that the one training is that which is timed.</summary>
    private static async Task ServeAsync(string folder, AssetCalls calls, Func<FleetClient, Task> use, CancellationToken cancellation)
    {
        var timing = new TimingOptions { QuietPeriod = TimeSpan.FromDays(1), LongestTrainingWait = TimeSpan.FromDays(1) };
        await using var server = await HostedServer.StartAsync(
            folder, services => services.AddSingleton<IIncomingGrainCallFilter>(calls).AddSingleton(timing), cancellation);
        await use(server.Client);
    }

    private static async Task FillAsync(FleetClient client, int assets, CancellationToken cancellation)
    {
        var definition = new Definition { Signals = { ServiceFleet.Signals } };
        await client.Fleets.CreateFleetAsync(new() { FleetId = Name, Fleet = new() { Definition = definition } }, cancellationToken: cancellation);
        foreach (var batch in ServiceFleet.Batches(Parent, assets))
        {
            await client.Readings.IngestAsync(batch, cancellationToken: cancellation);
        }

        await CatchUpAsync(client, cancellation);

        // Until their marks are lifted, a restart would wake the assets that were written last.
        await Task.Delay(new TimingOptions().MarkKept, cancellation);
    }

    private static async Task CatchUpAsync(FleetClient client, CancellationToken cancellation)
    {
        while ((await client.Fleets.GetFleetAsync(new() { Name = Parent }, cancellationToken: cancellation)).PendingAssetCount > 0)
        {
            await Task.Delay(200, cancellation);
        }
    }

    private static async Task TrainAsync(FleetClient client, AssetCalls calls, CancellationToken cancellation)
    {
        await CatchUpAsync(client, cancellation);
        calls.Called.Clear();
        var (watch, trained, model) = (Stopwatch.StartNew(), TimeSpan.Zero, new V1.Model());
        using var call = client.Models.TrainModel(new() { Parent = Parent }, cancellationToken: cancellation);
        await foreach (var step in call.ResponseStream.ReadAllAsync(cancellation))
        {
            trained = trained == TimeSpan.Zero && step.Stage >= TrainingStage.Ranking ? watch.Elapsed : trained;
            model = step.Model ?? model;
        }

        Console.WriteLine("| Running assets | Failures | Training, s | Assets that it woke | Then a fresh ranking, s |");
        Console.WriteLine("|---|---|---|---|---|");
        Console.WriteLine(FormattableString.Invariant($"| {model.RunningLifeCount:N0} | {model.FailedLifeCount:N0} | {trained.TotalSeconds:F1} ")
            + FormattableString.Invariant($"| {calls.Called.Count:N0} | {(watch.Elapsed - trained).TotalSeconds:F1} |"));
        Console.WriteLine($"\n{string.Join('\n', model.Notes)}");
    }

    /// <summary>Notes each asset that is called for anything but its prognosis under a model, which is the ranking's work.</summary>
    private sealed class AssetCalls : IIncomingGrainCallFilter
    {
        public ConcurrentDictionary<Orleans.Runtime.GrainId, bool> Called { get; } = new();

        public Task Invoke(IIncomingGrainCallContext context)
        {
            var isRanking = context.MethodName == nameof(IAssetGrain.SummarizeAsync) && context.Request.GetArgument(0) is FleetStamp { Model: not null };
            if (context.Grain is IAssetGrain && !isRanking)
            {
                Called[context.TargetId] = true;
            }

            return context.Invoke();
        }
    }
}
