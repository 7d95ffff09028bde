using System.CommandLine;
using System.Diagnostics;

namespace Fleet.Server.Benchmarks;

/// <summary>Follows one life of a <see cref="CloselyWatchedFleet"/> past its limit, and then one that is ten times as long.</summary>
internal static class YearsCommand
{
    private const int Limit = 1_000_000;
    private const int ReadingsInBatch = 3600;

    public static Command Build()
    {
        var command = new Command("years", "Send one life 1.5 and 15 times as many readings as it may have, with downsampling on.");
        command.SetAction((_, cancellation) => HostedServer.CompareAsync(
            15 * Limit,
            ["Readings sent", "Processor s", "Greatest heap between writes, MB", "Data folder, MB", "Slowest write, s", "A new model, processor s"],
            (folder, readings) => MeasureAsync(folder, readings, cancellation)));
        return command;
    }

    private static async Task<double[]> MeasureAsync(string folder, int readings, CancellationToken cancellation)
    {
        var (following, replay, heap, slowest) = (0.0, 0.0, 0.0, 0.0);
        await using (var server = await CloselyWatchedFleet.StartServerAsync(folder, Limit, cancellation))
        {
            var fleet = new CloselyWatchedFleet(server.Client, "years", 2000, cancellation);
            await fleet.CreateAsync("wiener");
            var begun = HostedServer.ProcessorSeconds;
            foreach (var (index, some) in CloselyWatchedFleet.Life(1, 3 * readings).Take(readings).Chunk(ReadingsInBatch).Index())
            {
                var sent = Stopwatch.GetTimestamp();
                await fleet.SendAsync([CloselyWatchedFleet.SeriesOf("asset", index * ReadingsInBatch, some)]);
                slowest = Math.Max(slowest, Stopwatch.GetElapsedTime(sent).TotalSeconds);
                await fleet.PrognosisAsync("asset");
                heap = index % 100 == 0 ? Math.Max(heap, HostedServer.MeasureHeap()) : heap;
            }

            following = HostedServer.ProcessorSeconds - begun;
            await fleet.TrainAsync();
            replay = HostedServer.ProcessorSeconds - begun - following;
        }

        return [following, heap, new DirectoryInfo(folder).EnumerateFiles("*", SearchOption.AllDirectories).Sum(file => file.Length) / 1e6, slowest, replay];
    }
}
