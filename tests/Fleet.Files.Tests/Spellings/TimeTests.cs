using Fleet.Files.Spellings;
using Fleet.Prognostics;

namespace Fleet.Files.Tests.Spellings;

public sealed class TimeTests : IDisposable
{
    // date -u -d '2024-01-31 14:30:00' +%s
    private const string Instant = "a 1706711400: 1";

    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Theory]
    [InlineData("2024-01-31T14:30:00Z")]
    [InlineData("2024-01-31 14:30")]
    [InlineData("2024/1/31 2:30:00 PM")]
    [InlineData("2024-01-31T15:30:00.000+01:00")]
    [InlineData("2024-01-31 09:00:00 -0530")]
    [InlineData("2024-01-31 15:30:00 CET")]
    [InlineData("20240131T143000Z")]
    [InlineData("31.01.2024 14:30")]
    [InlineData("31/01/2024 14:30")]
    [InlineData("1/31/24 2:30 pm")]
    [InlineData("31-Jan-24 14:30:00")]
    [InlineData("Wed, 31 Jan 2024 14:30:00 GMT")]
    [InlineData("January 31, 2024 14:30")]
    [InlineData("2024年1月31日 14:30")]
    [InlineData("45322.604167")]
    [InlineData("1706711400")]
    [InlineData("1706711400000")]
    [InlineData("1706711400000000000")]
    public void Every_spelling_of_an_instant_gives_the_same_time(string text) =>
        Assert.Equal([Instant], desk.Read($"asset,timestamp,x\na,\"{text}\",1\n"));

    [Theory]
    [InlineData("2024-02")]
    [InlineData("02/2024")]
    [InlineData("Feb 2024")]
    public void A_month_is_its_first_day(string text) =>
        Assert.Equal(["a 1706745600: 1"], desk.Read($"asset,month,x\na,{text},1\n"));

    [Fact]
    public void A_date_and_a_time_of_day_in_two_columns_are_joined() =>
        Assert.Equal([Instant], desk.Read("asset,Date,Time,x\na,31.01.2024,14:30:00,1\n"));

    [Fact]
    public void A_date_whose_time_of_day_is_empty_is_not_midnight() => Assert.Equal(
        [Instant, "line 3: It has no time of day. Write one in every row."],
        desk.Read("asset,date,clock,x\na,2024-01-31,14:30,1\na,2024-01-31,,2\n", "time=date,clock"));

    [Theory]
    [InlineData("24-Jan-31", "ymd")]
    [InlineData("31-Jan-2024", "ymd")]
    [InlineData("31-Jan-24", "dmy")]
    public void The_given_order_holds_where_the_month_is_a_word(string date, string order) =>
        Assert.Equal([Instant], desk.Read($"asset,time,x\na,{date} 14:30,1\n", $"date-order={order}"));

    [Theory]
    [InlineData("Europe/Berlin")]
    [InlineData("europe/berlin")]
    [InlineData("W. Europe Standard Time")]
    [InlineData("+01:00")]
    public void A_time_with_no_zone_is_in_the_given_one(string zone) =>
        Assert.Equal([Instant], desk.Read("asset,time,x\na,2024-01-31 15:30,1\n", $"time-zone={zone}"));

    [Theory]
    [InlineData("America/New_York", "Eastern Standard Time", -5, -4)]
    [InlineData("Asia/Kolkata", "India Standard Time", 5.5, 5.5)]
    [InlineData("Australia/Sydney", "AUS Eastern Standard Time", 11, 10)]
    [InlineData("Europe/London", "GMT Standard Time", 0, 1)]
    public void A_zone_has_its_summer_time_by_either_name(string iana, string windows, double january, double july) =>
        Assert.All([TimeSpelling.FindZone(iana), TimeSpelling.FindZone(windows)], zone => Assert.Equal(
            (january, july), (zone.GetUtcOffset(new DateTime(2024, 1, 15)).TotalHours, zone.GetUtcOffset(new DateTime(2024, 7, 15)).TotalHours)));

    [Theory]
    [InlineData("Wed Jan 31 15:30:00 CET 2024")]
    [InlineData("Wed Jan 31 14:30:00 2024")]
    [InlineData("Wed Jan 31 2024 15:30:00 GMT+0100 (Central European Standard Time)")]
    [InlineData("2024-01-31T15:30+01:00[Europe/Berlin]")]
    [InlineData("2024-01-31 15:30:00 +0100 CET")]
    [InlineData("31/Jan/2024:09:30:00 -0500")]
    [InlineData("31JAN2024:14:30:00")]
    [InlineData("31-JAN-24 02.30.00.000000 PM")]
    [InlineData("2024-01-31-14.30.00.000000")]
    [InlineData("January 31st, 2024 at 2:30\u202FPM")]
    [InlineData("mer. 31 janv. 2024 14:30")]
    [InlineData("31 de enero de 2024 2:30 p. m.")]
    [InlineData("31-gen-24 14:30")]
    [InlineData("20240131143000")]
    [InlineData("17067114000000000")]
    [InlineData("133511850000000000")]
    [InlineData("638423082000000000")]
    public void The_dates_of_programs_and_of_other_languages_are_read(string time) =>
        Assert.Equal([Instant], desk.Read($"asset,time,x\na,\"{time}\",1\n"));

    [Theory]
    [InlineData("13-févr.-25", 2)]
    [InlineData("13-juin-25", 6)]
    [InlineData("13-juil.-25", 7)]
    [InlineData("13-AOÛT-25", 8)]
    [InlineData("13 dic 2025", 12)]
    [InlineData("13-jui-25", null)]
    [InlineData("GEN-2025", null)]
    public void A_month_is_read_where_its_name_means_just_one(string date, int? month) => Assert.Equal(month, DateText.Parse(date, DateOrder.Dmy)?.Local.Month);

    [Fact]
    public void A_local_time_that_came_twice_or_never_is_rejected()
    {
        var entries = desk.Read("asset,time,x\na,2024-10-27 02:30,1\na,2024-03-31 02:30,1\n", "time-zone=Europe/Berlin");

        Assert.Contains("came twice", entries[0]);
        Assert.Contains("never came", entries[1]);
    }

    [Fact]
    public void An_ambiguous_date_is_refused_with_its_line_and_the_flag_that_settles_it()
    {
        const string Text = "asset,time,x\na,03/04/2024,1\n";

        Assert.Matches("line 2: The date '03/04/2024' is ambiguous.*--date-order", desk.Refusal(Text));
        Assert.Equal(["a 1712102400: 1"], desk.Read(Text, "date-order=dmy"));
        Assert.Equal(["a 1709510400: 1"], desk.Read(Text, "date-order=mdy"));
    }

    [Theory]
    [InlineData("03/04/2024")]
    [InlineData("04/04/2024")]
    public void One_date_far_down_the_file_settles_the_order(string common)
    {
        var rows = string.Concat(Enumerable.Range(0, 3000).Select(row => $"a{row},{common},1\n"));

        Assert.Equal("z 1712102400: 1", desk.Read($"asset,time,x\n{rows}y,13/04/2024,1\nz,03/04/2024,1\n")[^1]);
    }

    [Fact]
    public void Another_file_of_the_command_settles_the_order()
    {
        var history = desk.Save("asset,time,x\na,04/01/2024,1\na,04/13/2024,2\n", "history.csv");
        var fleet = desk.Load(new([history], [], [desk.Save("asset,time,x\nb,03/04/2024,1\n")]));

        Assert.Equal(1709510400, fleet.Running[0].Life.LastTime.Value);
    }

    [Fact]
    public void Dates_in_both_orders_are_refused() =>
        Assert.Contains("--date-order", desk.Refusal("asset,time,x\na,13/04/2024,1\na,04/14/2024,2\na,03/04/2024,3\n"));

    [Fact]
    public void Numbers_that_could_be_hours_or_Excel_dates_are_refused()
    {
        const string Text = "asset,time,x\na,45322,1\n";

        Assert.Contains("--time-format", desk.Refusal(Text));
        Assert.Equal(["a 45322: 1"], desk.Read(Text, "time-format=usage"));
        Assert.Equal(["a 1706659200: 1"], desk.Read(Text, "time-format=excel"));
    }

    [Fact]
    public void A_counter_is_usage_however_large() =>
        Assert.Equal(TimeAxis.Usage, desk.Define("asset,cycles,x\na,1706711400,1\n").TimeAxis);

    [Fact]
    public void Usage_beside_timestamps_is_refused()
    {
        var paths = new FleetPaths(
            [desk.Save("asset,time,x\na,5,1\n", "history.csv")], [], [desk.Save("asset,time,x\nb,2024-01-31,1\n")]);

        Assert.Contains("are usage", Assert.Throws<FleetException>(() => desk.Load(paths)).Message);
    }
}
