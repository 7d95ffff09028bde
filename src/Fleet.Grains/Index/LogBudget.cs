namespace Fleet.Grains.Index;

/// <summary>The memory that the logs of all shards on a silo may take together.</summary>
internal sealed class LogBudget(long mostBytes)
{
    private long used;

    /// <summary>An eighth of the heap, and at most 1 GiB.</summary>
    public LogBudget()
        : this(Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 8, 1L << 30))
    {
    }

    /// <summary>The share of it that is used.</summary>
    public double Fill => (double)Volatile.Read(ref used) / mostBytes;

    /// <summary>The same for one shard, which may have a twelfth, so that one that falls behind leaves room for the others.</summary>
    public double FillOf(long bytes) => 12.0 * bytes / mostBytes;

    public void Add(long bytes) => Interlocked.Add(ref used, bytes);
}
