using System.Runtime.ExceptionServices;

namespace Fleet.Prognostics;

/// <summary>Carries progress out of a long computation, and cancellation into it.</summary>
internal sealed class TrainingJob(Action<double> report, CancellationToken cancellation)
{
    public static TrainingJob Unwatched { get; } = new(_ => { }, CancellationToken.None);

    public CancellationToken Cancellation => cancellation;

    /// <summary>Reports the share that is done, from 0 to 1 and from any thread, and throws if the job was cancelled.</summary>
    public void Report(double share)
    {
        cancellation.ThrowIfCancellationRequested();
        report(share);
    }

    /// <summary>Runs equal pieces of work on all cores, reporting as they end. A failure is thrown as it is, unwrapped.</summary>
    public void ForEach(int count, Action<int> work)
    {
        var done = 0;
        try
        {
            var options =
                new ParallelOptions { CancellationToken = cancellation, MaxDegreeOfParallelism = Environment.ProcessorCount };
            Parallel.For(0, count, options, piece =>
            {
                work(piece);
                Report((double)Interlocked.Increment(ref done) / count);
            });
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }

    /// <summary>As <see cref="ForEach"/>, and gives the results in the order of the items.</summary>
    public TResult[] Map<TItem, TResult>(IReadOnlyList<TItem> items, Func<TItem, TResult> work)
    {
        var results = new TResult[items.Count];
        ForEach(items.Count, index => results[index] = work(items[index]));
        return results;
    }

    /// <summary>A step whose whole is the given stretch of this job.</summary>
    public TrainingJob Part(double from, double to) => new(share => report(from + (share * (to - from))), cancellation);
}
