using Fleet.Studies.Simulation;
using MathNet.Numerics.Statistics;

namespace Fleet.Prognostics.Tests.Studies;

public sealed class ThesisCasesTests
{
    // The expected figures come from a simulation of the paper's equations in Python.
    [Theory]
    [InlineData(SteelCreepCase.LowVariability, 2800)]
    [InlineData(SteelCreepCase.HighVariability, 8100)]
    public void Steel_lasts_as_long_as_the_papers_equations_say(double variability, double spread)
    {
        var ends = new SteelCreepCase { Variability = variability }.Lives(400, seed: 1).Select(life => life.End).ToList();

        Assert.Equal(46_000, ends.Mean(), 1200.0);
        Assert.Equal(spread, ends.StandardDeviation(), 0.15 * spread);
    }

    [Fact]
    public void A_filter_is_last_read_just_short_of_the_threshold()
    {
        var indicators = new FilterCloggingCase().Lives(200, seed: 1)
            .Select(life => life.Readings[^1].Values.ToArray())
            .Select(values => values[0] / (values[1] * values[1]));

        Assert.InRange(indicators.Median(), 160, 175);
    }

    [Fact]
    public void The_reactor_is_steady_until_a_fault_and_fails_both_hot_and_cold_within_its_mission()
    {
        var lives = new ReactorCase().Lives(200, seed: 1);

        Assert.All(lives, life => Assert.InRange(life.End, 1, 3000));
        Assert.Equal(350, lives.Select(life => life.Readings[5].Values.Span[0]).Median());
        Assert.InRange(lives.Count(life => life.Readings[^1].Values.Span[0] > 350), 20, 180);
    }
}
