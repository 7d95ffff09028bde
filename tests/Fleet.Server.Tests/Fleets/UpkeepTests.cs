using Fleet.Contracts;
using static Fleet.Server.Tests.Fleets.SimulatedFleet;

namespace Fleet.Server.Tests.Fleets;

public sealed class UpkeepTests
{
    /// <summary>The first tick sees the library, and the quiet period takes five more.</summary>
    private const int UntilDue = 6;

    [Fact]
    public async Task A_fleet_trains_once_when_its_library_has_stood_still_and_tells_its_shards()
    {
        using var fleet = await WithHistoryAsync();
        await fleet.RunAsync(UntilDue - 1);
        Assert.Empty(fleet.Manifest.Models);
        await fleet.RunAsync(1);
        Assert.Equal((12, fleet.Manifest.Stamp), (fleet.Manifest.Live!.FailedLives, fleet.Shard.Refresher.Stamp));
        await fleet.RunAsync(7200);
        Assert.Single(fleet.Manifest.Models);
    }

    [Fact]
    public async Task A_shard_that_missed_a_new_model_learns_of_it_at_the_next_tick()
    {
        using var fleet = await WithHistoryAsync();
        await fleet.TrainAsync();
        await fleet.Shard.RestartAsync();
        await fleet.RunAsync(1);
        Assert.Equal(1, fleet.Shard.Refresher.Stamp.Model?.Version);
    }

    [Fact]
    public async Task One_job_runs_at_a_time_and_a_request_during_a_training_gets_the_next()
    {
        using var fleet = await WithHistoryAsync();
        var reading = new HeldReading(fleet);
        await fleet.RequestAsync();
        await fleet.TickAsync();
        await fleet.RequestAsync();
        await fleet.Upkeep.ServeRequestAsync().WaitAsync(Patience, Token);
        await fleet.TickAsync();
        Assert.Equal(1, await reading.JobsAsync());
        Assert.Equal((TrainingStep.Reading, null), (fleet.Upkeep.ProgressOf(1)!.Step, fleet.Upkeep.ProgressOf(2)));

        reading.Release();
        await fleet.UntilIdleAsync();
        Assert.Equal(new(1, 1, ""), fleet.Manifest.Answered);
        await fleet.RunAsync(1);
        Assert.Equal(new(2, 2, ""), fleet.Manifest.Answered);
    }

    [Fact]
    public async Task A_request_stops_a_training_that_nobody_asked_for()
    {
        using var fleet = await WithHistoryAsync();
        await fleet.RunAsync(UntilDue - 1);
        var reading = new HeldReading(fleet);
        await fleet.TickAsync();
        Assert.Equal(1, await reading.JobsAsync());

        await fleet.RequestAsync();
        var serving = fleet.Upkeep.ServeRequestAsync();
        reading.Release();
        await serving;
        await fleet.UntilIdleAsync();
        Assert.Equal(new(1, 1, ""), fleet.Manifest.Answered);
    }

    [Fact]
    public async Task A_training_that_was_asked_for_starts_again_after_a_kill_and_before_any_other_work()
    {
        using var fleet = await WithHistoryAsync();
        await fleet.TrainAsync();
        await fleet.Keeper.ChangeAsync(manifest => manifest with { Pinned = true });
        await fleet.EndLivesAsync("pump", [50]);
        var reading = new HeldReading(fleet);
        await fleet.RequestAsync();
        await fleet.Upkeep.ServeRequestAsync();
        Assert.Equal((1, 1), (await reading.JobsAsync(), fleet.Manifest.Answered.Ticket));

        fleet.Restart();
        fleet.Shard.OnCall = _ => Task.CompletedTask;
        await fleet.RunAsync(1);
        Assert.Equal((new(2, 2, ""), false), (fleet.Manifest.Answered, fleet.Manifest.Pinned));
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 0)]
    public async Task A_job_that_fails_is_a_warning_unless_its_silo_is_stopping(bool stopping, int warnings)
    {
        using var fleet = await WithHistoryAsync();
        await fleet.RunAsync(UntilDue - 1);
        fleet.Shard.OnCall = method =>
        {
            if (method == nameof(IAssetGrain.ReadLivesAsync) && stopping)
            {
                fleet.Lifetime.StopApplication();
            }

            return method == nameof(IAssetGrain.ReadLivesAsync) ? throw new TimeoutException() : Task.CompletedTask;
        };
        await fleet.RunAsync(1);
        Assert.Equal(warnings, fleet.Log.Lines.Count(line => line.Contains("tried again", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task A_training_that_fails_is_tried_again_and_what_it_left_is_cleared_away()
    {
        using var fleet = await WithHistoryAsync();
        var database = fleet.Shard.Database;
        int StoredModels() => database.Records.Keys.Count(key => key.StartsWith("model/", StringComparison.Ordinal));
        await fleet.RunAsync(UntilDue - 1);

        // Both copies of the manifest note the model as garbage, and its one part is written. Then the disk is gone.
        database.FailFrom = database.Writes + 3;
        await fleet.RunAsync(1);
        Assert.Equal((1, 0), (StoredModels(), fleet.Manifest.Models.Length));

        database.FailFrom = long.MaxValue;
        await fleet.RunAsync(1);
        Assert.Equal((2, 2), (StoredModels(), fleet.Manifest.Live!.Stored.Version));
        await fleet.RunAsync(5);
        Assert.Equal((1, 0), (StoredModels(), fleet.Manifest.Garbage.Length));
        Assert.InRange(await fleet.RulAsync(50, age: 20), 20, 42);
    }

    [Fact]
    public async Task A_pinned_model_stays_and_is_scored_once_on_each_life_at_most_every_three_seconds()
    {
        using var fleet = await WithHistoryAsync();
        await fleet.TrainAsync();
        await fleet.Keeper.ChangeAsync(manifest => manifest with { Pinned = true });
        await fleet.EndLivesAsync("first", [45, 55]);
        await fleet.RunAsync(1);
        await fleet.EndLivesAsync("second", [50]);
        await fleet.RunAsync(2);
        Assert.Equal(2, fleet.Manifest.Calibration.Failures);
        await fleet.RunAsync(1);
        Assert.Equal(3, fleet.Manifest.Calibration.Failures);
        await fleet.RunAsync(7200);
        Assert.Equal(3, Assert.Single(fleet.Manifest.Models).LiveScore!.Lives);
    }

    [Fact]
    public async Task An_end_that_is_taken_back_or_corrected_leaves_the_live_score()
    {
        using var fleet = await WithHistoryAsync();
        await fleet.TrainAsync();
        await fleet.Keeper.ChangeAsync(manifest => manifest with { Pinned = true });
        await fleet.EndLivesAsync("pump", [45, 55]);
        await fleet.RunAsync(10);
        var right = fleet.Manifest.Live!.LiveScore;

        await fleet.EndLivesAsync("pump", [45, 5]);
        await fleet.EndLivesAsync("mistake", [20]);
        await fleet.RunAsync(10);
        Assert.Equal(3, fleet.Manifest.Live!.LiveScore!.Lives);
        await fleet.EndLivesAsync("pump", [45, 55]);
        await fleet.RunLivesAsync("mistake", 1, age: 20);
        await fleet.RunAsync(10);

        Assert.Equal((2, right), (right!.Lives, fleet.Manifest.Live!.LiveScore));
    }

    [Fact]
    public async Task A_model_that_learned_from_an_end_that_is_taken_back_is_replaced_at_once_with_no_comparison()
    {
        using var fleet = await WithHistoryAsync(lives: 40);
        await fleet.EndLivesAsync("mistake", [2]);
        await fleet.TrainAsync();
        await fleet.RunLivesAsync("mistake", 1, age: 2);
        await fleet.RunAsync(3 * UntilDue);

        Assert.Equal((2, 40), (fleet.Manifest.Live!.Stored.Version, fleet.Manifest.Live.FailedLives));
        Assert.Equal(fleet.Manifest.Stamp.Generation, fleet.Manifest.FreshSince);
        await fleet.RunAsync(7200);
        Assert.Equal(2, fleet.Manifest.Models.Length);
    }

    [Fact]
    public async Task A_fleet_does_not_train_by_itself_while_an_import_of_history_is_unfinished()
    {
        using var fleet = await WithHistoryAsync();
        await fleet.Shard.WriteAsync([new(new("cut", true), 5, 1, [], null) { History = new(IsUnfinished: true, false, false) }]);
        await fleet.RunAsync(600);
        Assert.Empty(fleet.Manifest.Models);

        await fleet.Shard.WriteAsync([new(new("cut", true), 5, 2, [], null)]);
        await fleet.RunAsync(2 * UntilDue);
        Assert.Single(fleet.Manifest.Models);
    }

    [Fact]
    public async Task Lives_that_wait_are_scored_before_a_training_learns_from_them()
    {
        using var fleet = await WithHistoryAsync();
        await fleet.TrainAsync();
        await fleet.EndLivesAsync("pump", [45, 50, 55]);
        fleet.Shard.OnCall = method => method == nameof(IAssetGrain.ReadLivesAsync) ? throw new TimeoutException() : Task.CompletedTask;
        await fleet.RunAsync(UntilDue - 1);
        Assert.Null(Assert.Single(fleet.Manifest.Models).LiveScore);

        fleet.Shard.OnCall = _ => Task.CompletedTask;
        await fleet.RunAsync(1);
        Assert.Equal((3, 15), (fleet.Manifest.Models[0].LiveScore?.Lives, fleet.Manifest.Models[1].FailedLives));
    }

    [Fact]
    public async Task As_lives_end_the_fleet_trains_a_model_with_its_backtest_and_compares_it_on_held_out_lives()
    {
        using var fleet = await WithHistoryAsync(lives: 6);
        await fleet.TrainAsync();
        await fleet.EndLivesAsync("pump", Enumerable.Range(40, 20));
        await fleet.RunAsync(UntilDue);
        var (first, live) = (fleet.Manifest.Models[0], fleet.Manifest.Live!);
        Assert.Equal((6, 26, 20), (first.Backtest!.Lives, live.Backtest!.Lives, first.LiveScore!.Lives));
        Assert.Contains("held-out lives", live.Notes[0]);
    }

    [Fact]
    public async Task A_worse_model_is_kept_and_goes_live_only_when_asked_for()
    {
        using var fleet = await WithHistoryAsync(lives: 23);
        await fleet.TrainAsync();

        // The history is sent again with wrong lengths, which lead the new model astray on the lives that failed as ever.
        await fleet.EndLivesAsync("usual", Enumerable.Range(45, 12));
        await fleet.EndLivesAsync("past", Enumerable.Range(200, 23), imported: true);
        await fleet.RunAsync(60);
        Assert.Equal((2, 1), (fleet.Manifest.Models.Length, fleet.Manifest.Stamp.Model!.Version));
        Assert.Contains("which is worse", fleet.Manifest.Models[1].Notes[0]);

        await fleet.TrainAsync();
        Assert.Equal(3, fleet.Manifest.Stamp.Model!.Version);
    }

    [Theory]
    [InlineData(6, 1, true)]
    [InlineData(60, 1.5, false)]
    public async Task A_model_that_has_learned_a_drift_is_not_corrected_for_it_again(int lives, double stretch, bool carriesOn)
    {
        using var fleet = await WithHistoryAsync(lives: 23);
        await fleet.TrainAsync();
        await fleet.EndLivesAsync("pump", Enumerable.Range(0, lives).Select(number => (int)(stretch * (40 + (number * 9 % 23)))));
        await fleet.RunAsync(UntilDue);
        var live = fleet.Manifest.Live!;
        Assert.Equal((23 + lives, carriesOn, ""), (live.FailedLives, live.LiveScore is not null, live.DriftWarning));
        Assert.Equal(20 * stretch, await fleet.RulAsync((int)(50 * stretch), (int)(30 * stretch)), 4.0);
    }

    /// <summary>Keeps a job from reading any life, so that the test acts while it is under way.</summary>
    private sealed class HeldReading
    {
        private readonly TaskCompletionSource released = new();
        private int calls;

        public HeldReading(SimulatedFleet fleet) => fleet.Shard.OnCall = method =>
        {
            var reads = method == nameof(IAssetGrain.ReadLivesAsync);
            Jobs = reads ? ++calls / fleet.Shard.Lives.Count : Jobs;
            return reads ? released.Task : Task.CompletedTask;
        };

        private int Jobs { get; set; }

        /// <summary>How many have asked for every life. It waits for the first, since a job lists the library on another thread.</summary>
        public Task<int> JobsAsync() => UntilAsync(() => Task.FromResult(Jobs), jobs => jobs > 0);

        public void Release() => released.SetResult();
    }
}
