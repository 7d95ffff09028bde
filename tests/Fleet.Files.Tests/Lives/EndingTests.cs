using Fleet.Prognostics;
using Fleet.Prognostics.Histories;

namespace Fleet.Files.Tests.Lives;

public sealed class EndingTests : IDisposable
{
    private const string TwoLives = "asset,time,x\na,1,1\na,2,4\na,3,9\nb,1,1\nb,2,2\n";

    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Fact]
    public void With_no_events_and_no_threshold_every_life_fails_at_its_last_reading()
    {
        Assert.Equal(["history a failed at 3", "history b failed at 2"], Library(History(TwoLives)));
        Assert.Contains(
            desk.Notes, note => note.Contains("2 lives taken as failed and 0 as censored, by the rule that every life"));
    }

    [Theory]
    [InlineData("asset,time,event\na,5,failed\n")]
    [InlineData("Type;When;Unit\nFailure;5;a\n")]
    [InlineData("a 5 failed\n")]
    [InlineData("asset,time,failed\na,5,1\nb,2,0\n")]
    public void Events_come_before_the_threshold_and_a_life_with_none_is_censored(string events)
    {
        var paths = History(TwoLives) with { Events = [desk.Save(events, "events.csv")] };

        Assert.Equal(["history a failed at 5", "history b removed at 2"], Library(paths, "threshold=2"));
    }

    [Fact]
    public void Positions_of_the_readings_do_not_apply_to_the_events()
    {
        var paths =
            History("x,who,n\n1,a,1\n2,a,2\n") with { Events = [desk.Save("asset,time,event\na,5,failed\n", "events.csv")] };

        Assert.Equal(["history a failed at 5"], Library(paths, "asset=2", "time=3"));
    }

    [Theory]
    [InlineData("1 2 5 7 8", "failed at 3")]
    [InlineData("1 6 2 3 4", "removed at 5")]
    [InlineData("1 6 2 6 7", "failed at 3.75")]
    [InlineData("1 2 3 4 5", "failed at 5")]
    [InlineData("9 7 4 NA 3", "failed at 2.67")]
    [InlineData("1 4 NA NA 7", "failed at 3")]
    public void A_life_fails_where_the_line_between_two_readings_crosses_the_threshold_for_good(string values, string end)
    {
        var rows = values.Split(' ').Select((value, index) => $"a,{index + 1},{value}\n").ToList();

        Assert.Equal([$"history a {end}"], Library(History("asset,time,x\n" + string.Concat(rows)), "threshold=5"));
        Assert.Equal(
            [$"history a {end}"], Library(History("asset,time,x\n" + string.Concat(Enumerable.Reverse(rows))), "threshold=5"));
    }

    [Fact]
    public void Readings_after_a_failure_by_threshold_are_left_out_and_counted()
    {
        Assert.Equal(2, desk.Load(History(TwoLives), "threshold=4").Library[0].Readings.Count);
        Assert.Contains("History: 5 rows: 4 read, 0 repeated, 0 rejected, 1 left out as they follow a failure.", desk.Notes);
    }

    [Fact]
    public void The_threshold_applies_to_an_indicator_whose_inputs_stand_in_several_rows()
    {
        var paths = History("time,tag,value\n1,dp,4\n2,dp,20\n3,dp,9\n1,flow,2\n2,flow,4\n3,flow,1\n");

        // From 1.25 to 9, the indicator is 5 after 0.48 of the way.
        Assert.Equal(["history history failed at 2.48"], Library(paths, "indicator=dp / flow^2", "threshold=5"));
    }

    [Fact]
    public void Ended_takes_the_place_of_the_rules_for_lives_with_no_event()
    {
        var events = desk.Save("asset,time,event\na,5,removed\n", "events.csv");

        Assert.Equal(
            ["history a removed at 5", "history b failed at 2"],
            Library(History(TwoLives) with { Events = [events], Ended = EventKind.Failed }));
        Assert.Equal(
            ["history a removed at 3", "history b removed at 2"],
            Library(History(TwoLives) with { Ended = EventKind.Removed }, "threshold=4"));
    }

    [Theory]
    [InlineData("0 0 0 1", "history a failed at 4")]
    [InlineData("no no no no", "history a removed at 4")]
    [InlineData("0 1 1 1", "history a failed at 2")]
    [InlineData("TRUE TRUE TRUE TRUE", "history a failed at 4")]
    [InlineData("0 1 0 1", "history a failed at 2", "history a life 2 failed at 2")]
    [InlineData("0 1 1 0", "history a failed at 2", "history a life 2 removed at 1")]
    public void A_failure_flag_gives_one_failure_each_time_it_goes_up(string flags, params string[] lives)
    {
        var rows = flags.Split(' ').Select((flag, index) => $"a,{index + 1},{index * index},{flag}\n").Reverse();

        Assert.Equal(lives, Library(History("asset,time,x,failure\n" + string.Concat(rows))));
    }

    [Theory]
    [InlineData("a,0,installed", "history a failed at 40")]
    [InlineData("a,45,failed", "history a failed at 45")]
    [InlineData("a,45,installed\na,45,failed", "history a failed at 45")]
    [InlineData("a,25,installed", "history a failed at 20", "history a life 2 failed at 15")]
    public void An_event_does_not_lower_a_flag_that_is_up_in_every_row(string events, params string[] lives)
    {
        var paths = History("asset,time,x,failure\na,10,1,1\na,20,4,1\na,30,9,1\na,40,7,1\n");

        Assert.Equal(lives, Library(paths with { Events = [desk.Save($"asset,time,event\n{events}\n", "events.csv")] }));
    }

    [Theory]
    [InlineData("status", "Failed", 1, "failed")]
    [InlineData("status", "Failed", 2, "failed")]
    [InlineData("status", "Failed", 4, "failed")]
    [InlineData("event", "Failed", 2, "failed")]
    [InlineData("status", "Suspended", 2, "removed")]
    public void A_row_that_lacks_its_value_is_no_event_where_its_word_stands_in_every_row(string column, string word, int empty, string end)
    {
        var rows = Enumerable.Range(1, 4).Select(time => $"a,{time},{(time == empty ? "" : time * time)},{word}\n");

        Assert.Equal([$"history a {end} at 4"], Library(History($"asset,time,x,{column}\n" + string.Concat(rows))));
    }

    [Theory]
    [InlineData("")]
    [InlineData("Running")]
    public void A_status_that_stands_only_in_rows_with_no_values_is_an_event(string usual) => Assert.Equal(
        ["history a removed at 2", "history a life 2 failed at 3"],
        Library(History($"asset,time,x,status\na,1,1,{usual}\na,2,,removed\na,3,7,{usual}\na,5,,failed\n"), "failure-flag=status"));

    [Theory]
    [InlineData("1,1,,1", "0,0", "history a failed at 4")]
    [InlineData("1,1,1,", "0,0", "history a failed at 4")]
    [InlineData("0,1,,1", "0,0", "history a failed at 2")]
    [InlineData("1,1,1,1,1,,1,1,1,1", "1,1", "history a failed at 10")]
    [InlineData(",1,,1", ",", "history a failed at 2", "history a life 2 failed at 2")]
    [InlineData(",1,,1", ",0", "history a failed at 2", "history a life 2 failed at 2")]
    public void An_empty_flag_is_down_only_in_a_file_that_writes_it_so(string flags, string others, params string[] lives)
    {
        var library = Library(History($"asset,time,x,failure\n{Rows("a", flags)}{Rows("b", others)}"));

        Assert.Equal(lives, library.Where(life => life.StartsWith("history a", StringComparison.Ordinal)));

        static string Rows(string asset, string cells) =>
            string.Concat(cells.Split(',').Select((flag, index) => $"{asset},{index + 1},{index * index},{flag}\n"));
    }

    [Fact]
    public void A_life_label_keeps_a_restarted_counter_apart()
    {
        var paths = History("asset,part,time,x\na,S1,1,1\na,S1,2,4\na,S2,1,2\n");

        Assert.Equal(["history a (S1) failed at 2", "history a (S2) failed at 1"], Library(paths, "life=part"));
        Assert.Contains("which life", Assert.Throws<FleetException>(() =>
            Library(paths with { Events = [desk.Save("asset,time,event\na,2,failed\n", "events.csv")] }, "life=part")).Message);
    }

    [Fact]
    public void With_no_history_the_lives_of_the_running_assets_are_the_library()
    {
        var paths = new FleetPaths([], [desk.Save("asset,time,event\na,2,failed\n", "events.csv")], [desk.Save(TwoLives)]);

        Assert.Equal(["a failed at 2", "a life 2 running at 1", "b running at 2"], Library(paths));
        Assert.Equal([("a", 2.0), ("b", 0.0)], desk.Load(paths).Running.Select(asset => (asset.Name, asset.Life.Start.Value)));
    }

    [Fact]
    public void Tables_of_failures_and_of_replacements_make_lives_with_no_readings()
    {
        var paths = new FleetPaths([], [], [])
        {
            Failures = [desk.Save("date,machine,what\n2024-01-11,1,seal\n", "failures.csv")],
            Replacements = [desk.Save("date,machine,part\n2024-01-01,1,seal\n2024-01-11,1,seal\n2024-01-14,1,seal\n")],
        };

        Assert.Equal(["1/seal failed at 10", "1/seal life 2 removed at 3"], Library(paths, "asset=machine,3", "survivors=ignore", "observed-from=2024"));
    }

    [Fact]
    public void Events_of_an_asset_with_no_readings_are_pointed_out()
    {
        Library(History("asset,time,x\n007,1,1\n") with { Events = [desk.Save("asset,time,event\n7,2,failed\n", "events.csv")] });

        Assert.Contains(desk.Notes, note => note.Contains("events but no readings for '7'"));
    }

    [Theory]
    [InlineData("a,1,1\na,3,1\na,5,1\n", 2)]
    [InlineData("a,5,1\na,3,1\na,1,1\n", 2)]
    [InlineData("a,1,1\na,2,1\na,4,1\na,5,1\n", 1)]
    public void A_life_between_a_failure_and_an_installation_is_counted_where_it_has_a_reading(string rows, int censored)
    {
        var events = desk.Save("asset,time,event\na,4,installed\na,2,failed\n", "events.csv");

        Assert.Equal(1 + censored, Library(History("asset,time,x\n" + rows) with { Events = [events] }).Length);
        Assert.Contains(desk.Notes, note => note.Contains($"1 life taken as failed and {censored} as censored"));
    }

    [Fact]
    public void A_file_that_is_both_history_and_current_is_pointed_out()
    {
        var paths = History(TwoLives);
        Library(paths with { Current = [desk.Save(TwoLives, "other.csv")] });
        Assert.DoesNotContain(desk.Notes, note => note.Contains("both history and current"));

        Library(paths with { Current = paths.History });
        Assert.Contains(desk.Notes, note => note.Contains("history.csv: given as both history and current"));
    }

    [Fact]
    public void A_history_of_which_much_is_rejected_is_not_trusted()
    {
        var rows = Enumerable.Range(0, 40).Select(row => $"a,{row % 20},{Math.Sin(row)}\n");

        Assert.Contains(
            "20 of 40 rows", Assert.Throws<FleetException>(() => Library(History("asset,time,x\n" + string.Concat(rows))))
                .Message);
        Assert.Contains(desk.Notes, note => note.Contains("line 22") && note.Contains("--life"));
    }

    private FleetPaths History(string text) => new([desk.Save(text, "history.csv")], [], []);

    private string[] Library(FleetPaths paths, params string[] flags) =>
        [.. desk.Load(paths, flags).Library.Select(life => $"{life.Id} {(life.Failed ? "failed" : life.IsRunning ? "running" : "removed")} at {life.End}")];
}
