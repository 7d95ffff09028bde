using System.Diagnostics;
using Fleet.Hosting;
using Fleet.Storage;
using Fleet.Storage.Sqlite;
using Orleans.Storage;

namespace Fleet.Cli.Load;

/// <summary>Measures a store with no server in front of it: rows of the size of one reading, overwritten in random order.</summary>
internal static class RawStore
{
    private const int RowBytes = 100;
    private const int AtOnce = 1000;
    private const string Kind = "load";

    public static async Task<double> RowsPerSecondAsync(
        HostSettings settings, string folder, int rows, TimeSpan duration, CancellationToken cancellation)
    {
        if (SharedStores.Open(settings) is { } shared)
        {
            await using (shared)
            {
                await shared.PrepareAsync(cancellation);
                return await MeasureAsync(shared.Records, rows, duration, cancellation);
            }
        }

        await using var sqlite = new BatchingStorage(SqliteRecordDatabase.Open(Path.Combine(folder, "raw.db")));
        return await MeasureAsync(sqlite, rows, duration, cancellation);
    }

    private static async Task<double> MeasureAsync(IGrainStorage storage, int count, TimeSpan duration, CancellationToken cancellation)
    {
        var run = Guid.NewGuid();
        var rows = Enumerable.Range(0, count)
            .Select(row => (Id: GrainId.Create(Kind, FormattableString.Invariant($"{run:N}.{row:D8}")), State: new GrainState<byte[]>(new byte[RowBytes])))
            .ToArray();
        Task WriteAsync(IEnumerable<(GrainId Id, GrainState<byte[]> State)> some) =>
            Task.WhenAll(some.Select(row => storage.WriteStateAsync(Kind, row.Id, row.State)));
        try
        {
            foreach (var some in rows.Chunk(AtOnce).TakeWhile(_ => !cancellation.IsCancellationRequested))
            {
                await WriteAsync(some);
            }

            var (watch, written) = (Stopwatch.StartNew(), 0L);
            while (watch.Elapsed < duration)
            {
                cancellation.ThrowIfCancellationRequested();
                Random.Shared.Shuffle(rows);
                foreach (var some in rows.Chunk(AtOnce).TakeWhile(_ => watch.Elapsed < duration))
                {
                    await WriteAsync(some);
                    written += some.Length;
                }
            }

            return written / watch.Elapsed.TotalSeconds;
        }
        finally
        {
            foreach (var some in rows.Where(row => row.State.RecordExists).Chunk(AtOnce))
            {
                await Task.WhenAll(some.Select(row => storage.ClearStateAsync(Kind, row.Id, row.State)));
            }
        }
    }
}
