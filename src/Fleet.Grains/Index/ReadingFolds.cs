using Fleet.Contracts;
using Microsoft.Extensions.Logging;

namespace Fleet.Grains.Index;

/// <summary>Moves readings from a shard's log into their assets. Callers for the same asset share one write.</summary>
internal sealed class ReadingFolds(ShardRecords records, Func<Slot, IAssetGrain> grainOf, Action<Slot> doubt, ILogger logger)
{
    private readonly Dictionary<Slot, Task> underWay = [];

    /// <summary>Returns once the asset has all that the log took for it before the call. The log keeps them through any failure but its damage.</summary>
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
        catch (RefusalException refusal) when (refusal.Kind == Refusal.Damaged)
        {
            // Kept, they would hold every later segment in the log for good.
            logger.RecordDamaged(refusal, "The latest readings of its asset are lost with it.");
            (upTo, slot.Room) = (slot.Logged, default);
        }
        catch (Exception)
        {
            doubt(slot);
            throw;
        }

        records.Log.NoteFolded(slot, upTo);
    }
}
