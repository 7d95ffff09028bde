namespace Fleet.Grains.Assets;

/// <summary>
/// Counts a silo's assets in memory. Past a number that the heap allows, an asset leaves soon after its last call. It does not leave at once,
/// since its shard is about to ask for its row, and Orleans hands a waiting call on to the next activation only twice.
/// </summary>
internal sealed class AwakeAssets(int most, TimeProvider time)
{
    /// <summary>About ten times what an ordinary asset takes, so that the index, the logs and a training have the rest.</summary>
    private const int HeapPerAsset = 64 << 10;

    private static readonly TimeSpan Stay = TimeSpan.FromMilliseconds(400);

    private readonly Queue<(long Since, Action LeaveIfUnused)> leaving = [];
    private readonly Lock guard = new();
    private int count;

    public AwakeAssets()
        : this((int)Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / HeapPerAsset, int.MaxValue), TimeProvider.System)
    {
    }

    public bool AreTooMany => Volatile.Read(ref count) > most;

    public int Count(int change) => Interlocked.Add(ref count, change);

    /// <summary>Lines an asset up to leave, and tells those whose stay is over. The last few wait for Orleans to find them idle.</summary>
    public void LineUp(Action leaveIfUnused)
    {
        var over = new List<Action>();
        lock (guard)
        {
            leaving.Enqueue((time.GetTimestamp(), leaveIfUnused));
            while (time.GetElapsedTime(leaving.Peek().Since) >= Stay && leaving.Count > 1)
            {
                over.Add(leaving.Dequeue().LeaveIfUnused);
            }
        }

        over.ForEach(leave => leave());
    }
}
