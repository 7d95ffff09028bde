using Fleet.Prognostics.Histories;

namespace Fleet.Grains.Assets;

/// <summary>
/// Lets only a few writes at once open large chunks. One late reading, or one join, can open a mebibyte, and a batch can bring
/// that for thousands of assets.
/// </summary>
internal sealed class ChunkAllowance(AssetRecords records)
{
    private const int FreeBytes = 32 << 10;

    private static readonly SemaphoreSlim Places = new(8);

    private long opened;
    private Task? place;

    public async Task<TimedReading[]> ReadAsync(Chunk chunk)
    {
        opened += chunk.Bytes;
        await (opened > FreeBytes ? place ??= Places.WaitAsync() : Task.CompletedTask);
        return await records.ReadChunkAsync(chunk);
    }

    /// <summary>A write that failed may leave before its place has come.</summary>
    public void GiveBack() => place?.ContinueWith(_ => Places.Release(), TaskScheduler.Default);
}
