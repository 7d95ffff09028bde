using Fleet.Contracts;
using Fleet.Grains.Index;
using Fleet.Prognostics;
using Fleet.Prognostics.Calibration;

namespace Fleet.Server.Tests.Index;

public sealed class RankScanTests
{
    [Fact]
    public void A_selection_follows_every_change_of_the_attributes()
    {
        var (random, table) = (new Random(3), new ShardTable());
        string[] values = ["north", "North ", "south", "east"];
        var selection = new AssetSelection([("Site", ["NORTH", ""]), ("maker", ["south", "east"])]);
        for (var change = 0; change < 1000; change++)
        {
            var slot = table.FindOrAdd(new($"{random.Next(60)}", false));
            var attributes = Enumerable.Range(0, random.Next(3)).ToDictionary(name => name == 0 ? "maker" : "site", _ => values[random.Next(4)]);
            table.Set(slot, new(slot.Asset, 1, 0, [], new(1, 1, "", 0, 0, PrognosisStatus.Ok, "", null)) { Registration = new(attributes) });
            if (random.Next(8) == 0)
            {
                table.Remove(slot);
            }

            Assert.Equal(
                table.Slots.Select(one => one.Row!).Where(selection.Admits).Select(row => row.Asset.Name).Order(StringComparer.Ordinal),
                table.Rank(new(new(null, 1, null), [], "", null, null, null), null, 100, selection).Rows.Select(row => row.Asset.Name));
        }
    }

    [Fact]
    public void In_a_large_shard_a_page_with_few_changes_is_stored_at_every_eighth_turn_and_one_with_many_at_each()
    {
        var table = new ShardTable();
        var slots = Enumerable.Range(0, 61 * ShardTable.PageSize).Select(name => table.FindOrAdd(new($"{name}", false))).ToList();
        slots[..(ShardTable.PageSize + 1)].ForEach(slot => table.Set(slot, null));
        int Turns(int page) => Enumerable.Range(0, 8 * ShardTable.SaveTurns).Count(turn => table.IsDue(page, turn));
        Assert.Equal((8, 1), (Turns(0), Turns(1)));
    }

    [Theory]
    [InlineData(null, "")]
    [InlineData(5000.0, "")]
    [InlineData(5000.0, "1")]
    public void Its_pages_join_up_to_a_plain_sort_whatever_the_ties(double? now, string nameContains)
    {
        var (random, table) = (new Random(7), new ShardTable());
        for (var change = 0; change < 3000; change++)
        {
            var slot = table.FindOrAdd(new($"{random.Next(700)}", false));
            var remaining = random.Next(10) == 0 ? null : new RulSketch(random.Next(3), 0, 0, random.Next(12), null, 1, []);
            var outlook = random.Next(10) == 0 ? null : new Outlook(random.Next(3), 1, "", random.Next(4) * 60, 0, PrognosisStatus.Ok, "", remaining);
            table.Set(slot, new(slot.Asset, 1, 0, [], outlook));
            if (random.Next(8) == 0)
            {
                table.Remove(slot);
            }
        }

        var running = table.Slots.Select(slot => slot.Row!).Where(row => row.Outlook is not null).ToList();
        var expected = running.Where(row => row.Asset.Name.Contains(nameContains))
            .OrderBy(row => ((now is null ? 0 : row.Outlook!.Time / 60) + row.Outlook!.Remaining?.Safe) ?? double.PositiveInfinity)
            .ThenBy(row => (now is null ? 0 : row.Outlook!.Time / 60) + row.Outlook!.Remaining?.Rul)
            .ThenBy(row => row.Asset.Name, StringComparer.Ordinal)
            .ToList();
        var filter = new RankFilter(new(now, 60, null), [], nameContains, null, null, null);
        var listed = new List<AssetRow>();
        while (table.Rank(filter, listed.Count == 0 ? null : filter.Rank(listed[^1]), 17) is ([_, ..] page, var matching))
        {
            Assert.Equal(expected.Count, matching);
            listed.AddRange(page);
        }

        Assert.Equal(expected.Select(row => row.Asset), listed.Select(row => row.Asset));
        Assert.Equal(running.Count(row => row.Outlook!.Generation < 2), table.CountBefore(new(new("f", "1"), 1, 2, TimeAxis.Usage, null, Adjustment.None)));
    }
}
