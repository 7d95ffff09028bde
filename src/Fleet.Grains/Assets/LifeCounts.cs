using Fleet.Prognostics.Histories;

namespace Fleet.Grains.Assets;

/// <summary>Counts the readings of the lives that a write adds to. Chunks are opened only for a life that is near its limit.</summary>
/// <param name="clock">The clock before the write.</param>
/// <param name="chunks">Where its chunks are.</param>
/// <param name="added">The events that the write brings for it.</param>
/// <param name="most">The limit.</param>
internal sealed class LifeCounts(Clock clock, ChunkAllowance chunks, IEnumerable<LifeEvent> added, int most)
{
    private readonly ClockTime[] divisions = LifeStretch.DivisionsOf(clock.Events.Concat(added));
    private readonly Dictionary<LifeStretch, LifeCount> lives = [];

    /// <summary>Counts one more reading at a new time, if its life has room for it.</summary>
    public async ValueTask<bool> TryAddAsync(ClockTime time)
    {
        var stretch = LifeStretch.Around(time, divisions);
        var life = lives.TryGetValue(stretch, out var known) ? known : new(await CountAsync(stretch, exactly: false), IsExact: false, 0);
        if (life.Before + life.Added >= most && !life.IsExact)
        {
            life = new(await CountAsync(stretch, exactly: true), IsExact: true, life.Added);
        }

        var hasRoom = life.Before + life.Added < most;
        lives[stretch] = hasRoom ? life with { Added = life.Added + 1 } : life;
        return hasRoom;
    }

    private async ValueTask<long> CountAsync(LifeStretch stretch, bool exactly)
    {
        bool IsInside(TimedReading reading) => stretch.Has(reading.Time);
        long count = clock.Tail.Count(IsInside);
        foreach (var chunk in clock.Chunks.Where(stretch.Overlaps))
        {
            count += exactly && !(stretch.Has(chunk.First) && stretch.Has(chunk.Last)) ? (await chunks.ReadAsync(chunk)).Count(IsInside) : chunk.Count;
        }

        return count;
    }

    private readonly record struct LifeCount(long Before, bool IsExact, int Added);
}
