using Fleet.Prognostics.Histories;

namespace Fleet.Prognostics.Tests.Histories;

/// <summary>An event is written as its kind's letter and its time, with <c>-</c> before the end of its outage and <c>:</c> before its component.</summary>
public sealed class LifeDivisionTests
{
    [Theory]
    [InlineData("I0 F10 B12 F30", "", "0-10 failed, 12-30 failed, 30- tentative")]
    [InlineData("I0 F10-15 F12 F30-31", "", "0-10 failed, 15-30 failed, 31-")]
    [InlineData("I0 F10-15 F12-20", "", "0-10 failed, 20-")]
    [InlineData("I0 F10 F11 B12 B14", "", "0-10 failed, 14-")]
    [InlineData("I0 F10 F20 B21", "", "0-10 failed, 10-20 failed, 21-")]
    [InlineData("I0 B5 F10 I25", "", "0-10 failed, 10-25 removed tentative, 25-")]
    [InlineData("I0 I10-13", "", "0-10 removed, 13-")]
    [InlineData("I0 F10-20 R15", "", "0-10 failed, 10-15 removed")]

    [InlineData("I0 F10:seal F11:bearing F20:seal I20:seal", "seal", "0-10 failed, 10-20 failed, 20-")]
    [InlineData("I0 F10:seal F11:bearing I30", "bearing", "0-11 failed, 11-30 removed tentative, 30-")]
    [InlineData("I0 F10 F20:seal", "seal", "0-10 removed, 10-20 failed, 20- tentative")]
    [InlineData("I0 F10 F20:seal", "other", "0-10 failed, 10- tentative")]
    [InlineData("F10:seal F20:seal", "bearing", "10-")]
    [InlineData("S3 S40", "", "3-")]
    public void Outages_are_no_time_at_risk_and_each_component_has_its_own_lives(string events, string component, string lives)
    {
        foreach (var order in new[] { events.Split(' '), [.. events.Split(' ').Reverse()] })
        {
            var history = new AssetHistory();
            Array.ForEach(order, text => history.Merge("", Parse(text)));

            Assert.Equal(lives, string.Join(", ", history.Lives(TimeAxis.Timestamp, component).Select(Spell)));
        }
    }

    [Theory]
    [InlineData(400, "0-150 failed, 150-")]
    [InlineData(170, "0-170 failed, 170- tentative")]
    public void A_dated_failure_gets_its_usage_from_the_meter_which_also_shows_whether_the_machine_ran_on(double last, string lives)
    {
        var history = new AssetHistory();
        history.Merge(AssetHistory.Calendar, new LifeEvent(new(15 * MeterLog.Day), EventKind.Failed));
        foreach (var (step, value) in new[] { 0, 100, Math.Min(200, last), Math.Min(300, last), last }.Index())
        {
            history.Merge(new MeterReading(10 * step * MeterLog.Day, value));
        }

        Assert.Equal(lives, string.Join(", ", history.Lives(TimeAxis.Usage, "").Select(Spell)));
    }

    [Fact]
    public void A_dated_failure_that_no_meter_places_is_not_passed_over()
    {
        var history = new AssetHistory();
        history.Merge(AssetHistory.Calendar, new LifeEvent(new(MeterLog.Day), EventKind.Failed));
        history.Merge(new MeterReading(9 * MeterLog.Day, 500));

        Assert.Equal(LifeStart.Unplaced, Assert.Single(history.Lives(TimeAxis.Usage, "")).Began);
    }

    private static LifeEvent Parse(string text)
    {
        var times = text[1..].Split(':')[0].Split('-').Select(time => new ClockTime(int.Parse(time, null))).ToList();
        return new(times[0], (EventKind)(1 + "FRIBS".IndexOf(text[0], StringComparison.Ordinal)))
        {
            Details = new() { Component = text.Split(':').ElementAtOrDefault(1) ?? "", Until = times is [_, var end] ? end : null },
        };
    }

    private static string Spell(LifeSpan life) =>
        $"{life.Start}-{life.End?.Time}{(life.End is { } end ? $" {end.Kind}".ToLowerInvariant() : "")}{(life.IsTentative ? " tentative" : "")}";
}
