using Fleet.Prognostics.Histories;

namespace Fleet.Grains.Assets;

/// <summary>
/// The one lease of a call that may open large chunks and keep them. One late reading, or one join, can open a mebibyte, and a batch can bring
/// that for thousands of assets.
/// </summary>
internal sealed class ChunkAllowance(AssetRecords records)
{
    /// <summary>Room for a few of the largest chunks, as they are read and as they are written again.</summary>
    private const int Bytes = 12 << 20;

    private long opened;
    private Task<IDisposable?>? lease;

    public async Task<TimedReading[]> ReadAsync(Chunk chunk)
    {
        opened += chunk.Bytes;
        await (opened > HeapBudget.FreeBytes ? lease ??= records.Budget.LeaseAsync(HeapUse.Call, Bytes).AsTask() : Task.CompletedTask);
        return await records.ReadChunkAsync(chunk);
    }

    /// <summary>A write that failed may leave before its turn has come.</summary>
    public void GiveBack() => lease?.ContinueWith(granted => granted.Result?.Dispose(), TaskScheduler.Default);
}
