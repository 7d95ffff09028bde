using Fleet.Prognostics.Records;
using Fleet.Studies.Simulation;

namespace Fleet.Prognostics.Tests.Methods.ParticleFilter.Fitting;

public sealed class FittedLawTests
{
    private static readonly WearingFleet Wearing = new();

    [Fact]
    public void With_no_settings_it_finds_the_cracks_sensor_and_comes_near_the_true_law()
    {
        var model = Filters.Train(CrackCase.Thickness, library: new CrackCase().Lives(50, seed: 2));

        var metrics = model.Score(new CrackCase().Lives(200, seed: 3), apart: 71.6);

        // Given the true law, a filter's RMSE is about 64, and that of age alone is 83.
        Assert.Contains(model.Notes, note => note.Contains("logit sensor", StringComparison.Ordinal));
        Assert.InRange(metrics.Rmse, 0, 69);
        Assert.InRange(metrics.Coverage, 0.86, 0.95);
    }

    [Fact]
    public void A_named_law_gets_its_exponent_from_the_library()
    {
        var study = new CrackEnsembleCase();
        var model = Filters.Train(CrackEnsembleCase.Threshold, "law=paris", study.Lives(20, seed: 1));

        Assert.Equal(CrackEnsembleCase.Exponent, model.Predict(study.Life(2, 1).Until(300)).Figure("parameter.exponent"), 0.1);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void Bounds_hold_with_few_lives(int lives)
    {
        var study = new BladeCreepCase();

        var coverage = Enumerable.Range(1, 8).Average(seed =>
            Filters.Train(BladeCreepCase.Threshold, library: study.Lives(lives, seed))
                .Score(study.Lives(8, seed, first: 100), 400).Coverage);

        Assert.InRange(coverage, 0.87, 1);
    }

    [Fact]
    public void It_learns_from_a_library_in_which_nothing_failed()
    {
        var model =
            Filters.Train(WearingFleet.Threshold, library: Wearing.Lives(20).Select(life => WearingFleet.Removed(life, 65)));

        var metrics = model.Score(Wearing.Lives(40, firstSeed: 100), apart: 15);

        Assert.InRange(metrics.Coverage, 0.87, 1);
        Assert.InRange(metrics.Rmse, 0, 15);
    }

    [Fact]
    public void An_asset_three_times_as_fast_as_the_library_is_followed()
    {
        var model = Filters.Train(WearingFleet.Threshold, library: Wearing.Lives(20));
        var life = new WearingFleet { Pace = 3, Interval = 1 }.Life(100);

        var prognosis = model.Predict(life.Until(0.7 * life.End));

        Assert.InRange(life.End - prognosis.Age, prognosis.Remaining!.Lower, prognosis.Remaining.Upper);
    }

    [Fact]
    public void A_signal_that_stalls_is_doubted_and_its_safe_life_does_not_count_on_the_stall()
    {
        var model = Filters.Train(BladeCreepCase.Threshold, library: new BladeCreepCase().Lives(13, seed: 1));

        var prognosis = model.Predict(Enumerable.Range(0, 70).Select(month => (30.0 * month, 0.3)));

        // At the fleet's pace, the remaining four fifths of the way take about 1,940 days.
        Assert.Equal(PrognosisStatus.Unfamiliar, prognosis.Status);
        Assert.InRange(prognosis.Remaining!.Safe, 0, 2400);
    }

    [Theory]
    [InlineData(0, "particle-filter", 1000)]
    [InlineData(8, "particle-filter", 4500)]
    [InlineData(8, "model-ensemble", 19_000)]
    public void A_tracker_stays_small_and_right_over_a_hundred_thousand_readings(int lives, string method, int bytes)
    {
        var life = new WearingFleet { Interval = 0.0007 }.Life(100);

        var tracker = Filters.Train(WearingFleet.Threshold, "", Wearing.Lives(lives), method).Follow(life.Until(0.8 * life.End));

        var remaining = tracker.Predict().Remaining!;
        Assert.InRange(RecordWriter.ToBytes(tracker.Write).Length, 1, bytes);
        Assert.InRange(0.2 * life.End, remaining.Lower, remaining.Upper);
    }
}
