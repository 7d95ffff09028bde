using Fleet.Contracts;
using Fleet.Grains.Index;
using Fleet.Prognostics;

namespace Fleet.Server.Tests.Index;

public sealed class SlotTests
{
    private static readonly AssetKey Pump = new("pump", false);
    private static readonly Dictionary<string, string> Site = new() { ["site"] = "north" };
    private static readonly Outlook Worn = new(1, 2, "a", 3, 4, PrognosisStatus.Unfamiliar, "Old.", new(5, 6, 7, 8, 9, 0.5, [10, 11]));

    private static readonly AssetRow?[] Rows =
    [
        null,
        new(Pump, 12, 13, [new("b", 1, 0, 14, true)], null),
        new(Pump, 15, 16, [new("b", 1, 0, 14, false)], Worn),
        new(Pump, 17, 18, [], new(19, 20, "c", 21, 22, PrognosisStatus.Ok, "", new(23, 24, 25, 26, null, 1, [27, 28]))),
        new(Pump, 31, 32, [new("b", 1, 0, 14, false) { Count = 3 }], Worn) { Readings = new(new(1), new(3), 2), Registration = new(Site, new(33)) },
        new(Pump, 29, 30, [], Worn with { Remaining = null }),
        new(Pump, 34, 35, [], Worn with { Cause = ("leak", 0.5), Meter = new(2, new("a", 3, 36)) }) { OtherLives = ([], new("a", 1, 0, 3, false)) },
        new(Pump, 37, 38, [], null) { IdleSince = 1, Components = [new(Pump, 0, 0, [new("", 1, 0, 39, true)], null) { Component = "seal" }] },
    ];

    [Fact]
    public void A_date_that_was_only_a_readings_arrival_gives_way_to_the_first_dated_meter_reading()
    {
        var undated = new Outlook(0, 0, "", 500, 0, PrognosisStatus.Unknown, "", null);
        var dated = undated with { Meter = new(10, new("", 500, 1e9)) };
        var arrival = DateTimeOffset.FromUnixTimeSeconds(2_000_000_000);

        var usage = Usage.None.Seeing(undated, arrival).Retracting(undated, dated).Seeing(dated, arrival);

        Assert.Equal(dated.Meter, usage.Over(dated.Meter));
    }

    [Fact]
    public void A_row_reads_back_as_it_was_set_whatever_came_before_or_comes_after()
    {
        foreach (var (before, row, after) in from first in Rows from second in Rows from third in Rows select (first, second, third))
        {
            var slot = new Slot(0, Pump) { Row = before };
            slot.Row = row;
            var read = slot.Row;
            slot.Row = after;

            Assert.Equivalent(row, read, strict: true);
        }
    }

    [Fact]
    public void A_row_carries_the_usage_as_it_is_now()
    {
        var slot = new Slot(0, Pump) { Row = Rows[2], Usage = new(2, new("a", 3, 1e9)) };
        Assert.Equal(new Usage(2, new("a", 3, 1e9)), slot.Row!.Outlook!.Usage);

        slot.Usage = Usage.None;
        Assert.Equal(Usage.None, slot.Row.Outlook.Usage);
    }
}
