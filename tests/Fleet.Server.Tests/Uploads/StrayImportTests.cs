namespace Fleet.Server.Tests.Uploads;

public sealed class StrayImportTests(SharedServer shared) : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task An_import_rejects_what_predict_does_also_in_a_later_export_with_one_row_for_each_asset()
    {
        var past = Csv("past", [.. Enumerable.Range(0, 8).SelectMany(life => Rows($"old{life}", 1, 40 + (3 * life))), "old3,49000,1"]);
        var first = Csv("first", [.. Rows("a", 1, 20), .. Rows("b", 1, 25), .. Rows("c", 1, 4)]);
        var later = Csv("later", "a,210,0.4", "b,26,0.5", "c,30,0.6");
        var fleet = await shared.Endpoint.CreateAsync(new() { Method = "wiener" });

        var imports = (await shared.Endpoint.ToolAsync("import", fleet.Name, "--history", past, "--current", first)).Error;
        await fleet.TrainAsync();
        imports += (await shared.Endpoint.ToolAsync("import", fleet.Name, "--current", later)).Error;
        await fleet.TrainAsync();
        var predicted = await ToolRun.OfAsync(["predict", "--history", past, "--current", first, later, "--method", "wiener", "--format", "csv"]);

        Assert.All([imports, predicted.Error], notes => Assert.Equal(
            ["past.csv, line 406", "later.csv, line 2"],
            notes.Split('\n').Where(line => line.Contains("--stray-times"))
                .Select(line => Path.GetFileName(line[..line.IndexOf(": Its", StringComparison.Ordinal)]))));
        Assert.Equal(Lines(predicted), Lines(await shared.Endpoint.ToolAsync("rank", fleet.Name, "--format", "csv")));
    }

    [Fact]
    public async Task One_reading_far_ahead_is_set_aside_until_a_second_follows_it()
    {
        var fleet = await (await shared.Endpoint.CreateAsync()).WithHistoryAsync();
        await fleet.TrainAsync();
        var readings = Wear.Readings("a", 50).ToList();
        await fleet.IngestAsync(readings.Take(20));
        var before = await fleet.PrognosisAsync("a");

        await fleet.IngestAsync([new(readings[20]) { Time = 2100 }]);
        var after = await fleet.PrognosisAsync("a");
        Assert.Equal((before.Time, before.Rul), (after.Time, after.Rul));
        Assert.Contains("time 2100", after.Reason);

        await fleet.IngestAsync([readings[21]]);
        Assert.Equal(readings[21].Time, (await fleet.PrognosisAsync("a")).Time);
        await fleet.IngestAsync([new(readings[22]) { Time = 2101 }]);
        Assert.Equal(2101, (await fleet.PrognosisAsync("a")).Time);
    }

    private static IEnumerable<string> Rows(string asset, int first, int last) =>
        Enumerable.Range(first, last - first + 1).Select(time => FormattableString.Invariant($"{asset},{time},{(time / 50.0) + (time % 3 / 100.0)}"));

    private static string[] Lines(ToolRun run) => [.. run.Succeeded().TrimEnd().Split('\n').Order(StringComparer.Ordinal)];

    private string Csv(string name, params string[] rows) => folder.Write($"{name}.csv", $"asset,time,wear\n{string.Join('\n', rows)}");
}
