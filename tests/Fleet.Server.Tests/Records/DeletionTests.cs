using System.Text;
using Fleet.Server.Tests.Backups;
using Fleet.Storage;
using Fleet.Storage.Sqlite;
using static Fleet.Server.Tests.Support.Endpoint;

namespace Fleet.Server.Tests.Records;

public sealed class DeletionTests : IDisposable
{
    private const string OfFleets = "key NOT LIKE 'catalog/%' AND key NOT LIKE 'audit/%' AND key NOT LIKE 'keys/%'";

    private readonly TemporaryFolder folder = new();

    [Fact]
    public async Task What_is_deleted_or_replaced_leaves_the_store_and_the_bytes_of_its_files()
    {
        var data = new DataFolder(folder.PathOf("data"));
        using var server = await ServerProcess.StartAsync(data.Path);

        // A model keeps what it learned from a deleted asset, as the manual says, so this one learns from none of them.
        var definition = new V1.Definition { Signals = { "wear" }, Method = "similarity", Survivors = V1.Survivors.Ignore };
        var fleet = await (await server.Endpoint.CreateAsync(definition)).WithHistoryAsync();

        // The wait can last half a minute, and each look reads the whole database.
        Task UntilGoneAsync(string[] marks) => UntilAsync(
            async () =>
            {
                await Task.Delay(500, Token);
                return string.Join(' ', data.Traces(marks));
            },
            found => found is "");

        // Each asset has a name, a label and a value by which to find it, in a head, in chunks and in a checkpoint.
        string[] Marks(int asset) => [$"label-{asset}-", Encoding.Latin1.GetString(BitConverter.GetBytes(ValueOf(asset)))];
        for (var first = 1; first < 600; first += 100)
        {
            await fleet.IngestAsync(
                from asset in Enumerable.Range(0, 30)
                from time in Enumerable.Range(first, 103)
                select Wear.Reading($"name-{asset}-", time, ValueOf(asset), $"label-{asset}-"));
        }

        await fleet.TrainAsync();
        string[] gone = [.. Enumerable.Range(0, 15).SelectMany(Marks)], kept = [.. Enumerable.Range(15, 15).SelectMany(Marks)];
        await UntilAsync(() => Task.FromResult(data.Traces(gone).Length), found => found == gone.Length);
        for (var asset = 0; asset < 15; asset++)
        {
            (await server.Endpoint.ToolAsync("delete", fleet.Name, $"name-{asset}-")).Succeeded();
        }

        Assert.Equal(15 + 12, data.Keys("key LIKE 'asset/%'").Length);
        await UntilGoneAsync(gone);
        await UntilAsync(() => Task.FromResult(data.Keys($"{OfFleets} AND instr(bytes, CAST('name-3-' AS BLOB))").Length), left => left == 0);
        Assert.Equal(kept, data.Traces(kept));

        await fleet.RaiseAlertsAsync();
        var replaced = data.Keys($"{OfFleets} AND key NOT LIKE 'fleet/%'");
        (await server.Endpoint.ToolAsync("backup", folder.PathOf("fleet.bak"))).Succeeded();
        (await server.Endpoint.ToolAsync("restore", folder.PathOf("fleet.bak"), "--replace")).Succeeded();
        await UntilAsync(() => Task.FromResult(data.Keys().Intersect(replaced).Count()), left => left == 0);

        await server.Endpoint.Fleets.DeleteFleetAsync(new() { Name = fleet.Parent }, Call);
        Assert.Empty(data.Keys(OfFleets));
        await UntilGoneAsync([.. kept, "name-20-", "past-3"]);
    }

    /// <summary>
    /// Records that change in size move between pages, and secure_delete alone leaves pieces of a few of them behind.
    /// </summary>
    [Fact]
    public async Task No_piece_of_a_deleted_asset_stays_in_the_unused_part_of_a_page()
    {
        const int Count = 3000;
        var random = new Random(1);
        string[] marks = [.. Enumerable.Range(0, Count).Select(asset => $"M{asset:0000}Z")];
        VersionedBytes Content(int asset, int version) =>
            new(Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat(marks[asset], random.Next(5, 300)))), version);
        using (var database = SqliteRecordDatabase.Open(folder.PathOf("fleet.db")))
        {
            for (var round = 0; round < 12; round++)
            {
                var order = Enumerable.Range(0, Count).OrderBy(_ => random.Next());
                await database.CommitAsync([.. order.Select(asset =>
                    new RecordChange($"asset/{asset}", round == 0 ? null : round - 1, Content(asset, round)))]);
            }

            await database.CommitAsync(
                [.. Enumerable.Range(0, Count / 2).Select(asset => new RecordChange($"asset/{asset}", 11, null))]);
        }

        Assert.Equal([marks[^1]], new DataFolder(folder.Path).Traces([.. marks[..(Count / 2)], marks[^1]]));
    }

    public void Dispose() => folder.Dispose();

    private static double ValueOf(int asset) => Math.Sqrt(asset + 0.37) / 10;
}
