namespace Fleet.Server.Tests.Uploads;

public sealed class RejectionAdviceTests(SharedServer shared) : IDisposable
{
    private readonly TemporaryFolder folder = new();

    /// <summary>With 90 clashes the files are refused before any row is sent.</summary>
    [Theory]
    [InlineData(15, 0, "5 more were rejected. 'fleet inspect --rejected' lists them all.")]
    [InlineData(0, 15, "5 more were rejected. Mend those above and import again")]
    [InlineData(0, 90, "80 more were rejected. Mend those above and import again")]
    [InlineData(6, 9, "5 more were rejected. 'fleet inspect --rejected' lists the rows that are wrong in the files, but none that only the server")]
    public async Task An_import_names_inspect_only_for_the_rows_that_it_lists(int unreadable, int clashing, string advice)
    {
        var fleet = await shared.Endpoint.CreateAsync();
        await fleet.IngestAsync(Enumerable.Range(1, 100).Select(time => Wear.Reading("pump", time, time)));
        var rows = Enumerable.Range(1, 200).Select(time => $"{(time > 200 - unreadable ? "" : "pump")},{time},{(time <= clashing ? 0 : time)}");
        var file = folder.Write("current.csv", string.Join('\n', rows.Prepend("asset,time,wear")));

        var import = await shared.Endpoint.ToolAsync("import", fleet.Name, "--current", file);

        Assert.Contains(advice, import.Error);
        var listed = await ToolRun.OfAsync(["inspect", file, "--rejected", "--format", "csv"]);
        Assert.Equal(unreadable, listed.Succeeded().Split('\n').Count(line => line.Contains("current.csv")));
    }

    [Fact]
    public async Task A_meter_reading_that_only_the_stored_ones_show_to_be_wrong_is_listed_by_inspect_when_it_is_given_both()
    {
        var fleet = await shared.Endpoint.CreateAsync(new());
        string Meters(string name, int first, params int[] hours) => folder.Write(name, string.Join('\n', hours
            .Select((value, month) => $"pump,2020-{first + month:00}-01,{value}").Prepend("asset,date,hours")));
        var (earlier, later) = (Meters("earlier.csv", 1, 5000, 5100, 5200, 5300, 5400), Meters("later.csv", 6, 40, 140, 240, 340));
        (await shared.Endpoint.ToolAsync("import", fleet.Name, "--current", earlier)).Succeeded();

        var import = await shared.Endpoint.ToolAsync("import", fleet.Name, "--current", later);

        Assert.Contains("1 swap of a meter is bridged. 'fleet inspect' lists them, if it is also given the files", import.Error);
        Assert.DoesNotContain("not taken at their word", (await ToolRun.OfAsync(["inspect", later])).Succeeded());
        Assert.Contains("not taken at their word", (await ToolRun.OfAsync(["inspect", earlier, later])).Succeeded());
    }

    public void Dispose() => folder.Dispose();
}
