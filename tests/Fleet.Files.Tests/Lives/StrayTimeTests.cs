using Fleet.Files.Inspecting;
using static System.FormattableString;

namespace Fleet.Files.Tests.Lives;

public sealed class StrayTimeTests : IDisposable
{
    private static readonly DateTime Start = new(2021, 3, 1);

    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Theory]
    [InlineData("hours", 26, "54000", "any")]
    [InlineData("hours", 26, "5400", "any")]
    [InlineData("hours", 13, "2800", "any")]
    [InlineData("hours", 6, "1400", "any")]
    [InlineData("hours", 0, "20000", "any")]
    [InlineData("hours", 5, "-12000", "any")]
    [InlineData("hours", 0, "200", "sorted")]
    [InlineData("hours", 1, "410", "sorted")]
    [InlineData("hours", 13, "28", "sorted")]
    [InlineData("hours", 17, "630", "sorted")]
    [InlineData("hours", 25, "250", "sorted")]
    [InlineData("hours", 26, "54", "sorted")]
    [InlineData("date", 0, "1970-01-01", "any")]
    [InlineData("date", 13, "1970-01-01", "any")]
    [InlineData("date", 26, "1900-01-01", "any")]
    [InlineData("date", 0, "2099-12-31", "any")]
    [InlineData("date", 26, "2099-12-31", "any")]
    [InlineData("date", 13, "2012-03-15", "any")]
    [InlineData("date", 26, "2022-03-28", "any")]
    [InlineData("date", 0, "2020-03-02", "any")]
    [InlineData("date", 13, "2021-05-15", "sorted")]
    public void A_stray_time_is_named_and_the_lives_are_as_without_its_row(string column, int row, string written, string orders)
    {
        var rows = Fleet(column).ToList();
        var place = rows.FindIndex(line => line.StartsWith("c,", StringComparison.Ordinal)) + row;
        var without = Lives(column, rows.Where((_, index) => index != place));
        var stray = rows[place] = $"c,{written},{row}";
        List<List<string>> files = [rows, [.. Enumerable.Reverse(rows)], [.. rows.OrderBy(line => int.Parse(line.Split(',')[2], null))]];
        var random = new Random(row);
        files.AddRange(Enumerable.Range(0, orders == "any" ? 3 : 0).Select(_ => rows.OrderBy(_ => random.Next()).ToList()));
        foreach (var file in files)
        {
            desk.Notes.Clear();

            Assert.Equal(without, Lives(column, file));
            Assert.Equal(2, desk.Notes.Count(note => note.Contains($"data.csv, line {file.IndexOf(stray) + 2}: Its time {written}")));
            Assert.Equal(2, desk.Notes.Count(note => note.StartsWith("Rejected", StringComparison.Ordinal)));
        }
    }

    [Theory]
    [InlineData("1 2 3 4 5 6 500 501")]
    [InlineData("1 2 3 4 5 6 500")]
    [InlineData("1 5000 5001 5002 5003 5004")]
    [InlineData("1 10 100 1000 1500")]
    [InlineData("100 200 300 400 1500")]
    [InlineData("10 20 40 30 50 60 70 80")]
    [InlineData("10 20 40 50 60 70 80 30")]
    [InlineData("100 110 120 130 140 150 160 170 180 190 20 200 210 220 230 240 250 260 270 280 290 30 300 310 40 50 60 70 80 90")]
    public void A_pause_a_rare_inspection_or_a_row_in_another_place_is_real(string hours)
    {
        var rows = Fleet("hours").Concat(hours.Split(' ').Select(time => $"x,{time},1"));

        Assert.Empty(Rejected($"asset,hours,wear\n{string.Join('\n', rows)}"));
    }

    [Fact]
    public void Steps_that_grow_tenfold_are_real_with_no_other_asset_to_show_it() =>
        Assert.Empty(Rejected("asset,hours,wear\na,0,0\na,1,1\na,10,2\na,100,3\na,1000,4\na,10000,5"));

    [Fact]
    public void Irregular_logging_with_standstills_loses_no_row()
    {
        for (var seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            var rows = Enumerable.Range(0, 30).SelectMany(asset =>
            {
                var time = Start.AddDays(random.Next(700));
                return Enumerable.Range(0, random.Next(1, 60)).Select(row =>
                    Invariant($"p{asset},{time = time.AddMinutes(1 - (Math.Log(random.NextDouble()) * (random.Next(25) == 0 ? 60_000 : 600))):s},{row}"));
            });

            Assert.Empty(Rejected($"asset,date,wear\n{string.Join('\n', seed % 2 == 0 ? rows : rows.ToList().OrderBy(_ => random.Next()))}"));
        }
    }

    [Fact]
    public void A_few_shuffled_rows_that_fall_nearly_in_order_are_real()
    {
        var random = new Random(1);
        var rows = Enumerable.Range(0, 2500).Select(row => $"p{row % 500},{(row / 500 * 400) + random.Next(1, 400)},1").ToList();

        Assert.Empty(Rejected($"asset,hours,wear\n{string.Join('\n', rows.OrderBy(_ => random.Next()))}"));
    }

    [Theory]
    [InlineData("1970-01-01")]
    [InlineData("2099-12-31")]
    public void Every_reading_of_a_clock_that_was_not_set_is_rejected_once(string day)
    {
        var rows = Fleet("date").Concat(Enumerable.Range(1, 9).Select(minute => $"c,{day} 00:0{minute},5")).Prepend("c,soon,1");

        Assert.Equal([2, .. Enumerable.Range(Fleet("date").Count() + 3, 9)], Rejected($"asset,date,wear\n{string.Join('\n', rows)}"));
    }

    [Fact]
    public void An_asset_with_few_readings_is_held_against_the_others()
    {
        var rows = Fleet("hours").Prepend("x,100,1\nx,20000,2\nx,300,3\ny,1500,1");

        Assert.Equal([3], Rejected($"asset,hours,wear\n{string.Join('\n', rows)}"));
    }

    [Theory]
    [InlineData("hours", "545", false)]
    [InlineData("hours", "1500", false)]
    [InlineData("hours", "5450", true)]
    [InlineData("date", "2021-07-01", false)]
    [InlineData("date", "2024-03-29", true)]
    [InlineData("date", "2099-03-29", true)]
    [InlineData("date", "1970-01-01", true)]
    public void A_failure_far_from_all_else_is_rejected(string column, string written, bool isStray)
    {
        var ends = Fleet(column).Select(line => line.Split(',')).GroupBy(cells => cells[0])
            .Select(life => $"{life.Key},{(life.Key == "c" ? written : life.Last()[1])},failed");
        var log = desk.Save($"asset,{column},event\n{string.Join('\n', ends)}", "log.csv");

        var lives = desk.Load(new([Save(column, Fleet(column))], [log], [])).Library;

        Assert.Equal(isStray, desk.Notes.Exists(note => note.Contains($"log.csv, line 4: Its time {written}")));
        Assert.Equal(isStray ? 4 : 5, lives.Count(life => life.Failed));
    }

    [Fact]
    public void An_event_vouches_for_a_lone_reading_and_so_can_the_user()
    {
        var readings = desk.Save("asset,hours,wear\na,1,1\na,2,1\na,3,1\na,4,1\na,900,9");
        var log = desk.Save("asset,hours,event\na,905,failed", "log.csv");

        Assert.Equal(4, desk.Load(new([readings], [], [])).Library.Single().End);
        Assert.Equal(5, desk.Load(new([readings], [log], [])).Library.Single().Readings.Count);
        Assert.Equal(900, desk.Load(new([readings], [], []), "stray-times=keep").Library.Single().End);
    }

    /// <summary>Five lives, read every 20 hours or every day. That of c has 27 readings, and a value is the number of its row.</summary>
    private static IEnumerable<string> Fleet(string column) =>
        from asset in "abcde".Index()
        from row in Enumerable.Range(0, 23 + (2 * asset.Index))
        select Invariant($"{asset.Item},{(column == "hours" ? $"{20 * (row + 1)}" : Invariant($"{Start.AddDays(row + 1):yyyy-MM-dd}"))},{row}");

    private string Save(string column, IEnumerable<string> rows) => desk.Save($"asset,{column},wear\n{string.Join('\n', rows)}");

    /// <summary>Of the rows as a history, and as running assets.</summary>
    private string[] Lives(string column, IEnumerable<string> rows)
    {
        var path = Save(column, rows);
        var (past, own) = (desk.Load(new([path], [], []), "signals=wear"), desk.Load(new([], [], [path]), "signals=wear"));
        return
        [
            .. past.Library.Select(life => $"{life.Id.Asset} {life.Readings.Count} {Desk.Spell(life)}").Order(StringComparer.Ordinal),
            .. own.Running.Select(asset => $"{asset.Name} {asset.Life.Readings.Count} {asset.Life.Start} {asset.Time}").Order(StringComparer.Ordinal),
        ];
    }

    private int[] Rejected(string text)
    {
        using var files = desk.Open(new([desk.Save(text)], [], []), "signals=wear");
        return [.. new Inspection(files, new(desk.Notes.Add)).Run().Where(entry => entry.Kind == EntryKind.Rejected).Select(entry => (int)entry.Place.Line)];
    }
}
