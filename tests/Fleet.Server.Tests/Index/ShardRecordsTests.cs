using Fleet.Contracts;
using Fleet.Grains.Index;
using Microsoft.Extensions.Logging.Abstractions;
using Orleans.Storage;

namespace Fleet.Server.Tests.Index;

public sealed class ShardRecordsTests : IDisposable
{
    private readonly MemoryDatabase database = new();

    [Fact]
    public async Task After_a_restart_only_the_assets_that_were_not_settled_are_marked()
    {
        await FillAsync(300, unsettled: "asset-200");
        var (table, _) = await OpenAsync();
        Assert.Equal(300, table.Counts.Assets);
        Assert.Equal("asset-200", Assert.Single(table.Slots, slot => slot.Marked).Asset.Name);
    }

    [Theory]
    [InlineData("roster/1.0.1", 300, 0)]
    [InlineData("rows/1.0.1", 172, 0)]
    [InlineData("marks/1.0", 300, 300)]
    public async Task A_damaged_record_of_the_index_costs_no_asset(string record, int withRow, int marked)
    {
        await FillAsync(300);
        database.Records.Single(entry => entry.Key.StartsWith($"{record}#", StringComparison.Ordinal)).Value.Bytes[3] ^= 1;
        var (table, _) = await OpenAsync();
        Assert.Equal((300, withRow, marked), (table.Slots.Count, table.Slots.Count(slot => slot.Row is not null), table.Slots.Count(slot => slot.Marked)));
    }

    [Theory]
    [InlineData("roster/1.0.0")]
    [InlineData("rows/1.0.0")]
    public async Task A_damaged_record_of_the_index_costs_no_usage_that_was_set(string record)
    {
        await FillAsync(3);
        var usage = new Usage(7.5, new("a", 120, 1e9));
        var (table, records) = await OpenAsync();
        table.SetUsage(table.Find(new("asset-1", false))!, usage);
        await records.SaveAsync(_ => true);
        database.Records.Single(entry => entry.Key.StartsWith($"{record}#", StringComparison.Ordinal)).Value.Bytes[3] ^= 1;
        Assert.Equal([new("asset-1", usage)], (await OpenAsync()).Table.ListUsage(null, 10));
    }

    [Fact]
    public async Task An_activation_that_was_replaced_can_mark_nothing_more()
    {
        await FillAsync(3);
        var (table, replaced) = await OpenAsync();
        await (await OpenAsync()).Records.SaveAsync(_ => true);
        await Assert.ThrowsAsync<InconsistentStateException>(() => replaced.MarkAsync([table.Slots.First()]));
    }

    [Fact]
    public async Task Deleting_leaves_no_record()
    {
        await FillAsync(300);
        await (await OpenAsync()).Records.DeleteAsync();
        Assert.Empty(database.Records);
    }

    public void Dispose() => database.Dispose();

    private async Task<(ShardTable Table, ShardRecords Records)> OpenAsync()
    {
        var table = new ShardTable();
        var records = new ShardRecords(database.Store, new("pumps", "1"), 0, table, new(), TimeProvider.System);
        await records.LoadAsync(NullLogger.Instance);
        return (table, records);
    }

    private async Task FillAsync(int assets, string? unsettled = null)
    {
        var (table, records) = await OpenAsync();
        Slot[] slots = [.. Enumerable.Range(0, assets).Select(number => table.FindOrAdd(new($"asset-{number}", false)))];
        Array.ForEach(slots, slot => slot.Changes++);
        await records.MarkAsync(slots);
        foreach (var slot in slots)
        {
            slot.Changes--;
            table.Set(slot, new AssetRow(slot.Asset, 1, 0, [], null));
        }

        await records.SaveAsync(slot => slot.Asset.Name != unsettled);
    }
}
