using Fleet.Grains.Index;

namespace Fleet.Server.Tests.Index;

public sealed class StaleRowsTests
{
    private static readonly DateTimeOffset Start = DateTimeOffset.UnixEpoch;

    private readonly StaleRows stale = new();
    private readonly Slot[] slots = [.. Enumerable.Range(0, 8).Select(position => new Slot(position, new($"{position}", false)))];

    [Fact]
    public void A_row_waits_once_and_since_its_first_write()
    {
        stale.Add(slots[0], null);
        stale.Add(slots[0], Start);
        stale.Add(slots[0], Start.AddSeconds(1));
        stale.Add(slots[0], null);
        Assert.Equal((1, Start), (stale.Count, stale.OldestWrite));
        Assert.Equal([slots[0]], stale.Take(8));
    }

    [Fact]
    public void Rows_that_lack_a_write_and_rows_that_lack_the_model_take_turns()
    {
        Array.ForEach(slots[..5], slot => stale.Add(slot, null));
        Array.ForEach(slots[5..], slot => stale.Add(slot, Start));
        Assert.Equal([5, 0, 6, 1, 7, 2, 3, 4], stale.Take(8).Select(slot => slot.Position));
    }

    [Fact]
    public void A_row_is_stale_until_it_is_refreshed_and_a_failure_keeps_the_time_of_its_write()
    {
        stale.Add(slots[0], Start);
        stale.Take(1);
        Assert.Equal((true, 1, Start), (stale.Contains(slots[0]), stale.Count, stale.OldestWrite));
        stale.Add(slots[0], Start.AddSeconds(1));
        stale.Finish(slots[0], refreshed: false);
        Assert.Equal(Start, stale.Finish(Assert.Single(stale.Take(8)), refreshed: true));
        Assert.Equal((0, null), (stale.Count, stale.OldestWrite));
    }
}
