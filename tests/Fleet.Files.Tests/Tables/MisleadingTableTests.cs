using Fleet.Prognostics;

namespace Fleet.Files.Tests.Tables;

/// <summary>Files that would give a wrong number with no word, if a column were passed over.</summary>
public sealed class MisleadingTableTests : IDisposable
{
    private const string Running = "asset,time,x\nc,1,1\n";

    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Theory]
    [InlineData("asset,time,x,status\na,1,1,Running\na,2,4,Failed\nb,1,1,Running\nb,3,2,Running\n")]
    [InlineData("asset,time,x,state\na,1,1,failed\na,2,4,failed\nb,1,1,suspended\nb,3,2,suspended\n")]
    [InlineData("asset,hours,status\na,2,failed\nb,3,suspended\n")]
    [InlineData("asset,time,tag,value,status\na,1,x,1,Running\na,2,x,4,Failed\nb,1,x,1,Running\nb,3,x,2,Running\n")]
    public void A_status_tells_failed_lives_from_censored_ones(string history) =>
        Assert.Equal([("a", 2, true), ("b", 3.0, false)], Lives(new([desk.Save(history)], [], [])));

    [Fact]
    public void A_status_is_found_where_the_first_failure_comes_late()
    {
        var rows = Enumerable.Range(1, 3000).Select(time => $"b,{time},{time % 7},running\n");
        var history = desk.Save($"asset,time,x,status\n{string.Concat(rows)}a,2,4,failed\n");
        Assert.Equal([("a", 2.0, true), ("b", 3000, false)], Lives(new([history], [], [])));
    }

    [Fact]
    public void Running_assets_need_no_column_for_the_named_flag_but_the_history_does()
    {
        var (flagged, plain) = (desk.Save("asset,time,x,kaputt\na,1,1,0\na,2,4,1\n"), desk.Save(Running, "plain.csv"));
        Assert.Equal([("a", 2.0, true)], Lives(new([flagged], [], [plain]), "failure-flag=kaputt"));
        Assert.Contains("no column 'kaputt'", Refusal(new([plain], [], [flagged]), "failure-flag=kaputt"));
    }

    [Theory]
    [InlineData("asset,time,x,censored\na,1,1,0\nb,1,1,1\n")]
    [InlineData("asset,time,x,failure\na,1,1,none\na,2,4,comp2\n")]
    public void An_outcome_that_is_no_flag_stops_every_life_from_being_taken_as_failed(string history) =>
        Assert.Contains("--ended failed", Refusal(new([desk.Save(history)], [], [])));

    [Theory]
    [InlineData("time (h)", "time (min)")]
    [InlineData("hours", "cycles")]
    public void Usage_in_two_units_is_refused(string first, string second) => Assert.Contains("Convert one", Refusal(
        new([desk.Save($"asset,{first},x\na,1,1\n")], [], [desk.Save($"asset,{second},x\nc,1,1\n", "current.csv")])));

    [Theory]
    [InlineData("asset,time,x,quality\na,1,5,Good\na,2,0,Bad\n")]
    [InlineData("asset,time,x,quality\na,1,5,192\na,2,0,0\n")]
    [InlineData("asset,time,tag,value,quality\na,1,x,5,192\na,2,x,0,24\n")]
    public void A_value_of_bad_quality_is_missing_and_the_user_is_told(string text)
    {
        Assert.Equal(["a 1: 5", "a 2: NaN"], desk.Read(text));
        Assert.Contains(desk.Notes, note => note.Contains("line 3") && note.Contains("missing value"));
    }

    [Fact]
    public void An_hour_meter_is_read_as_hours_once_the_user_says_that_it_is_no_time_of_day()
    {
        const string Text = "asset,time,x\na,10:30:00,1\na,130:15,2\n";
        Assert.Contains("--time-format elapsed", desk.Refusal(Text));
        Assert.Equal(["a 10.5: 1", "a 130.25: 2"], desk.Read(Text, "time-format=elapsed"));
    }

    [Theory]
    [InlineData("asset,time,flow,dp")]
    [InlineData("time,asset,dp,flow")]
    [InlineData("asset,time,dp,heat")]
    [InlineData("asset,time,heat,dp,flow")]
    public void A_later_header_with_other_columns_is_refused(string header) =>
        Assert.Contains("line 4: This is a header", desk.Refusal($"asset,time,dp,flow\na,1,5,61\na,2,7,60\n{header}\nb,1,61,5\nb,2,60,7\n"));

    [Theory]
    [InlineData("Asset,Time,DP")]
    [InlineData("\uFEFFasset,time,dp")]
    public void A_later_header_with_the_same_columns_costs_only_its_row(string header) =>
        Assert.Equal("b 1: 6", desk.Read($"asset,time,dp\na,1,5\na,2,7\n{header}\nb,1,6\nb,2,9\n")[3]);

    [Theory]
    [InlineData("Total,3,7\nAverage,1.5,3.5", "line 4: It is a row of totals.", "line 5: It is a row of totals.")]
    [InlineData("Total,1,7\nTotal,2,8", "Total 1: 7", "Total 2: 8")]
    [InlineData("Total,1,7\nb,2,8", "Total 1: 7", "b 2: 8")]
    public void Summary_rows_at_the_end_are_rejected_and_an_asset_of_such_a_name_is_not(string rows, params string[] last) =>
        Assert.Equal(["a 1: 2", "a 2: 5", .. last], desk.Read($"asset,time,x\na,1,2\na,2,5\n{rows}\n"));

    [Fact]
    public void A_linked_folder_is_named_as_not_read()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Making a link needs a privilege on Windows.");
        desk.Save(Running);
        Directory.CreateSymbolicLink(Path.Combine(desk.Folder, "site2"), desk.Folder);

        Assert.Equal(["c 1: 1"], desk.ReadFile(desk.Folder));
        Assert.Contains(desk.Notes, note => note.Contains("links to folders: 'site2'"));
    }

    private IEnumerable<(string, double, bool)> Lives(FleetPaths paths, params string[] flags) =>
        desk.Load(paths, flags).Library.Select(life => (life.Id.Asset, life.End, life.Failed));

    private string Refusal(FleetPaths paths, params string[] flags) => Assert.Throws<FleetException>(() => desk.Load(paths, flags)).Message;
}
