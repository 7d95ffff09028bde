using System.Threading.RateLimiting;

namespace Fleet.Grains;

/// <summary>
/// What readings are held for. Each use has its own part of the <see cref="HeapBudget"/>. Work that holds memory for one use waits only for
/// a later one, and takes no second lease of its own, so no two can wait for each other.
/// </summary>
internal enum HeapUse
{
    /// <summary>Whole lives, for a training, a scoring or a count.</summary>
    Library,

    Story,

    /// <summary>One chunk of a replay that no caller waits for.</summary>
    Replay,

    /// <summary>The chunks that an asset opens for a write, a question, an export or the reading of its lives.</summary>
    Call,
}

/// <summary>The memory that a silo gives to readings. Work leases its share before it reads them, and waits in turn where there is no room.</summary>
/// <param name="heap">The most bytes that the heap may take.</param>
internal sealed class HeapBudget(long heap)
{
    /// <summary>So little needs no lease, which spares ordinary work the wait.</summary>
    public const int FreeBytes = 32 << 10;

    private const int Mebibyte = 1 << 20;

    private readonly ConcurrencyLimiter[] parts = Array.ConvertAll(
        Enum.GetValues<HeapUse>(), use => new ConcurrencyLimiter(new() { PermitLimit = Permits(BytesFor(use, heap)), QueueLimit = int.MaxValue }));

    private readonly Lock guard = new();
    private (int Times, DateTimeOffset Until) halved;

    public static HeapBudget OfProcess { get; } = new(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);

    /// <summary>What so many readings take once they are read: each has a time and an array of its values.</summary>
    public static long BytesOf(long readings, int width) => readings * (48L + (sizeof(double) * width));

    /// <summary>Whether memory ran out. That says nothing of a method or its readings, so the work is to be tried again.</summary>
    public static bool IsShortage(Exception? error) => error is not null && (error is OutOfMemoryException || IsShortage(error.InnerException));

    /// <summary>The most that one job should read of a library.</summary>
    public long RoomForLives(DateTimeOffset now)
    {
        lock (guard)
        {
            return BytesFor(HeapUse.Library, heap) >> (now < halved.Until ? halved.Times : 0);
        }
    }

    /// <summary>After a job on a library has run out of memory. The same lives would do so again.</summary>
    public void HalveRoomForLives(DateTimeOffset now, TimeSpan period)
    {
        lock (guard)
        {
            halved = (now < halved.Until ? Math.Min(halved.Times + 1, 6) : 1, now + period);
        }
    }

    /// <summary>A share that is larger than the part for its use takes all of that.</summary>
    public async ValueTask<IDisposable?> LeaseAsync(HeapUse use, long bytes, CancellationToken cancellation = default) =>
        bytes <= FreeBytes ? null : await parts[(int)use].AcquireAsync(Permits(Math.Min(bytes, BytesFor(use, heap))), cancellation);

    /// <summary>A training holds its lives several times over, as they were read, screened and scaled, for the model and for a fold.</summary>
    private static long BytesFor(HeapUse use, long heap) => use switch
    {
        HeapUse.Library => Math.Min(heap / 8, 2L << 30),
        HeapUse.Story => Math.Min(heap / 16, 512 * Mebibyte),
        HeapUse.Replay => Math.Min(heap / 32, 256 * Mebibyte),
        _ => Math.Min(heap / 16, 256 * Mebibyte),
    };

    private static int Permits(long bytes) => (int)((bytes + Mebibyte - 1) / Mebibyte);
}
