namespace Fleet.Grains.Assets;

/// <summary>Counts a silo's assets in memory. Past a number that the heap allows, an asset leaves at the end of its call.</summary>
internal sealed class AwakeAssets(int most)
{
    /// <summary>About ten times what an ordinary asset takes, so that the index, the logs and a training have the rest.</summary>
    private const int HeapPerAsset = 64 << 10;

    private int count;

    public AwakeAssets()
        : this((int)Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / HeapPerAsset, int.MaxValue / 2))
    {
    }

    public int Count(int change) => Interlocked.Add(ref count, change);

    /// <summary>An asset that its shard is about to ask for its row may stay a little longer.</summary>
    public bool AreTooMany(bool isRowDue) => Volatile.Read(ref count) > (isRowDue ? most + (most / 4) : most);
}
