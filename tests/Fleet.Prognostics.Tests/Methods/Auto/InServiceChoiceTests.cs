using Fleet.Prognostics.Numerics;
using MathNet.Numerics.Distributions;

namespace Fleet.Prognostics.Tests.Methods.Auto;

/// <summary>What the default method makes of libraries in which survivors or attributes could mislead it.</summary>
public sealed class InServiceChoiceTests
{
    [Fact]
    public void One_early_failure_does_not_make_a_young_fleet_immortal()
    {
        var survivors = Enumerable.Range(1, 300).Select(unit => new Life(new($"{unit}"), [], 5 * unit, failed: false)).ToList();
        double Safe(IEnumerable<Life> lives) => new FleetDefinition().Train(lives).Predict(survivors[^1]).Remaining!.Safe;

        Assert.InRange(Safe([.. survivors, new(new("early"), [], 10, failed: true)]), 0, 2 * Safe(survivors));
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("survival")]
    public void The_chances_of_a_fleet_with_no_sensors_add_up_to_the_true_ones(string method)
    {
        var fleet = new FleetInService(4, 6000, Scale: 1400);
        var assets = fleet.Make();
        var model = new FleetDefinition { Method = method }.Train(assets.Select(one => one.Life));
        var running = assets.Where(one => one.Left > 0).Take(500).Select(one => one.Life).ToList();

        Assert.Equal(1, running.Sum(life => model.Chance(life, 100)) / running.Sum(life => fleet.Chance(life, 1, 100)), 0.1);
    }

    [Fact]
    public void A_strong_attribute_does_not_hide_a_warning_signal_where_every_life_failed()
    {
        var random = Seeds.Stream(2);
        Life Make(int unit, double end, double watched) => new(
            new($"{unit}"),
            [
                .. from step in Enumerable.Range(0, 1 + (int)(watched / 20))
                   select new Reading(20 * step, [1 + (2 * Math.Max(1 - ((end - (20 * step)) / 100), 0)) + Normal.Sample(random, 0, 0.1)]),
            ],
            watched,
            failed: watched == end)
        { Attributes = new Dictionary<string, string> { ["maker"] = $"maker {unit % 2}" } };
        var lives = Enumerable.Range(0, 80).Select(unit => (Unit: unit, End: Weibull.Sample(random, 4, unit % 2 == 0 ? 1600 : 400)));
        var definition = new FleetDefinition { Signals = ["vibration"], Settings = new Dictionary<string, string> { ["forest.trees"] = "10" } };
        var model = definition.Train([.. lives.Select(life => Make(life.Unit, life.End, life.End))]);

        Assert.InRange(model.Chance(Make(100, 1020, 1000), 100), 0.7, 1);
        Assert.InRange(model.Chance(Make(102, 1700, 1000), 100), 0, 0.15);
    }
}
