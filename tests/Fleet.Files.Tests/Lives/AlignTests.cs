using static System.FormattableString;

namespace Fleet.Files.Tests.Lives;

public sealed class AlignTests : IDisposable
{
    private const int Tags = 12;
    private const int Rounds = 20;

    private static readonly DateTime Start = new(2024, 3, 1);

    private readonly Desk desk = new();

    private static IEnumerable<(int Round, int Tag)> Cells =>
        from round in Enumerable.Range(0, Rounds) from tag in Enumerable.Range(0, Tags) select (round, tag);

    /// <summary>The values of each round.</summary>
    private static string[] Whole => [.. Cells.GroupBy(cell => cell.Round, Value).Select(values => string.Join(' ', values))];

    public void Dispose() => desk.Dispose();

    [Theory]
    [InlineData(3600, 0, 1, 0, "15s")]
    [InlineData(3600, 420, 10, 0, "2min+1min")]
    [InlineData(84, 0, 7, 0, "84s+48s")]
    [InlineData(600, -3, 0, 6, "10s+7s")]
    [InlineData(86_400, 64_800, 60, 0, "15min")]
    public void Each_round_is_one_reading_in_any_order_of_rows(int period, int phase, int apart, int jitter, string step)
    {
        var random = new Random(1);
        var rows = Cells.Select(cell => (cell.Tag, Text: Row(cell, (cell.Round * period) + phase + (cell.Tag * apart) + random.Next(jitter + 1)))).ToList();
        foreach (var order in new[] { rows, [.. rows.OrderBy(row => row.Tag)], [.. rows.Take(Tags), .. rows.Skip(Tags).OrderBy(_ => random.Next())] })
        {
            Assert.Equal(Whole, Readings([Save(order.Select(row => row.Text))]));
        }

        Assert.Contains($"(--align {step})", desk.Notes.First(note => note.Contains("--align")));
    }

    [Fact]
    public void Rows_with_one_value_and_files_with_one_tag_are_aligned_too()
    {
        var wide = Cells.Select(cell =>
            $"a,{Time((600 * cell.Round) + cell.Tag)},{new string(',', cell.Tag)}{Value(cell)}{new string(',', Tags - 1 - cell.Tag)}");
        var header = string.Join(',', Enumerable.Range(0, Tags).Select(tag => $"t{tag}x"));
        var files = Cells.GroupBy(cell => cell.Tag).Select(tag => Save(tag.Select(cell => Row(cell, (600 * cell.Round) + cell.Tag)), $"{tag.Key}.csv"));

        Assert.Equal(Whole, Readings([desk.Save($"asset,time,{header}\n{string.Join('\n', wide)}")]));
        Assert.Equal(Whole, Readings([.. files]));
    }

    [Fact]
    public void Usage_is_aligned_as_timestamps_are()
    {
        var rows = Cells.Select(cell => Invariant($"a,{(0.1m * (cell.Round + 1)) + (0.001m * cell.Tag)},t{cell.Tag}x,{Value(cell)}"));

        var life = desk.Load(new([], [], [Save(rows)])).Running.Single().Life;

        Assert.Equal(Enumerable.Range(1, Rounds).Select(round => round / 10.0), life.Readings.Select(reading => reading.Time.Value));
    }

    [Fact]
    public void Tags_that_are_no_signals_add_no_readings() =>
        Assert.Equal(Rounds, Readings([Save(Cells.Select(cell => Row(cell, (600 * cell.Round) + cell.Tag)))], "signals=t0x").Length);

    [Fact]
    public void A_second_value_in_a_step_keeps_its_time_and_a_repeated_row_does_not()
    {
        var rows = Cells.Select(cell => Row(cell, (600 * cell.Round) + cell.Tag)).ToList();
        rows.InsertRange(Tags, [rows[3], $"a,{Time(9)},t3x,77"]);

        var readings = Readings([Save(rows)]);

        Assert.Equal(Whole, readings.Where((_, index) => index != 1));
        Assert.Equal("NaN NaN NaN 77", readings[1][..14]);
    }

    [Fact]
    public void Tags_that_share_their_times_keep_them_beside_staggered_ones()
    {
        var shared = Save(Cells.Select(cell => Row(cell, (600 * cell.Round) + 7)), "shared.csv");
        var staggered = Save(Cells.Select(cell => Row(cell, (600 * cell.Round) + cell.Tag)));

        var fleet = desk.Load(new([staggered], [], [shared]));

        Assert.Equal((Rounds, 7), (fleet.Library.Single(life => life.Failed).Readings.Count, fleet.Running.Single().Time.Value % 600));
    }

    [Fact]
    public void Nothing_is_aligned_where_that_saves_little_or_is_turned_off()
    {
        var weekly = Enumerable.Range(0, 60).Select(day => Row((day, 0), day * 86_400))
            .Concat(Enumerable.Range(0, 8).Select(week => Row((week, 1), (week * 604_800) + 3000)));

        Assert.Equal(68, Readings([Save(weekly)]).Length);
        Assert.Equal(Rounds * Tags, Readings([Save(Cells.Select(cell => Row(cell, (600 * cell.Round) + cell.Tag)))], "align=none").Length);
        Assert.Contains("--align is 'soon'", desk.Refusal("asset,time,x\na,1,1", "align=soon"));
    }

    private static double Value((int Round, int Tag) cell) => (cell.Round * cell.Round % 7) + (100 * cell.Tag) + 0.5;

    private static string Time(int seconds) => Invariant($"{Start.AddSeconds(seconds):s}");

    private static string Row((int Round, int Tag) cell, int seconds) => Invariant($"a,{Time(seconds)},t{cell.Tag}x,{Value(cell)}");

    private string Save(IEnumerable<string> rows, string name = "data.csv") => desk.Save($"asset,time,tag,value\n{string.Join('\n', rows)}", name);

    private string[] Readings(string[] paths, params string[] flags) =>
        [.. desk.Load(new([], [], paths), flags).Running.Single().Life.Readings.Select(reading => string.Join(' ', reading.Values.ToArray()))];
}
