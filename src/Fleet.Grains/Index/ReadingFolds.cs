using Fleet.Contracts;

namespace Fleet.Grains.Index;

/// <summary>Moves readings from a shard's log into their assets. Callers for the same asset share one write.</summary>
internal sealed class ReadingFolds(ShardRecords records, Func<Slot, IAssetGrain> grainOf, Action<Slot> doubt)
{
    private readonly Dictionary<Slot, Task> underWay = [];

    /// <summary>Returns once the asset has all that the log took for it before the call. Until then the log keeps them, whatever fails.</summary>
    public async ValueTask FoldAsync(Slot slot)
    {
        for (var upTo = slot.Logged; slot.Folded < upTo;)
        {
            if (!underWay.TryGetValue(slot, out var fold) || fold.IsCompleted)
            {
                underWay[slot] = fold = WriteAsync(slot);
            }

            try
            {
                await fold;
            }
            finally
            {
                if (underWay.GetValueOrDefault(slot) == fold)
                {
                    underWay.Remove(slot);
                }
            }
        }
    }

    /// <summary>For a caller that goes on to the asset, and there meets its damage by itself.</summary>
    public async ValueTask FoldUnlessDamagedAsync(Slot slot)
    {
        try
        {
            await FoldAsync(slot);
        }
        catch (RefusalException refusal) when (refusal.Kind == Refusal.Damaged)
        {
            // A backup still saves these readings.
        }
    }

    private async Task WriteAsync(Slot slot)
    {
        await records.MarkAsync([slot]);
        var (upTo, grain) = (slot.Logged, grainOf(slot));
        try
        {
            foreach (var write in records.Log.WritesOf(slot))
            {
                await grain.WriteWithDetailsAsync(write);
            }
        }
        catch (Exception error) when (error is not RefusalException { Kind: Refusal.Damaged })
        {
            doubt(slot);
            throw;
        }

        records.Log.NoteFolded(slot, upTo);
    }
}
