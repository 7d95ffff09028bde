using System.Collections.Concurrent;
using System.Diagnostics;
using Fleet.Cli.Remote;
using Fleet.V1;

namespace Fleet.Cli.Load;

/// <summary>
/// Readings at a fixed rate, with questions beside them. Each call starts at a random moment of its own turn, as those of
/// independent callers would, whatever became of those before. It is timed from that moment, so a stall shows in each call
/// that it holds up, even where it holds up the caller too.
/// </summary>
internal sealed class SteadyLoad(Server server, string fleet, LoadFleet simulated, bool hasSites)
{
    private const int BatchesPerSecond = 50;
    private const int RankingsPerSecond = 10;
    private const int SiteRankingsPerSecond = 5;
    private const int PrognosesPerSecond = 50;

    /// <summary>A server this far behind will not catch up, and more calls would only fill the memory.</summary>
    private const int MostUnanswered = 1000;

    private long stored;

    /// <summary>Each in seconds.</summary>
    public ConcurrentBag<double> Ingests { get; } = [];

    public ConcurrentBag<double> Rankings { get; } = [];

    public ConcurrentBag<double> Prognoses { get; } = [];

    public ConcurrentBag<double> SiteRankings { get; } = [];

    public RankingLags Lags { get; } = new(Enumerable.Range(0, simulated.Watched).Select(LoadFleet.NameOf));

    public static double Percentile(IEnumerable<double> values, double share) =>
        values.Order().ToList() is [_, ..] sorted ? sorted[(int)Math.Ceiling(share * sorted.Count) - 1] : double.NaN;

    /// <summary>Goes on while it is told to, given the time since its start. Returns how many readings were stored.</summary>
    public async Task<long> RunAsync(int rate, Func<TimeSpan, bool> goesOn, CancellationToken cancellation)
    {
        var batches = Math.Min(BatchesPerSecond, rate);
        int SizeOf(int batch) => (rate / batches) + (batch % batches < rate % batches ? 1 : 0);
        Task RepeatAsync(int perSecond, ConcurrentBag<double> times, Func<int, long, Task> call) => Task.Factory.StartNew(
            () => Pace(perSecond, goesOn, times, call, cancellation), cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default).Unwrap();
        await Task.WhenAll(
            RepeatAsync(batches, Ingests, (number, due) => SendAsync(SizeOf(number), number, due, cancellation)),
            RepeatAsync(RankingsPerSecond, Rankings, (_, _) => RankAsync(100, cancellation)),
            hasSites ? RepeatAsync(SiteRankingsPerSecond, SiteRankings, (number, _) => RankSiteAsync(number, cancellation)) : Task.CompletedTask,
            RepeatAsync(PrognosesPerSecond, Prognoses, (_, _) => AskAsync(Random.Shared.Next(simulated.Assets), cancellation)));

        while (await RankAsync(200, cancellation) > 0 && !Lags.AreAllShown)
        {
            await Task.Delay(1000 / RankingsPerSecond, cancellation);
        }

        return stored;
    }

    /// <summary>On a thread of its own, since timers are some milliseconds coarse.</summary>
    /// <returns>The end of the last calls.</returns>
    private static Task Pace(
        int perSecond, Func<TimeSpan, bool> goesOn, ConcurrentBag<double> times, Func<int, long, Task> call, CancellationToken cancellation)
    {
        async Task TimeAsync(int number, long due)
        {
            await call(number, due);
            times.Add(Stopwatch.GetElapsedTime(due).TotalSeconds);
        }

        var (start, calls) = (Stopwatch.GetTimestamp(), new Queue<Task>());
        for (var number = 0; goesOn(TimeSpan.FromSeconds((double)number / perSecond)); number++)
        {
            var due = start + (long)(Stopwatch.Frequency * (number + Random.Shared.NextDouble()) / perSecond);
            Thread.Sleep(Math.Max(0, (int)Stopwatch.GetElapsedTime(Stopwatch.GetTimestamp(), due).TotalMilliseconds));
            cancellation.ThrowIfCancellationRequested();
            calls.Enqueue(TimeAsync(number, Math.Min(due, Stopwatch.GetTimestamp())));
            while (calls.TryPeek(out var oldest) && (oldest.IsCompleted || calls.Count > MostUnanswered))
            {
                calls.Dequeue().GetAwaiter().GetResult();
            }
        }

        return Task.WhenAll(calls);
    }

    private async Task SendAsync(int count, int number, long due, CancellationToken cancellation)
    {
        var batch = simulated.Scattered(count - 1, also: number % simulated.Watched);
        Lags.NoteSent(batch, due);
        var response = await server.Readings.IngestAsync(
            new() { Parent = ResourceNames.Fleet(fleet), Columns = { simulated.Columns }, Series = { batch } }, cancellationToken: cancellation);
        Interlocked.Add(ref stored, response.StoredCount);
    }

    /// <returns>How many assets the ranking has yet to catch up with.</returns>
    private async Task<long> RankAsync(int rows, CancellationToken cancellation)
    {
        var top = await server.Assets.RankAssetsAsync(new() { Parent = ResourceNames.Fleet(fleet), PageSize = rows }, cancellationToken: cancellation);
        Lags.NoteShown(top.Prognoses);
        return top.PendingAssetCount;
    }

    private async Task RankSiteAsync(int number, CancellationToken cancellation) => await server.Assets.RankAssetsAsync(
        new() { Parent = ResourceNames.Fleet(fleet), PageSize = 100, Query = new() { Where = { $"site={LoadFleet.SiteOf(number)}" } } },
        cancellationToken: cancellation);

    private async Task AskAsync(int asset, CancellationToken cancellation) =>
        await server.Assets.GetPrognosisAsync(new() { Name = ResourceNames.Asset(fleet, LoadFleet.NameOf(asset)) }, cancellationToken: cancellation);
}
