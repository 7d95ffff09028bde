using System.CommandLine;

namespace Fleet.Server.Benchmarks;

/// <summary>Scores the prognoses of a <see cref="CloselyWatchedFleet"/> against its true lives, with every reading kept and with a low limit.</summary>
internal static class DownsamplingCommand
{
    private const int Limit = 400;
    private const int ReadingsInBatch = 200;

    public static Command Build()
    {
        var life = new Option<int>("--life") { Description = "The readings of a typical life.", DefaultValueFactory = _ => 4000 };
        var assets = new Option<int>("--assets") { Description = "How many run.", DefaultValueFactory = _ => 200 };
        var command = new Command("downsampling", "Measure what downsampling costs in error and coverage.") { life, assets };
        command.SetAction((parsed, cancellation) => RunAsync(Math.Max(parsed.GetValue(life), Limit), Math.Max(parsed.GetValue(assets), 1), cancellation));
        return command;
    }

    private static async Task RunAsync(int typicalLife, int assets, CancellationToken cancellation)
    {
        var random = new Random(1);
        List<RunningAsset> running =
        [
            .. from number in Enumerable.Range(1, assets)
               let life = CloselyWatchedFleet.Life(random.Next(), typicalLife).ToArray()
               let age = (int)(life.Length * (0.2 + (0.77 * random.NextDouble())))
               select new RunningAsset(FormattableString.Invariant($"asset-{number}"), life[..age], life.Length - age),
        ];
        Console.WriteLine("| Method | Readings | RMSE, % of a typical life | Coverage | Width, % of a typical life | Not ok |");
        Console.WriteLine("|---|---|---|---|---|---|");
        foreach (var limit in new[] { 100 * typicalLife, Limit })
        {
            var folder = Directory.CreateTempSubdirectory("fleet-downsampling-");
            try
            {
                await using var server = await CloselyWatchedFleet.StartServerAsync(folder.FullName, limit, cancellation);
                foreach (var method in new[] { "auto", "forest", "wiener", "particle-filter" })
                {
                    var fleet = new CloselyWatchedFleet(server.Client, method, typicalLife, cancellation);
                    await fleet.CreateAsync(method);
                    await FollowAsync(fleet, running, keepsUp: limit == Limit);
                    await ScoreAsync($"{method} | {(limit == Limit ? "Downsampled, in service" : "All")}", fleet, running, typicalLife);
                    if (limit == Limit)
                    {
                        await fleet.TrainAsync();
                        await ScoreAsync($"{method} | Downsampled, after a new model", fleet, running, typicalLife);
                    }
                }
            }
            finally
            {
                folder.Delete(recursive: true);
            }
        }
    }

    /// <summary>A tracker that keeps up sees most readings before they are dropped, and one that replays its life sees only those that were kept.</summary>
    private static async Task FollowAsync(CloselyWatchedFleet fleet, List<RunningAsset> running, bool keepsUp)
    {
        for (var sent = 0; running.FindAll(asset => asset.Readings.Length > sent) is [_, ..] due; sent += ReadingsInBatch)
        {
            foreach (var some in due.Chunk(200))
            {
                await fleet.SendAsync(Array.ConvertAll(some, asset =>
                    CloselyWatchedFleet.SeriesOf(asset.Name, sent, asset.Readings[sent..Math.Min(sent + ReadingsInBatch, asset.Readings.Length)])));
            }

            await (keepsUp ? fleet.CatchUpAsync() : Task.CompletedTask);
        }
    }

    private static async Task ScoreAsync(string title, CloselyWatchedFleet fleet, List<RunningAsset> running, int typicalLife)
    {
        var answers = new List<(V1.Prognosis Prognosis, int Truth)>();
        foreach (var asset in running)
        {
            answers.Add((await fleet.PrognosisAsync(asset.Name), asset.RemainingLife));
        }

        var error = 100 * Math.Sqrt(answers.Average(one => Math.Pow(one.Prognosis.Rul - one.Truth, 2))) / typicalLife;
        var coverage = answers.Average(one => one.Prognosis.Lower <= one.Truth && one.Truth <= one.Prognosis.Upper ? 1 : 0);
        var width = 100 * answers.Average(one => one.Prognosis.Upper - one.Prognosis.Lower) / typicalLife;
        var doubted = answers.Count(one => one.Prognosis.Status != V1.PrognosisStatus.Ok);
        Console.WriteLine(FormattableString.Invariant($"| {title} | {error:F1} | {coverage:F2} | {width:F1} | {doubted} |"));
    }

    private sealed record RunningAsset(string Name, double[][] Readings, int RemainingLife);
}
