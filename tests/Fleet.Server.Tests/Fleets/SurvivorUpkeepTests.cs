using Fleet.Contracts;
using Fleet.Grains.Trainings;
using Fleet.Prognostics;
using Fleet.Prognostics.Calibration;

namespace Fleet.Server.Tests.Fleets;

/// <summary>The upkeep of a fleet whose running assets count as survivors.</summary>
public sealed class SurvivorUpkeepTests
{
    [Fact]
    public async Task A_tenth_more_time_at_risk_calls_for_a_new_model_and_less_does_not()
    {
        using var fleet = await InServiceAsync();
        Assert.Equal((10, 0, 100), (fleet.Manifest.Live!.FailedLives, fleet.Manifest.Live.RemovedLives, fleet.Manifest.Live.RunningLives));

        await fleet.RunLivesAsync("running", 100, age: 32);
        await fleet.RunAsync(3700);
        Assert.Single(fleet.Manifest.Models);

        await fleet.RunLivesAsync("running", 100, age: 36);
        await fleet.RunAsync(10);
        Assert.Equal(2, fleet.Manifest.Models.Length);
        await fleet.RunAsync(3700);
        Assert.Equal(2, fleet.Manifest.Models.Length);
    }

    [Fact]
    public async Task A_training_of_release_01_stands_until_the_time_at_risk_has_grown()
    {
        using var fleet = await InServiceAsync();
        await fleet.Keeper.ChangeAsync(manifest => manifest with { LastAttempt = manifest.LastAttempt! with { TimeAtRisk = null } });
        fleet.Restart();
        await fleet.RunAsync(60);
        Assert.Single(fleet.Manifest.Models);

        await fleet.RunLivesAsync("running", 100, age: 36);
        await fleet.RunAsync(10);
        Assert.Equal(2, fleet.Manifest.Models.Length);
    }

    [Fact]
    public async Task Running_assets_that_do_not_count_call_for_no_model()
    {
        using var fleet = await SimulatedFleet.WithHistoryAsync();
        await fleet.TrainAsync();
        await fleet.RunLivesAsync("running", 10, age: 20);
        await fleet.RunAsync(60);
        Assert.Equal(0, Assert.Single(fleet.Manifest.Models).RunningLives);
    }

    [Fact]
    public async Task The_later_failures_of_survivors_are_counted_and_adapt_nothing()
    {
        using var fleet = await InServiceAsync();
        await fleet.Keeper.ChangeAsync(manifest => manifest with { Pinned = true });
        await fleet.RunLivesAsync("running", 100, age: 33);

        // One of them is reported late: it failed before the age at which the model took it to be working.
        await fleet.EndLivesAsync("running", Enumerable.Range(0, 30).Select(number => number == 0 ? 29 : 31 + (number % 2)));
        await fleet.RunAsync(10);

        var live = fleet.Manifest.Live!;
        Assert.Equal(30, live.LiveCount!.Actual, 1e-6);
        Assert.InRange(live.LiveCount.Expected, 0, 10);
        Assert.NotEmpty(live.DriftWarning);
        Assert.Equal((null, Adjustment.None), (live.LiveScore, fleet.Manifest.Stamp.Adaptation));
    }

    [Theory]
    [InlineData(90, null)]
    [InlineData(130, 100.0)]
    public void With_no_sensors_only_a_failure_after_the_training_is_counted(double age, double? entry) =>
        Assert.Equal(entry, LiveCounting.Unseen(new(new("pump"), [], age, failed: true), known: 100, hasReadings: false)?.Entry);

    [Fact]
    public async Task Counting_wakes_assets_at_most_every_ten_minutes_and_a_successor_carries_the_count_on()
    {
        using var fleet = await InServiceAsync(failures: 40);
        var reads = 0;
        fleet.Shard.OnCall = method => Task.FromResult(reads += method == nameof(IAssetGrain.ReadLivesAsync) ? 1 : 0);
        await fleet.RunLivesAsync("running", 100, age: 31);
        await fleet.EndLivesAsync("running", [31]);
        await fleet.RunAsync(10);
        Assert.Equal(100, reads);

        await fleet.EndLivesAsync("running", [31, 31]);
        await fleet.RunAsync(500);
        Assert.Equal((100, 1), (reads, fleet.Manifest.Live!.LiveCount!.Actual));

        await fleet.RunAsync(3200);
        Assert.Equal((2, 2), (fleet.Manifest.Live!.Stored.Version, fleet.Manifest.Live.LiveCount!.Actual));
    }

    [Fact]
    public void Wherever_the_reading_of_a_library_stops_it_has_as_many_failures_as_others_and_all_ages()
    {
        var lives = Enumerable.Range(1, 4000).Select(age => new Life(new($"pump-{age}"), [], age, failed: age % 10 == 0));
        var first = LifeReader.InFairOrder(lives)[..400];
        Assert.Equal(200, first.Count(life => life.Failed));
        Assert.Equal(2000, first.Average(life => life.End), 200.0);
    }

    /// <summary>Trained on failures from the age of 20 to 39, and on 100 assets that run at 30.</summary>
    private static async Task<SimulatedFleet> InServiceAsync(int failures = 10)
    {
        var fleet = await SimulatedFleet.WithHistoryAsync(lives: 0);
        await fleet.EndLivesAsync("failed", Enumerable.Range(0, failures).Select(number => 20 + (number * 7 % 20)));
        await fleet.RunLivesAsync("running", 100, age: 30);
        await fleet.TrainAsync();
        return fleet;
    }
}
