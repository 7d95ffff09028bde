using Fleet.Files.Definitions;

namespace Fleet.Files.Tests.Lives;

/// <summary>How files are read under a rule for running, and with repairs and recalibrations.</summary>
public sealed class RunningTests : IDisposable
{
    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Theory]
    [InlineData("True", "false", "state")]
    [InlineData("Running", "Stopped", "state = 'Running'")]
    [InlineData("ON", "OFF", "state != off")]
    public void A_state_may_be_a_word_and_is_a_condition(string runs, string stands, string rule)
    {
        var fleet = desk.Load(History($"asset,time,wear,state\na,1,1.5,{runs}\na,2,0.1,{stands}\na,3,2.7,{runs}\n"), $"running={rule}");

        Assert.Equal(("wear", "state"), (Assert.Single(fleet.Definition.Signals), Assert.Single(fleet.Definition.Conditions)));
        Assert.Equal([1, 0, 1], fleet.Library[0].Readings.Select(reading => reading.Values.Span[1]));
    }

    [Fact]
    public void The_word_none_takes_the_rule_away() =>
        Assert.Null(new DefinitionText { Values = { ["running"] = "none" } }.ApplyTo(new() { Running = "speed > 1" }).Running);

    [Fact]
    public void Resampling_keeps_the_idle_rows_out_of_the_wear_and_keeps_the_running_time()
    {
        // Of each ten rows the asset runs in the first four, and it stands in all of the second ten.
        var rows = Enumerable.Range(0, 30).Select(time => time % 10 < 4 && time / 10 != 1 ? $"a,{time},{5 + (time / 10)},900\n" : $"a,{time},0,0\n");

        var life = desk.Load(History("asset,time,wear,speed\n" + string.Concat(rows)), "running=speed > 100", "resample=10").Library[0];

        Assert.Equal([(0, 0), (6, 5), (10, 0), (20, 0), (26, 7.0)], life.Readings.Select(reading => (Math.Round(reading.Time), reading.Values.Span[0])));
    }

    [Theory]
    [InlineData("9 8 7 0 0", "running=x > 0", false, 5)]
    [InlineData("9 0 6 4 3", "running=x > 0", true, 3.5)]
    [InlineData("1 4 6 0 0", "risk=0.1", true, 2.5)]
    [InlineData("1 4 0 6 7", "risk=0.1", true, 3)]
    [InlineData("0 0 6 0 0", "risk=0.1", false, 5)]
    public void The_zeros_of_a_machine_that_stands_neither_make_nor_undo_a_crossing(string values, string flag, bool failed, double end)
    {
        var rows = values.Split(' ').Select((value, index) => $"a,{index + 1},{value}\n");

        var life = desk.Load(History("asset,time,x\n" + string.Concat(rows)), "threshold=5", flag).Library[0];

        Assert.Equal((failed, end), (life.Failed, life.End));
    }

    [Fact]
    public void A_log_of_services_alone_ends_no_life_and_makes_no_component()
    {
        var log = desk.Save("asset,time,event,component\na,1.5,recalibrated,sensor\na,2.5,Repaired,bearing\n", "log.csv");

        var fleet = desk.Load(History("asset,time,x\na,1,1\na,2,4\na,3,2\na,4,6\n") with { Events = [log] }, "threshold=5");

        Assert.Equal([""], fleet.Components);
        Assert.Equal((true, 3.75), (fleet.Library[0].Failed, fleet.Library[0].End));
        Assert.Equal([new(1.5, IsRepair: false), new(2.5, IsRepair: true)], fleet.Library[0].Services);
    }

    [Fact]
    public void In_a_table_of_failures_the_word_repaired_says_what_was_done_about_each()
    {
        var failures = desk.Save("asset,time,action\na,3,Repaired\nb,2,Repaired\n", "failures.csv");

        var fleet = desk.Load(History("asset,time,x\na,1,1\na,2,4\nb,1,2\n") with { Failures = [failures] });

        Assert.Equal([(true, 3), (true, 2.0)], fleet.Library.Select(life => (life.Failed, life.End)));
    }

    private FleetPaths History(string text) => new([desk.Save(text, "history.csv")], [], []);
}
