namespace Fleet.Grains;

/// <summary>Runs a silo's heavy computation off the grain scheduler, and only so much at once, so that writes go on beside it.</summary>
internal sealed class ComputeLimiter(TimingOptions timing, TimeProvider time) : IDisposable
{
    private readonly SemaphoreSlim predictions = new(Environment.ProcessorCount);
    private readonly SemaphoreSlim questions = new(Environment.ProcessorCount);
    private readonly SemaphoreSlim trainings = new(1);

    /// <summary>For the replays of one call.</summary>
    public ReplayTurn BeginTurn(bool isAwaited) => new(time, time.GetTimestamp(), isAwaited ? timing.LongestReplay : timing.ReplayTurn, isAwaited);

    /// <summary>
    /// Work for which a caller waits has a line of its own, and so never stands behind the upkeep of the rankings. It joins the thread pool's
    /// common queue, since threads that kept handing themselves the next prediction would leave new calls waiting there for seconds.
    /// </summary>
    public Task<T> PredictAsync<T>(Func<T> work, bool isAwaited = false) =>
        RunAsync(isAwaited ? questions : predictions, work, TaskCreationOptions.PreferFairness, CancellationToken.None);

    /// <summary>One at a time, since a training spreads over the cores by itself.</summary>
    public Task<T> TrainAsync<T>(Func<T> work, CancellationToken cancellation) =>
        RunAsync(trainings, work, TaskCreationOptions.LongRunning, cancellation);

    public void Dispose()
    {
        predictions.Dispose();
        questions.Dispose();
        trainings.Dispose();
    }

    private static async Task<T> RunAsync<T>(SemaphoreSlim limit, Func<T> work, TaskCreationOptions options, CancellationToken cancellation)
    {
        await limit.WaitAsync(cancellation).ConfigureAwait(false);
        try
        {
            return await Task.Factory.StartNew(work, cancellation, options, TaskScheduler.Default).ConfigureAwait(false);
        }
        finally
        {
            limit.Release();
        }
    }
}
