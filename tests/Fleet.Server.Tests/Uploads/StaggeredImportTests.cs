using static System.FormattableString;

namespace Fleet.Server.Tests.Uploads;

public sealed class StaggeredImportTests(SharedServer shared) : IDisposable
{
    private const int Tags = 5;

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Exports_that_overlap_or_part_within_a_round_give_what_predict_does()
    {
        var past = Csv("past", Enumerable.Range(0, 6).SelectMany(life => Rows($"old{life}", 30 + (2 * life))));
        var rows = Rows("a", 24).ToList();
        string[] current = [Csv("first", rows[..52]), Csv("second", rows[52..98]), Csv("third", rows[71..])];
        var fleet = await shared.Endpoint.CreateAsync(new() { Method = "similarity" });

        await ImportAsync(fleet, "--history", past);
        foreach (var export in current)
        {
            await ImportAsync(fleet, "--current", export);
        }

        Assert.Equal("current,2,0,2,0,0,0", await ImportAsync(fleet, "--current", Csv("again", rows[58..60])));
        Assert.Equal(Enumerable.Repeat(Tags, 24), (await fleet.ReadingsAsync("a")).Select(reading => reading.Values.Count));
        await fleet.TrainAsync();
        string[] asOf = ["--as-of", "2024-03-02", "--format", "csv"];
        var predicted = await ToolRun.OfAsync(["predict", "--history", past, "--current", .. current, "--method", "similarity", .. asOf]);
        Assert.Equal(predicted.Succeeded(), (await shared.Endpoint.ToolAsync(["rank", fleet.Name, .. asOf])).Succeeded());
    }

    [Fact]
    public async Task A_fleet_that_has_the_readings_at_their_own_times_gets_none_twice()
    {
        var rows = Rows("a", 10).ToList();
        var fleet = await shared.Endpoint.CreateAsync(new());
        await ImportAsync(fleet, "--current", Csv("first", rows[..Tags]));
        await fleet.RankAsync();

        Assert.Equal("current,50,45,5,0,0,0", await ImportAsync(fleet, "--current", Csv("all", rows)));
    }

    private static IEnumerable<string> Rows(string asset, int rounds) =>
        from round in Enumerable.Range(0, rounds)
        from tag in Enumerable.Range(0, Tags)
        let time = new DateTime(2024, 3, 1).AddHours(round).AddSeconds(9 * tag)
        select Invariant($"{asset},{time:s},t{tag}x,{(round * (tag + 1.0) / rounds) + (round % 3 / 9.0):F3}");

    private static async Task<string> ImportAsync(TestFleet fleet, params string[] files) =>
        (await fleet.Server.ToolAsync(["import", fleet.Name, .. files, "--format", "csv"])).Succeeded().Split('\n')[1];

    private string Csv(string name, IEnumerable<string> rows) => folder.Write($"{name}.csv", $"asset,time,tag,value\n{string.Join('\n', rows)}");
}
