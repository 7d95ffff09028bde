using Fleet.Prognostics.Histories;

namespace Fleet.Grains.Assets;

/// <summary>Counts the readings of the lives that a write adds to. Chunks are opened only for a life that is near its limit.</summary>
/// <param name="clock">The clock before the write.</param>
/// <param name="chunks">Where its chunks are.</param>
/// <param name="divisions">The times of its events and of those that the write brings, in order.</param>
/// <param name="most">The limit.</param>
internal sealed class LifeCounts(Clock clock, ChunkAllowance chunks, ClockTime[] divisions, int most)
{
    private readonly Dictionary<int, LifeCount> lives = [];

    /// <summary>Counts one more reading at a new time, if its life has room for it.</summary>
    public async ValueTask<bool> TryAddAsync(ClockTime time)
    {
        var found = Array.BinarySearch(divisions, time);
        var number = found < 0 ? ~found : found;
        var after = number == 0 ? ClockTime.BeforeAll : divisions[number - 1];
        var upTo = number == divisions.Length ? ClockTime.AfterAll : divisions[number];
        var life = lives.TryGetValue(number, out var known) ? known : new(await CountAsync(after, upTo, exactly: false), IsExact: false, 0);
        if (life.Before + life.Added >= most && !life.IsExact)
        {
            life = new(await CountAsync(after, upTo, exactly: true), IsExact: true, life.Added);
        }

        var hasRoom = life.Before + life.Added < most;
        lives[number] = hasRoom ? life with { Added = life.Added + 1 } : life;
        return hasRoom;
    }

    private async ValueTask<long> CountAsync(ClockTime after, ClockTime upTo, bool exactly)
    {
        bool IsInside(TimedReading reading) => reading.Time > after && reading.Time <= upTo;
        long count = clock.Tail.Count(IsInside);
        foreach (var chunk in clock.Chunks.Where(chunk => chunk.Last > after && chunk.First <= upTo))
        {
            count += exactly && (chunk.First <= after || chunk.Last > upTo) ? (await chunks.ReadAsync(chunk)).Count(IsInside) : chunk.Count;
        }

        return count;
    }

    private readonly record struct LifeCount(long Before, bool IsExact, int Added);
}
