using CsCheck;
using Fleet.Prognostics.Histories;

namespace Fleet.Prognostics.Tests.Histories;

public sealed class AssetHistoryTests
{
    /// <summary>A number is a reading at that time, and f, r and i before one are events. A life is start-end, kind and readings.</summary>
    [Theory]
    [InlineData("3 4", "0-4 open 3,4")]
    [InlineData("3 4 f4 5", "0-4 Failed 3,4; 4-5 open 5")]
    [InlineData("3 f4", "0-4 Failed 3")]
    [InlineData("i2 2 3", "2-3 open 2,3")]
    [InlineData("1 2 i2", "0-2 Removed 1; 2-2 open 2")]
    [InlineData("1 2 f2 i2", "0-2 Failed 1,2; 2-2 open ")]
    [InlineData("1 r2 i5 6", "0-2 Removed 1; 5-6 open 6")]
    [InlineData("i1 i4 f9", "1-4 Removed ; 4-9 Failed ")]
    [InlineData("f7", "0-7 Failed ")]
    [InlineData("-2 1", "-2-1 open -2,1")]
    public void Events_divide_usage_into_lives(string rows, string lives) => Assert.Equal(lives, Describe(rows.Split(' '), TimeAxis.Usage));

    [Theory]
    [InlineData("100 101 f102 103", "100-102 Failed 100,101; 102-103 open 103")]
    [InlineData("f90 100", "90-100 open 100")]
    public void With_timestamps_the_first_life_begins_when_it_is_first_seen(string rows, string lives) =>
        Assert.Equal(lives, Describe(rows.Split(' '), TimeAxis.Timestamp));

    [Fact]
    public void Order_and_repetition_change_nothing()
    {
        string[] rows = ["1", "2", "3", "f3", "4", "i4", "5", "r6", "i6", "7", "8"];
        string[] twice = [.. rows, .. rows];
        Assert.All(
            Gen.Shuffle(twice).Draw(200), shuffled => Assert.Equal(Describe(rows, TimeAxis.Usage), Describe(shuffled, TimeAxis.Usage)));
    }

    [Fact]
    public void Of_two_labels_with_no_end_the_last_by_number_is_in_service()
    {
        var history = new AssetHistory();
        history.Merge("part 10", new TimedReading(new(1)));
        history.Merge("part 9", new TimedReading(new(5)));
        Assert.Equal("part 10", AssetHistory.Running(history.Lives(TimeAxis.Usage), TimeAxis.Usage)?.Label);
        Assert.Equal("part 9", AssetHistory.Running(history.Lives(TimeAxis.Timestamp), TimeAxis.Timestamp)?.Label);
    }

    [Fact]
    public void A_reading_fills_what_is_missing_and_a_conflict_takes_none_of_it()
    {
        var series = new ReadingSeries([new(new(1), new[] { 1, double.NaN })]);
        Assert.Equal(new MergeResult(MergeOutcome.Conflict, 0, 1), series.Merge(new(new(1), new[] { 9.0, 9 })));
        Assert.Equal(MergeOutcome.Stored, series.Merge(new(new(1), new[] { double.NaN, 2, 3 })).Outcome);
        Assert.Equal(MergeOutcome.Repeated, series.Merge(new(new(1), new[] { 1.0 })).Outcome);
        Assert.Equal([1, 2, 3], Assert.Single(series.InOrder).Values.ToArray());
    }

    private static string Describe(string[] rows, TimeAxis axis)
    {
        var history = new AssetHistory();
        foreach (var row in rows)
        {
            var time = double.Parse(row.TrimStart('f', 'r', 'i'), null);
            _ = "fri".IndexOf(row[0], StringComparison.Ordinal) is var kind and >= 0
                ? history.Merge("", new LifeEvent(new(time), (EventKind)(kind + 1)))
                : history.Merge("", new TimedReading(new(time))).Outcome;
        }

        return string.Join("; ", history.Lives(axis).Select(life =>
            $"{life.Start}-{life.LastTime} {life.End?.Kind.ToString() ?? "open"} {string.Join(',', life.Readings.Select(row => row.Time))}"));
    }
}
