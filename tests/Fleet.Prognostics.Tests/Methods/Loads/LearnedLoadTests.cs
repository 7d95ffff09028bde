using static Fleet.Prognostics.Tests.Methods.Loads.SpeedFleet;

namespace Fleet.Prognostics.Tests.Methods.Loads;

public sealed class LearnedLoadTests
{
    private static readonly SpeedFleet Constant = new(Power: 3) { NextSpeed = (random, last, _) => last == 0 ? 700 + (600 * random.NextDouble()) : last };

    [Fact]
    public void A_lone_wild_speed_in_the_library_changes_neither_the_power_nor_the_range()
    {
        var lives = new SpeedFleet().Lives(8);
        var readings = lives[3].Readings.ToList();
        readings[30] = new(readings[30].Time, new[] { readings[30].Values.Span[0], 9999 });
        lives[3] = new(lives[3].Id, readings, lives[3].End, failed: true);

        var model = Model.Load(Definition.Train(lives).Save());

        Assert.Equal(2.5, model.LoadEffect!.Coefficients.Single(), 0.2);
        Assert.InRange(model.Loads!.Ranges[0].Most, 1200, 1300);
        Assert.Contains("Lone wild values of speed in the library, which count as missing: 1. The first is 9999, of 3.", model.Notes);
    }

    [Fact]
    public void Six_lives_at_constant_speeds_show_a_plain_effect() =>
        Assert.Equal(3, Definition.Train(Constant.Lives(6)).LoadEffect!.Coefficients.Single(), 0.6);

    [Fact]
    public void Few_lives_at_speeds_that_do_not_matter_show_no_effect()
    {
        var libraries = (Constant with { Power = 0 }).Lives(60).Chunk(5);

        Assert.All(libraries, lives => Assert.Null(Definition.Train(lives).LoadEffect));
    }

    [Theory]
    [InlineData(60, 0.08)]
    [InlineData(200, 0.2)]
    public void A_cycle_goes_on_as_its_mix_from_any_of_its_phases(double period, double mostError)
    {
        var cases = Enumerable.Range(0, 20).Select(seed =>
        {
            var (mean, phase) = (850 + (15 * (seed * 7 % 20)), seed * 2.4);
            return new SpeedFleet { NextSpeed = (_, _, age) => mean + (300 * Math.Sin(phase + (age * Math.Tau / period))) }.Run(seed).Life;
        }).ToArray();
        var model = Definition.Train(cases[..12]);

        var answers = Array.ConvertAll(cases[12..], life =>
        {
            var readings = life.Readings.Take(life.Readings.Count / 2).ToList();
            return (Said: Ask(model, readings), Truth: life.End - readings[^1].Time);
        });

        Assert.All(answers, one => Assert.EndsWith(" on average", one.Said.Assumes));
        Assert.InRange(answers.Average(one => Math.Abs((one.Said.Remaining!.Rul / one.Truth) - 1)), 0, mostError);
        Assert.InRange(answers.Count(one => one.Said.Remaining!.Lower <= one.Truth && one.Truth <= one.Said.Remaining.Upper), 7, 8);
    }

    [Theory]
    [InlineData(930, 0)]
    [InlineData(1040, 0)]
    [InlineData(1110, 0)]
    [InlineData(1040, 1)]
    public void Wear_that_rises_only_past_a_speed_or_on_both_sides_of_it_gets_honest_bounds_at_that_speed(double speed, double below)
    {
        var fleet = new SpeedFleet { Shape = at => 0.5 + (Math.Pow(Math.Abs(at - speed) / 150, 1.5) * (at < speed ? below : 1)) };
        var model = Definition.Train(fleet.Lives(20));

        var held = Enumerable.Range(100, 20).Select(fleet.Run).Count(run =>
        {
            var count = run.Life.Readings.Count / 2;
            var (said, truth) = (Ask(model, run.Life.Readings.Take(count), $"speed={speed}").Remaining!, run.Remaining(count - 1, speed));
            return said.Lower <= truth && truth <= said.Upper;
        });

        Assert.InRange(held, 16, 20);
    }
}
