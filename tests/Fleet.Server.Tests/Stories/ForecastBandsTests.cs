using Fleet.Contracts;
using Fleet.Grains.Stories;
using Fleet.Prognostics;

namespace Fleet.Server.Tests.Stories;

public sealed class ForecastBandsTests
{
    [Fact]
    public void A_falling_indicator_meets_the_threshold_at_the_quantiles_of_a_uniform_life()
    {
        var band = ForecastBands.Draw(age: 10, level: 8, threshold: 2, Uniform(horizon: null), ForecastBands.Straight)!;
        Assert.Equal(8 - (6 * 2.5 / 5), new Course(band.Ages, band.Lower).At(12.5), 1e-6);
        Assert.Equal(8 - (6 * 25.0 / 50), new Course(band.Ages, band.Middle).At(35), 1e-4);
        Assert.Equal(8 - (6 * 19.0 / 95), new Course(band.Ages, band.Upper).At(29), 1e-6);
    }

    [Fact]
    public void What_the_horizon_cuts_is_not_drawn_as_a_failure()
    {
        var (late, early) =
            (ForecastBands.Draw(0, 0, 1, Uniform(horizon: 60), ForecastBands.Straight)!, ForecastBands.Draw(0, 0, 1, Uniform(40), ForecastBands.Straight)!);
        Assert.Equal((0, 1, 60), (late.Lower.Max(), late.Middle[^1], late.Ages[^1]));
        Assert.Empty(early.Middle);
        Assert.Null(ForecastBands.Draw(0, 0, 1, Uniform(horizon: 4), ForecastBands.Straight));
    }

    [Fact]
    public void The_band_bends_as_similar_lives_did_and_never_runs_backwards()
    {
        var random = new Random(1);
        double[] ages = [.. Enumerable.Range(0, 101).Select(age => (double)age)];
        var lives = Enumerable.Range(0, 5).Select(_ => new Likeness(
            new("past"), 100, true,
            new(ages, Array.ConvertAll(ages, age => Math.Pow(age / 100, 2) + (0.02 * random.NextDouble())))));
        var bend = ForecastBands.ShapeOf(lives, sign: 1)!;
        Assert.Equal(0.25, bend.At(0.5), 0.04);
        Assert.All(bend.Values.Zip(bend.Values.Skip(1)), pair => Assert.True(pair.First < pair.Second));
        Assert.Equal((0, 1), (bend.Values[0], bend.Values[^1]));
    }

    [Fact]
    public void Thinning_keeps_a_spike_and_the_last_level_ignores_one()
    {
        double[] ages = [.. Enumerable.Range(0, 5000).Select(age => (double)age)];
        var course = new Course(ages, Array.ConvertAll(ages, age => age switch { 1234 => -9, 4999 => 1e6, _ => 2 * age }));
        var thinned = course.Thinned(100);
        Assert.InRange(thinned.Ages.Length, 50, 100);
        Assert.Equal(-9, thinned.At(1234));
        Assert.Equal(2 * 4999, course.LastLevel(), 1e-9);
    }

    private static RulSketch Uniform(double? horizon) => RulSketch.Of(
        RemainingLife.Of(RulDistribution.FromCumulative([0, 100], [0, 1]), null, new FleetDefinition { Horizon = horizon }));
}
